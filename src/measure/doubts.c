#include "measure/doubts.h"

void doubts_raise(Doubts *doubts, DoubtKind kind, double time, double value) {
    const bool is_earlier =
        time < doubts->times[kind] || (time == doubts->times[kind] && value > doubts->values[kind]);
    if (value == 0 || (doubts->values[kind] != 0 && !is_earlier)) return;
    doubts->times[kind] = time;
    doubts->values[kind] = value;
}

static void describe(DoubtKind kind, double time, double value, const Method *method,
                     Warnings *warnings) {
    const char *more =
        method->particles > 0 ? "more -particles" : "a finer -lattice_h and more -copies";
    const double percent = 100 * value;
    switch (kind) {
    case DOUBT_SEEDING:
        warnings_add(warnings,
                     "the particles miss or misplace %.2g %% of the initial vorticity or of the "
                     "source; use %s",
                     percent, more);
        break;
    case DOUBT_VELOCITY:
        warnings_add(
            warnings,
            "the flow at t = 0 differs by %.2g %% from the velocity of -u0_1/-u0_2, -psi0 or "
            "the file; see that it has no divergence, does not cross the wall, and dies away "
            "within -box, or give its -stream",
            percent);
        break;
    case DOUBT_STEP:
        warnings_add(warnings,
                     "from t = %g the flow turns too fast for the time step, and the result is not "
                     "to be trusted; use -dt %.2g or less",
                     time, value);
        break;
    case DOUBT_BLOB:
        warnings_add(warnings,
                     "from t = %g the flow has scales below the blob, worth %.2g %% of its "
                     "velocity, and the result is not to be trusted; use a smaller -blob and %s",
                     time, percent, more);
        break;
    case DOUBT_NOISE:
        warnings_add(
            warnings,
            "from t = %g noise is about %.2g %% of the velocity; use %s, or more -replicas", time,
            percent, more);
        break;
    case DOUBT_ENERGY:
        warnings_add(warnings,
                     "by t = %g the balance of energy is off by %.2g %%, and the result is not to "
                     "be trusted; use a smaller -dt and %s",
                     time, percent, more);
        break;
    case DOUBT_UNSTABLE:
        warnings_add(warnings,
                     "by t = %g the parallel flow has waves of %.2g %% that have grown from its "
                     "noise, and differ with the seed; use a shorter -period or %s",
                     time, percent, more);
        break;
    default:
        warnings_add(warnings,
                     "at t = %g, %.0f %% of the vorticity lies outside the output grid; give "
                     "-grid_x1 and -grid_x2",
                     time, percent);
    }
}

unsigned doubts_describe(const Doubts *doubts, const Method *method, unsigned skipped,
                         Warnings *warnings) {
    unsigned raised = 0;
    for (DoubtKind kind = 0; kind < DOUBT_COUNT; kind++) {
        if (doubts->values[kind] == 0) continue;
        raised |= 1U << kind;
        if (!(skipped & 1U << kind))
            describe(kind, doubts->times[kind], doubts->values[kind], method, warnings);
    }
    return raised;
}

double doubts_first_time(const Doubts *doubts) {
    double first = INFINITY;
    for (DoubtKind kind = 0; kind < DOUBT_COUNT; kind++)
        if (doubts->values[kind] != 0 && kind != DOUBT_OFF_GRID)
            first = min(first, doubts->times[kind]);
    return first;
}
