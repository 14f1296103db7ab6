#include "diagnostics/momentum_balance.h"

static Complex vector_of(const double parts[2]) {
    return complex_of(parts[0], parts[1]);
}

static void store(double parts[2], Complex value) {
    parts[0] = creal(value), parts[1] = cimag(value);
}

static void add_residual(MomentumBalance *balance, const Flow *flow, Complex term) {
    double *residual = balance->pending.residual;
    store(residual, vector_of(residual) + balanced_part(&flow->domain, term));
}

// Integrates by the trapezoidal rule.
Status momentum_balance_step(MomentumBalance *balance, const Solution *solution, double *pressure) {
    const StepContext *context = solution->context;
    const Flow *flow = context->flow;
    const double dt = context->counters->time - balance->time,
                 earlier_gain = balance->source.circulation;
    const bool is_unsteady = vorticity_varies_in_time(&flow->source);
    if (!balance->knows_source || is_unsteady) TRY(impulse_of_source(solution, &balance->source));
    balance->knows_source = true;
    balance->circulation += dt * (is_unsteady ? (earlier_gain + balance->source.circulation) / 2
                                              : balance->source.circulation);

    const BoundaryForce found = boundary_force(solution, pressure);
    const Complex rate = found.force - balance->source.impulse +
                         balance->circulation * left_of(present_stream(context));
    add_residual(balance, flow, (vector_of(balance->rate) + rate) * (dt / 2));
    balance->pending.scale += (balance->scale + found.scale) * (dt / 2);
    balance->pending.time += dt;
    balance->pending.steps++;
    store(balance->rate, rate);
    balance->scale = found.scale;
    balance->time = context->counters->time;
    return OK;
}

void momentum_balance_interrupt(MomentumBalance *balance) {
    balance->is_open = 0;
}

Status momentum_balance_sample(MomentumBalance *balance, const Solution *solution,
                               Buffer *scratch) {
    const Induction *induction = &solution->boundaries->induction;
    BalanceIntegrals *interval = &balance->pending;
    ImpulseSample now;
    TRY(impulse_sample(solution, scratch, &now));
    add_residual(balance, solution->context->flow,
                 now.moments.impulse - vector_of(balance->impulse) -
                     (now.wake_force + vector_of(balance->wake_force)) * (interval->time / 2));
    interval->variance = interval->steps * (square(now.noise) + square(balance->noise)) / 2;
    // The trapezoidal rule's error in W comes from its second difference, and oscillates like
    // noise.
    const Complex wake_change = now.wake_force - vector_of(balance->wake_force);
    interval->variance +=
        modulus_squared((wake_change - vector_of(balance->wake_change)) * (interval->time / 12));
    // The first far-wake vortex takes all the circulation that rounding has lost until then.
    if (induction->wake.count > 0)
        interval->variance += square(balance->deficit * induction->zone.length);
    if (balance->is_open && interval->steps > 0) balance_windows_add(&balance->windows, *interval);

    *interval = (BalanceIntegrals){0};
    balance->is_open = 1;
    store(balance->rate,
          vector_of(balance->rate) + (now.moments.circulation - balance->circulation) *
                                         left_of(present_stream(solution->context)));
    balance->circulation = now.moments.circulation;
    store(balance->impulse, now.moments.impulse);
    store(balance->wake_force, now.wake_force);
    store(balance->wake_change, wake_change);
    balance->noise = now.noise;
    balance->deficit = induction->wake.deficit;
    return OK;
}

void momentum_balance_serialize(MomentumBalance *balance, Archive *archive) {
    const size_t outer = archive_enter(archive, "momentum");
    archive_real(archive, "time", &balance->time);
    archive_reals(archive, "rate", balance->rate, 2);
    archive_real(archive, "scale", &balance->scale);
    archive_real(archive, "circulation", &balance->circulation);
    archive_real(archive, "source_circulation", &balance->source.circulation);
    archive_integer(archive, "is_open", &balance->is_open);
    archive_reals(archive, "impulse", balance->impulse, 2);
    archive_reals(archive, "wake_force", balance->wake_force, 2);
    archive_reals(archive, "wake_change", balance->wake_change, 2);
    archive_real(archive, "noise", &balance->noise);
    archive_real(archive, "deficit", &balance->deficit);
    balance_windows_serialize(&balance->windows, archive);
    archive_enter(archive, "pending");
    balance_integrals_serialize(&balance->pending, 1, archive);
    archive_leave(archive, outer);
}
