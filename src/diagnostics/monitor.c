#include "diagnostics/monitor.h"

#include "boundary/flat/closures.h"
#include "diagnostics/initial_state_check.h"

enum { STEPS_BETWEEN_CHECKS = 16 };

// The force falls as 1/√t after the start or a jump in the input, which these many steps do not
// resolve. The momentum balance leaves them out. It is then judged over windows of at least
// STEPS_BETWEEN_CHECKS, or in a run too short for that, of MIN_BALANCE_STEPS.
enum { UNRESOLVED_STEPS = 8, MIN_BALANCE_STEPS = 4 };

// The thresholds of the warnings. They were chosen so that a velocity that is more than about 3 %
// wrong exceeds one of them. "Generated flows" in docs/validation.md counts the misses and the
// false alarms.
static const double MAX_SEEDING_ERROR = 0.01; // circulation that is missed or misplaced, over Σ|Γ|
static const double MAX_VELOCITY_ERROR = 0.02; // median relative error of the initial velocity
static const double MAX_NOISE_ERROR = 0.025;   // relative rms velocity of the noise
static const double MAX_BLOB_ERROR = 0.025;    // relative rms velocity that the blob smooths away
static const double MAX_IMBALANCE = 0.03;      // unexplained energy, over the peak energy
static const double MAX_WAVES = 0.035;         // relative rms velocity of waves on a parallel flow
static const double MAX_OFF_GRID = 0.25;       // fraction of the vorticity outside the output grid

// A flow that is starting or passing through rest has little energy. Errors are then judged against
// a fraction of its peak energy, which is smaller for the last frame because that matters most.
// Until a source has acted, the peak is taken as a fraction of the energy expected from it.
static const double RUNNING_ENERGY_FLOOR = 0.1, FINAL_ENERGY_FLOOR = 0.003,
                    EXPECTED_ENERGY_FRACTION = 0.1;

// The output grid is checked only while the flow has this fraction of the reference energy.
static const double OFF_GRID_MIN_ENERGY = 0.1;

// Errors grow as vortices turn, threefold in the ∫ω dt = 140 of the dipole. The indicators are
// therefore multiplied by 1 + min(∫ω dt/70, 2.5).
static const double ROTATION_PER_GROWTH = 70, MAX_EXTRA_GROWTH = 2.5;

// The estimate of stratified noise sees only the latest steps. The total is 1.4 times as large. Its
// large scales also build up as a random walk, and displace the vortices at that growing speed, so
// their error grows as the 3/2 power of ∫ω dt. Between seeds of dipoles at Re = 625 to 2500 it is
// 4.5 times the estimate at ∫ω dt = 105. The cap is the greatest factor that was measured.
static const double STRATIFIED_NOISE_FACTOR = 1.4, ROTATION_PER_DRIFT = 40, MAX_DRIFT_FACTOR = 6;

// The energy between the scales δ/2 and δ is about ten times that which the blob smooths away.
static const double FINE_ENERGY_PER_LOSS = 10;

// The blob is not judged for this fraction of the run after the start or a jump in the input, while
// diffusion thickens the sheet that the jump made.
static const double SETTLING_FRACTION = 0.25;

// A far-wake vortex has returned once it is within this fraction of the wake's length. Those that
// have may hold a hundredth of the particles' Σ|Γ|, since a few particles diffuse out upstream.
static const double MIN_FAR_WAKE_DISTANCE = 0.5, MAX_RETURNED = 0.01;

// The paper's wall terms that do not satisfy no slip have had their warning at set-up.
static bool is_monitored(const Solution *solution) {
    return CLOSURES[solution->context->method->wall].solves_no_slip;
}

static void warn_if_over(Monitor *monitor, const Solution *solution, AccuracyWarningKind kind,
                         double value, double bound) {
    if (value > bound)
        accuracy_warnings_raise(&monitor->warnings, kind, solution->context->counters->time, value);
}

Status monitor_create(Comm *comm, const Flow *flow, MonitorSetup setup, Monitor *monitor) {
    *monitor = (Monitor){.setup = setup, .has_surfaces = flow->surfaces};
    if (!flow->surfaces) return OK;
    monitor->pressure = allocate(&comm->error, flow->surfaces->panels.count, sizeof(double));
    return comm_check_error(comm);
}

void monitor_release(Monitor *monitor) {
    free(monitor->pressure);
    monitor->pressure = NULL;
}

Status monitor_start(Monitor *monitor, const Solution *solution) {
    double missed, error;
    if (!is_monitored(solution)) return OK;
    TRY(initial_seeding_error(solution, &missed));
    TRY(initial_velocity_error(solution, &error));
    warn_if_over(monitor, solution, WARN_SEEDING, missed, MAX_SEEDING_ERROR);
    warn_if_over(monitor, solution, WARN_VELOCITY, error, MAX_VELOCITY_ERROR);
    return OK;
}

// The measurements of one check.
typedef struct {
    Integrals flow, noise;
    double l1_norm; // Σ|Γ|
    // Fraction of Σ|Γ| outside the output grid. In a half plane it is weighted by depth.
    double off_grid;
    double scale; // reference energy, against which errors are judged
} Observation;

static void sum_circulations(const Monitor *monitor, VorticityFit *fit, const Solution *solution,
                             Observation *observed) {
    const Domain *domain = &solution->context->flow->domain;
    const FoldedPoints *folded = &fit->fit.folded;
    const double scale = fixed_point_scale(folded->stats.circulation_bound);
    const bool by_depth = domain_is_half_plane(domain);
    const double per_depth = 1 / max(domain_wall_distance(domain, folded->stats.all.low2),
                                     solution->context->method->blob);
    const Bounds grid = bounds_expand(
        monitor->setup.grid, domain->period > 0 || domain_has_plate(domain) ? INFINITY : 0, 0);
    double sums[3] = {0};
    // With surfaces, the last batch holds their bound sheets, which are left out.
    const int count = solution->context->flow->surfaces ? SET_COUNT : VORTICITY_BATCHES;
    for (const Batch *batch = folded->batch; batch < folded->batch + count; batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            const double l1_norm = fabs(batch->gamma[i]) * scale;
            const double weight = nearest_integer(
                by_depth ? l1_norm * per_depth * domain_wall_distance(domain, batch->x2[i])
                         : l1_norm);
            sums[0] += nearest_integer(l1_norm);
            sums[1] += weight;
            sums[2] += bounds_contain(grid, batch->x1[i], batch->x2[i]) ? 0 : weight;
        }
    comm_allreduce(solution->context->comm, sums, COUNT_OF(sums), MPI_DOUBLE, MPI_SUM);
    observed->l1_norm = sums[0] / scale;
    observed->off_grid = sums[1] > 0 ? sums[2] / sums[1] : 0;
}

// The reference energy is at least `floor_fraction` of the peak energy.
static Status observe(Monitor *monitor, VorticityFit *fit, const Solution *solution,
                      double floor_fraction, Observation *observed) {
    const Flow *flow = solution->context->flow;
    VorticityIntegrals integrals;
    TRY(vorticity_integrals(fit, solution, &integrals));
    *observed = (Observation){.flow = integrals.flow, .noise = integrals.noise};
    sum_circulations(monitor, fit, solution, observed);
    // The energy excludes the stream, so the stream's energy within the boundary layers is added.
    const double length =
        domain_has_plate(&flow->domain) ? plate_length(&flow->domain) : flow->domain.period;
    double layer = domain_has_wall(&flow->domain) ? length * flow_diffusion_length(flow) : 0;
    for (int s = 0; flow->surfaces && s < flow->surfaces->body_count; s++)
        layer += flow->surfaces->surface[s].length * solution->context->method->blob;
    observed->scale =
        observed->flow.energy + 2 * modulus_squared(present_stream(solution->context)) * layer;
    EnergyBudget *budget = &monitor->budget;
    observed->scale =
        max(observed->scale, floor_fraction * max(budget->peak_energy, EXPECTED_ENERGY_FRACTION *
                                                                           flow->expected_energy));
    return OK;
}

static bool is_parallel(const Flow *flow) {
    return flow->domain.period > 0 && !domain_has_plate(&flow->domain) && flow->vortex_count == 0 &&
           !flow->domain.solids && !field_varies_along(&flow->wall_velocity[0], 0) &&
           !field_varies_along(&flow->theta, 0) && !vorticity_varies_along(&flow->omega0, 0) &&
           !vorticity_varies_along(&flow->source, 0) &&
           (bounds_width(box_bounds(flow)) >= flow->domain.period * (1 - 1e-9));
}

// Checks the noise, spurious waves, the output grid, and the scales below the blob. The last are
// measured by the energy that splines δ/2 apart hold and splines δ apart do not.
static Status check_scales(Monitor *monitor, VorticityFit *fit, const Solution *solution,
                           const Observation *observed, bool is_last) {
    const Flow *flow = solution->context->flow;
    if (!(observed->scale > 0)) return OK;
    // Errors do not accumulate where a driving boundary keeps renewing the flow.
    const bool is_renewed =
        flow->surfaces && (flow_has_stream(flow) || vector_exists(flow->wall_velocity) ||
                           vector_exists(flow->source.vector));
    const double rotation = is_renewed ? 0 : monitor->rotation;
    const double growth = 1 + min(rotation / ROTATION_PER_GROWTH, MAX_EXTRA_GROWTH);
    const double turns = rotation / ROTATION_PER_DRIFT;
    const double noise_growth =
        solution->context->method->noise == NOISE_STRATIFIED
            ? clamp(hypot(STRATIFIED_NOISE_FACTOR, turns * sqrt(turns)), growth, MAX_DRIFT_FACTOR)
            : growth;
    // A slender body induces little energy of its own, so its noise is compared with the stream.
    const double around = flow->domain.shapes.body_count > 0
                              ? modulus_squared(present_stream(solution->context)) *
                                    square(flow->domain.solids->largest) / 2
                              : 0;
    warn_if_over(monitor, solution, WARN_NOISE,
                 noise_growth * sqrt(observed->noise.energy / max(observed->scale, around) /
                                     (double)monitor->setup.replicas),
                 MAX_NOISE_ERROR);
    if (is_parallel(flow))
        warn_if_over(monitor, solution, WARN_UNSTABLE,
                     sqrt(max(observed->flow.wavy_energy - observed->noise.wavy_energy, 0) /
                          observed->scale),
                     MAX_WAVES);
    if (monitor->setup.watches_grid && !(flow->surfaces && solution->context->method->wake > 0) &&
        observed->flow.energy > OFF_GRID_MIN_ENERGY * observed->scale)
        warn_if_over(monitor, solution, WARN_OFF_GRID, observed->off_grid, MAX_OFF_GRID);
    if (!is_last &&
        solution->context->counters->time < monitor->refined_at + SETTLING_FRACTION * flow->t_end)
        return OK;
    double fine;
    TRY(vorticity_fine_energy(fit, solution, &observed->flow, &fine));
    warn_if_over(monitor, solution, WARN_BLOB,
                 growth * sqrt(max(fine, 0) / FINE_ENERGY_PER_LOSS / observed->scale),
                 MAX_BLOB_ERROR);
    return OK;
}

static Status check_energy_budget(Monitor *monitor, VorticityFit *fit, const Solution *solution,
                                  const Observation *observed) {
    EnergyBudget *budget = &monitor->budget;
    TRY(energy_budget_sample(budget, &fit->fit, solution,
                             &(VorticityIntegrals){observed->flow, observed->noise}));
    const double peak = max(budget->peak_energy, observed->scale);
    if (peak > 0)
        warn_if_over(monitor, solution, WARN_ENERGY, energy_budget_excess(budget) / peak,
                     MAX_IMBALANCE);
    return OK;
}

// Far-wake vortices stand for the wake only from afar. They come near again if the stream turns
// back.
static void check_far_wake(Monitor *monitor, const Solution *solution,
                           const Observation *observed) {
    const WakeZone zone = solution->boundaries->induction.zone;
    const Wake *wake = &solution->boundaries->induction.wake;
    double returned = 0;
    for (int64_t v = 0; v < wake->count; v++)
        if (wake_distance(zone, wake->x1[v], wake->x2[v]) < MIN_FAR_WAKE_DISTANCE * zone.length)
            returned += fabs(wake->gamma[v]);
    if (returned > MAX_RETURNED * observed->l1_norm)
        warn_if_over(monitor, solution, WARN_WAKE, zone.length, 0);
}

// For a Gaussian vortex, 8 × stretching / Σ|Γ| is its greatest vorticity. Parallel shear adds
// nothing to that, and needs no short step.
static double eddy_vorticity_of(const Observation *observed) {
    return observed->l1_norm > 0
               ? 8 * max(observed->flow.stretching - observed->noise.stretching, 0) /
                     observed->l1_norm
               : 0;
}

Status monitor_substep(Monitor *monitor, const Solution *solution) {
    energy_budget_step(&monitor->budget, solution);
    if (!monitor->has_surfaces) return OK;
    return momentum_balance_step(&monitor->momentum, solution, monitor->pressure);
}

// Samples the impulse into `balance`, and judges the windows that end now.
static Status check_forces(Monitor *monitor, MomentumBalance *balance, VorticityFit *fit,
                           const Solution *solution, int min_steps) {
    TRY(momentum_balance_sample(balance, solution, &fit->fit.values));
    const double difference =
        balance_windows_worst(&balance->windows, min_steps, MAX_FORCE_DIFFERENCE);
    warn_if_over(monitor, solution, WARN_FORCE, difference, MAX_FORCE_DIFFERENCE);
    monitor->warnings.force_difference =
        force_difference_with(monitor->force_difference, difference);
    return OK;
}

static Status follow_forces(Monitor *monitor, VorticityFit *fit, const Solution *solution) {
    const int64_t resolved = monitor->steps - monitor->jumped_at - UNRESOLVED_STEPS;
    if (resolved < 0 || (resolved > 0 && monitor->steps % STEPS_BETWEEN_CHECKS != 0)) return OK;
    TRY(check_forces(monitor, &monitor->momentum, fit, solution, STEPS_BETWEEN_CHECKS));
    monitor->force_difference = monitor->warnings.force_difference;
    return OK;
}

static Status check_flow(Monitor *monitor, VorticityFit *fit, const Solution *solution, double dt,
                         double *eddy_vorticity) {
    const bool is_check = monitor->steps % STEPS_BETWEEN_CHECKS == 0,
               samples_energy = energy_budget_is_due(&monitor->budget, solution, is_check);
    if (!is_check && !samples_energy) return OK;
    Observation observed;
    TRY(observe(monitor, fit, solution, RUNNING_ENERGY_FLOOR, &observed));
    if (samples_energy) TRY(check_energy_budget(monitor, fit, solution, &observed));
    if (!is_check) return OK;

    monitor->budget.peak_energy = max(monitor->budget.peak_energy, observed.scale);
    *eddy_vorticity = eddy_vorticity_of(&observed);
    monitor->rotation += *eddy_vorticity * dt * STEPS_BETWEEN_CHECKS;
    if (!is_monitored(solution)) return OK;
    check_far_wake(monitor, solution, &observed);
    return check_scales(monitor, fit, solution, &observed, false);
}

Status monitor_step(Monitor *monitor, VorticityFit *fit, const Solution *solution,
                    MonitoredStep step, double *eddy_vorticity) {
    *eddy_vorticity = NAN;
    // A step that adapts must follow the eddies, whatever the wall term.
    if (!is_monitored(solution) && solution->context->method->adapt != ADAPT_ON) return OK;
    monitor->steps++;
    if (step.was_refined) monitor->refined_at = solution->context->counters->time;
    if (step.met_jump) {
        monitor->jumped_at = monitor->steps;
        energy_budget_interrupt(&monitor->budget);
        momentum_balance_interrupt(&monitor->momentum);
    }

    Profile *profile = &solution->context->comm->profile;
    const Phase outer = profile_enter(profile, PHASE_MEASURE);
    if (monitor->has_surfaces) TRY(follow_forces(monitor, fit, solution));
    TRY(check_flow(monitor, fit, solution, step.dt, eddy_vorticity));
    profile_enter(profile, outer);
    return OK;
}

Status monitor_finish(Monitor *monitor, VorticityFit *fit, const Solution *solution) {
    if (!is_monitored(solution) || solution->context->counters->step == 0) return OK;
    if (monitor->has_surfaces) {
        MomentumBalance last = monitor->momentum;
        TRY(check_forces(monitor, &last, fit, solution,
                         monitor->force_difference.is_known ? STEPS_BETWEEN_CHECKS
                                                            : MIN_BALANCE_STEPS));
    }
    Observation observed;
    TRY(observe(monitor, fit, solution, FINAL_ENERGY_FLOOR, &observed));
    return check_scales(monitor, fit, solution, &observed, true);
}

void monitor_serialize(Monitor *monitor, Archive *archive) {
    const size_t mark = archive_enter(archive, "monitor");
    archive_integer(archive, "watches_grid", &monitor->setup.watches_grid);
    archive_integer(archive, "steps", &monitor->steps);
    archive_real(archive, "rotation", &monitor->rotation);
    archive_real(archive, "refined_at", &monitor->refined_at);
    energy_budget_serialize(&monitor->budget, archive);
    if (monitor->has_surfaces) {
        archive_integer(archive, "jumped_at", &monitor->jumped_at);
        force_difference_serialize(&monitor->force_difference, archive);
        momentum_balance_serialize(&monitor->momentum, archive);
    }
    accuracy_warnings_serialize(&monitor->warnings, archive);
    archive_leave(archive, mark);
}
