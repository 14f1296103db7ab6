// The stages of a time step for one population: seeding its sources, moving, resampling, and
// emitting the boundary's sheet. scheme/step.c puts them in order and supplies the velocity. The
// functions that return a Status are collective, and may leave a failure to be checked.
#pragma once

#include "scheme/integrators.h"
#include "scheme/scheme.h"

// A step moves the population's own sets and those that its sources seed at its start. The sources
// also seed sets at its end.
enum {
    MOVING_SETS = SET_COUNT + SOURCE_COUNT,
    STEP_SETS = MOVING_SETS + SOURCE_COUNT,
};

// Working memory, none of which a checkpoint needs. It must not move.
typedef struct {
    Population *population;
    const Scheme *scheme;
    const Integrator *integrator;
    Particles *sets[STEP_SETS];
    GlobalCount counts[STEP_SETS];
    Particles born[2][SOURCE_COUNT];            // at the start and at the end
    Particles trials[MOVING_SETS], trial_sheet; // for an integrator's second stage
    Sorter sorter;
} PopulationStep;

// Gives the population's sets the columns that the method needs. Neither function is collective.
void population_step_init(PopulationStep *step, Population *population);
void population_step_release(PopulationStep *step);

// Seeds the carried particles from the initial state.
Status population_seed_initial(PopulationStep *step);

// Aligns the ranks' ranges with the blocks in which noise is drawn. A loaded state may not be
// aligned.
Status population_align(PopulationStep *step);

// Whether any source seeds particles in a step. It is not collective.
bool population_has_births(const PopulationStep *step);

// Seeds what the sources add between the two ends of the step.
Status population_seed_sources(PopulationStep *step, const Instant *ends);

// Returns the moving set of that number, as the integrator takes it. It is not collective.
MovingSet population_moving_set(PopulationStep *step, int set, StepLengths lengths);

// Tells the boundary conditions that the particles are about to move. It is not collective.
void population_begin_moves(PopulationStep *step);

// Moves the particles with the velocity that they hold. Afterwards they are all in the carried set.
// It is not collective.
void population_move(PopulationStep *step, StepLengths lengths);

// Truncates, sorts and resamples the carried particles, after a step in which the stream moved by
// `drift`.
Status population_resample(PopulationStep *step, double dt, Complex drift);

// Emits the boundary's sheet into the population, and brings the conditions up to date. The sheet
// is as thick as diffusion over `dt` makes it.
Status population_emit(PopulationStep *step, double dt, Instant now);

// Emits the sheet for the trial particles at the step's `end`. Adds them to `sum` as targets, and
// if the population induces a velocity, adds all that it then holds as sources.
Status population_add_trials(PopulationStep *step, Instant end, BatchList *sum);
