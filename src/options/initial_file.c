#include "options/initial_file.h"

#include "base/checksum.h"
#include "input/flow_file.h"
#include "input/text.h"
#include "options/value_parser.h"

// The options for one kind of file, with their dashes.
typedef struct {
    const char *path, *time, *names;
} FileOptions;

// Index 0 is for a vorticity file and 1 for a velocity file.
static const FileOptions KINDS[2] = {{"-omega0_file", "-omega0_time", "-omega0_dataset"},
                                     {"-u0_file", "-u0_time", "-u0_dataset"}};

static Entry entry_of(const Database *database, const char *dashed_name) {
    return database_get(database, option_named(dashed_name + 1));
}

static Status refuse_selectors_without_file(const Database *database, Error *error) {
    for (const FileOptions *kind = KINDS; kind < KINDS + COUNT_OF(KINDS); kind++) {
        const Entry time = entry_of(database, kind->time), names = entry_of(database, kind->names);
        if ((time.text || names.text) && !entry_of(database, kind->path).text)
            return fail(error, BAD_INPUT, "%s: needs a gridded file as %s",
                        time.text ? time.label : names.label, kind->path);
    }
    return OK;
}

static Status take_vortices(FlowFile *read, const Domain *domain, VortexList *list, Error *error) {
    const double side = domain_side(domain);
    for (int64_t v = 0; v < read->list.count; v++) {
        Vortex *vortex = &read->list.vortices[v];
        *vortex = (Vortex){vortex->x1, side * vortex->x2, side * vortex->circulation};
        if (domain_check_point(domain, vortex->x1, vortex->x2, error) != OK)
            return text_prefix_error(error, "line %d", read->lines[v]);
    }
    *list = read->list;
    read->list = (VortexList){0};
    return OK;
}

static Status read_on_root(Entry path, FileSelection selection, InitialFile *file, Job *job,
                           Error *error) {
    const Domain *domain = &job->flow.domain;
    FlowFile read = {0};
    Warnings warnings = {0};
    if (flow_file_read(path.text, selection, &read, &warnings, error) == OK) {
        if (read.content == CONTENT_VORTICES)
            take_vortices(&read, domain, &file->list, error);
        else
            gridded_state_make(read.content, read.grids, domain, &file->gridded, &warnings, error);
        text_prefix_error(error, "%s", path.text);
    }
    flow_file_release(&read);
    for (int i = 0; i < warnings.count; i++)
        warnings_add(&job->warnings, "%s: %s", file->option, warnings.lines[i]);
    return text_prefix_error(error, "%s", path.label);
}

static uint64_t checksum_of_file(const InitialFile *file) {
    const GridField *grids = file->gridded.grids;
    const void *arrays[] = {grids->nodes[0],     grids->nodes[1],       grids->values,
                            file->list.vortices, grids[GRID_U1].values, grids[GRID_U2].values};
    const int64_t counts[] = {grids->count[0],      grids->count[1],  grid_size(grids),
                              3 * file->list.count, grid_size(grids), grid_size(grids)};
    uint64_t checksum = 0;
    for (int a = 0; a < (grids[GRID_U1].values ? 6 : 4); a++)
        checksum = checksum_mix(checksum) + checksum_of(arrays[a], (Range){0, counts[a]});
    return checksum;
}

static Status broadcast_grid(Comm *comm, GridField *grid, SharedArray *values) {
    MPI_Bcast(grid->count, 2, MPI_INT64_T, 0, comm->mpi_comm);
    if (grid_size(grid) == 0) return OK;
    for (int axis = 0; axis < 2; axis++) {
        if (comm->rank > 0)
            grid->nodes[axis] = allocate(&comm->error, grid->count[axis], sizeof(double));
        TRY(comm_check_error(comm));
        comm_broadcast(comm, grid->nodes[axis], (int)grid->count[axis]);
    }
    shared_array_broadcast(comm, grid->values, (int)grid_size(grid), values);
    grid->values = values->values;
    return comm->error.status;
}

// Broadcasts what rank 0 has read.
static Status broadcast_file(Comm *comm, InitialFile *file) {
    uint64_t header[2] = {(uint64_t)file->list.count, checksum_of_file(file)};
    MPI_Bcast(header, COUNT_OF(header), MPI_UINT64_T, 0, comm->mpi_comm);
    file->list.count = (int64_t)header[0], file->checksum = header[1];
    for (int g = 0; g < STATE_GRIDS; g++)
        TRY(broadcast_grid(comm, &file->gridded.grids[g], &file->values[g]));
    if (file->list.count == 0) return OK;
    shared_array_broadcast(comm, (double *)file->list.vortices, (int)(3 * header[0]), file->values);
    file->list.vortices = (Vortex *)file->values->values;
    return comm->error.status;
}

Status initial_file_read(Comm *comm, const Database *database, const Constants *constants,
                         InitialFile *file, Job *job) {
    TRY(refuse_selectors_without_file(database, &comm->error));
    const bool wants_velocity = entry_of(database, KINDS[true].path).text;
    const FileOptions *kind = &KINDS[wants_velocity];
    const Entry path = entry_of(database, kind->path), time = entry_of(database, kind->time);
    FileSelection selection = {wants_velocity, entry_of(database, kind->names).text, NAN,
                               domain_has_wall(&job->flow.domain)};
    if (!path.text) return OK;
    file->option = kind->path;
    if (time.text && value_read_number(time.text, constants, &selection.time, &comm->error) != OK)
        text_prefix_error(&comm->error, "%s", time.label);
    else if (comm->rank == 0)
        read_on_root(path, selection, file, job, &comm->error);
    TRY(comm_check_error(comm));
    MPI_Bcast(&job->warnings, sizeof job->warnings, MPI_BYTE, 0, comm->mpi_comm);
    TRY(broadcast_file(comm, file));
    initial_file_connect(file, &job->flow);
    return OK;
}

void initial_file_connect(InitialFile *file, Flow *flow) {
    flow->vortices = file->list.vortices;
    flow->vortex_count = file->list.count;
    if (file->gridded.grids->values) gridded_state_connect(&file->gridded, file->option, flow);
}

void initial_file_release(InitialFile *file) {
    if (file->values->values) file->list.vortices = NULL;
    free(file->list.vortices);
    for (int g = 0; g < STATE_GRIDS; g++) {
        if (file->values[g].values) file->gridded.grids[g].values = NULL;
        shared_array_release(&file->values[g]);
        grid_release(&file->gridded.grids[g]);
    }
    *file = (InitialFile){0};
}
