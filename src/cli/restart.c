#include "cli/restart.h"

#include <stdio.h>

// A result that records no -corner_refinement has panels that were not refined.
Status restart_restore_settings(Options *options, Provenance stored, Error *error) {
    options_job(options)->replica_options = stored.replica_options;
    if (stored.count > 0 && domain_has_surfaces(&options_job(options)->flow.domain) &&
        !options_given(options, "corner_refinement"))
        TRY(options_restore(options, "corner_refinement", "1", error));
    for (int i = 0; i < stored.count; i++) {
        const Setting *setting = &stored.settings[i];
        if (!options_given(options, setting->name))
            TRY(options_restore(options, setting->name, setting->text, error));
    }
    return OK;
}

static const char *text_of(Provenance provenance, const char *name) {
    const Setting *setting = provenance_find(provenance, name);
    return setting ? setting->text : "not given";
}

// A run that is finished and is not being extended has no step left to take.
static double time_reached(const PreviousRun *previous, const Job *job) {
    const double t_end = provenance_number(previous->provenance, "t_end");
    return previous->finished && job->flow.t_end == t_end ? t_end : previous->checkpoint_time;
}

// Returns a time of six digits that is no earlier.
static double rounded_up(double time) {
    char digits[32];
    snprintf(digits, sizeof digits, "%g", time);
    return strtod(digits, NULL) >= time ? time : time * (1 + 1e-5);
}

Status restart_check_settings(Options *options, const PreviousRun *previous, Error *error) {
    const Provenance stored = previous->provenance;
    if (stored.count == 0) return OK;
    const Job *job = options_job(options);
    const double reached = time_reached(previous, job);
    Provenance current;
    TRY(options_describe(options, job, &current, error));
    const Setting *changed = provenance_conflict(stored, current, reached);
    if (!changed) changed = provenance_addition(stored, current, reached);
    if (!changed) return OK;
    if (setting_is_of_averages(changed) && job->replicas == 1)
        return fail(
            error, BAD_INPUT,
            "cannot restart '%.200s' with another -%s: it has reached t = %g, and earlier "
            "samples are gone; give -average_from %g or later and a -t_end beyond it, or choose "
            "another -output",
            job->output, changed->name, reached, rounded_up(reached));
    const char *name = changed->name;
    return fail(error, BAD_INPUT,
                "cannot restart '%.200s': -%s was %.300s and is now %.300s; give it as it was, or "
                "choose another -output",
                job->output, name, text_of(stored, name), text_of(current, name));
}
