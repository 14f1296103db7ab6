#include "store/snapshot.h"

#include <hdf5_hl.h>

#include "base/checksum.h"
#include "store/series.h"

// HDF5 limits the links that a group's header can hold, and those for which it can reserve room.
enum { MAX_LINKS = 65535, MAX_FORESEEN_LINKS = 1500, NAME_LENGTH = 6 };

// Tracking the order of links makes HDF5 keep them in the group's header, so adding one is a single
// write. Its usual index takes three writes, and a kill between them loses the older links.
void snapshots_create(H5File *file, int64_t frames) {
    const hid_t creation = H5Pcreate(H5P_GROUP_CREATE);
    H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED);
    H5Pset_link_phase_change(creation, MAX_LINKS, 0);
    H5Pset_est_link_info(creation, (unsigned)min(frames + 4, MAX_FORESEEN_LINKS), NAME_LENGTH);
    H5Gclose(h5_check(file, H5Gcreate2(file->id, "particles", H5P_DEFAULT, creation, H5P_DEFAULT)));
    H5Pclose(creation);
}

double snapshot_bytes(double particle_count) {
    return 3e3 + particle_count * (STORED_COLUMNS + 1) * COLUMN_BYTES;
}

Snapshot snapshot_begin(H5File *file, int64_t particle_count) {
    Snapshot snapshot = {
        .file = file, .group = h5_check(file, H5Gcreate_anon(file->id, H5P_DEFAULT, H5P_DEFAULT))};
    const hid_t scale =
        scale_of_numbers(file, snapshot.group, "particle", (Range){0, particle_count});
    for (int c = 0; c < STORED_COLUMNS; c++) {
        snapshot.columns[c] = h5_create_array(file, snapshot.group, PARTICLE_COLUMNS[c].name,
                                              H5T_NATIVE_DOUBLE, particle_count);
        h5_check(file, H5DSattach_scale(snapshot.columns[c], scale, 0));
    }
    H5Dclose(scale);
    return snapshot;
}

void snapshot_fill(Snapshot *snapshot, int column, Range part, const void *values) {
    h5_write_part(snapshot->file, snapshot->columns[column], H5T_NATIVE_DOUBLE, part, values);
    snapshot->checksum += checksum_of(values, part) * (2U * column + 1);
}

uint64_t snapshot_end(Snapshot *snapshot, int64_t frame) {
    H5File *file = snapshot->file;
    for (int c = 0; c < STORED_COLUMNS; c++)
        H5Dclose(snapshot->columns[c]);
    h5_check(file, H5Olink(snapshot->group, file->id, particles_path(frame, "").text, H5P_DEFAULT,
                           H5P_DEFAULT));
    H5Gclose(snapshot->group);
    comm_allreduce(file->comm, &snapshot->checksum, 1, MPI_UINT64_T, MPI_SUM);
    return snapshot->checksum;
}
