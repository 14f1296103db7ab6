#include "particles/particles.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

const Column PARTICLE_COLUMNS[COLUMN_COUNT] = {
    [COLUMN_X1] = {"x1", ITEM_REAL, 0, offsetof(Particles, x1)},
    [COLUMN_X2] = {"x2", ITEM_REAL, 0, offsetof(Particles, x2)},
    [COLUMN_WEIGHT] = {"circulation", ITEM_REAL, 0, offsetof(Particles, gamma)},
    [COLUMN_LABEL] = {"label", ITEM_INTEGER, WITH_LABEL, offsetof(Particles, label)},
    [COLUMN_LAST_VELOCITY] = {"last_velocity", ITEM_FLOAT_PAIR, WITH_LAST_VELOCITY,
                              offsetof(Particles, last_u)},
    [COLUMN_VELOCITY_CHANGES] = {"velocity_changes", ITEM_INTEGER, WITH_VELOCITY_CHANGES,
                                 offsetof(Particles, changes)},
};

void *particles_column(const Particles *particles, int column) {
    void *array;
    memcpy(&array, (const char *)particles + PARTICLE_COLUMNS[column].offset, sizeof array);
    return array;
}

static bool grow_array(void *array, int64_t from, int64_t to, Error *error) {
    void *grown;
    if (!reallocate(error, array, to, COLUMN_BYTES)) return false;
    memcpy(&grown, array, sizeof grown);
    prefault(grown, (size_t)from * COLUMN_BYTES, (size_t)to * COLUMN_BYTES);
    return true;
}

static bool grow(Particles *particles, int64_t capacity, Error *error) {
    const int64_t from = particles->capacity;
    for (int c = 0; c < COLUMN_COUNT; c++) {
        const Column *column = &PARTICLE_COLUMNS[c];
        if ((particles->extras & column->extra) == column->extra &&
            !grow_array((char *)particles + column->offset, from, capacity, error))
            return false;
    }
    return grow_array(&particles->u1, from, capacity, error) &&
           grow_array(&particles->u2, from, capacity, error);
}

Status particles_resize(Particles *particles, int64_t count, Error *error) {
    if (count > particles->capacity || !particles->x1) {
        const int64_t capacity = count + count / 4 + 16;
        if (!grow(particles, capacity, error)) return error->status;
        particles->capacity = capacity;
    }
    particles->count = count;
    particles->strongest = 0;
    return OK;
}

Status particles_take(Particles *particles, Particles *others, Error *error) {
    if (others->count == 0) return OK;
    const int64_t before = particles->count;
    TRY(particles_resize(particles, before + others->count, error));
    for (int c = 0; c < COLUMN_COUNT; c++) {
        char *to = particles_column(particles, c);
        if (to)
            memcpy(to + before * COLUMN_BYTES, particles_column(others, c),
                   (size_t)others->count * COLUMN_BYTES);
    }
    others->count = 0;
    return OK;
}

void particles_set(Particles *particles, int64_t i, double x1, double x2, double gamma) {
    particles->x1[i] = x1;
    particles->x2[i] = x2;
    particles->gamma[i] = gamma;
    if (particles->last_u) particles->last_u[2 * i] = particles->last_u[2 * i + 1] = NAN;
    if (particles->changes) particles->changes[2 * i] = particles->changes[2 * i + 1] = NO_CHANGES;
}

// Removes particle i by moving the last particle into its slot.
static void remove_particle(Particles *particles, int64_t i) {
    particles->count--;
    for (int c = 0; c < COLUMN_COUNT; c++) {
        char *column = particles_column(particles, c);
        if (column)
            memmove(column + i * COLUMN_BYTES, column + particles->count * COLUMN_BYTES,
                    COLUMN_BYTES);
    }
}

void particles_drop_outside(Particles *particles, Bounds kept) {
    const double *x1 = particles->x1, *x2 = particles->x2;
    for (int64_t i = particles->count; i-- > 0;)
        if (particles->gamma[i] == 0 || x1[i] < kept.low1 || x1[i] > kept.high1 ||
            x2[i] < kept.low2 || x2[i] > kept.high2)
            remove_particle(particles, i);
    particles->strongest = 0;
}

void particles_find_strongest(Particles *particles) {
    particles->strongest = span_magnitude(span_of(particles->gamma, particles->count));
}

static Status allocate_for_loading(Particles *particles, Archive *archive) {
    Comm *comm = archive->comm;
    for (int c = 0; c < COLUMN_COUNT; c++)
        if (PARTICLE_COLUMNS[c].extra == 0) archive_require(archive, PARTICLE_COLUMNS[c].name);
    const int64_t total = max(archive_length(archive, PARTICLE_COLUMNS[COLUMN_X1].name), 0);
    if (particles_resize(particles, comm_local_range(comm, total).count, &comm->error) == OK)
        for (int64_t i = 0; i < particles->count; i++)
            particles_set(particles, i, 0, 0, 0);
    return comm_check_error(comm);
}

Status particles_serialize(Particles *particles, Archive *archive) {
    if (archive_is_loading(archive)) TRY(allocate_for_loading(particles, archive));
    for (int c = 0; c < COLUMN_COUNT; c++) {
        const Column *column = &PARTICLE_COLUMNS[c];
        if ((particles->extras & column->extra) == column->extra)
            archive_distributed(archive, column->name, column->type, particles_column(particles, c),
                                particles->count);
    }
    return OK;
}

void particles_release(Particles *particles) {
    for (int c = 0; c < COLUMN_COUNT; c++)
        free(particles_column(particles, c));
    free(particles->u1);
    free(particles->u2);
    *particles = (Particles){.extras = particles->extras};
}
