#include "cli/restart.h"

#include "store/provenance.h"

Status restart_restore_settings(Options *options, Provenance stored, Error *error) {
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

Status restart_check_settings(Options *options, Provenance stored, Error *error) {
    if (stored.count == 0) return OK;
    Provenance current;
    TRY(options_describe(options, options_job(options), &current, error));
    const Setting *changed = provenance_conflict(stored, current);
    if (!changed) changed = provenance_addition(stored, current);
    if (!changed) return OK;
    const char *name = changed->name;
    return fail(error, BAD_INPUT,
                "cannot restart '%.200s': -%s was %.300s and is now %.300s; give it as it was, or "
                "choose another -output",
                options_job(options)->output, name, text_of(stored, name), text_of(current, name));
}
