#include "diagnostics/accuracy_warnings.h"

void accuracy_warnings_raise(AccuracyWarnings *accuracy, AccuracyWarningKind kind, double time,
                             double value) {
    const bool is_earlier = time < accuracy->times[kind] ||
                            (time == accuracy->times[kind] && value > accuracy->values[kind]);
    if (value == 0 || (accuracy->values[kind] != 0 && !is_earlier)) return;
    accuracy->times[kind] = time;
    accuracy->values[kind] = value;
}

static void describe(AccuracyWarningKind kind, double time, double value, const Method *method,
                     Warnings *warnings) {
    const char *more =
        method->particles > 0 ? "more -particles" : "a finer -lattice_h and more -copies";
    const double percent = 100 * value;
    switch (kind) {
    case WARN_SEEDING:
        warnings_add(warnings,
                     "the particles miss or misplace %.2g %% of the initial vorticity or of the "
                     "source; use %s",
                     percent, more);
        break;
    case WARN_VELOCITY:
        warnings_add(
            warnings,
            "the flow at t = 0 differs by %.2g %% from the velocity of -u0_1/-u0_2, -psi0 or "
            "the file; see that it has no divergence, does not cross the wall, and dies away "
            "within -box, or give its -stream",
            percent);
        break;
    case WARN_STEP:
        warnings_add(warnings,
                     "from t = %g the flow turns too fast for the time step, and the result is not "
                     "to be trusted; use -dt %.2g or less",
                     time, value);
        break;
    case WARN_BLOB:
        warnings_add(warnings,
                     "from t = %g the flow has scales below the blob, worth %.2g %% of its "
                     "velocity, and the result is not to be trusted; use a smaller -blob and %s",
                     time, percent, more);
        break;
    case WARN_NOISE:
        warnings_add(
            warnings,
            "from t = %g noise is about %.2g %% of the velocity; use %s, or more -replicas", time,
            percent, more);
        break;
    case WARN_ENERGY:
        warnings_add(warnings,
                     "by t = %g the balance of energy is off by %.2g %%, and the result is not to "
                     "be trusted; use a smaller -dt and %s",
                     time, percent, more);
        break;
    case WARN_UNSTABLE:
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

unsigned accuracy_warnings_describe(const AccuracyWarnings *accuracy, const Method *method,
                                    unsigned skipped, Warnings *warnings) {
    unsigned raised = 0;
    for (AccuracyWarningKind kind = 0; kind < ACCURACY_WARNING_COUNT; kind++) {
        if (accuracy->values[kind] == 0) continue;
        raised |= 1U << kind;
        if (!(skipped & 1U << kind))
            describe(kind, accuracy->times[kind], accuracy->values[kind], method, warnings);
    }
    return raised;
}

double accuracy_warnings_first_time(const AccuracyWarnings *accuracy) {
    double first = INFINITY;
    for (AccuracyWarningKind kind = 0; kind < ACCURACY_WARNING_COUNT; kind++)
        if (accuracy->values[kind] != 0 && kind != WARN_OFF_GRID)
            first = min(first, accuracy->times[kind]);
    return first;
}

void accuracy_warnings_serialize(AccuracyWarnings *accuracy, Archive *archive) {
    static const char *const NAMES[ACCURACY_WARNING_COUNT] = {
        [WARN_SEEDING] = "seeding",   [WARN_VELOCITY] = "velocity", [WARN_STEP] = "step",
        [WARN_BLOB] = "blob",         [WARN_NOISE] = "noise",       [WARN_ENERGY] = "energy",
        [WARN_UNSTABLE] = "unstable", [WARN_OFF_GRID] = "off_grid"};
    const size_t outer = archive_enter(archive, "warnings");
    for (int kind = 0; kind < ACCURACY_WARNING_COUNT; kind++) {
        if (accuracy->values[kind] == 0 && !archive_is_loading(archive)) continue;
        const size_t mark = archive_enter(archive, NAMES[kind]);
        archive_real(archive, "time", &accuracy->times[kind]);
        archive_real(archive, "value", &accuracy->values[kind]);
        archive_leave(archive, mark);
    }
    archive_leave(archive, outer);
}
