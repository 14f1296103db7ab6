// Particle storage: one rank's part of a set of particles, as a structure of arrays. Only
// particles_serialize() is collective, and a rank may hold no particles. A zeroed Particles is an
// empty set.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/archive.h"
#include "base/error.h"
#include "geometry/bounds.h"
#include "particles/sort.h"

// Flags for `extras`: the optional properties that only some methods need.
enum { WITH_LABEL = 1, WITH_LAST_VELOCITY = 2, WITH_VELOCITY_CHANGES = 4 };

// A word of `changes` holds the first and second backward differences of one velocity component,
// each as the upper half of a float (bfloat16). They are NaN until the particle is old enough. The
// lowest bit is set if the particle's latest move ended beside a boundary, or if it has not moved
// yet.
enum { BESIDE_BOUNDARY = 1, NO_CHANGES = 0x7fc07fc0 | BESIDE_BOUNDARY };

typedef struct {
    int64_t count, capacity;
    int64_t first; // the global index of particle 0, as of the latest seeding or repartition
    unsigned extras;
    double *x1, *x2;
    double *gamma;     // circulation
    uint64_t *label;   // WITH_LABEL: the identity in the lattice schemes
    float *last_u;     // WITH_LAST_VELOCITY: (u1, u2) one step ago; NaN for a new particle
    uint32_t *changes; // WITH_VELOCITY_CHANGES: two words for each particle
    double strongest;  // the maximum |Γ| if it is known, else 0; resizing resets it

    // These two arrays hold the velocity from a sum until the move. The sort then uses them as
    // working memory.
    union {
        double *u1;
        SortKey *keys;
        void *spare_column;
        int64_t *origins; // after seeding: the index of the cell that each particle came from
    };
    union {
        double *u2;
        SortKey *spare_keys;
        int64_t *weights; // the fixed-point weights, during resampling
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
    unsigned extra; // its flag in `extras`, or 0 if it is always present
    size_t offset;  // the offset of its pointer in Particles
} Column;

enum { COLUMN_BYTES = ITEM_BYTES };
extern const Column PARTICLE_COLUMNS[COLUMN_COUNT];

// Returns a column's array, or NULL if the set lacks that column or has never been allocated.
void *particles_column(const Particles *particles, int column);

// Sets the count, and keeps the existing particles. New ones are not initialised.
Status particles_resize(Particles *particles, int64_t count, Error *error);

// Appends `others`, which has the same extras, and empties it.
Status particles_take(Particles *particles, Particles *others, Error *error);

// Initialises particle i, with no velocity history.
void particles_set(Particles *particles, int64_t i, double x1, double x2, double gamma);

// Drops the particles that lie outside `kept` or have no circulation. This reorders the rest.
void particles_drop_outside(Particles *particles, Bounds kept);

// Computes `strongest`, which saves each later sum a scan of the circulations.
void particles_find_strongest(Particles *particles);

// Saves or loads the columns of the global set. Loading partitions it evenly between the ranks, and
// initialises a column that the file lacks as particles_set() does. It is collective.
Status particles_serialize(Particles *particles, Archive *archive);

// Frees the arrays and leaves an empty set with the same extras.
void particles_release(Particles *particles);
