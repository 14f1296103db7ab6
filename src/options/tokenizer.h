// A command line or an options file, cut into words that remember their place.
#pragma once

#include "base/memory.h"
#include "options/table.h"

typedef struct {
    const char *text;
    int line;         // 0 on the command line
    bool starts_line; // and does not continue one that ends in a backslash
    bool is_quoted;
} Word;

// A zeroed Words is empty.
typedef struct {
    const Word *list;
    int count;
    Buffer storage;
} Words;

Status words_from_arguments(int argc, char **argv, Words *words, Error *error);

// Drops comments and quotation marks. The words point into `text`, which is cut up for them.
Status words_from_text(char *text, Words *words, Error *error);

void words_release(Words *words);

// A word read as "-name" or "-name=value", with any kind and number of dashes, or none.
typedef struct {
    char name[64]; // empty if the word has another shape
    bool has_dash;
    const char *value;    // after the '=', or NULL
    const Option *option; // of that name, or NULL
} Heading;

Heading word_heading(const char *word);
