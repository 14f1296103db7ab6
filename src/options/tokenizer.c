#include "options/tokenizer.h"

#include <ctype.h>
#include <string.h>

#include "input/text.h"

static const char BLANKS[] = " \t\f\v";

static Status append(TokenList *tokens, Token token, Error *error) {
    Token *list = buffer_reserve(error, &tokens->storage, tokens->count + 1, sizeof token);
    if (!list) return error->status;
    list[tokens->count++] = token;
    tokens->list = list;
    return OK;
}

void token_list_release(TokenList *tokens) {
    buffer_release(&tokens->storage);
    *tokens = (TokenList){0};
}

Status tokenize_arguments(int argc, char **argv, TokenList *tokens, Error *error) {
    for (int i = 1; i < argc; i++)
        TRY(append(tokens, (Token){.text = argv[i]}, error));
    return OK;
}

OptionToken token_as_option(const char *token) {
    OptionToken as_option = {0};
    char normalised[sizeof as_option.name] = "";
    size_t length = 0;
    while (length < sizeof normalised && token[length] && token[length] != '=')
        length++;
    if (length >= sizeof normalised) return as_option;
    memcpy(normalised, token, length);
    text_normalise(normalised);
    const char *name = text_trim(normalised);
    as_option.has_dash = *name == '-';
    name += strspn(name, "-");
    if (!isalpha((unsigned char)*name)) return as_option;
    for (const char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !text_is_any(*c, "_-")) return as_option;
    memcpy(as_option.name, name, strlen(name));
    as_option.value = token[length] ? token + length + 1 : NULL;
    as_option.option = option_named(strcmp(name, "h") == 0 ? "help" : name);
    return as_option;
}

// Returns the byte length of the straight or curly quotation mark that starts `text`, or 0.
static size_t quote_length(const char *text, bool is_double) {
    static const char *const QUOTES[2][4] = {{"'", "‘", "’", "‚"}, {"\"", "“", "”", "„"}};
    for (int i = 0; i < COUNT_OF(QUOTES[0]); i++)
        if (strncmp(text, QUOTES[is_double][i], strlen(QUOTES[is_double][i])) == 0)
            return strlen(QUOTES[is_double][i]);
    return 0;
}

// Copies the text between the quotation marks at `*in` to `*out`, and advances both.
static Status unquote(char **in, char **out, Error *error) {
    const bool is_double = quote_length(*in, true) > 0;
    for (*in += quote_length(*in, is_double); !quote_length(*in, is_double);) {
        if (!**in) return fail(error, BAD_INPUT, "a closing quotation mark is missing");
        *(*out)++ = *(*in)++;
    }
    *in += quote_length(*in, is_double);
    return OK;
}

// Terminates the token at `*rest` and moves `*rest` past it. A '#' starts a comment, unless it is
// inside a path. A quotation mark counts only where a value can start, so an apostrophe is kept.
static Status read_token(char **rest, bool is_path, Token *token, Error *error) {
    char *in = *rest, *out = *rest;
    token->text = out;
    while (*in && !text_is_any(*in, BLANKS) && (*in != '#' || is_path)) {
        const bool may_open = out == token->text || out[-1] == '=';
        if (may_open && (quote_length(in, true) || quote_length(in, false))) {
            token->is_quoted = out == token->text;
            TRY(unquote(&in, &out, error));
        } else {
            *out++ = *in++;
        }
    }
    *rest = text_is_any(*in, BLANKS) ? in + 1 : in + strlen(in);
    *out = '\0';
    return OK;
}

// `token` carries the line number and the continuation state from one line to the next.
static Status tokenize_line(char *line, Token *token, TokenList *tokens, Error *error) {
    bool is_path = false;
    while (*(line += strspn(line, BLANKS)) && *line != '#') {
        const OptionToken as_option = token_as_option(line);
        is_path |= as_option.option && option_takes_path(as_option.option);
        token->is_quoted = false;
        TRY(read_token(&line, is_path, token, error));
        if (!token->is_quoted && strcmp(token->text, "\\") == 0) return OK;
        TRY(append(tokens, *token, error));
        token->starts_line = false;
        const Option *option = token_as_option(token->text).option;
        if (option) is_path = option_takes_path(option);
    }
    token->starts_line = true;
    return OK;
}

Status tokenize_text(char *text, TokenList *tokens, Error *error) {
    Token token = {.starts_line = true};
    for (char *line = text, *next; line; line = next) {
        next = strchr(line, '\n');
        if (next) *next++ = '\0';
        token.line++;
        if (text_is_any(line[strspn(line, BLANKS)], "%!")) continue; // PETSc's other comment signs
        if (tokenize_line(line, &token, tokens, error) != OK)
            return text_prefix_error(error, "line %d", token.line);
    }
    return OK;
}
