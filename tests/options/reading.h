// Reads options from a command line that is written as one string.
#pragma once

#include "support/input.h"

#include "options/options.h"

// Spaces separate the arguments, and a '~' stands for a space inside one. Returns NULL if the
// options are refused.
static inline Options *read_line(const char *line, Error *error) {
    char *copy = strdup(line), *argv[64] = {"eddywalk"}, *rest;
    int argc = 1;
    for (char *argument = strtok_r(copy, " ", &rest); argument;
         argument = strtok_r(NULL, " ", &rest)) {
        argv[argc++] = argument;
        for (char *tilde; (tilde = strchr(argument, '~'));)
            *tilde = ' ';
    }
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    Options *options;
    if (options_parse(&comm, argc, argv, &options) == OK && options_request(options) == REQUEST_RUN)
        options_evaluate(&comm, options);
    *error = comm.error;
    free(copy);
    if (error->status == OK) return options;
    options_destroy(options);
    return NULL;
}

static inline Options *read_good_line(const char *line) {
    Error error;
    Options *options = read_line(line, &error);
    assert_accepted(line, &error);
    return options;
}

static inline void assert_line_refused(const char *line, const char *expected) {
    Error error;
    assert_null(read_line(line, &error));
    assert_refused(line, &error, expected);
}

typedef struct {
    char text[4096];
} Listing;

// Returns the settings as the text of an options file. Destroys the options.
static inline Listing list_settings(Options *options) {
    Listing listing = {""};
    Provenance provenance;
    Error error = {0};
    assert_int_equal(options_describe(options, options_job(options), &provenance, &error), OK);
    FILE *stream = fmemopen(listing.text, sizeof listing.text - 1, "w");
    for (int i = 0; i < provenance.count; i++)
        fprintf(stream, "-%s \"%s\"\n", provenance.settings[i].name, provenance.settings[i].text);
    fclose(stream);
    options_destroy(options);
    return listing;
}

static inline void assert_same_settings(const char *line, const char *plain_line) {
    const Listing found = list_settings(read_good_line(line));
    const Listing expected = list_settings(read_good_line(plain_line));
    if (strcmp(found.text, expected.text) != 0)
        fail_msg("<%s> gave\n%sinstead of\n%s", line, found.text, expected.text);
}

#define RUN_WITH_MPI(tests)                                                                        \
    MPI_Init(NULL, NULL);                                                                          \
    const int failures =                                                                           \
        cmocka_run_group_tests(tests, enter_scratch_directory, leave_scratch_directory);           \
    MPI_Finalize();                                                                                \
    return failures
