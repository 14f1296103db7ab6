#include "options/options.h"

#include <inttypes.h>
#include <string.h>

#include "input/text.h"
#include "options/definitions.h"
#include "options/formulas.h"
#include "options/initial_file.h"
#include "options/parser.h"
#include "options/shape_options.h"
#include "options/value_parser.h"
#include "options/value_writer.h"

struct Options {
    Database *database;
    PathList inputs; // on rank 0 only
    Constants constants;
    Formulas formulas;
    InitialFile initial_file;
    ShapeOptions shapes;
    Job job;
    Setting settings[OPTION_COUNT + 2]; // the options and two checksums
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
    return n < options->inputs.count ? options->inputs.paths[n] : NULL;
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

// Converts the options that are stored in the Job: only -box if `box` is set, and else all but
// -box.
static Status read_job_values(Options *options, bool box, Error *error) {
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        const Entry entry = database_get(options->database, option);
        const char *text = entry.text ? entry.text : option->default_text;
        if (!text && option->zero_is_value)
            *(double *)((char *)&options->job + option->offset) = NAN;
        if (!text || !option_is_in_job(option) || (option->type == TYPE_BOX) != box) continue;
        if (value_read(option, text, &options->constants, &options->job, error) != OK)
            return text_prefix_error(error, "%s", entry.label);
    }
    return OK;
}

static Status read_numbers(Options *options, Error *error) {
    TRY(check_required(options, error));
    TRY(definitions_read(options->database, &options->constants, &options->job.warnings, error));
    return read_job_values(options, false, error);
}

// The box and the fields are converted to the solver's frame. That depends on the fluid's side of
// the wall, whose default depends on the shapes, so the shapes are read first.
static Status read_job(Comm *comm, Options *options) {
    Domain *domain = &options->job.flow.domain;
    read_numbers(options, &comm->error);
    TRY(comm_check_error(comm));
    TRY(shape_options_read(comm, options->database, &options->constants, &options->shapes, domain,
                           &options->job.warnings));
    domain_choose_side(domain);
    if (read_job_values(options, true, &comm->error) == OK)
        formulas_read(options->database, &options->constants, &options->formulas, &options->job,
                      &comm->error);
    return comm_check_error(comm);
}

Status options_evaluate(Comm *comm, Options *options) {
    TRY(read_job(comm, options));
    return initial_file_read(comm, options->database, &options->constants, &options->initial_file,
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
        parse_arguments(argc, argv, options->database, &options->inputs, warnings, &comm->error);
    TRY(database_broadcast(comm, options->database));
    MPI_Bcast(warnings, sizeof *warnings, MPI_BYTE, 0, comm->mpi_comm);
    return OK;
}

void options_destroy(Options *options) {
    if (!options) return;
    formulas_release(&options->formulas);
    constants_release(&options->constants);
    initial_file_release(&options->initial_file);
    shape_list_release(&options->shapes.list);
    database_destroy(options->database);
    path_list_release(&options->inputs);
    free(options->setting_texts);
    free(options);
}

Status options_restore(Options *options, const char *name, const char *text, Error *error) {
    const Option *option = option_named(name);
    if (!option || !option_is_in_job(option) || option->role == ROLE_CONTROL) return OK;
    if (option == option_named("fluid") || option == option_named("channel")) return OK;
    if (value_read(option, text, &options->constants, &options->job, error) != OK)
        return text_prefix_error(error, "the stored -%s", name);
    initial_file_connect(&options->initial_file, &options->job.flow);
    return OK;
}

// Writes nothing and returns false if the option has no value.
static bool write_setting(const Options *options, const Option *option, const Job *job,
                          FILE *stream) {
    const char *given = database_get(options->database, option).text;
    if (option_is_in_job(option) ? !value_is_set(option, job) : !given) return false;
    if (option_is_in_job(option))
        value_write(option, job, stream);
    else if (option->type == TYPE_FORMULA)
        fputs(expression_text(options->formulas.compiled[option - OPTIONS]), stream);
    else if (option->type == TYPE_SHAPES)
        shapes_write(given, stream);
    else if (option->type == TYPE_DEFINITIONS)
        definitions_write(&options->constants, stream);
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
        const bool names_file = option->type == TYPE_SHAPES && options->shapes.list.has_files;
        options->settings[count++] = (Setting){
            option->name, names_file ? ROLE_CONTROL : option->role, NULL, is_integer || is_real,
            is_integer,   options_given(options, option->name)};
    }
    if (options->initial_file.option)
        options->settings[count++] = write_checksum(
            options_given(options, "u0_file") ? "u0_file_checksum" : "omega0_file_checksum",
            options->initial_file.checksum, stream);
    if (options->shapes.list.has_files)
        options->settings[count++] =
            write_checksum("shapes_checksum", options->shapes.checksum, stream);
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
    *provenance = (Provenance){.settings = options->settings, .count = count};
    return OK;
}
