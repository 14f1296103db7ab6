// Reads options from a command line that is written as one string.
#pragma once

#include "support/input.h"

#include "options/options.h"

// The words are parted by spaces; a '~' stands for a space inside one. NULL if they are refused.
static inline Options *read_line(const char *line, Error *error) {
    char *copy = strdup(line), *argv[64] = {"eddywalk"}, *rest;
    int argc = 1;
    for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        argv[argc++] = word;
        for (char *tilde; (tilde = strchr(word, '~'));)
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

static inline void assert_line_refused(const char *line, const char *words) {
    Error error;
    assert_null(read_line(line, &error));
    assert_refused(line, &error, words);
}

typedef struct {
    char text[4096];
} Listing;

// The settings, as an options file. Destroys the options.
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
