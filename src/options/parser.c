#include "options/parser.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "input/formula/expression.h"
#include "input/text.h"
#include "options/shape_parser.h"
#include "options/tokenizer.h"
#include "options/yaml.h"

typedef struct {
    Database *database;
    int given_in[OPTION_COUNT]; // the number of the TokenStream that gave each option
    int files, depth;           // the options files read so far, and their current nesting
    bool paths_only;            // set by the first error, -help or -version
    PathList *inputs;
    Warnings *warnings;
    Error *error;       // the error of the option that is being read
    Error *first_error; // the error that the caller receives
} Parser;

// The tokens of the command line or of one options file.
typedef struct {
    Parser *parser;
    const char *path; // NULL for the command line
    int number;       // 0 for the command line; the files count from 1
    TokenList tokens;
    int next;
} TokenStream;

// Names an option and its location in a message, as in "-nu (case.opts, line 3)".
typedef struct {
    char text[512];
} Label;

static Status parse_file(Parser *parser, const char *path, const char *label, bool is_yaml);

void path_list_release(PathList *list) {
    for (int i = 0; i < list->count; i++)
        free(list->paths[i]);
    free(list->paths);
    *list = (PathList){0};
}

static Status path_list_append(PathList *list, const char *path, Error *error) {
    if (reallocate(error, &list->paths, list->count + 1, sizeof *list->paths))
        list->paths[list->count++] = text_copy(path, error);
    if (list->count > 0 && !list->paths[list->count - 1]) list->count--;
    return error->status;
}

// Hands the first error to the caller and discards later ones, so that parsing can continue.
static void defer_error(Parser *parser) {
    if (parser->error->status == OK) return;
    if (!parser->paths_only) *parser->first_error = *parser->error;
    parser->paths_only = true;
    *parser->error = (Error){0};
}

static Label label_of(const TokenStream *input, const char *dash, const char *name, int line) {
    Label label;
    const char *format = !input->path ? "%s%.80s"
                         : line       ? "%s%.80s (%.400s, line %d)"
                                      : "%s%.80s (%.400s)";
    snprintf(label.text, sizeof label.text, format, dash, name, input->path, line);
    return label;
}

// Removes the options that are mutually exclusive with this one if another file or the command line
// gave them. Such a conflict within one of those is an error.
static Status remove_conflicting(TokenStream *input, const Option *option, const char *label) {
    Parser *parser = input->parser;
    // A selector alone does not give the initial state.
    if (option->type == TYPE_SELECTOR) return OK;
    for (int i = 0; i < OPTION_COUNT; i++) {
        const char *quantity = option_conflict(option, &OPTIONS[i]);
        if (!quantity || !database_get(parser->database, &OPTIONS[i]).text) continue;
        if (parser->given_in[i] == input->number)
            return fail(parser->error, BAD_INPUT, "%s: -%s gives %s already; keep only one of them",
                        label, OPTIONS[i].name, quantity);
        database_remove(parser->database, &OPTIONS[i]);
    }
    return OK;
}

// A relative path in an options file is looked up in that file's folder first, so that a case runs
// from any working directory.
static const char *resolve_path(const TokenStream *input, const char *path, char beside[PATH_MAX]) {
    const char *slash = input->path && *path != '/' ? strrchr(input->path, '/') : NULL;
    if (!slash) return path;
    const int length =
        snprintf(beside, PATH_MAX, "%.*s/%s", (int)(slash - input->path), input->path, path);
    return length < PATH_MAX && access(beside, F_OK) == 0 ? beside : path;
}

// Resolves the paths in the shapes as resolve_path() does. Warns of a repeated -body, which may
// have been meant to add a body.
static Status store_shapes(TokenStream *input, const Option *option, Entry entry) {
    Parser *parser = input->parser;
    const char *slash = input->path ? strrchr(input->path, '/') : NULL;
    char folder[PATH_MAX], *text = NULL;
    size_t size;
    snprintf(folder, sizeof folder, "%.*s", slash ? (int)(slash + 1 - input->path) : 0,
             slash ? input->path : "");
    FILE *stream = open_memstream(&text, &size);
    if (option == option_named("body") && database_get(parser->database, option).text &&
        parser->given_in[option - OPTIONS] == input->number)
        warnings_add(
            parser->warnings,
            "%.200s replaces an earlier one; for several bodies write -body 'SHAPE; SHAPE'",
            entry.label);
    if (stream) shapes_relocate(entry.text, folder, stream);
    if (!stream || fclose(stream) != 0)
        fail(parser->error, FAILED, "out of memory for the options");
    else
        database_put(parser->database, option, (Entry){text, entry.label}, parser->error);
    parser->given_in[option - OPTIONS] = input->number;
    free(text);
    return parser->error->status;
}

static Status store_option(TokenStream *input, const Option *option, const char *text, int line) {
    Parser *parser = input->parser;
    if (parser->paths_only && !option_takes_path(option)) return OK;
    const Label label = label_of(input, "-", option->name, line);
    char beside[PATH_MAX];
    if (!*text && option->type != TYPE_FLAG && option->type != TYPE_REQUEST)
        return fail(parser->error, BAD_INPUT, "%s: a value is missing; write -%s %s", label.text,
                    option->name, option->argument ? option->argument : "CHOICE");
    if (option_takes_input_path(option)) {
        text = resolve_path(input, text, beside);
        TRY(path_list_append(parser->inputs, text, parser->error));
    }
    if (option->type == TYPE_OPTIONS_FILE || option->type == TYPE_YAML_FILE)
        return parse_file(parser, text, label.text, option->type == TYPE_YAML_FILE);
    if (option->type == TYPE_SHAPES) return store_shapes(input, option, (Entry){text, label.text});
    TRY(remove_conflicting(input, option, label.text));
    parser->given_in[option - OPTIONS] = input->number;
    TRY(database_put(parser->database, option, (Entry){text, label.text}, parser->error));
    parser->paths_only |= option->type == TYPE_REQUEST;
    return OK;
}

static Status refuse_unknown(const TokenStream *input, const char *name, int line) {
    const Label label = label_of(input, "-", name, line);
    const Option *nearest = option_nearest(name);
    Error *error = input->parser->error;
    if (!nearest) return fail(error, BAD_INPUT, "%s: unknown option; -help lists them", label.text);
    return fail(error, BAD_INPUT, "%s: unknown option; did you mean -%s? (-help lists them)",
                label.text, nearest->name);
}

static Status refuse_stray_token(const TokenStream *input, const Token *token,
                                 const Option *previous) {
    const OptionToken as_option = token_as_option(token->text);
    const Label label = label_of(input, "", *token->text ? token->text : "''", token->line);
    Error *error = input->parser->error;
    if (*as_option.name && (as_option.has_dash || token->starts_line))
        return refuse_unknown(input, as_option.name, token->line);
    if (as_option.option)
        return fail(error, BAD_INPUT, "%s: an option starts with a dash; write -%s", label.text,
                    as_option.option->name);
    if (!input->path && (access(token->text, F_OK) == 0 || strstr(token->text, ".opts")))
        return fail(error, BAD_INPUT,
                    "%s: belongs to no option; write -options_file before a file of options, and "
                    "quote a formula that has a * in it",
                    label.text);
    if (previous && !token->starts_line)
        return fail(error, BAD_INPUT, "%s: stray text after -%s; quote a value that has spaces",
                    label.text, previous->name);
    return fail(error, BAD_INPUT, "%s: belongs to no option; write -name value, or # for a comment",
                label.text);
}

// Returns the next token, or NULL if there is none or it is an option. -h may be a formula.
static const Token *peek_value(const TokenStream *input) {
    if (input->next == input->tokens.count) return NULL;
    const Token *token = &input->tokens.list[input->next];
    const OptionToken as_option = token_as_option(token->text);
    const bool is_option =
        as_option.has_dash && as_option.option && strcmp(as_option.name, "h") != 0;
    return is_option && !token->is_quoted ? NULL : token;
}

static bool accepts_formula(const Option *option) {
    return option->argument && !option_takes_path(option);
}

static bool is_conjunction(const char *token) {
    return strcasecmp(token, "and") == 0 || strcasecmp(token, "or") == 0;
}

// Whether `token` continues the formula or list in `value`, which was written with spaces.
static bool continues_value(const char *value, const Token *token) {
    char last[16];
    snprintf(last, sizeof last, "%s", value + max(0, (int64_t)strlen(value) - 8));
    text_normalise(last);
    if (*last && text_is_any(last[strlen(last) - 1], "+-*/^([{,;<>=?:&|")) return true;
    if (strchr(last, ' ') && is_conjunction(strrchr(last, ' ') + 1)) return true;
    if (token->starts_line || strstr(token->text, ".opts")) return false;
    const OptionToken as_option = token_as_option(token->text);
    if (!*as_option.name) return !isalpha((unsigned char)*token->text) && *token->text;
    return name_is_reserved(as_option.name) || is_conjunction(as_option.name);
}

// Consumes and returns the first token of a value, after any '='. Returns "" if there is none.
static const char *take_first_value_token(TokenStream *input, const Option *option,
                                          const char *attached) {
    const Token *token = peek_value(input);
    // The shell has removed any quotation marks, so on the command line a path may begin with '='.
    const bool is_path =
        token && !input->path && option_takes_path(option) && token->text[0] && token->text[1];
    if (!attached && token && !token->starts_line && !token->is_quoted && *token->text == '=' &&
        !is_path) {
        attached = token->text + 1;
        input->next++;
        token = peek_value(input);
    }
    if (attached && *attached) return attached;
    if (!token || token->starts_line) return "";
    // Only a formula can start with a minus and a letter; anything else is a mistyped option.
    const OptionToken as_option = token_as_option(token->text);
    if (!accepts_formula(option) && !token->is_quoted && as_option.has_dash && *as_option.name)
        return "";
    input->next++;
    return token->text;
}

static Status parse_option(TokenStream *input, const OptionToken *as_option, int line) {
    const Option *option = as_option->option;

    const char *first = take_first_value_token(input, option, as_option->value);
    if (!accepts_formula(option) || !*first) return store_option(input, option, first, line);
    char value[MAX_EXPRESSION_LENGTH + 1];
    size_t length = (size_t)snprintf(value, sizeof value, "%s", first);
    for (const Token *token; length < sizeof value && (token = peek_value(input)); input->next++) {
        if (!continues_value(value, token)) break;
        length += (size_t)snprintf(value + length, sizeof value - length, " %s", token->text);
    }
    if (length < sizeof value) return store_option(input, option, value, line);
    return fail(input->parser->error, BAD_INPUT, "%s: longer than the limit of %d characters",
                label_of(input, "-", option->name, line).text, MAX_EXPRESSION_LENGTH);
}

static void parse_tokens(TokenStream *input) {
    const Option *previous = NULL;
    while (input->next < input->tokens.count) {
        const Token *token = &input->tokens.list[input->next++];
        const OptionToken as_option = token_as_option(token->text);
        if (as_option.option && (as_option.has_dash || token->starts_line))
            parse_option(input, &as_option, token->line);
        else if (!input->parser->paths_only)
            refuse_stray_token(input, token, previous);
        defer_error(input->parser);
        previous = as_option.option;
    }
}

static Status store_yaml_pair(TokenStream *input, const char *name, const char *value) {
    const Option *option = option_named(name);
    if (!option) return refuse_unknown(input, name, 0);
    if (option->type != TYPE_OPTIONS_FILE && option->type != TYPE_YAML_FILE)
        return store_option(input, option, value, 0);
    return fail(input->parser->error, BAD_INPUT,
                "%s: YAML has no order to override in; name that file on the command line",
                label_of(input, "-", name, 0).text);
}

static void visit_yaml(const char *name, const char *value, void *context) {
    TokenStream *input = context;
    store_yaml_pair(input, name, value);
    defer_error(input->parser);
}

static Status parse_text(TokenStream *input, char *text, bool is_yaml) {
    Error *error = input->parser->error;
    if (is_yaml) return yaml_visit(input->path, text, visit_yaml, input, error);
    if (tokenize_text(text, &input->tokens, error) == OK) parse_tokens(input);
    return text_prefix_error(error, "%s", input->path);
}

static Status parse_file(Parser *parser, const char *path, const char *label, bool is_yaml) {
    if (parser->depth == MAX_OPTIONS_FILE_DEPTH || parser->files == MAX_OPTIONS_FILES)
        return fail(parser->error, BAD_INPUT,
                    "%s: more than %d options files, or nested more than %d deep; does %s name "
                    "itself?",
                    label, MAX_OPTIONS_FILES, MAX_OPTIONS_FILE_DEPTH, path);
    char *text;
    if (text_read(path, MAX_OPTIONS_FILE_BYTES, &text, parser->error) != OK)
        return text_prefix_error(parser->error, "%s", label);
    TokenStream input = {.parser = parser, .path = path, .number = ++parser->files};
    parser->depth++;
    parse_text(&input, text, is_yaml);
    parser->depth--;
    token_list_release(&input.tokens);
    free(text);
    return parser->error->status;
}

Status parse_arguments(int argc, char **argv, Database *database, PathList *inputs,
                       Warnings *warnings, Error *error) {
    Parser parser = {.database = database,
                     .inputs = inputs,
                     .warnings = warnings,
                     .error = &(Error){0},
                     .first_error = error};
    TokenStream input = {.parser = &parser};
    if (tokenize_arguments(argc, argv, &input.tokens, error) == OK) parse_tokens(&input);
    token_list_release(&input.tokens);
    return error->status;
}
