#include "diagnostics/accuracy_warnings.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name; // under which a checkpoint stores it

    // The message. {time}, {value}, {percent} and {integer_percent} stand for the time and the
    // value at which it was raised, and {more} for the options that give the scheme more particles.
    const char *text;
    bool limits_trust; // it concerns the flow itself, and so bounds the result's `trusted_until`
} WarningType;

static const WarningType WARNING_TYPES[ACCURACY_WARNING_COUNT] = {
    [WARN_SEEDING] = {"seeding",
                      "the particles miss or misplace {percent} % of the initial vorticity or of "
                      "the source; use {more}",
                      .limits_trust = true},
    [WARN_VELOCITY] = {"velocity",
                       "the flow at t = 0 differs by {percent} % from the velocity of -u0_1/-u0_2, "
                       "-psi0 or the file; see that it has no divergence, does not cross the wall, "
                       "and dies away within -box, or give its -stream",
                       .limits_trust = true},
    [WARN_STEP] = {"step",
                   "from t = {time} the flow turns too fast for the time step, and the result is "
                   "not to be trusted; use -dt {value} or less",
                   .limits_trust = true},
    [WARN_BLOB] = {"blob",
                   "from t = {time} the flow has scales below the blob, worth {percent} % of its "
                   "velocity, and the result is not to be trusted; use a smaller -blob and {more}",
                   .limits_trust = true},
    [WARN_NOISE] = {"noise",
                    "from t = {time} noise is about {percent} % of the velocity; use {more}, or "
                    "more -replicas",
                    .limits_trust = true},
    [WARN_ENERGY] = {"energy",
                     "by t = {time} the balance of energy is off by {percent} %, and the result is "
                     "not to be trusted; use a smaller -dt and {more}",
                     .limits_trust = true},
    [WARN_UNSTABLE] = {"unstable",
                       "by t = {time} the parallel flow has waves of {percent} % that have grown "
                       "from its noise, and differ with the seed; use a shorter -period or {more}",
                       .limits_trust = true},
    [WARN_OFF_GRID] =
        {"off_grid",
         "at t = {time}, {integer_percent} % of the vorticity lies outside the output "
         "grid; give -grid_x1 and -grid_x2",
         .limits_trust = false},
    [WARN_WAKE] =
        {"wake",
         "from t = {time} vorticity that left the wake of {value} returns to the bodies, and the "
         "result is not to be trusted; use a -wake longer than the stream carries it",
         .limits_trust = true},
    [WARN_FORCE] =
        {"force",
         "by t = {time} the forces on the surfaces differ by {percent} % from the balance of "
         "momentum, and are not to be trusted; use a smaller -dt, -blob or -velocity_tol",
         .limits_trust = true},
};

ForceDifference force_difference_with(ForceDifference difference, double value) {
    return isnan(value) ? difference : (ForceDifference){1, max(difference.value, value)};
}

void force_difference_serialize(ForceDifference *difference, Archive *archive) {
    if (!difference->is_known && !archive_is_loading(archive)) return;
    archive_integer(archive, "force_difference/is_known", &difference->is_known);
    archive_real(archive, "force_difference/value", &difference->value);
}

void accuracy_warnings_raise(AccuracyWarnings *accuracy, AccuracyWarningKind kind, double time,
                             double value) {
    const bool is_earlier = time < accuracy->times[kind] ||
                            (time == accuracy->times[kind] && value > accuracy->values[kind]);
    if (value == 0 || (accuracy->values[kind] != 0 && !is_earlier)) return;
    accuracy->times[kind] = time;
    accuracy->values[kind] = value;
}

// Replaces the first `placeholder` in `line`, if there is one.
static void substitute(char line[MAX_WARNING_LENGTH], const char *placeholder, const char *text) {
    const char *start = strstr(line, placeholder);
    if (!start) return;
    char result[MAX_WARNING_LENGTH];
    snprintf(result, sizeof result, "%.*s%s%s", (int)(start - line), line, text,
             start + strlen(placeholder));
    memcpy(line, result, strlen(result) + 1);
}

static void describe(AccuracyWarningKind kind, double time, double value, const Method *method,
                     Warnings *warnings) {
    char line[MAX_WARNING_LENGTH], number[32];
    snprintf(line, sizeof line, "%s", WARNING_TYPES[kind].text);
    snprintf(number, sizeof number, "%g", time);
    substitute(line, "{time}", number);
    snprintf(number, sizeof number, "%.2g", value);
    substitute(line, "{value}", number);
    snprintf(number, sizeof number, value < 0.995 || value > 1e4 ? "%.2g" : "%.0f", 100 * value);
    substitute(line, "{percent}", number);
    snprintf(number, sizeof number, "%.0f", 100 * value);
    substitute(line, "{integer_percent}", number);
    substitute(line, "{more}",
               method->particles > 0 ? "more -particles" : "a finer -lattice_h and more -copies");
    warnings_add(warnings, "%s", line);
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
        if (accuracy->values[kind] != 0 && WARNING_TYPES[kind].limits_trust)
            first = min(first, accuracy->times[kind]);
    return first;
}

void accuracy_warnings_serialize(AccuracyWarnings *accuracy, Archive *archive) {
    const size_t outer = archive_enter(archive, "warnings");
    for (int kind = 0; kind < ACCURACY_WARNING_COUNT; kind++) {
        if (accuracy->values[kind] == 0 && !archive_is_loading(archive)) continue;
        const size_t mark = archive_enter(archive, WARNING_TYPES[kind].name);
        archive_real(archive, "time", &accuracy->times[kind]);
        archive_real(archive, "value", &accuracy->values[kind]);
        archive_leave(archive, mark);
    }
    force_difference_serialize(&accuracy->force_difference, archive);
    archive_leave(archive, outer);
}
