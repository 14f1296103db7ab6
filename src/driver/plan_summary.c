#include "driver/plan_summary.h"

#include <inttypes.h>
#include <stdio.h>

#include "boundary/flat/closures.h"
#include "diagnostics/averages.h"
#include "driver/log.h"
#include "scheme/increments.h"
#include "scheme/integrators.h"

static Name format_bytes(double bytes) {
    static const char *const UNITS[] = {"kB", "MB", "GB", "TB"};
    int unit = 0;
    for (bytes /= 1000; bytes >= 999.5 && unit < COUNT_OF(UNITS) - 1; unit++)
        bytes /= 1000;
    Name size;
    snprintf(size.text, sizeof size.text, "%.3g %s", bytes, UNITS[unit]);
    return size;
}

static void print_inputs(const Comm *comm, const Job *job) {
    const InputDraw first = job_draw_of(job, job->first_replica);
    if (job->replicas == 1 || !job_varies(job))
        log_line(comm, "inputs      those of %s", random_inputs_name(&job->random, first).text);
    else if (job->sampling != SAMPLING_DEFAULT)
        log_line(comm, "inputs      random, by %s sampling", SAMPLING_NAMES[job->sampling]);
    if (job_varies(job))
        log_line(comm,
                 "            each replica chooses its own resolution; that above is typical");
}

static void print_method(const Comm *comm, const Plan *plan) {
    const Job *job = plan->job;
    const Method *method = &job->method;
    log_line(comm, "scheme      %s, wall %s, %s noise, %s steps, %s kernel",
             SCHEME_NAMES[method->scheme], CLOSURE_NAMES[method->wall], NOISE_NAMES[method->noise],
             INTEGRATOR_NAMES[method->integrator], KERNEL_NAMES[method->kernel]);
    log_line(comm, "particles   about %.0f, blob %.4g", plan->setup.estimate.particles,
             method->blob);
    const Surfaces *surfaces = job->flow.surfaces;
    if (surfaces)
        log_line(comm, "surfaces    %d, in %" PRId64 " panels", surfaces->count,
                 surfaces->panels.count);
    log_line(comm, "time        dt %.4g, %" PRId64 " steps to t = %g", method->dt,
             plan->schedule.steps, job->flow.t_end);
    if (job->replicas > 1)
        log_line(comm, "replicas    %" PRId64 ", from number %" PRId64 ", %d at a time",
                 job->replicas, job->first_replica, plan->groups);
    if (job->random.apply) print_inputs(comm, job);
}

static double checkpoint_bytes(const Plan *plan) {
    const double state = plan->setup.estimate.particles * (COLUMN_COUNT - 1) * COLUMN_BYTES + 3e4 +
                         averages_stored_bytes(&plan->layout);
    if (plan->job->replicas == 1) return state;
    const OutputLayout *layout = &plan->layout;
    const double history = (double)(plan->schedule.rows * layout->row.length) * sizeof(double),
                 record = (double)(plan->schedule.frames * layout->frame.length +
                                   layout->averages.length) *
                              sizeof(double) +
                          history;
    return plan_statistic_arrays(plan) * record + (state + record) * plan->groups +
           plan_keeps_signals(plan) * history * (double)plan->job->replicas;
}

PlanSizes plan_sizes(const Plan *plan, const ResultSpec *spec) {
    const Surfaces *surfaces = plan->job->flow.surfaces;
    return (PlanSizes){.particles = plan->setup.estimate.particles,
                       .panels = surfaces ? surfaces->panels.count : 0,
                       .steps = plan->schedule.steps,
                       .frames = plan->schedule.frames,
                       .history_rows = plan->schedule.rows,
                       .concurrent_replicas = plan->groups,
                       .memory_bytes = plan->bytes_in_all,
                       .memory_bytes_per_rank = plan->bytes_on_rank,
                       .result_bytes = result_bytes(spec, plan->setup.estimate.particles),
                       .checkpoint_bytes = checkpoint_bytes(plan)};
}

// The user can still free disk space, so the run is not refused. The warning does not concern
// accuracy, so the result does not record it.
static void warn_of_large_result(const Comm *comm, const ResultSpec *spec, double bytes) {
    const double free_bytes = comm->rank == 0 ? file_free_bytes(spec->path) : INFINITY;
    if (bytes > min(free_bytes, 1e12))
        log_warning(comm,
                    "the result will take %s, and its disk has %s free; give a longer "
                    "-output_every or a coarser grid%s",
                    format_bytes(bytes).text, format_bytes(free_bytes).text,
                    spec->with_particles ? ", or leave out -output_particles"
                    : spec->with_signals ? ", or -output_replicas off"
                                         : "");
}

void plan_print(const Comm *comm, const Plan *plan, const ResultSpec *spec) {
    const Axis x1 = plan->layout.x1, x2 = plan->layout.x2;
    const PlanSizes sizes = plan_sizes(plan, spec);
    log_line(comm, "eddywalk %s on %d rank%s", EDDYWALK_VERSION, comm->size,
             comm->size == 1 ? "" : "s");
    print_method(comm, plan);
    log_line(comm, "frames      %" PRId64 ", every %g, with %" PRId64 " rows of history",
             plan->schedule.frames, plan->job->output_every, plan->schedule.rows);
    log_line(comm, "grid        %" PRId64 " x %" PRId64 ", x1 from %g to %g, x2 from %g to %g",
             x1.count, x2.count, x1.min, x1.max, x2.min, x2.max);
    if (plan->layout.has_averages)
        log_line(comm, "averages    from t = %g, sampled every %g", plan->job->average_from,
                 plan->job->average_every);
    log_line(comm, "memory      %s in all, %s on a rank", format_bytes(sizes.memory_bytes).text,
             format_bytes(sizes.memory_bytes_per_rank).text);
    log_line(comm, "file size   %s in %s, and %s in a checkpoint",
             format_bytes(sizes.result_bytes).text, plan->job->output,
             format_bytes(sizes.checkpoint_bytes).text);
    if (plan_has_long_setup(plan))
        log_line(comm, "set-up      about %.0f s%s, to invert the panels' matrix",
                 plan->setup_seconds, plan->job->replicas > 1 ? " for each replica" : "");
    warn_of_large_result(comm, spec, sizes.result_bytes);
    for (int i = 0; i < plan->setup.warnings.count; i++)
        log_warning(comm, "%s", plan->setup.warnings.lines[i]);
}

void settings_print(const Comm *comm, Provenance provenance) {
    if (comm->rank != 0) return;
    putchar('\n');
    for (int i = 0; i < provenance.count; i++)
        if (provenance.settings[i].role != ROLE_CONTROL)
            printf("-%s %s\n", provenance.settings[i].name, provenance.settings[i].text);
}
