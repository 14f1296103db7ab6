// Batches: borrowed views of the points in a Biot-Savart sum. A batch's points may be sources,
// targets or both. Nothing here is collective.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "particles/particles.h"

typedef struct {
    int64_t count;
    const double *x1, *x2;
    const double *gamma; // NULL if the points are not sources
    double *u1, *u2;     // NULL if the points are not targets
    double strongest;    // the maximum |Γ| if it is known without a scan, else 0
} Batch;

// This rank's part of all the points in one sum. Every rank has the same number of batches.
enum { MAX_BATCHES = 22 };
typedef struct {
    const Batch *batch;
    int count;
} Batches;

// A list to which batches are appended. A zeroed list is empty.
typedef struct {
    int count;
    Batch batch[MAX_BATCHES];
} BatchList;

// Appends a batch. If the list is full, it records a failure instead.
static inline void batch_list_add(BatchList *list, Batch batch, Error *error) {
    if (list->count < MAX_BATCHES)
        list->batch[list->count++] = batch;
    else
        fail(error, FAILED, "a sum can have at most %d batches of points", MAX_BATCHES);
}

static inline BatchList batch_list_of(Batches batches, Error *error) {
    BatchList list = {0};
    for (int b = 0; b < batches.count; b++)
        batch_list_add(&list, batches.batch[b], error);
    return list;
}

static inline Batches batches_in(const BatchList *list) {
    return (Batches){list->batch, list->count};
}

static inline Batch sources_at(int64_t count, const double *x1, const double *x2,
                               const double *gamma) {
    return (Batch){.count = count, .x1 = x1, .x2 = x2, .gamma = gamma};
}

static inline Batch targets_at(int64_t count, const double *x1, const double *x2, double *u1,
                               double *u2) {
    return (Batch){.count = count, .x1 = x1, .x2 = x2, .u1 = u1, .u2 = u2};
}

static inline Batch as_sources(const Particles *p) {
    return (Batch){p->count, p->x1, p->x2, p->gamma, NULL, NULL, p->strongest};
}

static inline Batch as_targets(const Particles *p) {
    return targets_at(p->count, p->x1, p->x2, p->u1, p->u2);
}

static inline Batch as_both(const Particles *p) {
    return (Batch){p->count, p->x1, p->x2, p->gamma, p->u1, p->u2, p->strongest};
}

// Returns the circulation of point i, or 0 if it is not a source.
static inline double batch_circulation(const Batch *batch, int64_t i) {
    return batch->gamma ? batch->gamma[i] : 0;
}

// Sets the velocity of the targets to zero.
static inline void batch_clear(const Batch *batch) {
    for (int64_t i = 0; batch->u1 && i < batch->count; i++)
        batch->u1[i] = batch->u2[i] = 0;
}
