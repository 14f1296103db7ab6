// What the tests of input share: assertions, scratch files and damaged text.
#pragma once

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/unit.h"

static inline void assert_accepted(const char *input, const Error *error) {
    if (error->status != OK) fail_msg("<%s> was refused: %s", input, error->message);
}

static inline void assert_refused(const char *input, const Error *error, const char *words) {
    if (error->status != BAD_INPUT || !strstr(error->message, words))
        fail_msg("<%s> gave <%s>, not <%s>", input, error->message, words);
}

static inline void write_text(const char *path, const char *text) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

// A cmocka set-up and tear-down. Tests leave in it only files whose names are single letters.
static inline int enter_scratch_directory(void **state) {
    char name[] = "eddywalk-test-XXXXXX";
    if (!mkdtemp(name)) return -1;
    *state = strdup(name);
    return chdir(name);
}

static inline int leave_scratch_directory(void **state) {
    for (char name[] = "a"; *name <= 'z'; ++*name)
        remove(name);
    const int failed = chdir("..") || rmdir(*state);
    free(*state);
    return failed;
}

// A seeded draw from [0, n).
static inline size_t draw_below(uint64_t *seed, size_t n) {
    *seed = *seed * UINT64_C(6364136223846793005) + 1;
    return (size_t)(*seed >> 33) % n;
}

// Copies `sample` with a few pieces dropped, repeated or put in. `text` has 256 bytes more room.
static inline void mangle(const char *sample, uint64_t *seed, char *text) {
    static const char *const PIECES[] = {
        " ", "\n", "\t", ",", ";",  "\"", "'",     "#",    "=",        "-",   "−",  "“",    "\\",
        "(", ")",  ".",  "e", "**", "?",  "1e999", "\xff", "\xe2\x80", "nan", "\r", " -nu", "0"};
    memcpy(text, sample, strlen(sample) + 1);
    for (size_t edits = 1 + draw_below(seed, 4); edits > 0; edits--) {
        char *place = text + draw_below(seed, strlen(text) + 1);
        const char *piece = PIECES[draw_below(seed, COUNT_OF(PIECES))];
        const size_t span = strnlen(place, draw_below(seed, 12)), added = strlen(piece);
        switch (draw_below(seed, 3)) {
        case 0:
            memmove(place, place + span, strlen(place + span) + 1);
            break;
        case 1:
            memmove(place + span, place, strlen(place) + 1);
            break;
        default:
            memmove(place + added, place, strlen(place) + 1);
            for (size_t i = 0; i < added; i++)
                place[i] = piece[i];
        }
    }
}
