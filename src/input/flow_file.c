#include "input/flow_file.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/numeric.h"
#include "input/array/crash_handler.h"
#include "input/array/field_file.h"
#include "input/array/hdf5_arrays.h"
#include "input/array/netcdf_arrays.h"
#include "input/curl_check.h"
#include "input/outline/dxf.h"
#include "input/outline/svg.h"
#include "input/table/delimited.h"
#include "input/table/row_grid.h"
#include "input/table/tecplot.h"
#include "input/table/vtk.h"
#include "input/text.h"
#include "input/units.h"

// The first format whose `detect` accepts the text is used. A file that `is_binary` accepts is
// parsed without being decoded as text.
static const struct TableFormat {
    bool (*detect)(const char *text), (*is_binary)(const char *bytes);
    Status (*parse)(TableSource, FileSelection, Columns *, Warnings *, Error *);
} TABLE_FORMATS[] = {{vtk_detect, vtk_is_binary, vtk_parse},
                     {tecplot_detect, NULL, tecplot_parse},
                     {NULL, NULL, delimited_parse}};

// These formats are recognised by their magic numbers only so that the message can say what to do.
static const struct {
    const char *start, *message;
} UNSUPPORTED_FORMATS[] = {
    {"MATLAB 5", "this is an older MAT file; save it again with '-v7.3'"},
    {"#!TDV", "this is a binary Tecplot file; write it as ASCII"},
    {"\x93NUMPY", "a NumPy array has no coordinates; store it with them, through xarray or h5py"},
    {"PK\x03\x04", "this is a spreadsheet or an archive; save it as CSV, netCDF or HDF5"},
    {"\x1f\x8b", "this is compressed; unpack it with gunzip"}};

static bool is_sentinel(double value) {
    static const double NINES[] = {999, 999.9, 9999, 9999.9, 99999, 999999};
    bool matches = fabs(value) >= 1e30;
    for (int i = 0; i < COUNT_OF(NINES); i++)
        matches |= fabs(fabs(value) - NINES[i]) < 1e-3;
    return matches;
}

// Programs often mark a missing value with an undeclared sentinel such as -9999. One that is more
// than 4 times larger than every ordinary value becomes NaN.
static void drop_sentinels(GridField *grid) {
    double max_magnitude = 0;
    for (int64_t node = 0; node < grid_size(grid); node++)
        if (fabs(grid->values[node]) > max_magnitude && !is_sentinel(grid->values[node]))
            max_magnitude = fabs(grid->values[node]);
    for (int64_t node = 0; max_magnitude > 0 && node < grid_size(grid); node++)
        if (fabs(grid->values[node]) > 4 * max_magnitude) grid->values[node] = NAN;
}

static void scale_grid(GridField *grid, const UnitConversion *axes, double factor) {
    for (int axis = 0; axis < 2; axis++)
        for (int64_t i = 0; i < grid->count[axis]; i++)
            grid->nodes[axis][i] *= axes[axis].factor;
    for (int64_t node = 0; factor != 1 && node < grid_size(grid); node++)
        grid->values[node] *= factor;
}

// Also replaces the sentinels of missing values, which scaling would make unrecognisable.
static Status convert_to_common_units(FlowFile *file, const ColumnMap *map, Warnings *warnings,
                                      Error *error) {
    const FileContent content = file->content;
    const int count = 2 + content_components(content);
    UnitConversion conversions[4] = {0};
    for (int i = 0; i < count; i++) {
        const InputRole role = (InputRole)(i < 2 ? i : (int)content + i - 2);
        const int power = i < 2 || content == CONTENT_VELOCITY ? 1
                          : content == CONTENT_VORTICITY       ? 0
                                                               : 2;
        conversions[i] =
            (UnitConversion){input_role_name(role), map->by_role[role].label.unit, power, 1};
    }
    TRY(units_reconcile(conversions, count, warnings, error));
    for (int c = 0; c < 2 && file->grids[c].values; c++) {
        drop_sentinels(&file->grids[c]);
        scale_grid(&file->grids[c], conversions, conversions[2 + c].factor);
    }
    for (int64_t v = 0; v < file->list.count; v++) {
        Vortex *vortex = &file->list.vortices[v];
        *vortex = (Vortex){vortex->x1 * conversions[0].factor, vortex->x2 * conversions[1].factor,
                           vortex->circulation * conversions[2].factor};
    }
    return OK;
}

static Status list_vortices(Columns *columns, FileSelection selection, FlowFile *file,
                            Warnings *warnings, Error *error) {
    if (!isnan(selection.time))
        return fail(error, BAD_INPUT, "a table of vortices has no frames; drop -omega0_time");
    if (columns->has_no_header && rows_fill_grid(columns, error))
        warnings_add(warnings,
                     "its points form a grid, and with no header they are taken as point "
                     "vortices; write 'x y omega' above them for a field of vorticity, or 'x y "
                     "circulation' to confirm");
    Vortex *vortices = allocate(error, columns->rows, sizeof *vortices);
    if (!vortices) return error->status;
    for (int64_t row = 0; row < columns->rows; row++)
        vortices[row] =
            (Vortex){column_of(columns, INPUT_X1)[row], column_of(columns, INPUT_X2)[row],
                     column_of(columns, INPUT_CIRCULATION)[row]};
    file->list = (VortexList){vortices, columns->rows};
    file->lines = columns->lines.data;
    columns->lines = (Buffer){0};
    return error->status;
}

static Status refuse_unsupported_text(const char *text, Error *error) {
    if (svg_detect(text) || dxf_detect(text))
        return fail(error, BAD_INPUT,
                    "this is a drawing, which has no flow; give it as -body 'outline(PATH)'");
    if (!text_starts_with(text, "<?xml") && !text_starts_with(text, "<VTKFile")) return OK;
    return fail(error, BAD_INPUT,
                "this is XML, such as VTK's .vti, .vtr or .vts; save the grid as legacy VTK "
                "(.vtk), netCDF or CSV");
}

static Status read_columns(const char *bytes, size_t size, FileSelection selection,
                           Columns *columns, Warnings *warnings, Error *error) {
    const struct TableFormat *format = TABLE_FORMATS;
    for (; format->detect; format++)
        if (format->is_binary && format->is_binary(bytes))
            return format->parse((TableSource){(char *)bytes, size}, selection, columns, warnings,
                                 error);
    char *text;
    TRY(text_decode(bytes, size, &text, error));
    text_normalise(text);
    for (format = TABLE_FORMATS; format->detect && !format->detect(text);)
        format++;
    if (refuse_unsupported_text(text, error) == OK)
        format->parse((TableSource){text, strlen(text)}, selection, columns, warnings, error);
    free(text);
    return error->status;
}

// The bytes of a table, or an open file of arrays if `bytes` is NULL.
typedef struct {
    const char *bytes;
    size_t size;
    ArrayFile arrays;
} Source;

static Status read_table(Source source, FileSelection selection, Columns *columns, FlowFile *file,
                         Warnings *warnings, Error *error) {
    TRY(read_columns(source.bytes, source.size, selection, columns, warnings, error));
    file->content = columns->content;
    return file->content == CONTENT_VORTICES
               ? list_vortices(columns, selection, file, warnings, error)
               : rows_to_grids(columns, selection, file->grids, error);
}

// Reads the selected content, and tells in `map` what else the file has.
static Status read_content(Source source, FileSelection selection, ColumnMap *map, FlowFile *file,
                           Warnings *warnings, Error *error) {
    if (source.bytes) {
        Columns columns = {0};
        read_table(source, selection, &columns, file, warnings, error);
        *map = columns.map;
        columns_release(&columns);
    } else if (field_file_choose(source.arrays, selection, map, &file->content, warnings, error) ==
               OK) {
        field_file_read(source.arrays, selection, file->content, map, file->grids, error);
    }
    TRY(error->status);
    return convert_to_common_units(file, map, warnings, error);
}

// The velocity serves only as a check, so a failure to read it is no error.
static Status read_and_check(Source source, FileSelection selection, FlowFile *file,
                             Warnings *warnings, Error *error) {
    ColumnMap map = {0};
    TRY(read_content(source, selection, &map, file, warnings, error));
    const bool is_named = selection.names;
    if (file->content != CONTENT_VORTICITY || (!is_named && !column_map_has(&map, INPUT_U2)))
        return OK;
    FlowFile velocity = {0};
    selection.wants_velocity = true, selection.names = NULL;
    if (read_content(source, selection, &(ColumnMap){0}, &velocity, &(Warnings){0}, &(Error){0}) ==
            OK &&
        velocity.content == CONTENT_VELOCITY)
        curl_check(file->grids, velocity.grids, is_named, warnings);
    flow_file_release(&velocity);
    return OK;
}

Status flow_file_parse(const char *bytes, size_t size, FileSelection selection, FlowFile *file,
                       Warnings *warnings, Error *error) {
    return read_and_check((Source){.bytes = bytes, .size = size}, selection, file, warnings, error);
}

// Leaves `format` NULL for text. A pipe can be read only once, so it is assumed to hold text.
static Status detect_format(const char *path, const ArrayFormat **format, Error *error) {
    char start[16] = "";
    struct stat file_info;
    FILE *stream =
        stat(path, &file_info) == 0 && S_ISREG(file_info.st_mode) ? fopen(path, "rb") : NULL;
    if (!stream) return OK;
    const size_t length = fread(start, 1, sizeof start - 1, stream);
    fclose(stream);
    if (hdf5_detect(path)) *format = &HDF5_ARRAYS;
    if (length > 3 && memcmp(start, "CDF", 3) == 0 && text_is_any(start[3], "\1\2\5"))
        *format = &NETCDF_ARRAYS;
    for (int i = 0; i < COUNT_OF(UNSUPPORTED_FORMATS) && !*format; i++)
        if (strncmp(start, UNSUPPORTED_FORMATS[i].start, strlen(UNSUPPORTED_FORMATS[i].start)) == 0)
            return fail(error, BAD_INPUT, "%s", UNSUPPORTED_FORMATS[i].message);
    return OK;
}

static Status read_arrays(const char *path, const ArrayFormat *format, FileSelection selection,
                          FlowFile *file, Warnings *warnings, Error *error) {
    ArrayFile arrays = {format, 0};
    TRY(format->open(path, &arrays.handle, error));
    read_and_check((Source){.arrays = arrays}, selection, file, warnings, error);
    format->close(arrays.handle);
    return error->status;
}

Status flow_file_read(const char *path, FileSelection selection, FlowFile *file, Warnings *warnings,
                      Error *error) {
    const ArrayFormat *format = NULL;
    crash_handler_install(path);
    if (detect_format(path, &format, error) == OK && format)
        read_arrays(path, format, selection, file, warnings, error);
    crash_handler_remove();
    if (format || error->status != OK) return text_prefix_error(error, "%s", path);
    char *bytes;
    size_t size;
    TRY(text_read_bytes(path, MAX_TABLE_BYTES, &bytes, &size, error));
    flow_file_parse(bytes, size, selection, file, warnings, error);
    free(bytes);
    return text_prefix_error(error, "%s", path);
}

void flow_file_release(FlowFile *file) {
    grid_release(&file->grids[0]);
    grid_release(&file->grids[1]);
    free(file->list.vortices);
    free(file->lines);
    *file = (FlowFile){0};
}
