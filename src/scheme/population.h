// A population: the particles that carry one advected and diffused quantity, such as the vorticity,
// with its diffusivity, its sources and its boundary conditions. All populations move with one
// velocity.
#pragma once

#include "boundary/condition_list.h"
#include "scheme/source.h"

// Carried particles have moved at least once or were there at the start. The sheet has just been
// emitted by the boundary.
enum { CARRIED, SHEET, SET_COUNT };

// A population may have a source in the fluid, and one that gives a flux through the boundary.
enum { VOLUME_SOURCE, BOUNDARY_SOURCE, SOURCE_COUNT };

// A function that takes a population is collective over its context, unless its header says
// otherwise.
typedef struct {
    const StepContext *context; // borrowed
    int number;                 // its index among the populations, which selects its random numbers
    const char *name;           // of its group in a checkpoint
    double diffusivity;
    int64_t size;                  // the target number of particles (stratified)
    bool induces_velocity;         // its weights are circulations
    Source *sources[SOURCE_COUNT]; // owned; NULL where there is none
    ConditionList *conditions;     // borrowed

    // A set is its ranks' parts joined in rank order. Any other partition of that sequence into one
    // range for each rank continues to the same bits.
    Particles sets[SET_COUNT];
    double strength; // the magnitude of each particle's weight (stratified)
    int64_t births;  // the labels given out so far (schemes 1 and 2)
} Population;

Status population_serialize(Population *population, Archive *archive);

// The rest are not collective.
void population_release(Population *population);

// Returns the part of the field at `time` that its particles do not carry, which may be empty.
Batch population_lifted_part(const Population *population, double time);

// Returns the key of the population's random numbers in the present step.
static inline RandomKey population_key(const Population *population, Purpose purpose) {
    RandomKey key = step_key(population->context, purpose);
    key.seed += (uint64_t)population->number * GOLDEN_WORD;
    return key;
}
