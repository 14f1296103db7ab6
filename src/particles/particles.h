// One rank's part of a set of particles, as an array for each property. No function here is
// collective, and a rank may hold none. A zeroed Particles is an empty set.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/archive.h"
#include "base/error.h"
#include "geometry/bounds.h"
#include "particles/sort.h"

// Properties that only some methods need.
enum { WITH_LABEL = 1, WITH_LAST_VELOCITY = 2, WITH_VELOCITY_CHANGES = 4 };

// A word of `changes` has the first and second differences of one component of the velocity, each
// as the upper half of a float; they are NaN until the particle is old enough. Its last bit says
// that the particle's latest move ended beside a boundary, or that it has not moved yet.
enum { BESIDE_BOUNDARY = 1, NO_CHANGES = 0x7fc07fc0 | BESIDE_BOUNDARY };

typedef struct {
    int64_t count, capacity;
    int64_t first; // its place in the set, as the latest seeding or recut left it
    unsigned extras;
    double *x1, *x2;
    double *gamma;     // circulation
    uint64_t *label;   // WITH_LABEL: the identity in the lattice schemes
    float *last_u;     // WITH_LAST_VELOCITY: (u1, u2) pairs of one step ago; NaN in the newborn
    uint32_t *changes; // WITH_VELOCITY_CHANGES: a pair of words, as above
    double strongest;  // the greatest |Γ|, where that is known; else 0. Resizing resets it

    // Two arrays that hold the velocity from a sum until the move, and then serve the sort.
    union {
        double *u1;
        SortKey *keys;
        void *spare_column;
        int64_t *origins; // after seeding: the index of the cell that each particle came from
    };
    union {
        double *u2;
        SortKey *spare_keys;
        int64_t *weights; // of the resampling
    };
} Particles;

// The properties that make up a particle. Each takes 8 bytes, so code that moves or stores
// particles treats them all alike.
enum {
    COLUMN_X1,
    COLUMN_X2,
    COLUMN_WEIGHT,
    COLUMN_LABEL,
    COLUMN_LAST_VELOCITY,
    COLUMN_VELOCITY_CHANGES,
    COLUMN_COUNT
};

typedef struct {
    const char *name;
    ItemType type;
    unsigned extra; // 0 if always present
    size_t offset;  // of its pointer in Particles
} Column;

enum { COLUMN_BYTES = ITEM_BYTES };
extern const Column PARTICLE_COLUMNS[COLUMN_COUNT];

// The array of a column, or NULL if this set does not have it or has never had room.
void *particles_column(const Particles *particles, int column);

// Sets the count, keeping the particles that there are. New ones are not initialised.
Status particles_resize(Particles *particles, int64_t count, Error *error);

// Appends `others`, which has the same extras, and empties it.
Status particles_take(Particles *particles, Particles *others, Error *error);

// Starts particle i, with no past.
void particles_set(Particles *particles, int64_t i, double x1, double x2, double gamma);

// Drops the particles that lie outside `kept` or have no circulation. This reorders the rest.
void particles_drop_outside(Particles *particles, Bounds kept);

// Scans the circulations for `strongest`, which spares the sums that follow a scan each.
void particles_find_strongest(Particles *particles);

// Transfers the columns of the whole set. Loading cuts it evenly between the ranks, and a column
// that the file lacks starts as in particles_set(). This function alone is collective.
Status particles_serialize(Particles *particles, Archive *archive);

// Frees the arrays and leaves an empty set with the same extras.
void particles_release(Particles *particles);
