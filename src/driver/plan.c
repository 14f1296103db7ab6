#include "driver/plan.h"

#include "boundary/surfaces/panel_operator.h"
#include "driver/draw_survey.h"
#include "driver/memory_budget.h"
#include "driver/replica_options.h"
#include "driver/sort_by_label.h"
#include "input/text.h"

enum {
    DEFAULT_INTERVALS = 10,
    MIN_ROWS = 80,
    MAX_ROWS = 250,
    ROWS_PER_PASSAGE = 5,
    LONGEST_DEFAULT_AXIS = 257
};
static const double MAX_GRID_POINTS = 1e8, LARGE_RUN = 2e6;

// The memory that HDF5 and MPI-IO take on each rank, as measured.
static const double LIBRARY_BYTES = 11e6;

// A segment of the replicas' signals has about this size for each rank, up to so many ranks.
static const double SEGMENT_BYTES = 1 << 20, MAX_SEGMENT_RANKS = 64, MIN_SEGMENT_REPLICAS = 4;

// Replicas with steps of their own must meet at each output, which costs them half a step on
// average. By default, outputs are then at least this many steps apart.
static const double STEPS_PER_SHARED_OUTPUT = 4;

// About the rate at which one core inverts the panels' matrix.
static const double OPERATIONS_PER_SECOND = 5e10;

static Axis axis_over(double min, double max, double spacing) {
    const double count = ceil((max - min) / spacing - 1e-9) + 1;
    return (Axis){min, max, (int64_t)clamp(count, 2, LONGEST_DEFAULT_AXIS)};
}

// A row of the history costs almost as much as a step. So rows are spaced more widely in a large
// run, and where they hold no signal from a surface or a probe.
static double default_row_interval(const Job *job, const Estimate *estimate, double min_steps) {
    const double t_end = job->flow.t_end, dt = job->method.dt;
    const bool has_signals = job->flow.surfaces || job->probes.count > 0;
    const double rows = has_signals ? MAX_ROWS : clamp(t_end / (4 * dt), MIN_ROWS, MAX_ROWS);
    return max(round_to_decimal(min(t_end / floor(rows), estimate->passage / ROWS_PER_PASSAGE)),
               (estimate->particles > LARGE_RUN ? 8 : min_steps) * dt);
}

static void choose_output(Job *job, const Estimate *estimate, double min_steps) {
    const Bounds view = domain_mirror(&job->flow.domain, estimate->view);
    if (job->output_every == 0)
        job->output_every = round_to_decimal(job->flow.t_end / DEFAULT_INTERVALS);
    if (job->history_every == 0)
        job->history_every = default_row_interval(job, estimate, min_steps);
    // A sample costs almost as much as a step. The steps resolve the flow well enough for the
    // averages to use only every few of them.
    if (job->average_every == 0 && !isnan(job->average_from))
        job->average_every =
            job->method.dt *
            clamp(floor((job->flow.t_end - job->average_from) / job->method.dt / 100), min_steps,
                  4);
    if (job->grid_x1.count == 0)
        job->grid_x1 = axis_over(view.low1, view.high1, estimate->view_spacing);
    if (job->grid_x2.count == 0)
        job->grid_x2 = axis_over(view.low2, view.high2, estimate->view_spacing);
}

static Status check_output(const Job *job, const Pilots *pilots, Error *error) {
    const double points = (double)job->grid_x1.count * (double)job->grid_x2.count;
    if (points > MAX_GRID_POINTS)
        return fail(error, BAD_INPUT,
                    "-grid_x1 and -grid_x2 make %.3g points, and the limit is %g; give fewer",
                    points, MAX_GRID_POINTS);
    if (job->average_from >= job->flow.t_end)
        return fail(error, BAD_INPUT,
                    "-average_from %g leaves nothing to average; give a time before -t_end %g",
                    job->average_from, job->flow.t_end);
    if (job->average_every > 0 && isnan(job->average_from))
        return fail(error, BAD_INPUT, "-average_every needs a start; give -average_from");
    for (int64_t p = 0; p < job->probes.count; p++) {
        const double x1 = job->probes.x1[p],
                     x2 = domain_side(&job->flow.domain) * job->probes.x2[p];
        if (!pilots_hold(pilots, x1, x2) &&
            domain_check_point(&job->flow.domain, x1, x2, error) != OK)
            return text_prefix_error(error, "-probes");
    }
    if (job->output_particles && job->replicas > 1)
        return fail(error, BAD_INPUT,
                    "-output_particles needs a single replica, since particles have no mean; run "
                    "the one you want by itself, with -first_replica");
    return OK;
}

// Bytes, by the ranks that hold them. A group is the ranks of one replica, and its root is the
// first of them.
typedef struct {
    double each_rank, each_root, over_group, over_all_ranks;
    double moving; // the extra bytes in a group if all its particles change rank
} MemoryNeeds;

// The bytes that a run needs throughout, while a replica runs, and while an ensemble adds one to
// its statistics.
enum { THROUGHOUT, WHILE_RUNNING, WHILE_ADDING, NEED_COUNT };

static void find_needs(const Plan *plan, int groups, MemoryNeeds needs[NEED_COUNT]) {
    const double frame = (double)plan->layout.frame.length * sizeof(double);
    const double history = (double)(plan->schedule.rows * plan->layout.row.length) * sizeof(double);
    const double averages = (double)plan->layout.averages.length * sizeof(double);
    const double sorting =
        plan_sorts_particles(plan) ? plan->setup.estimate.particles * SORT_BY_LABEL_BYTES : 0;
    needs[THROUGHOUT] = (MemoryNeeds){.each_rank = LIBRARY_BYTES + frame + 2 * history + averages,
                                      .over_group = 2 * averages};
    needs[WHILE_RUNNING] = (MemoryNeeds){.each_rank = plan->memory.per_rank,
                                         .over_group = plan->memory.distributed + sorting,
                                         .moving = plan->memory.moving};
    needs[WHILE_ADDING] = (MemoryNeeds){0};
    if (plan->job->replicas == 1) return;
    // A root holds all its replica's frames, and the records of those that wait for other groups.
    // All ranks together hold the running statistics and a segment of the signals.
    const double frames = frame * (double)plan->schedule.frames,
                 record = frames + history + averages;
    const double waiting =
        groups > 1 ? min(ceil((double)plan->job->replicas / groups) - 1, 1.5) : 0;
    needs[THROUGHOUT].each_root = frames - frame + waiting * record;
    const double segment = plan_keeps_signals(plan)
                               ? history * (double)min(plan->signal_segment, plan->job->replicas)
                               : 0;
    needs[THROUGHOUT].over_all_ranks = plan_statistic_arrays(plan) * record + segment;
    // A root sends a copy of a record. After that, every rank gathers one statistic to write.
    const double writing = max(frame, max(history, averages));
    needs[WHILE_ADDING] = (MemoryNeeds){.each_rank = writing,
                                        .each_root = max(record - writing, 0),
                                        .over_group = record,
                                        .over_all_ranks = 2 * segment};
}

static double bytes_in_group(MemoryNeeds needs, double ranks) {
    return needs.over_group + needs.moving * (1 - 1 / ranks);
}

// The bytes on the rank that needs most, and on all the ranks together.
typedef struct {
    double on_rank, in_all;
} Footprint;

static Footprint footprint_of(MemoryNeeds needs, int ranks, int groups) {
    const double smallest_group = floor((double)ranks / groups);
    return (Footprint){
        needs.each_rank + needs.each_root + bytes_in_group(needs, smallest_group) / smallest_group +
            needs.over_all_ranks / ranks,
        needs.each_rank * ranks + needs.over_all_ranks +
            (needs.each_root + bytes_in_group(needs, (double)ranks / groups)) * groups};
}

static double peak_of(double running, double adding, bool overlap) {
    return overlap ? running + adding : max(running, adding);
}

static Footprint peak_footprint(const Plan *plan, int ranks, int groups) {
    MemoryNeeds needs[NEED_COUNT];
    find_needs(plan, groups, needs);
    const Footprint throughout = footprint_of(needs[THROUGHOUT], ranks, groups),
                    running = footprint_of(needs[WHILE_RUNNING], ranks, groups),
                    adding = footprint_of(needs[WHILE_ADDING], ranks, groups);
    // One of several groups may begin its next replica before the last has been added.
    const bool overlap = groups > 1 && plan->job->replicas > groups;
    return (Footprint){throughout.on_rank + peak_of(running.on_rank, adding.on_rank, overlap),
                       throughout.in_all + peak_of(running.in_all, adding.in_all, overlap)};
}

// Replicas do not communicate, so as many run concurrently as the memory allows.
static Status fit_in_memory(Comm *comm, Plan *plan) {
    const MemoryBudget budget = memory_budget(comm);
    int groups = (int)min(comm->size, plan->job->replicas);
    while (groups > 1 && peak_footprint(plan, comm->size, groups).on_rank > budget.per_rank)
        groups--;
    const Footprint needed = peak_footprint(plan, comm->size, groups);
    if (!(needed.on_rank <= budget.per_rank))
        return fail(&comm->error, BAD_INPUT,
                    "this run needs %.3g GB of memory on each rank, and %s leaves %.3g GB; use "
                    "fewer particles, a coarser output grid or more nodes",
                    needed.on_rank * 1e-9, budget.limit, budget.per_rank * 1e-9);
    plan->groups = groups;
    plan->bytes_on_rank = budget.baseline + needed.on_rank;
    plan->bytes_in_all = budget.baseline * comm->size + needed.in_all;
    return OK;
}

// An axis that was not given will be chosen to suit the flow, so it does not extend the region.
static Bounds watched_region(const Job *job) {
    Bounds region = job_grid_bounds(job);
    if (job->grid_x1.count == 0) region.low1 = INFINITY, region.high1 = -INFINITY;
    if (job->grid_x2.count == 0) region.low2 = INFINITY, region.high2 = -INFINITY;
    const Probes *probes = &job->probes;
    const Bounds probed =
        domain_mirror(&job->flow.domain, bounds_of(probes->x1, probes->x2, probes->count));
    return probes->count == 0
               ? region
               : (Bounds){min(region.low1, probed.low1), max(region.high1, probed.high1),
                          min(region.low2, probed.low2), max(region.high2, probed.high2)};
}

// With random inputs, some more outputs show how the replicas differ.
static void lay_out(const Job *job, Plan *plan) {
    const char *requested[MAX_OUTPUTS + 8] = {NULL};
    int count = 0;
    for (const char *const *name = job->requested_outputs; name && *name; name++)
        requested[count++] = *name;
    if (job_varies(job)) {
        requested[count++] = "dt", requested[count++] = "blob";
        requested[count++] = "shear";
    }
    if (plan_moves_boundaries(plan)) {
        requested[count++] = "fluid_fraction";
        requested[count++] = "position_1", requested[count++] = "position_2";
    }
    plan->layout =
        (OutputLayout){job->grid_x1, job->grid_x2, job->probes.count > 0 ? &job->probes : NULL,
                       .has_averages = job->average_every > 0};
    output_layout_complete(&plan->layout, &job->flow, requested);
}

static MemoryUse greatest_memory_use(const Job *job, const Plan *plan, const Pilots *pilots) {
    MemoryUse most = {0};
    for (int p = -1; p < pilots->count; p++) {
        const Job *own = p < 0 ? job : &pilots->flows[p]->job;
        const Setup *setup = p < 0 ? &plan->setup : &pilots->flows[p]->setup;
        const MemoryUse use =
            memory_use(&own->flow, &own->method, &setup->estimate, job_grid_bounds(job),
                       (double)(job->grid_x1.count * job->grid_x2.count));
        most = (MemoryUse){max(most.distributed, use.distributed), max(most.per_rank, use.per_rank),
                           max(most.moving, use.moving)};
    }
    return most;
}

// Resolves the pilots, and checks the replicas' draws. On a restart the job knows its
// `replica_options` already.
static Status survey_draws(Comm *comm, Job *job, Plan *plan, Pilots *pilots) {
    if (!*job->replica_options.names) job->replica_options = replica_options_find(job);
    plan->given = *job;
    replica_options_open(&plan->given);
    TRY(pilots_resolve(comm, &plan->given, plan->watched, pilots));
    TRY(pilots_mark_smooth(comm, pilots, plan->watched, &plan->given));
    return draws_check(comm, &plan->given, plan->watched, &plan->setup.warnings);
}

static Status resolve_job(Comm *comm, Job *job, Plan *plan) {
    if (job->draw >= 0 && job->random.apply &&
        replica_flow_draw(comm, job, job_draw_of(job, 0), true, &plan->fixed_draw) == OK)
        job->flow = plan->fixed_draw->job.flow, job->method = plan->fixed_draw->job.method;
    // The central draw's warnings may hold for no replica.
    const int warnings = plan->setup.warnings.count;
    if (comm->error.status == OK)
        method_resolve(comm, &job->flow, &job->method, plan->watched, &plan->setup);
    if (job_varies(job)) plan->setup.warnings.count = warnings;
    if (comm->error.status == OK || !job->random.apply) return comm->error.status;
    const InputDraw draw = job_varies(job) ? (InputDraw){DRAW_CENTRAL, 0} : job_draw_of(job, 0);
    return text_prefix_error(&comm->error, "%s", random_inputs_name(&job->random, draw).text);
}

static Status complete_plan(Comm *comm, Job *job, Plan *plan, Pilots *pilots) {
    if (job_varies(job)) TRY(survey_draws(comm, job, plan, pilots));
    const bool has_dt = job->method.dt > 0;
    TRY(resolve_job(comm, job, plan));
    bool steps_differ;
    const double dt = pilots_median_step(pilots, job->method.dt, &steps_differ);
    if (!has_dt) job->method.dt = dt;
    pilots_extend_estimate(pilots, &plan->setup.estimate);
    choose_output(job, &plan->setup.estimate, steps_differ ? STEPS_PER_SHARED_OUTPUT : 1);
    // A replica's wake must cover the grid, though that was chosen for all of them.
    if (job_varies(job)) plan->watched = watched_region(job);
    TRY(check_output(job, pilots, &comm->error));
    lay_out(job, plan);
    TRY(schedule_make(job, &plan->schedule, &comm->error));
    plan->memory = greatest_memory_use(job, plan, pilots);
    const double history = (double)(plan->schedule.rows * plan->layout.row.length) * sizeof(double);
    plan->signal_segment = (int64_t)max(
        SEGMENT_BYTES * min(comm->size, MAX_SEGMENT_RANKS) / history, MIN_SEGMENT_REPLICAS);
    TRY(fit_in_memory(comm, plan));
    if (job->flow.surfaces)
        plan->setup_seconds = panel_operator_operations(job->flow.surfaces) /
                              (OPERATIONS_PER_SECOND * floor((double)comm->size / plan->groups));
    return OK;
}

Status plan_make(Comm *comm, Job *job, Plan *plan) {
    *plan = (Plan){.job = job,
                   .watched = watched_region(job),
                   .setup.warnings = job->warnings,
                   .grid_is_chosen = job->grid_x1.count == 0 && job->grid_x2.count == 0};
    Pilots pilots = {0};
    const Status status = complete_plan(comm, job, plan, &pilots);
    pilots_release(&pilots);
    return status;
}

void plan_release(Plan *plan) {
    setup_release(&plan->setup);
    replica_flow_destroy(plan->fixed_draw);
}
