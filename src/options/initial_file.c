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

// Sends rank 0's numbers to all, and adds them to the checksum.
static void share_numbers(Team *team, void *numbers, int64_t count, uint64_t *checksum) {
    MPI_Bcast(numbers, (int)count, MPI_DOUBLE, 0, team->comm);
    *checksum = checksum_mix(*checksum) + checksum_of(numbers, (Range){0, count});
}

static Status share(Team *team, InitialFile *file) {
    GridField *grid = &file->grid;
    int64_t counts[3] = {grid->count[0], grid->count[1], file->list.count};
    MPI_Bcast(counts, 3, MPI_INT64_T, 0, team->comm);
    if (team->rank != 0 && counts[0]) grid_allocate(grid, counts[0], counts[1], &team->error);
    if (team->rank != 0 && counts[2])
        file->list = (VortexList){allocate(&team->error, counts[2], sizeof(Vortex)), counts[2]};
    TRY(team_agree(team));
    share_numbers(team, grid->nodes[0], counts[0], &file->checksum);
    share_numbers(team, grid->nodes[1], counts[1], &file->checksum);
    share_numbers(team, grid->values, counts[0] * counts[1], &file->checksum);
    share_numbers(team, file->list.vortices, 3 * counts[2], &file->checksum);
    return OK;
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
    grid_release(&file->grid);
    free(file->list.vortices);
    *file = (InitialFile){0};
}
