#include "cli/restart.h"

#include "store/provenance.h"

Status restart_adopt(Options *options, Provenance stored, Error *error) {
    for (int i = 0; i < stored.count; i++) {
        const Setting *setting = &stored.settings[i];
        if (!options_given(options, setting->name))
            TRY(options_adopt(options, setting->name, setting->text, error));
    }
    return OK;
}

// The name of a setting that differs, or NULL. One that is new and that the user did not give is
// the default of a later version.
static const char *changed_setting(const Options *options, Provenance stored, Provenance present) {
    const Setting *conflict = provenance_conflict(stored, present);
    if (conflict) return conflict->name;
    for (int i = 0; i < present.count; i++) {
        const Setting *setting = &present.settings[i];
        if (setting->role != ROLE_CONTROL && options_given(options, setting->name) &&
            !provenance_find(stored, setting->name))
            return setting->name;
    }
    return NULL;
}

static const char *text_of(Provenance provenance, const char *name) {
    const Setting *setting = provenance_find(provenance, name);
    return setting ? setting->text : "not given";
}

Status restart_check(Options *options, Provenance stored, Error *error) {
    if (stored.count == 0) return OK;
    Provenance present;
    TRY(options_describe(options, options_job(options), &present, error));
    const char *name = changed_setting(options, stored, present);
    if (!name) return OK;
    return fail(error, BAD_INPUT,
                "cannot restart '%.200s': -%s was %.300s and is now %.300s; give it as it was, or "
                "choose another -output",
                options_job(options)->output, name, text_of(stored, name), text_of(present, name));
}
