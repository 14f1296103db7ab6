#include "driver/draw_survey.h"

#include "input/text.h"

// Each rank resolves its first few draws in full, and gives the others the cheap checks. These
// limits keep both a small part of the run.
enum { MAX_FULL_CHECKS = 64 };
static const double FULL_CHECK_SECONDS = 2, CHECK_SECONDS = 20;

// In particles times steps. A larger run takes several times as long as the full search.
static const double SMALL_RUN = 1e7;

// A smooth flow's signals are scanned at so many times: the fewest that serve its pilots.
enum { MIN_SMOOTH_SCAN = 256, MAX_SMOOTH_SCAN = 4096, SCAN_POINTS_PER_EXTREMUM = 64 };

// The relative change that a coarse search may make. Defaults are rounded to two digits.
static const double MAX_COARSE_CHANGE = 0.1;

static Status check_draw(Comm *comm, const Job *given, int64_t replica, bool is_full,
                         Bounds watched, Warnings *warnings) {
    const InputDraw draw = job_draw_of(given, replica);
    ReplicaFlow *own;
    if (replica_flow_draw(comm, given, draw, is_full, &own) == OK) {
        if (is_full)
            replica_flow_resolve(comm, own, watched);
        else
            replica_flow_check(own, &comm->error);
        if (warnings) replica_warnings_merge(warnings, &own->setup.warnings, replica);
    }
    replica_flow_destroy(own);
    if (comm->error.status == OK) return OK;
    return text_prefix_error(&comm->error, "%s", random_inputs_name(&given->random, draw).text);
}

// The last replica is checked in any case, since a table of samples may be too short for it.
Status draws_check(Comm *comm, const Job *given, Bounds watched, Warnings *warnings) {
    const int64_t first = given->first_replica, last = first + given->replicas - 1;
    TRY(check_draw(comm, given, first, true, watched, warnings));
    Comm alone = comm_wrap(MPI_COMM_SELF);
    const double started = MPI_Wtime();
    int64_t replica = first + 1 + comm->rank;
    for (int n = 0; replica <= last && MPI_Wtime() < started + CHECK_SECONDS;
         replica += comm->size, n++) {
        const bool is_full = n < MAX_FULL_CHECKS && MPI_Wtime() < started + FULL_CHECK_SECONDS;
        if (check_draw(&alone, given, replica, is_full, watched, NULL) != OK) break;
    }
    int64_t refused = alone.error.status == OK ? INT64_MAX : replica;
    comm_allreduce(comm, &refused, 1, MPI_INT64_T, MPI_MIN);
    if (refused == replica) comm->error = alone.error;
    TRY(comm_check_error(comm));
    return check_draw(comm, given, last, false, watched, NULL);
}

// Draws that differ only in their random fields are much alike.
static int pilot_count(const Job *job) {
    return job->random.name_count > 0 ? PILOT_COUNT : 2;
}

Status pilots_resolve(Comm *comm, const Job *given, Bounds watched, Pilots *pilots) {
    for (int p = 0; p < pilot_count(given); p++) {
        ReplicaFlow *own;
        if (replica_flow_draw(comm, given, (InputDraw){DRAW_OF_PILOT, p}, true, &own) == OK &&
            replica_flow_resolve(comm, own, watched) == OK) {
            pilots->flows[pilots->count++] = own;
            continue;
        }
        replica_flow_destroy(own);
        if (comm->error.status != BAD_INPUT) return comm->error.status;
        comm->error = (Error){0};
    }
    return OK;
}

static bool is_close(double a, double b) {
    return a == b || fabs(a - b) <= MAX_COARSE_CHANGE * max(fabs(a), fabs(b));
}

static bool have_same_signals(const InputSignals *a, const InputSignals *b) {
    for (int s = 0; s < min(a->count, b->count); s++)
        if (a->signals[s].extremum_count != b->signals[s].extremum_count ||
            !is_close(a->signals[s].peak, b->signals[s].peak))
            return false;
    return a->count == b->count;
}

// Adaptive quadrature finds any other feature by itself.
static bool has_small_feature(const DetectedFeatures *full, const DetectedFeatures *coarse) {
    return features_reach_finest_level(full) || full->region_count > coarse->region_count;
}

static bool have_same_setup(const ReplicaFlow *full, const ReplicaFlow *coarse) {
    const InputAnalysis *a = &full->setup.analysis, *b = &coarse->setup.analysis;
    return !has_small_feature(&a->initial_features, &b->initial_features) &&
           !has_small_feature(&a->source_features, &b->source_features) &&
           have_same_signals(&a->input_signals, &b->input_signals) &&
           is_close(full->job.method.dt, coarse->job.method.dt) &&
           is_close(full->job.method.blob, coarse->job.method.blob) &&
           full->setup.warnings.count == coarse->setup.warnings.count;
}

static Status try_coarse_search(Comm *comm, const Pilots *pilots, Bounds watched, Job *given) {
    Pilots coarse = {0};
    given->flow.is_smooth = true;
    const Status status = pilots_resolve(comm, given, watched, &coarse);
    given->flow.is_smooth = pilots->count > 0 && coarse.count == pilots->count;
    for (int p = 0; p < pilots->count && given->flow.is_smooth; p++)
        given->flow.is_smooth = have_same_setup(pilots->flows[p], coarse.flows[p]);
    pilots_release(&coarse);
    return status;
}

Status pilots_mark_smooth(Comm *comm, const Pilots *pilots, Bounds watched, Job *given) {
    int64_t needed = 0;
    for (int p = 0; p < pilots->count; p++) {
        const ReplicaFlow *own = pilots->flows[p];
        if (own->setup.estimate.particles * given->flow.t_end / own->job.method.dt > SMALL_RUN)
            return OK;
        const InputSignals *inputs = &own->setup.analysis.input_signals;
        for (int s = 0; s < inputs->count; s++)
            needed = max(needed, SCAN_POINTS_PER_EXTREMUM * inputs->signals[s].extremum_count);
    }
    for (int points = MIN_SMOOTH_SCAN; points <= MAX_SMOOTH_SCAN && !given->flow.is_smooth;
         points *= 4) {
        given->flow.scan_points = points;
        if (points >= min(needed, MAX_SMOOTH_SCAN))
            TRY(try_coarse_search(comm, pilots, watched, given));
    }
    return OK;
}

void pilots_release(Pilots *pilots) {
    while (pilots->count > 0)
        replica_flow_destroy(pilots->flows[--pilots->count]);
}

void pilots_extend_estimate(const Pilots *pilots, Estimate *estimate) {
    for (int p = 0; p < pilots->count; p++) {
        const Estimate *own = &pilots->flows[p]->setup.estimate;
        estimate->view = bounds_union(estimate->view, own->view);
        estimate->view_spacing = min(estimate->view_spacing, own->view_spacing);
        estimate->passage = min(estimate->passage, own->passage);
        estimate->particles = max(estimate->particles, own->particles);
    }
}

double pilots_median_step(const Pilots *pilots, double dt, bool *differ) {
    double steps[PILOT_COUNT + 1] = {dt};
    for (int p = 0; p < pilots->count; p++)
        steps[p + 1] = pilots->flows[p]->job.method.dt;
    qsort(steps, (size_t)pilots->count + 1, sizeof *steps, compare_reals);
    *differ = steps[0] < steps[pilots->count];
    return steps[pilots->count / 2];
}

bool pilots_hold(const Pilots *pilots, double x1, double x2) {
    for (int p = 0; p < pilots->count; p++)
        if (domain_holds(&pilots->flows[p]->job.flow.domain, x1, x2)) return true;
    return false;
}
