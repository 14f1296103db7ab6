#include "options/options.h"

#include <inttypes.h>
#include <string.h>

#include "input/text.h"
#include "options/parser.h"
#include "options/random_options.h"
#include "options/value_parser.h"
#include "options/value_writer.h"

struct Options {
    Database *database;
    PathList paths; // of the input files, on rank 0 only
    FlowInputs inputs;
    RandomOptions random;
    Job job;
    Setting settings[OPTION_COUNT + 4]; // the options, three checksums and `random_options`
    char *setting_texts;                // the settings' texts, as consecutive strings
};

bool options_given(const Options *options, const char *name) {
    const Option *option = option_named(name);
    return option && database_get(options->database, option).text;
}

const char *options_text(const Options *options, const char *name) {
    const Option *option = option_named(name);
    const char *given = database_get(options->database, option).text;
    return given ? given : option->default_text;
}

const char *options_input_path(const Options *options, int n) {
    return n < options->paths.count ? options->paths.paths[n] : NULL;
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

Status options_evaluate(Comm *comm, Options *options) {
    TRY(check_required(options, &comm->error));
    return random_options_evaluate(comm, options->database, &options->random, &options->inputs,
                                   &options->job);
}

static Options *options_create(Error *error) {
    Options *options = allocate(error, 1, sizeof *options);
    if (options) options->database = database_create(error);
    if (options && options->database) return options;
    free(options);
    return NULL;
}

Status options_parse(Comm *comm, int argc, char **argv, Options **created) {
    Options *options = *created = options_create(&comm->error);
    if (comm_check_error(comm) != OK || !options) return comm->error.status;
    Warnings *warnings = &options->job.warnings;
    if (comm->rank == 0)
        parse_arguments(argc, argv, options->database, &options->paths, warnings, &comm->error);
    TRY(database_broadcast(comm, options->database));
    MPI_Bcast(warnings, sizeof *warnings, MPI_BYTE, 0, comm->mpi_comm);
    return OK;
}

void options_destroy(Options *options) {
    if (!options) return;
    flow_inputs_release(&options->inputs);
    random_options_release(&options->random);
    database_destroy(options->database);
    path_list_release(&options->paths);
    free(options->setting_texts);
    free(options);
}

Status options_restore(Options *options, const char *name, const char *text, Error *error) {
    const Option *option = option_named(name);
    if (!option || !option_is_in_job(option) || option->role == ROLE_CONTROL) return OK;
    if (option == option_named("fluid") || option == option_named("channel")) return OK;
    if (value_read(option, text, &options->inputs.constants, &options->job, error) != OK)
        return text_prefix_error(error, "the stored -%s", name);
    initial_file_connect(&options->inputs.initial_file, &options->job.flow);
    return OK;
}

// A later definition may have replaced all of an option's names. The first name is nu.
static bool has_names_left(const Options *options, const Option *option) {
    const Definitions *definitions = &options->random.definitions;
    return option->type == TYPE_LAWS ? definitions->law_count > 0
                                     : definitions->count > 1 + definitions->sample_count;
}

// Writes nothing and returns false if the option has no value.
static bool write_setting(const Options *options, const Option *option, const Job *job,
                          FILE *stream) {
    const char *given = database_get(options->database, option).text;
    if (option_is_in_job(option) ? !value_is_set(option, job) : !given) return false;
    if (option_defines_names(option) && !has_names_left(options, option)) return false;
    if (option_is_in_job(option))
        value_write(option, job, stream);
    else if (option->type == TYPE_FORMULA)
        fputs(expression_text(options->inputs.formulas.compiled[option - OPTIONS]), stream);
    else if (option->type == TYPE_SHAPES)
        shapes_write(given, stream);
    else if (option->type == TYPE_DEFINITIONS)
        definitions_write(&options->random.definitions, &options->inputs.constants, stream);
    else if (option->type == TYPE_LAWS)
        definitions_write_laws(&options->random.definitions, stream);
    else
        fputs(given, stream);
    fputc('\0', stream);
    return true;
}

static Setting write_checksum(const char *name, uint64_t checksum, FILE *stream) {
    fprintf(stream, "%016" PRIx64 "%c", checksum, '\0');
    return (Setting){.name = name, .role = ROLE_PHYSICS, .is_given = true};
}

// Fills in the settings except for their texts, which it writes to `stream`. Returns their count.
static int write_settings(Options *options, const Job *job, FILE *stream) {
    int count = 0;
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (option->type == TYPE_REPORT || !write_setting(options, option, job, stream)) continue;
        const bool is_integer = option->type == TYPE_INTEGER && !option->count;
        const bool is_real = option->type == TYPE_REAL && !option->count;
        // A file of shapes is identified by its checksum, so its path may change on a restart.
        const bool names_file =
            option->type == TYPE_SHAPES && options->inputs.shapes.list.has_files;
        options->settings[count++] = (Setting){
            option->name, names_file ? ROLE_CONTROL : option->role, NULL, is_integer || is_real,
            is_integer,   options_given(options, option->name)};
    }
    if (options->inputs.initial_file.option)
        options->settings[count++] = write_checksum(
            options_given(options, "u0_file") ? "u0_file_checksum" : "omega0_file_checksum",
            options->inputs.initial_file.checksum, stream);
    if (options->inputs.shapes.list.has_files)
        options->settings[count++] =
            write_checksum("shapes_checksum", options->inputs.shapes.checksum, stream);
    if (options_given(options, "samples_file"))
        options->settings[count++] =
            write_checksum("samples_checksum", options->random.samples.checksum, stream);
    if (random_options_write(&options->random, stream) && fputc('\0', stream) != EOF)
        options->settings[count++] =
            (Setting){.name = "random_options", .role = ROLE_PHYSICS, .is_given = true};
    return count;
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
    *provenance = (Provenance){options->settings, count, resolved->replica_options};
    return OK;
}
