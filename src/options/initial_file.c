#include "options/initial_file.h"

#include <string.h>

#include "input/field_file.h"
#include "input/text.h"
#include "options/value.h"
#include "store/checksum.h"

// The options that choose a part of the file make sense only for HDF5.
static Status refuse_choices(const Database *database, Error *error) {
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        const Entry entry = database_get(database, option);
        if (option->type == TYPE_SELECTOR && entry.text)
            return fail(error, BAD_INPUT, "%s: needs an HDF5 file as -omega0_file", entry.label);
    }
    return OK;
}

static Status check_vortex(Vortex vortex, const void *domain, Error *error) {
    return domain_check_point(domain, vortex.x1, domain_side(domain) * vortex.x2, error);
}

static Status read_grid(const char *path, FieldChoice choice, const Domain *domain, GridField *grid,
                        Error *error) {
    TRY(field_file_read(path, choice, grid, error));
    if (domain_side(domain) > 0 || grid_mirror(grid, error) == OK)
        grid_keep_fluid(grid, domain, error);
    return text_blame(error, "%s", path);
}

static Status read_vortices(const char *path, const Domain *domain, VortexList *list,
                            Error *error) {
    const char *suffix = strrchr(path, '.');
    char *text;
    if (text_read(path, MOST_VORTEX_FILE_BYTES, &text, error) == OK) {
        vortex_list_parse(text, check_vortex, domain, list, error);
        free(text);
        for (int64_t v = 0; domain_side(domain) < 0 && v < list->count; v++)
            list->vortices[v] = (Vortex){list->vortices[v].x1, -list->vortices[v].x2,
                                         -list->vortices[v].circulation};
        return text_blame(error, "%s", path);
    }
    // xarray writes netCDF-3 when it finds no other engine.
    if (!suffix || strcmp(suffix, ".nc") != 0) return error->status;
    return text_blame(error, "not netCDF-4, which xarray writes with engine='h5netcdf'");
}

static Status read_alone(const Database *database, const Constants *constants, Entry path,
                         const Domain *domain, InitialFile *file, Error *error) {
    const Entry time = database_get(database, option_named("omega0_time"));
    FieldChoice choice = {database_get(database, option_named("omega0_dataset")).text, NAN};
    if (time.text && value_read_number(time.text, constants, &choice.time, error) != OK)
        return text_blame(error, "%s", time.label);
    if (field_file_is_hdf5(path.text))
        read_grid(path.text, choice, domain, &file->grid, error);
    else if (read_vortices(path.text, domain, &file->list, error) == OK)
        return refuse_choices(database, error);
    return text_blame(error, "%s", path.label);
}

static uint64_t checksum_of_file(const InitialFile *file) {
    const GridField *grid = &file->grid;
    const void *arrays[] = {grid->nodes[0], grid->nodes[1], grid->values, file->list.vortices};
    const int64_t counts[] = {grid->count[0], grid->count[1], grid->count[0] * grid->count[1],
                              3 * file->list.count};
    uint64_t checksum = 0;
    for (int a = 0; a < COUNT_OF(arrays); a++)
        checksum = checksum_mix(checksum) + checksum_of(arrays[a], (Range){0, counts[a]});
    return checksum;
}

// Gives every rank what rank 0 has read.
static Status share(Team *team, InitialFile *file) {
    GridField *grid = &file->grid;
    uint64_t head[4] = {(uint64_t)grid->count[0], (uint64_t)grid->count[1],
                        (uint64_t)file->list.count, checksum_of_file(file)};
    MPI_Bcast(head, COUNT_OF(head), MPI_UINT64_T, 0, team->comm);
    file->list.count = (int64_t)head[2], file->checksum = head[3];
    const bool is_grid = head[0] > 0;
    for (int axis = 0; axis < 2 && is_grid; axis++) {
        grid->count[axis] = (int64_t)head[axis];
        if (team->rank > 0)
            grid->nodes[axis] = allocate(&team->error, grid->count[axis], sizeof(double));
        TRY(team_agree(team));
        team_broadcast(team, grid->nodes[axis], (int)head[axis]);
    }
    node_array_share(team, is_grid ? grid->values : (double *)file->list.vortices,
                     (int)(head[0] * head[1] + 3 * head[2]), &file->values);
    grid->values = is_grid ? file->values.values : NULL;
    file->list.vortices = is_grid ? NULL : (Vortex *)file->values.values;
    return team->error.status;
}

Status initial_file_read(Team *team, const Database *database, const Constants *constants,
                         InitialFile *file, Flow *flow) {
    const Entry path = database_get(database, option_named("omega0_file"));
    if (!path.text) return refuse_choices(database, &team->error);
    if (team->rank == 0) read_alone(database, constants, path, &flow->domain, file, &team->error);
    TRY(team_agree(team));
    TRY(share(team, file));
    initial_file_connect(file, flow);
    return OK;
}

void initial_file_connect(InitialFile *file, Flow *flow) {
    flow->vortices = file->list.vortices;
    flow->vortex_count = file->list.count;
    if (!file->grid.values) return;
    flow->omega0.name = "-omega0_file";
    flow->omega0.density =
        interpolant_of(&file->grid, &flow->domain, flow->omega0.name, &file->interpolant);
    if (!flow_has_box(flow)) flow->box = interpolant_box(&file->interpolant, &flow->domain);
}

void initial_file_release(InitialFile *file) {
    if (file->values.values) file->grid.values = NULL, file->list.vortices = NULL;
    node_array_release(&file->values);
    grid_release(&file->grid);
    free(file->list.vortices);
    *file = (InitialFile){0};
}
