#include "diagnostics/energy_budget.h"

#include "boundary/flat/closures.h"
#include "diagnostics/vorticity.h"

// An interval is judged if its enstrophy changes by under a quarter, or if the trapezoidal rule is
// within 5 % of the dissipation all the same. In the others the quadrature fails.
static const double MAX_ENSTROPHY_CHANGE = 0.25, MAX_QUADRATURE_ERROR = 0.05;

// The budget allows an error of this fraction of the dissipation and the work.
static const double DISSIPATION_TOLERANCE = 0.03;

// The noise that is subtracted from the enstrophy is known to this fraction. In a driven flow that
// error adds up without bound, while the energy stays the same.
static const double NOISE_ERROR = 0.3;

// The enstrophy and the power oscillate twice as fast as an input. They are then sampled after this
// many of the solver's steps.
enum { STEPS_BETWEEN_UNSTEADY_SAMPLES = 8 };

// Whether the budget is complete: the fluid sticks to the walls, and no vorticity has been
// truncated.
static bool is_complete(const Solution *solution) {
    return !domain_has_plate(&solution->context->flow->domain) &&
           solution->boundaries->induction.wake.count == 0 &&
           CLOSURES[solution->context->method->wall].cancels_slip;
}

void energy_budget_step(EnergyBudget *budget, const Solution *solution) {
    if (!is_complete(solution)) return;
    const double time = solution->context->counters->time, dt = time - budget->step_time;
    const Power power = boundary_power(solution);
    budget->wall_work += (budget->wall_power + power.value) * dt / 2;
    budget->work_uncertainty += power.uncertainty * dt;
    budget->wall_power = power.value;
    budget->step_time = time;
}

void energy_budget_interrupt(EnergyBudget *budget) {
    budget->samples = -1;
}

bool energy_budget_is_due(const EnergyBudget *budget, const Solution *solution, bool is_check) {
    const Flow *flow = solution->context->flow;
    bool is_unsteady = vorticity_varies_in_time(&flow->source);
    for (int axis = 0; axis < 2; axis++)
        is_unsteady |= field_varies_in_time(&flow->stream[axis]) ||
                       field_varies_in_time(&flow->wall_velocity[axis]);
    if (!is_complete(solution)) return false;
    return is_unsteady ? solution->context->counters->step >=
                             budget->sample_step + STEPS_BETWEEN_UNSTEADY_SAMPLES
                       : is_check;
}

typedef struct {
    double value;
    double correction; // the part of it that the trapezoidal rule lacks
} TimeIntegral;

// Integrates the parabola through three samples, from the second to the third. Without the first
// sample it is the trapezoidal rule.
static TimeIntegral integrate(const double time[3], const double value[3], bool has_first) {
    const double length = time[2] - time[1], slope = (value[2] - value[1]) / length;
    const double correction =
        has_first ? -length * square(length) / 6 *
                        (slope - (value[1] - value[0]) / (time[1] - time[0])) / (time[2] - time[0])
                  : 0;
    return (TimeIntegral){(value[1] + value[2]) * length / 2 + correction, correction};
}

// `gain` is the change of the energy since the latest sample, and `wall_work` the boundaries' part
// in it.
static void judge_interval(EnergyBudget *budget, BudgetSample now, double nu, double gain,
                           double wall_work) {
    const BudgetSample earlier = budget->earlier, latest = budget->latest;
    const bool has_earlier = budget->samples > 1;
    const double times[] = {earlier.time, latest.time, now.time};
    const TimeIntegral enstrophy = integrate(
        times, (double[]){earlier.enstrophy, latest.enstrophy, now.enstrophy}, has_earlier);
    const TimeIntegral source =
        integrate(times, (double[]){earlier.source_power, latest.source_power, now.source_power},
                  has_earlier);
    const bool is_slow =
        fabs(now.enstrophy - latest.enstrophy) < MAX_ENSTROPHY_CHANGE * latest.enstrophy;
    const bool is_smooth =
        has_earlier && fabs(enstrophy.correction) < MAX_QUADRATURE_ERROR * enstrophy.value;
    if (!is_slow && !is_smooth) return;
    const double dissipation = 2 * nu * enstrophy.value;
    budget->imbalance += gain + dissipation - wall_work - source.value;
    budget->dissipation += dissipation + fabs(wall_work) + fabs(source.value);
    budget->uncertainty += budget->work_uncertainty + fabs(source.correction);
}

Status energy_budget_sample(EnergyBudget *budget, Fit *fit, const Solution *solution,
                            const VorticityIntegrals *integrals) {
    const Flow *flow = solution->context->flow;
    const Counters *counters = solution->context->counters;
    const double in_bodies = energy_in_bodies(solution);
    Power source;
    TRY(source_power(fit, solution, &source));
    const BudgetSample now = {counters->time, integrals->flow.enstrophy, source.value};
    const bool is_driven = vorticity_exists(&flow->source) || vector_exists(flow->source.vector) ||
                           vector_exists(flow->wall_velocity);
    const double by_noise = is_driven ? NOISE_ERROR * 2 * flow->nu * integrals->noise.enstrophy : 0;
    budget->work_uncertainty += (source.uncertainty + by_noise) * (now.time - budget->latest.time);
    if (budget->samples > 0)
        judge_interval(budget, now, flow->nu, integrals->flow.energy - budget->energy,
                       budget->wall_work - (in_bodies - budget->energy_in_bodies));
    budget->samples++;
    budget->sample_step = counters->step;
    budget->earlier = budget->latest;
    budget->latest = now;
    budget->energy = integrals->flow.energy;
    budget->energy_in_bodies = in_bodies;
    budget->wall_work = budget->work_uncertainty = 0;
    return OK;
}

double energy_budget_excess(const EnergyBudget *budget) {
    return fabs(budget->imbalance) - DISSIPATION_TOLERANCE * budget->dissipation -
           budget->uncertainty;
}

static void sample_serialize(BudgetSample *sample, const char *group, Archive *archive) {
    const size_t mark = archive_enter(archive, group);
    archive_real(archive, "time", &sample->time);
    archive_real(archive, "enstrophy", &sample->enstrophy);
    archive_real(archive, "source_power", &sample->source_power);
    archive_leave(archive, mark);
}

void energy_budget_serialize(EnergyBudget *budget, Archive *archive) {
    const size_t mark = archive_enter(archive, "budget");
    archive_real(archive, "step_time", &budget->step_time);
    archive_real(archive, "wall_power", &budget->wall_power);
    archive_integer(archive, "samples", &budget->samples);
    archive_integer(archive, "sample_step", &budget->sample_step);
    sample_serialize(&budget->latest, "", archive);
    sample_serialize(&budget->earlier, "earlier", archive);
    archive_real(archive, "energy", &budget->energy);
    archive_real(archive, "energy_in_bodies", &budget->energy_in_bodies);
    archive_real(archive, "wall_work", &budget->wall_work);
    archive_real(archive, "work_uncertainty", &budget->work_uncertainty);
    archive_real(archive, "imbalance", &budget->imbalance);
    archive_real(archive, "dissipation", &budget->dissipation);
    archive_real(archive, "uncertainty", &budget->uncertainty);
    archive_real(archive, "peak_energy", &budget->peak_energy);
    archive_leave(archive, mark);
}
