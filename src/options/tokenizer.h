// Splits a command line or an options file into tokens, each with its line number. It handles
// quotation marks, comments and continuation lines. Not collective.
#pragma once

#include "base/memory.h"
#include "options/table.h"

typedef struct {
    const char *text;
    int line;         // 0 on the command line
    bool starts_line; // first on a line that is not a continuation line
    bool is_quoted;
} Token;

// A zeroed list is empty. It owns its tokens but not their text.
typedef struct {
    const Token *list;
    int count;
    Buffer storage;
} TokenList;

Status tokenize_arguments(int argc, char **argv, TokenList *tokens, Error *error);

// Removes comments and quotation marks. The tokens point into `text`, which is modified in place.
Status tokenize_text(char *text, TokenList *tokens, Error *error);

void token_list_release(TokenList *tokens);

// A token interpreted as "-name" or "-name=value", with any kind and number of dashes, or none.
typedef struct {
    char name[64]; // empty if the token does not have that form
    bool has_dash;
    const char *value;    // the text after the '=', or NULL
    const Option *option; // the option of that name, or NULL
} OptionToken;

OptionToken token_as_option(const char *token);
