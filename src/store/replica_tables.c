#include "store/replica_tables.h"

#include <hdf5_hl.h>
#include <stdio.h>

enum { SAMPLE_BLOCK = 1024 }; // the replicas whose samples a rank holds at once

// Returns the dataset, which the caller closes.
static hid_t create_table(H5File *file, const char *path, const char *long_name, int dimensions,
                          const hsize_t *extent, const hid_t *scales) {
    const hid_t table =
        h5_create_block(file, file->id, path, H5T_NATIVE_DOUBLE, dimensions, extent);
    for (int d = 0; d < dimensions; d++)
        h5_check(file, H5DSattach_scale(table, scales[d], (unsigned)d));
    h5_set_text(file, table, "long_name", long_name);
    return table;
}

static void write_to(H5File *file, const char *path, Hyperslab slab, const double *values) {
    const hid_t table = h5_check(file, H5Dopen2(file->id, path, H5P_DEFAULT));
    h5_write_slab(file, table, H5T_NATIVE_DOUBLE, slab, values);
    H5Dclose(table);
}

// `values` has room for each name's values in one block, and then for those of one replica.
static void write_sample_block(H5File *file, const SampleSource *source, int64_t first, Range part,
                               double *values) {
    double *own = values + (int64_t)source->count * SAMPLE_BLOCK;
    for (int64_t r = 0; r < part.count; r++) {
        source->fill(source->context, first + part.first + r, own);
        for (int64_t n = 0; n < source->count; n++)
            values[n * SAMPLE_BLOCK + r] = own[n];
    }
    for (int64_t n = 0; n < source->count; n++)
        write_to(file, member_path("/samples", source->names[n]).text,
                 (Hyperslab){{part.first}, {part.count}}, values + n * SAMPLE_BLOCK);
}

Status samples_write(H5File *file, const SampleSource *source, Range replicas, hid_t scale) {
    Comm *comm = file->comm;
    if (source->count == 0) return OK;
    double *values =
        allocate(&comm->error, (int64_t)source->count * (SAMPLE_BLOCK + 1), sizeof *values);
    if (comm_check_error(comm) == OK && values) {
        for (int n = 0; n < source->count; n++)
            H5Dclose(create_table(file, member_path("/samples", source->names[n]).text,
                                  source->names[n], 1, &(hsize_t){replicas.count}, &scale));
        const int64_t stride = (int64_t)SAMPLE_BLOCK * comm->size;
        for (int64_t done = 0; done < replicas.count; done += stride) {
            Range part = comm_local_range(comm, min(stride, replicas.count - done));
            part.first += done;
            write_sample_block(file, source, replicas.first, part, values);
        }
    }
    free(values);
    return comm->error.status;
}

// Calls `visit` for each dataset of the history but its time, with the path of its mirror.
typedef void SignalVisitor(void *context, const Output *output, const char *path, Range values);

static void visit_signals(const OutputLayout *layout, SignalVisitor *visit, void *context) {
    for (int o = 0; o < layout->row.count; o++) {
        const Output *output = &layout->row.outputs[o];
        const bool is_by_surface = output_is_by_surface(output);
        const int count = is_by_surface ? surface_count(layout) : output->placement != ROW_TIME;
        for (int s = 0; s < count; s++) {
            const int surface = is_by_surface ? s : WHOLE_FLOW;
            char path[2 * sizeof(Name)];
            snprintf(path, sizeof path, "/replicas%s",
                     output_path(layout, output, surface, MEAN).text);
            visit(context, output, path, output_values(layout, output, surface));
        }
    }
}

typedef struct {
    H5File *file;
    hsize_t extent[3];
    hid_t scales[3]; // replica, time and probe
} SignalShape;

static void create_signal(void *context, const Output *output, const char *path, Range values) {
    (void)values;
    const SignalShape *shape = context;
    H5Dclose(create_table(shape->file, path, output->long_name,
                          output->placement == AT_PROBES ? 3 : 2, shape->extent, shape->scales));
}

// xarray needs a dimension to be in a dataset's own group or above it, so the scales are copies.
void signals_create(H5File *file, const OutputLayout *layout, hid_t scale, int64_t replicas,
                    const double *times, int64_t rows) {
    SignalShape shape = {file, {replicas, rows, probe_count(layout)}, {scale}};
    const Range block = comm_local_range(file->comm, rows);
    shape.scales[1] = h5_create_array(file, file->id, "/replicas/time", H5T_NATIVE_DOUBLE, rows);
    h5_write_part(file, shape.scales[1], H5T_NATIVE_DOUBLE, block, times + block.first);
    h5_check(file, H5DSset_scale(shape.scales[1], "time"));
    if (layout->probes) {
        const hid_t group = h5_check(file, H5Gopen2(file->id, "/replicas", H5P_DEFAULT));
        shape.scales[2] = scale_of_numbers(file, group, "probe", (Range){0, probe_count(layout)});
        H5Gclose(group);
    }
    visit_signals(layout, create_signal, &shape);
    H5Dclose(shape.scales[1]);
    if (layout->probes) H5Dclose(shape.scales[2]);
}

typedef struct {
    H5File *file;
    Range part;
    int64_t rows, row_length;
    const double *histories;
    double *column;
} SignalBlock;

static void write_signal(void *context, const Output *output, const char *path, Range values) {
    (void)output;
    const SignalBlock *block = context;
    for (int64_t row = 0; row < block->part.count * block->rows; row++)
        memcpy(block->column + row * values.count,
               block->histories + row * block->row_length + values.first,
               (size_t)values.count * sizeof(double));
    write_to(block->file, path,
             (Hyperslab){{block->part.first}, {block->part.count, block->rows, values.count}},
             block->column);
}

Status signals_write(H5File *file, const OutputLayout *layout, Range part, int64_t rows,
                     const double *histories) {
    Comm *comm = file->comm;
    SignalBlock block = {
        file,
        part,
        rows,
        layout->row.length,
        histories,
        allocate(&comm->error, part.count * rows * max(probe_count(layout), 1), sizeof(double))};
    if (comm_check_error(comm) == OK) visit_signals(layout, write_signal, &block);
    free(block.column);
    return comm->error.status;
}
