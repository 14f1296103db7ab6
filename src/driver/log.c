#include "driver/log.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "boundary/flat/closures.h"
#include "scheme/increments.h"
#include "scheme/integrators.h"

static void print_line(FILE *stream, const char *prefix, const char *format, va_list arguments) {
    char text[1024];
    vsnprintf(text, sizeof text, format, arguments);
    Error line = {0};
    fail(&line, FAILED, "%s%s", prefix, text); // which keeps a quoted name from breaking the line
    fprintf(stream, "%s\n", line.message);
    fflush(stream);
}

void log_line(const Comm *comm, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (comm->rank == 0) print_line(stdout, "", format, arguments);
    va_end(arguments);
}

void log_warning(const Comm *comm, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (comm->rank == 0) print_line(stderr, "eddywalk: warning: ", format, arguments);
    va_end(arguments);
}

static Name size_of(double bytes) {
    static const char *const UNITS[] = {"kB", "MB", "GB", "TB"};
    int unit = 0;
    for (bytes /= 1000; bytes >= 999.5 && unit < COUNT_OF(UNITS) - 1; unit++)
        bytes /= 1000;
    Name size;
    snprintf(size.text, sizeof size.text, "%.3g %s", bytes, UNITS[unit]);
    return size;
}

static void report_method(const Comm *comm, const Plan *plan) {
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
}

static double checkpoint_bytes(const Plan *plan, const ResultShape *shape) {
    const double state = plan->setup.estimate.particles * (COLUMN_COUNT - 1) * COLUMN_BYTES + 3e4 +
                         (double)averages_length(plan->grid) / AVERAGE_COUNT * sizeof(PointAverage);
    if (plan->job->replicas == 1) return state;
    const double pool = result_bytes(shape, 0);
    return pool + (state + pool / 2) * plan->groups;
}

// Room can still be made, so this is no reason to refuse the run. It casts no doubt on the result.
static void warn_of_size(const Comm *comm, const Plan *plan, const ResultShape *shape) {
    const double bytes = result_bytes(shape, plan->setup.estimate.particles);
    const double room = comm->rank == 0 ? file_free_bytes(shape->path) : INFINITY;
    if (bytes > min(room, 1e12))
        log_warning(comm,
                    "the result will take %s, and its disk has %s free; give a longer "
                    "-output_every or a coarser grid%s",
                    size_of(bytes).text, size_of(room).text,
                    shape->with_particles ? ", or leave out -output_particles" : "");
}

void report_plan(const Comm *comm, const Plan *plan, const ResultShape *shape) {
    const Axis x1 = plan->grid.x1, x2 = plan->grid.x2;
    log_line(comm, "eddywalk %s on %d rank%s", EDDYWALK_VERSION, comm->size,
             comm->size == 1 ? "" : "s");
    report_method(comm, plan);
    log_line(comm, "frames      %" PRId64 ", every %g, with %" PRId64 " rows of history",
             plan->schedule.frames, plan->job->output_every, plan->schedule.rows);
    log_line(comm, "grid        %" PRId64 " x %" PRId64 ", x1 from %g to %g, x2 from %g to %g",
             x1.count, x2.count, x1.min, x1.max, x2.min, x2.max);
    if (plan->grid.has_averages)
        log_line(comm, "averages    from t = %g, sampled every %g", plan->job->average_from,
                 plan->job->average_every);
    log_line(comm, "memory      %s in all, %s on a rank", size_of(plan->bytes_in_all).text,
             size_of(plan->bytes_on_rank).text);
    log_line(comm, "file size   %s in %s, and %s in a checkpoint",
             size_of(result_bytes(shape, plan->setup.estimate.particles)).text, plan->job->output,
             size_of(checkpoint_bytes(plan, shape)).text);
    warn_of_size(comm, plan, shape);
    for (int i = 0; i < plan->setup.warnings.count; i++)
        log_warning(comm, "%s", plan->setup.warnings.lines[i]);
}

void report_settings(const Comm *comm, Provenance provenance) {
    if (comm->rank != 0) return;
    putchar('\n');
    for (int i = 0; i < provenance.count; i++)
        if (provenance.settings[i].role != ROLE_CONTROL)
            printf("-%s %s\n", provenance.settings[i].name, provenance.settings[i].text);
}

typedef struct {
    int64_t steps;
    PhaseStats phases[PHASE_COUNT];
} RankProfile;

// The phases from `first` up to `end`, taken together.
static void print_row(const char *name, const RankProfile *ranks, int size, int first, int end) {
    double least = INFINITY, most = 0, sum = 0, waiting = 0, whole = 0;
    for (const RankProfile *rank = ranks; rank < ranks + size; rank++) {
        double seconds = 0;
        for (int phase = 0; phase < PHASE_COUNT; phase++)
            whole += rank->phases[phase].seconds;
        for (int phase = first; phase < end; phase++) {
            seconds += rank->phases[phase].seconds;
            waiting += rank->phases[phase].waiting;
        }
        least = min(least, seconds);
        most = max(most, seconds);
        sum += seconds;
    }
    if (most > 0)
        printf("%-10s %9.3f %9.3f %9.3f %9.3f %6.1f%%\n", name, least, sum / size, most,
               waiting / size, 100 * sum / whole);
}

static void print_table(const RankProfile *ranks, int size) {
    printf("\n%-10s %9s %9s %9s %9s %7s\n", "seconds", "min", "mean", "max", "waiting", "share");
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        print_row(PHASE_NAMES[phase], ranks, size, phase, phase + 1);
    print_row("total", ranks, size, 0, PHASE_COUNT);
    putchar('\n');
    fflush(stdout);
}

static void write_profile(const char *path, const RankProfile *ranks, int size, Error *error) {
    FILE *file = fopen(path, "w");
    if (file) fputs("rank,phase,steps,seconds,waiting,work,bytes,messages,collectives\n", file);
    for (int rank = 0; file && rank < size; rank++)
        for (int phase = 0; phase < PHASE_COUNT; phase++) {
            const PhaseStats *stats = &ranks[rank].phases[phase];
            fprintf(file, "%d,%s,%" PRId64 ",%.6f,%.6f,%.0f,%.0f,%.0f,%.0f\n", rank,
                    PHASE_NAMES[phase], ranks[rank].steps, stats->seconds, stats->waiting,
                    stats->work, stats->bytes, stats->messages, stats->collectives);
        }
    if (!file || fclose(file) != 0)
        fail(error, FAILED, "cannot write -profile '%s'; see that the disk has room", path);
}

Status report_profiles(Comm *comm, int64_t steps, const char *path) {
    profile_enter(&comm->profile, PHASE_OUTPUT);
    RankProfile mine = {.steps = steps};
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        mine.phases[phase] = comm->profile.phases[phase];
    RankProfile *ranks = allocate(&comm->error, comm->size, sizeof *ranks);
    if (comm_check_error(comm) == OK) {
        comm_allgather(comm, &mine, ranks, sizeof mine);
        if (comm->rank == 0) print_table(ranks, comm->size);
        if (comm->rank == 0 && path) write_profile(path, ranks, comm->size, &comm->error);
    }
    free(ranks);
    return comm_check_error(comm);
}
