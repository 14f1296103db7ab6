#include "options/options.h"

#include <inttypes.h>
#include <string.h>

#include "input/text.h"
#include "options/definitions.h"
#include "options/formulas.h"
#include "options/initial_file.h"
#include "options/scan.h"
#include "options/value.h"

struct Options {
    Database *database;
    Constants constants;
    Formulas formulas;
    InitialFile initial_file;
    Job job;
    Setting settings[OPTION_COUNT + 1]; // and the file's checksum
    char *setting_texts;                // one string after another
};

bool options_given(const Options *options, const char *name) {
    const Option *option = option_named(name);
    return option && database_get(options->database, option).text;
}

Request options_request(const Options *options) {
    if (options_given(options, "help")) return REQUEST_HELP;
    return options_given(options, "version") ? REQUEST_VERSION : REQUEST_RUN;
}

Job *options_job(Options *options) {
    return &options->job;
}

static Status check_required(const Options *options, Error *error) {
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++)
        if (option->required && !options_given(options, option->name))
            return fail(error, BAD_INPUT,
                        "-%s is required; give it, or a case with -options_file (see -help)",
                        option->name);
    return OK;
}

static Status read_plain_values(Options *options, Error *error) {
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        const Entry entry = database_get(options->database, option);
        const char *text = entry.text ? entry.text : option->preset;
        if (!text || !option_is_plain(option)) continue;
        if (value_read(option, text, &options->constants, &options->job, error) != OK)
            return text_blame(error, "%s", entry.label);
    }
    return OK;
}

static Status read_job(Options *options, Error *error) {
    TRY(check_required(options, error));
    TRY(definitions_read(options->database, &options->constants, &options->job.warnings, error));
    TRY(read_plain_values(options, error));
    return formulas_read(options->database, &options->constants, &options->formulas, &options->job,
                         error);
}

static Status fill(Team *team, int argc, char **argv, Options *options) {
    if (options) options->database = database_create(&team->error);
    if (team_agree(team) != OK || !options) return team->error.status;
    if (team->rank == 0) scan_arguments(argc, argv, options->database, &team->error);
    TRY(database_share(team, options->database));
    if (options_request(options) != REQUEST_RUN) return OK;
    read_job(options, &team->error);
    TRY(team_agree(team));
    return initial_file_read(team, options->database, &options->constants, &options->initial_file,
                             &options->job.flow);
}

Status options_read(Team *team, int argc, char **argv, Options **options) {
    *options = allocate(&team->error, 1, sizeof **options);
    if (fill(team, argc, argv, *options) == OK) return OK;
    options_destroy(*options);
    *options = NULL;
    return team->error.status;
}

void options_destroy(Options *options) {
    if (!options) return;
    formulas_release(&options->formulas);
    initial_file_release(&options->initial_file);
    database_destroy(options->database);
    free(options->setting_texts);
    free(options);
}

Status options_adopt(Options *options, const char *name, const char *text, Error *error) {
    const Option *option = option_named(name);
    if (!option || !option_is_plain(option) || option->role == ROLE_CONTROL) return OK;
    if (value_read(option, text, &options->constants, &options->job, error) != OK)
        return text_blame(error, "the stored -%s", name);
    initial_file_connect(&options->initial_file, &options->job.flow);
    return OK;
}

// Writes nothing and returns false if the option has no value.
static bool write_setting(const Options *options, const Option *option, const Job *job,
                          FILE *stream) {
    const char *given = database_get(options->database, option).text;
    if (option_is_plain(option) ? !value_is_set(option, job) : !given) return false;
    if (option_is_plain(option))
        value_write(option, job, stream);
    else if (option->type == TYPE_FORMULA)
        fputs(expression_text(options->formulas.compiled[option - OPTIONS]), stream);
    else if (option->type == TYPE_DEFINITIONS)
        definitions_write(&options->constants, stream);
    else
        fputs(given, stream);
    fputc('\0', stream);
    return true;
}

// Fills in the settings but for their texts, which go to `stream`. Returns their count.
static int write_settings(Options *options, const Job *job, FILE *stream) {
    int count = 0;
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (!write_setting(options, option, job, stream)) continue;
        const bool is_whole = option->type == TYPE_WHOLE && !option->count;
        const bool is_real = option->type == TYPE_REAL && !option->count;
        options->settings[count++] =
            (Setting){option->name,        option->role, NULL,
                      is_whole || is_real, is_whole,     options_given(options, option->name)};
    }
    if (!options_given(options, "omega0_file")) return count;
    fprintf(stream, "%016" PRIx64 "%c", options->initial_file.checksum, '\0');
    options->settings[count] =
        (Setting){.name = "omega0_file_checksum", .role = ROLE_PHYSICS, .is_given = true};
    return count + 1;
}

Status options_describe(Options *options, const Job *resolved, Provenance *provenance,
                        Error *error) {
    size_t size;
    free(options->setting_texts);
    options->setting_texts = NULL;
    FILE *stream = open_memstream(&options->setting_texts, &size);
    const int count = stream ? write_settings(options, resolved, stream) : 0;
    if (!stream || fclose(stream) != 0) return fail(error, FAILED, "out of memory for the options");
    const char *text = options->setting_texts;
    for (int i = 0; i < count; i++, text = strchr(text, '\0') + 1)
        options->settings[i].text = text;
    *provenance = (Provenance){options->settings, count};
    return OK;
}
