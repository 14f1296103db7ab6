// One rank's part of a set of particles, as an array for each property. No function here is
// collective, and a rank may hold none. A zeroed Particles is an empty set.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

// Properties that only some methods need.
enum { WITH_LABEL = 1, WITH_LAST_VELOCITY = 2 };

typedef struct {
    int64_t count, capacity;
    unsigned extras;
    double *x1, *x2;
    double *gamma;   // circulation
    uint64_t *label; // WITH_LABEL: the identity in the lattice schemes
    float *last_u;   // WITH_LAST_VELOCITY: (u1, u2) pairs of one step ago; NaN in the newborn
    double *u1, *u2; // velocity; working space between steps, and not a column
} Particles;

// The properties that make up a particle. Each takes 8 bytes, so code that moves or stores
// particles treats them all alike.
typedef enum { COLUMN_REAL, COLUMN_WHOLE, COLUMN_FLOAT_PAIR } ColumnType;

typedef struct {
    const char *name;
    ColumnType type;
    unsigned extra; // 0 if always present
    size_t offset;  // of its pointer in Particles
} Column;

enum { COLUMN_COUNT = 5, COLUMN_BYTES = 8 };
extern const Column PARTICLE_COLUMNS[COLUMN_COUNT];

// The array of a column, or NULL if this set does not have it or has never had room.
void *particles_column(const Particles *particles, int column);

// Sets the count, keeping the particles that there are. New ones are not initialised.
Status particles_resize(Particles *particles, int64_t count, Error *error);

// Appends `others`, which has the same extras, and empties it.
Status particles_take(Particles *particles, Particles *others, Error *error);

// Starts particle i, with no past.
void particles_set(Particles *particles, int64_t i, double x1, double x2, double gamma);

// Puts the last particle in the place of particle i.
void particles_remove(Particles *particles, int64_t i);

// Frees the arrays and leaves an empty set with the same extras.
void particles_release(Particles *particles);
