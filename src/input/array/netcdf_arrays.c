#include "input/array/netcdf_arrays.h"

#ifdef HAS_PNETCDF

#include <fcntl.h>
#include <pnetcdf.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// MPI-IO takes what precedes a colon for the name of a file system, so such a path is opened by way
// of a file descriptor. A handle has PnetCDF's ID in its low half, and 1 plus that descriptor, or
// else 0, in its high half.
static Status open_file(const char *path, int64_t *handle, Error *error) {
    const int descriptor = strchr(path, ':') ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    char alias[32];
    snprintf(alias, sizeof alias, "/dev/fd/%d", descriptor);
    int file = 0;
    const int code =
        ncmpi_open(MPI_COMM_SELF, descriptor >= 0 ? alias : path, NC_NOWRITE, MPI_INFO_NULL, &file);
    *handle = (int64_t)(descriptor + 1) << 32 | (uint32_t)file;
    if (code == NC_NOERR || code == NC_ENULLPAD) return OK;
    if (descriptor >= 0) close(descriptor);
    return fail(error, BAD_INPUT, "cannot be opened (%s); is it damaged or cut short?",
                ncmpi_strerror(code));
}

static void close_file(int64_t file) {
    ncmpi_close((int)file);
    if (file >> 32) close((int)(file >> 32) - 1);
}

static void visit_all(int64_t file, DatasetVisitor *visit, void *context) {
    int count = 0;
    ncmpi_inq_nvars((int)file, &count);
    for (int variable = 0; variable < count; variable++) {
        char path[NC_MAX_NAME + 2] = "/";
        if (ncmpi_inq_varname((int)file, variable, path + 1) == NC_NOERR) visit(path, context);
    }
}

// Returns the dataset's variable ID, or an invalid ID if it does not exist. -1 would mean
// NC_GLOBAL.
static int variable_of(int64_t file, const Dataset *dataset) {
    int variable;
    return ncmpi_inq_varid((int)file, dataset->path + 1, &variable) == NC_NOERR ? variable : -2;
}

static void find(int64_t file, Dataset *dataset) {
    const int variable = variable_of(file, dataset);
    int rank = 0, dimensions[MAX_DIMENSIONS];
    nc_type type = NC_CHAR;
    ncmpi_inq_varndims((int)file, variable, &rank);
    ncmpi_inq_vartype((int)file, variable, &type);
    if (rank > MAX_DIMENSIONS || type == NC_CHAR) return;
    ncmpi_inq_vardimid((int)file, variable, dimensions);
    for (; dataset->rank < rank; dataset->rank++) {
        MPI_Offset length = 0;
        ncmpi_inq_dimlen((int)file, dimensions[dataset->rank], &length);
        dataset->sizes[dataset->rank] = length;
    }
}

// By netCDF's convention, a dimension's coordinates are in the variable of the same name.
static DimensionMetadata dimension_metadata(int64_t file, const Dataset *dataset, int dimension) {
    DimensionMetadata metadata = {0};
    Dataset scale = {.path = "/"};
    int dimensions[MAX_DIMENSIONS];
    ncmpi_inq_vardimid((int)file, variable_of(file, dataset), dimensions);
    ncmpi_inq_dimname((int)file, dimensions[dimension], scale.path + 1);
    snprintf(variable_of(file, &scale) >= 0 ? metadata.scale : metadata.names[0], MAX_PATH_LENGTH,
             "%s", scale.path);
    return metadata;
}

static const int BYTES[] = {
    [NC_BYTE] = 1,  [NC_SHORT] = 2,  [NC_INT] = 4,  [NC_FLOAT] = 4, [NC_DOUBLE] = 8,
    [NC_UBYTE] = 1, [NC_USHORT] = 2, [NC_UINT] = 4, [NC_INT64] = 8, [NC_UINT64] = 8};

static bool is_integer(nc_type type) {
    return type != NC_FLOAT && type != NC_DOUBLE;
}

static StoredType stored_type(int64_t file, const Dataset *dataset) {
    nc_type type = NC_DOUBLE;
    ncmpi_inq_vartype((int)file, variable_of(file, dataset), &type);
    const bool is_signed = type <= NC_DOUBLE || type == NC_INT64;
    return (StoredType){8 * BYTES[type], is_integer(type), is_signed, .is_netcdf = true};
}

// Checks that a hyperslab lies within the file, since PnetCDF reads zeros past the end of a
// truncated one.
static bool is_in_file(int file, const Dataset *dataset, const int64_t *start,
                       const int64_t *count) {
    const int variable = variable_of(file, dataset);
    int dimensions[MAX_DIMENSIONS], unlimited = -1, length = 0;
    MPI_Offset first = 0, record = 0;
    nc_type type = NC_DOUBLE;
    char path[4096] = "";
    struct stat file_info;
    ncmpi_inq_var(file, variable, NULL, &type, NULL, dimensions, NULL);
    ncmpi_inq_unlimdim(file, &unlimited);
    ncmpi_inq_varoffset(file, variable, &first);
    ncmpi_inq_recsize(file, &record);
    if (ncmpi_inq_path(file, &length, NULL) == NC_NOERR && length < (int)sizeof path)
        ncmpi_inq_path(file, &length, path);
    double end = (double)first + BYTES[type], stride = BYTES[type];
    for (int d = dataset->rank; d-- > 0;) {
        end += (double)(start[d] + count[d] - 1) *
               (dimensions[d] == unlimited ? (double)record : stride);
        stride *= (double)dataset->sizes[d];
    }
    return stat(path, &file_info) == 0 && end <= (double)file_info.st_size;
}

static bool read_block(int64_t file, const Dataset *dataset, const int64_t *start,
                       const int64_t *count, double *values) {
    MPI_Offset block[2][MAX_DIMENSIONS];
    for (int dimension = 0; dimension < dataset->rank; dimension++)
        block[0][dimension] = start[dimension], block[1][dimension] = count[dimension];
    return is_in_file((int)file, dataset, start, count) &&
           ncmpi_get_vara_double_all((int)file, variable_of(file, dataset), block[0], block[1],
                                     values) == NC_NOERR;
}

static NumericAttribute read_numbers(int64_t file, const Dataset *dataset, const char *name) {
    const int variable = variable_of(file, dataset);
    NumericAttribute numbers = {0};
    MPI_Offset length = 0;
    nc_type type = NC_DOUBLE;
    ncmpi_inq_att((int)file, variable, name, &type, &length);
    if (length <= MAX_ATTRIBUTE_VALUES &&
        ncmpi_get_att_double((int)file, variable, name, numbers.values) == NC_NOERR)
        numbers.count = (int)length, numbers.is_integer = is_integer(type);
    return numbers;
}

static void read_text(int64_t file, const Dataset *dataset, const char *name,
                      char text[MAX_UNIT_LENGTH]) {
    const int variable = variable_of(file, dataset);
    MPI_Offset length = 0;
    ncmpi_inq_attlen((int)file, variable, name, &length);
    if (length > 0 && length < MAX_UNIT_LENGTH &&
        ncmpi_get_att_text((int)file, variable, name, text) == NC_NOERR)
        text[length] = '\0';
}

const ArrayFormat NETCDF_ARRAYS = {open_file,   close_file,         visit_all,
                                   find,        dimension_metadata, read_block,
                                   stored_type, read_numbers,       read_text};

#else

static Status refuse(const char *path, int64_t *handle, Error *error) {
    (void)path;
    *handle = -1;
    return fail(error, BAD_INPUT,
                "this is netCDF-3, and eddywalk was built without PnetCDF; build it with that, or "
                "convert the file with 'nccopy -4'");
}

const ArrayFormat NETCDF_ARRAYS = {.open = refuse};

#endif
