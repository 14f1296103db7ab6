#include "store/provenance.h"

#include <stdio.h>
#include <string.h>

// These attributes list the names of the settings that affect the results.
static const struct {
    const char *attribute;
    Role first, last;
} LISTS[] = {{"physics_options", ROLE_PHYSICS, ROLE_LAYOUT},
             {"extent_options", ROLE_EXTENT, ROLE_EXTENT}};

static const char REPLICA_OPTIONS[] = "replica_options";

// The attribute `replicas` counts the replicas that a result holds so far, so the option has
// another.
static const char *attribute_for(const char *name) {
    return strcmp(name, "replicas") == 0 ? "replicas_requested" : name;
}

static void write_setting(H5File *file, const Setting *setting) {
    const char *name = attribute_for(setting->name), *text = setting->text;
    if (!setting->is_number)
        h5_set_text(file, file->id, name, text);
    else if (!setting->is_integer)
        h5_set_number(file, file->id, name, H5T_NATIVE_DOUBLE, &(double){strtod(text, NULL)});
    else if (text[0] != '-' && strtoull(text, NULL, 10) > INT64_MAX)
        h5_set_number(file, file->id, name, H5T_NATIVE_UINT64,
                      &(uint64_t){strtoull(text, NULL, 10)});
    else
        h5_set_integer(file, file->id, name, strtoll(text, NULL, 10));
}

static void write_list(H5File *file, Provenance provenance, int list) {
    char names[4096] = "";
    for (int i = 0; i < provenance.count; i++) {
        const Setting *setting = &provenance.settings[i];
        const size_t used = strlen(names);
        if (setting->role >= LISTS[list].first && setting->role <= LISTS[list].last)
            snprintf(names + used, sizeof names - used, "%s%s", used ? " " : "", setting->name);
    }
    h5_set_text(file, file->id, LISTS[list].attribute, names);
}

int provenance_result_format(Provenance provenance) {
    if (*provenance.replica_options.names) return FORMAT_OF_RANDOM_INPUTS;
    if (provenance_find(provenance, "probes") || provenance_find(provenance, "average_from"))
        return FORMAT_OF_SIGNALS;
    const bool is_plain = !provenance_find(provenance, "fluid") &&
                          !provenance_find(provenance, "wall_u1") &&
                          !provenance_find(provenance, "wall_u2");
    return is_plain ? FIRST_RESULT_FORMAT : FORMAT_OF_SURFACES;
}

void provenance_write(H5File *file, int format, Provenance provenance) {
    h5_set_integer(file, file->id, "format_version", format);
    h5_set_text(file, file->id, "version", EDDYWALK_VERSION);
    for (int list = 0; list < COUNT_OF(LISTS); list++)
        write_list(file, provenance, list);
    if (*provenance.replica_options.names)
        h5_set_text(file, file->id, REPLICA_OPTIONS, provenance.replica_options.names);
    for (int i = 0; i < provenance.count; i++)
        write_setting(file, &provenance.settings[i]);
}

static void read_setting(H5File *file, const char *name, Role role, Provenance *provenance) {
    if (!reallocate(&file->error, &provenance->settings, provenance->count + 1, sizeof(Setting)))
        return;
    Setting *added = (Setting *)&provenance->settings[provenance->count++];
    *added = (Setting){.name = strdup(name),
                       .role = role,
                       .text = h5_get_text(file, file->id, attribute_for(name))};
    if (!added->name) fail(&file->error, FAILED, "out of memory");
}

Provenance provenance_read(H5File *file) {
    Provenance provenance = {0};
    if (h5_get_integer(file, file->id, "format_version") > LATEST_FORMAT)
        fail(&file->error, BAD_INPUT, "it comes from a later eddywalk");
    for (int list = 0; list < COUNT_OF(LISTS) && file->error.status == OK; list++) {
        char *names = h5_get_text(file, file->id, LISTS[list].attribute), *rest = names;
        for (const char *name = names ? strtok_r(names, " ", &rest) : NULL; name;
             name = strtok_r(NULL, " ", &rest))
            read_setting(file, name, LISTS[list].first, &provenance);
        free(names);
    }
    if (file->error.status == OK && H5Aexists(file->id, REPLICA_OPTIONS) > 0) {
        char *names = h5_get_text(file, file->id, REPLICA_OPTIONS);
        snprintf(provenance.replica_options.names, sizeof provenance.replica_options.names, "%s",
                 names ? names : "");
        free(names);
    }
    return provenance;
}

void provenance_release(Provenance *provenance) {
    for (int i = 0; i < provenance->count; i++) {
        free((void *)provenance->settings[i].name);
        free((void *)provenance->settings[i].text);
    }
    free((void *)provenance->settings);
    *provenance = (Provenance){0};
}

const Setting *provenance_find(Provenance provenance, const char *name) {
    for (int i = 0; i < provenance.count; i++)
        if (strcmp(provenance.settings[i].name, name) == 0) return &provenance.settings[i];
    return NULL;
}

double provenance_number(Provenance provenance, const char *name) {
    const Setting *setting = provenance_find(provenance, name);
    return setting ? strtod(setting->text, NULL) : 0;
}

static bool continues(const Setting *stored, const Setting *present) {
    if (!present) return false;
    const double before = strtod(stored->text, NULL), now = strtod(present->text, NULL);
    if (strcmp(stored->name, "t_end") == 0 || strcmp(stored->name, "replicas") == 0)
        return now >= before;
    if (present->is_number && !present->is_integer) return now == before;
    return strcmp(stored->text, present->text) == 0;
}

bool setting_is_of_averages(const Setting *setting) {
    return strcmp(setting->name, "average_from") == 0 ||
           strcmp(setting->name, "average_every") == 0;
}

// The replicas of an ensemble must have the same times, so only a single run may change them.
static bool may_differ(const Setting *setting, Provenance present, double reached) {
    if (provenance_number(present, "replicas") != 1) return false;
    if (strcmp(setting->name, "dt") == 0)
        return !replica_options_include(&present.replica_options, "dt");
    return setting_is_of_averages(setting) && provenance_find(present, "average_from") &&
           provenance_number(present, "average_from") >= reached;
}

const Setting *provenance_conflict(Provenance stored, Provenance present, double reached) {
    for (int i = 0; i < stored.count; i++) {
        const Setting *setting = &stored.settings[i];
        if (!may_differ(setting, present, reached) &&
            !continues(setting, provenance_find(present, setting->name)))
            return setting;
    }
    return NULL;
}

const Setting *provenance_addition(Provenance stored, Provenance present, double reached) {
    for (const Setting *setting = present.settings; setting < present.settings + present.count;
         setting++)
        if (setting->role != ROLE_CONTROL && setting->is_given &&
            !provenance_find(stored, setting->name) && !may_differ(setting, present, reached))
            return setting;
    return NULL;
}
