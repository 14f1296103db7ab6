#include "setup/input_analysis.h"

#include "base/exact_sum.h"
#include "flow/checked_evaluation.h"
#include "setup/base_mesh.h"
#include "setup/sample_times.h"
#include "setup/truncation.h"
#include "setup/uniform_parts.h"
#include "setup/wall_motion.h"

enum { THETA_POINTS = 17 };

static const QuadratureTolerance FOR_SCALES = {2e-6, INFINITY, 1e5},
                                 IF_SMOOTH = {1e-3, INFINITY, 1e2};

typedef struct {
    Comm *comm;
    Flow *flow;
    InputAnalysis *analysis;
    Scales *scales;
    Warnings *warnings;
} Analyser;

static SignalScan scan_of(const Analyser *s) {
    return (SignalScan){s->comm, s->flow, &s->analysis->input_signals, &s->scales->frequency};
}

static bool is_separable(const VorticityField *field) {
    const Field *components[2];
    bool separable = true;
    for (int c = vorticity_components(field, components); c-- > 0;)
        separable &= components[c]->steady || components[c]->is_separable;
    return separable;
}

// Whether a vector field has a true curl. The computed curl of a potential flow is only quadrature
// error, which falls sixteenfold when the cells are halved.
static bool has_curl(Comm *comm, const VorticityField *field, const LeafCells *leaves,
                     double time) {
    ExactSum excess = {0};
    for (const LeafCell *leaf = leaves->leaf; leaf < leaves->leaf + leaves->count; leaf++) {
        if (segments_intersect(&field->solids->segments, leaf->bounds)) continue;
        exact_add(&excess, -fabs(leaf->integral) / 8);
        for (int quarter = 0; quarter < 4; quarter++) {
            const Bounds part =
                bounds_half(bounds_half(leaf->bounds, 0, quarter % 2), 1, quarter / 2);
            exact_add(&excess, fabs(vorticity_integral(field, part, time, &comm->error)));
        }
    }
    exact_allreduce(comm, &excess, 1);
    return exact_value(excess) > 0;
}

static Status integrate_at_sample_times(const Analyser *s, VorticityField *field,
                                        const SampleTimes *sample_times, FieldMoments *moments) {
    LeafCells leaves = {0};
    bool curls = field->density.at || !field->solids;
    for (int i = 0; i < sample_times->count && comm_check_error(s->comm) == OK; i++)
        if (quadrature_apply(s->comm, field, sample_times->times[i],
                             s->flow->is_smooth ? IF_SMOOTH : FOR_SCALES, &leaves) == OK) {
            moments_of(s->comm, s->flow, leaves.leaf, leaves.count, &moments[i]);
            curls = curls || has_curl(s->comm, field, &leaves, sample_times->times[i]);
        }
    field->is_irrotational = !curls;
    for (int i = 0; !curls && i < sample_times->count; i++)
        moments[i] = (FieldMoments){0};
    leaf_cells_release(&leaves);
    return comm_check_error(s->comm);
}

// A moving feature may be anywhere on its path between two sample times, so the whole path is
// refined.
static RefinementRegion region_along_path(const FieldMoments *moments, int count) {
    RefinementRegion region = {NO_BOUNDS, {INFINITY, INFINITY}};
    for (const FieldMoments *m = moments; m < moments + count; m++) {
        if (m->l1_norm == 0) continue;
        region.bounds = bounds_union(region.bounds, m->support);
        region.sizes[0] = min(region.sizes[0], bounds_width(m->support) / 3);
        region.sizes[1] = min(region.sizes[1], bounds_height(m->support) / 3);
    }
    region.sizes[0] = max(region.sizes[0], bounds_width(region.bounds) / 256);
    region.sizes[1] = max(region.sizes[1], bounds_height(region.bounds) / 256);
    return region;
}

static void warn_of_losses(const Analyser *s, const VorticityField *field,
                           const SampleTimes *sample_times, const FieldMoments *moments) {
    double greatest = 0;
    if (field->is_irrotational) return;
    for (int i = 0; i < sample_times->count; i++)
        greatest = max(greatest, moments[i].raw_l1_norm * sample_times->durations[i]);
    for (int i = 0; i < sample_times->count; i++)
        if (moments[i].raw_l1_norm * sample_times->durations[i] >= 0.1 * greatest &&
            truncation_check(s->flow, field, sample_times->times[i], moments[i].raw_l1_norm,
                             s->warnings))
            return;
    if (greatest == 0 && field->density.at)
        warnings_add(s->warnings,
                     "%s is zero wherever it was sampled; see that it lies in -box and before "
                     "-t_end, and is no smaller than 1e-3 of the box",
                     field->name);
}

// Builds a field's base mesh, and computes its moments at each sample time.
static Status analyse_field(const Analyser *s, VorticityField *field, DetectedFeatures *features,
                            const SampleTimes *sample_times, FieldMoments *moments) {
    Error *error = &s->comm->error;
    truncation_choose_images(s->flow, field, sample_times->times, sample_times->count, s->warnings);
    if (!vorticity_exists(field)) return OK;
    for (int i = 0; i < sample_times->count && !s->flow->is_smooth; i++)
        TRY(features_detect(s->comm, field, sample_times->times[i], features));
    base_mesh_build(features, field, error);
    TRY(integrate_at_sample_times(s, field, sample_times, moments));
    if (!is_separable(field) &&
        features_add_region(features, region_along_path(moments, sample_times->count), error) == OK)
        base_mesh_build(features, field, error);
    return comm_check_error(s->comm);
}

static Status analyse_vortices(const Analyser *s) {
    const Flow *flow = s->flow;
    const Range local = comm_local_range(s->comm, flow->vortex_count);
    LeafCell *points = allocate(&s->comm->error, local.count, sizeof *points);
    const double middle = (flow->box.low1 + flow->box.high1) / 2;
    FieldMoments moments;
    for (int64_t v = 0; points && v < local.count; v++) {
        const Vortex *vortex = &flow->vortices[local.first + v];
        const double x1 = middle + wrap(vortex->x1 - middle, flow->domain.period);
        points[v] = (LeafCell){{x1, x1, vortex->x2, vortex->x2}, vortex->circulation, {0, 0}};
    }
    if (comm_check_error(s->comm) == OK &&
        moments_of(s->comm, flow, points, local.count, &moments) == OK)
        scales_add(flow, &moments, moments.peak, s->scales);
    free(points);
    return comm_check_error(s->comm);
}

static Status analyse_initial_state(const Analyser *s) {
    Flow *flow = s->flow;
    const SampleTimes at_start = {1, {0}, {1}};
    FieldMoments moments = {0};
    TRY(analyse_field(s, &flow->omega0, &s->analysis->initial_features, &at_start, &moments));
    warn_of_losses(s, &flow->omega0, &at_start, &moments);
    scales_add(flow, &moments, moments.peak, s->scales);
    uniform_initial_part(flow, s->scales, s->warnings, &s->comm->error);
    return analyse_vortices(s);
}

static double probe_at(double x1, double x2, double t, void *context) {
    (void)x1, (void)x2;
    const SourceProbe *probe = context;
    const Bounds cell = probe->cell;
    const double size = max(bounds_width(cell), bounds_height(cell));
    return vorticity_at(&probe->field, (cell.low1 + cell.high1) / 2, (cell.low2 + cell.high2) / 2,
                        min(size, bounds_height(probe->field.window) / 64), t, &(Error){0});
}

// A source that is not separable has no time factors to scan, so it is probed where it is
// strongest.
static void probe_source(const Analyser *s, SampleTimes *sample_times,
                         const FieldMoments *moments) {
    bool is_probed[MAX_SAMPLE_TIMES] = {false};
    double longest = 0;
    for (int p = 0; p < MAX_SOURCE_PROBES; p++) {
        int best = -1;
        for (int i = 0; i < sample_times->count; i++)
            if (!is_probed[i] && moments[i].l1_norm > (best < 0 ? 0 : moments[best].l1_norm))
                best = i;
        if (best < 0) break;
        SourceProbe *probe = &s->analysis->source_probes[p];
        *probe = (SourceProbe){s->flow->source, moments[best].peak_cell};
        const Signal signal = scan_signal(
            scan_of(s), (Signal){{.at = probe_at, .context = probe}, .is_rate = true}, false);
        longest = max(longest, signal_duration(&signal));
        for (int i = 0; i < sample_times->count; i++)
            if (i == best || (moments[i].l1_norm > 0 &&
                              !bounds_empty(bounds_intersect(moments[i].peak_cell, probe->cell))))
                is_probed[i] = true;
    }
    for (int i = 0; i < sample_times->count; i++)
        sample_times->durations[i] = longest;
}

// Pressure balances a conservative force, and what moves is only the error of its quadrature.
// Returns an energy that is far above that error, and far below any flow that the force could
// drive.
static double resting_energy(const Flow *flow, const SampleTimes *sample_times, Error *error) {
    enum { PLACES = 16 };
    static const double NEGLIGIBLE = 1e-4; // of the speed that the force would give unopposed
    const Solids *solids = flow->domain.solids;
    double force = 0;
    for (int i = 0; i < sample_times->count; i++)
        for (int p = 0; p < PLACES; p++) {
            const Complex place =
                solids->segments.segment[p * solids->segments.count / PLACES].start;
            force = max(force, cabs(vector_checked(flow->source.vector, place,
                                                   sample_times->times[i], error)));
        }
    return square(NEGLIGIBLE * force * flow->t_end * solids->largest);
}

static Status analyse_source(const Analyser *s) {
    Flow *flow = s->flow;
    VorticityField *source = &flow->source;
    const Field *const parts[] = {&source->density, &source->vector[0],
                                  field_varies_along(&source->vector[1], 0) ||
                                          !domain_is_half_plane(&flow->domain)
                                      ? &source->vector[1]
                                      : &(Field){0}};
    SampleTimes sample_times = {0};
    FieldMoments moments[MAX_SAMPLE_TIMES] = {0};
    for (int p = 0; p < COUNT_OF(parts); p++) {
        sample_times_plan(scan_of(s), parts[p], &sample_times);
        check_finite_in_time(scan_of(s), parts[p]);
    }
    TRY(comm_check_error(s->comm));
    if (sample_times.count == 0) return OK;
    TRY(analyse_field(s, source, &s->analysis->source_features, &sample_times, moments));
    if (!is_separable(source)) probe_source(s, &sample_times, moments);
    warn_of_losses(s, source, &sample_times, moments);
    for (int i = 0; i < sample_times.count; i++) {
        // Vorticity accumulates until the source stops, or diffusion or its own flow removes it.
        const FieldMoments *m = &moments[i];
        if (m->l1_norm == 0) continue;
        const double length = moments_length(m),
                     build_up = min(min(sample_times.durations[i], square(length) / flow->nu),
                                    8 / sqrt(m->peak));
        const double energy = m->square_integral * square(length * build_up) / 2;
        scales_add(flow, m, m->peak * build_up, s->scales);
        if (energy > flow->expected_energy) flow->source_peak_time = sample_times.times[i];
        flow->expected_energy = max(flow->expected_energy, energy);
    }
    if (flow->domain.solids && vector_exists(source->vector) && !vorticity_exists(source))
        flow->expected_energy = resting_energy(flow, &sample_times, &s->comm->error);
    uniform_forced_part(flow, sample_times.times, sample_times.durations, sample_times.count,
                        s->scales, s->warnings, &s->comm->error);
    return comm_check_error(s->comm);
}

// Finds the greatest given |θ|, and scans θ in time at that place.
static void analyse_theta(const Analyser *s) {
    const Flow *flow = s->flow;
    const Bounds box = box_bounds(flow);
    Signal signal = {flow->theta, .x1 = box.low1};
    for (int p = 0; p < THETA_POINTS; p++)
        for (int i = 0; i <= SPREAD_SAMPLE_TIMES; i++) {
            const double x1 = box.low1 + bounds_width(box) * p / (THETA_POINTS - 1);
            const double value = fabs(field_checked(
                &flow->theta, x1, 0, uneven_time(flow, i, SPREAD_SAMPLE_TIMES), &s->comm->error));
            if (value > s->scales->wall_theta) s->scales->wall_theta = value, signal.x1 = x1;
        }
    if (field_varies_in_time(&flow->theta))
        s->scales->wall_theta =
            max(s->scales->wall_theta, scan_signal(scan_of(s), signal, true).peak);
}

// The boundary velocity is sampled through the run and when its time factors peak. It is then
// scanned in time where it is greatest.
static Status analyse_wall_motion(const Analyser *s) {
    const Flow *flow = s->flow;
    const Field *velocity = flow->wall_velocity;
    const bool varies = field_varies_in_time(&velocity[0]) || field_varies_in_time(&velocity[1]) ||
                        field_varies_in_time(&flow->stream[0]);
    SampleTimes sample_times = {0};
    WallMotion motion = {.length = INFINITY};
    for (const Field *part = velocity; part < velocity + 2; part++)
        for (int f = 0; field_varies_in_time(part) && f < max(part->time_factor_count, 1); f++) {
            const Field *factor = part->time_factor_count > 0 ? &part->time_factors[f] : part;
            const Complex middle = bounds_centre(flow->box);
            sample_times_add(
                &sample_times,
                scan_signal(scan_of(s),
                            (Signal){*factor, creal(middle), cimag(middle), .is_rate = false},
                            false)
                    .peak_time,
                0);
        }
    for (int i = varies ? SPREAD_SAMPLE_TIMES : 0; i >= 0; i--)
        sample_times_add(&sample_times, uneven_time(flow, i, SPREAD_SAMPLE_TIMES), 0);
    for (int i = 0; i < sample_times.count && s->comm->error.status == OK; i++)
        wall_motion_analyse(flow, sample_times.times[i], &motion, &s->comm->error);
    for (int axis = 0; axis < 2; axis++)
        if (field_varies_in_time(&velocity[axis]))
            motion.speed =
                max(motion.speed, scan_signal(scan_of(s),
                                              (Signal){velocity[axis], creal(motion.place),
                                                       cimag(motion.place), .is_rate = false},
                                              true)
                                      .peak);
    s->scales->stream += motion.speed;
    s->scales->sliding_length = motion.length;
    return comm_check_error(s->comm);
}

static double peak_of_stream(const Analyser *s, const Field *stream) {
    return field_varies_in_time(stream)
               ? scan_signal(scan_of(s), (Signal){.field = *stream}, true).peak
               : fabs(field_checked(stream, 0, 0, 0, &s->comm->error));
}

Status input_analysis_run(Comm *comm, Flow *flow, InputAnalysis *analysis, Scales *scales,
                          Warnings *warnings) {
    const Analyser s = {comm, flow, analysis, scales, warnings};
    *scales = NO_SCALES;
    analysis->input_signals.t_end = flow->t_end;
    flow->input_signals = &analysis->input_signals;
    for (int axis = 0; axis < 2; axis++)
        scales->stream = hypot(scales->stream, peak_of_stream(&s, &flow->stream[axis]));
    if (flow->theta.at) analyse_theta(&s);
    TRY(comm_check_error(comm));
    TRY(analyse_initial_state(&s));
    TRY(analyse_source(&s));
    return vector_exists(flow->wall_velocity) ? analyse_wall_motion(&s) : OK;
}

void input_analysis_release(InputAnalysis *analysis) {
    features_release(&analysis->initial_features);
    features_release(&analysis->source_features);
    input_signals_release(&analysis->input_signals);
}
