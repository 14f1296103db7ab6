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
    int given_in[OPTION_COUNT]; // the number of the source that gave each option
    int files, depth;
    bool paths_only; // set by the first error, -help or -version
    PathList *inputs;
    Warnings *warnings;
    Error *error;       // of the option that is being read
    Error *first_error; // the caller's
} Scan;

// The command line or one file.
typedef struct {
    Scan *scan;
    const char *path; // NULL for the command line
    int number;
    Words words;
    int next;
} Origin;

typedef struct {
    char text[512];
} Label;

static Status scan_file(Scan *scan, const char *path, const char *label, bool is_yaml);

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
static void defer_error(Scan *scan) {
    if (scan->error->status == OK) return;
    if (!scan->paths_only) *scan->first_error = *scan->error;
    scan->paths_only = true;
    *scan->error = (Error){0};
}

static Label label_of(const Origin *origin, const char *dash, const char *name, int line) {
    Label label;
    const char *format = !origin->path ? "%s%.80s"
                         : line        ? "%s%.80s (%.400s, line %d)"
                                       : "%s%.80s (%.400s)";
    snprintf(label.text, sizeof label.text, format, dash, name, origin->path, line);
    return label;
}

// Another form of the same quantity gives way if it came from elsewhere.
static Status displace_rivals(Origin *origin, const Option *option, const char *label) {
    Scan *scan = origin->scan;
    if (option->type == TYPE_SELECTOR) return OK; // it gives nothing by itself
    for (int i = 0; i < OPTION_COUNT; i++) {
        const char *quantity = option_conflict(option, &OPTIONS[i]);
        if (!quantity || !database_get(scan->database, &OPTIONS[i]).text) continue;
        if (scan->given_in[i] == origin->number)
            return fail(scan->error, BAD_INPUT, "%s: -%s gives %s already; keep only one of them",
                        label, OPTIONS[i].name, quantity);
        database_remove(scan->database, &OPTIONS[i]);
    }
    return OK;
}

// A file that another names is looked for beside it first, so that a case runs from anywhere.
static const char *locate(const Origin *origin, const char *path, char beside[PATH_MAX]) {
    const char *slash = origin->path && *path != '/' ? strrchr(origin->path, '/') : NULL;
    if (!slash) return path;
    const int length =
        snprintf(beside, PATH_MAX, "%.*s/%s", (int)(slash - origin->path), origin->path, path);
    return length < PATH_MAX && access(beside, F_OK) == 0 ? beside : path;
}

// The files that shapes name are looked for as above. A second -body may have been meant to add
// one.
static Status accept_shapes(Origin *origin, const Option *option, Entry entry) {
    Scan *scan = origin->scan;
    const char *slash = origin->path ? strrchr(origin->path, '/') : NULL;
    char folder[PATH_MAX], *text = NULL;
    size_t size;
    snprintf(folder, sizeof folder, "%.*s", slash ? (int)(slash + 1 - origin->path) : 0,
             slash ? origin->path : "");
    FILE *stream = open_memstream(&text, &size);
    if (option == option_named("body") && database_get(scan->database, option).text &&
        scan->given_in[option - OPTIONS] == origin->number)
        warnings_add(
            scan->warnings,
            "%.200s replaces an earlier one; for several bodies write -body 'SHAPE; SHAPE'",
            entry.label);
    if (stream) shapes_relocate(entry.text, folder, stream);
    if (!stream || fclose(stream) != 0)
        fail(scan->error, FAILED, "out of memory for the options");
    else
        database_put(scan->database, option, (Entry){text, entry.label}, scan->error);
    scan->given_in[option - OPTIONS] = origin->number;
    free(text);
    return scan->error->status;
}

static Status accept(Origin *origin, const Option *option, const char *text, int line) {
    Scan *scan = origin->scan;
    if (scan->paths_only && !option_takes_path(option)) return OK;
    const Label label = label_of(origin, "-", option->name, line);
    char beside[PATH_MAX];
    if (!*text && option->type != TYPE_FLAG && option->type != TYPE_REQUEST)
        return fail(scan->error, BAD_INPUT, "%s: a value is missing; write -%s %s", label.text,
                    option->name, option->argument ? option->argument : "CHOICE");
    if (option_takes_input_path(option)) {
        text = locate(origin, text, beside);
        TRY(path_list_append(scan->inputs, text, scan->error));
    }
    if (option->type == TYPE_OPTIONS_FILE || option->type == TYPE_YAML_FILE)
        return scan_file(scan, text, label.text, option->type == TYPE_YAML_FILE);
    if (option->type == TYPE_SHAPES)
        return accept_shapes(origin, option, (Entry){text, label.text});
    TRY(displace_rivals(origin, option, label.text));
    scan->given_in[option - OPTIONS] = origin->number;
    TRY(database_put(scan->database, option, (Entry){text, label.text}, scan->error));
    scan->paths_only |= option->type == TYPE_REQUEST;
    return OK;
}

static Status refuse_unknown(const Origin *origin, const char *name, int line) {
    return fail(origin->scan->error, BAD_INPUT,
                "%s: unknown option; did you mean -%s? (-help lists them)",
                label_of(origin, "-", name, line).text, option_nearest(name)->name);
}

static Status refuse_stray(const Origin *origin, const Word *word, const Option *previous) {
    const Heading heading = word_heading(word->text);
    const Label label = label_of(origin, "", *word->text ? word->text : "''", word->line);
    Error *error = origin->scan->error;
    if (*heading.name && (heading.has_dash || word->starts_line))
        return refuse_unknown(origin, heading.name, word->line);
    if (heading.option)
        return fail(error, BAD_INPUT, "%s: an option starts with a dash; write -%s", label.text,
                    heading.option->name);
    if (!origin->path && (access(word->text, F_OK) == 0 || strstr(word->text, ".opts")))
        return fail(error, BAD_INPUT,
                    "%s: belongs to no option; write -options_file before a file of options, and "
                    "quote a formula that has a * in it",
                    label.text);
    if (previous && !word->starts_line)
        return fail(error, BAD_INPUT, "%s: stray text after -%s; quote a value that has spaces",
                    label.text, previous->name);
    return fail(error, BAD_INPUT, "%s: belongs to no option; write -name value, or # for a comment",
                label.text);
}

// The next word, unless it is one of the options.
static const Word *peek_value(const Origin *origin) {
    if (origin->next == origin->words.count) return NULL;
    const Word *word = &origin->words.list[origin->next];
    const Heading heading = word_heading(word->text);
    const bool is_option = heading.has_dash && heading.option && strcmp(heading.name, "h") != 0;
    return is_option && !word->is_quoted ? NULL : word;
}

static bool is_arithmetic(const Option *option) {
    return option->argument && !option_takes_path(option);
}

static bool is_conjunction(const char *word) {
    return strcasecmp(word, "and") == 0 || strcasecmp(word, "or") == 0;
}

// Whether `word` goes on with the formula or list in `value`, which spaces have cut up.
static bool continues(const char *value, const Word *word) {
    char last[16];
    snprintf(last, sizeof last, "%s", value + max(0, (int64_t)strlen(value) - 8));
    text_normalise(last);
    if (*last && text_is_any(last[strlen(last) - 1], "+-*/^([{,;<>=?:&|")) return true;
    if (strchr(last, ' ') && is_conjunction(strrchr(last, ' ') + 1)) return true;
    if (word->starts_line || strstr(word->text, ".opts")) return false;
    const Heading heading = word_heading(word->text);
    if (!*heading.name) return !isalpha((unsigned char)*word->text) && *word->text;
    return name_is_reserved(heading.name) || is_conjunction(heading.name);
}

// The first word of a value, after any '='; "" if there is none.
static const char *take_first(Origin *origin, const Option *option, const char *attached) {
    const Word *word = peek_value(origin);
    // The shell has taken any quotation marks off, so there a path may begin with '='.
    const bool is_path =
        word && !origin->path && option_takes_path(option) && word->text[0] && word->text[1];
    if (!attached && word && !word->starts_line && !word->is_quoted && *word->text == '=' &&
        !is_path) {
        attached = word->text + 1;
        origin->next++;
        word = peek_value(origin);
    }
    if (attached && *attached) return attached;
    if (!word || word->starts_line) return "";
    // Only a formula can start with a minus and a letter; anything else is a mistyped option.
    const Heading heading = word_heading(word->text);
    if (!is_arithmetic(option) && !word->is_quoted && heading.has_dash && *heading.name) return "";
    origin->next++;
    return word->text;
}

static Status scan_option(Origin *origin, const Heading *heading, int line) {
    const Option *option = heading->option;

    const char *first = take_first(origin, option, heading->value);
    if (!is_arithmetic(option) || !*first) return accept(origin, option, first, line);
    char value[MAX_EXPRESSION_LENGTH + 1];
    size_t length = (size_t)snprintf(value, sizeof value, "%s", first);
    for (const Word *word; length < sizeof value && (word = peek_value(origin)); origin->next++) {
        if (!continues(value, word)) break;
        length += (size_t)snprintf(value + length, sizeof value - length, " %s", word->text);
    }
    if (length < sizeof value) return accept(origin, option, value, line);
    return fail(origin->scan->error, BAD_INPUT, "%s: longer than the limit of %d characters",
                label_of(origin, "-", option->name, line).text, MAX_EXPRESSION_LENGTH);
}

static void scan_words(Origin *origin) {
    const Option *previous = NULL;
    while (origin->next < origin->words.count) {
        const Word *word = &origin->words.list[origin->next++];
        const Heading heading = word_heading(word->text);
        if (heading.option && (heading.has_dash || word->starts_line))
            scan_option(origin, &heading, word->line);
        else if (!origin->scan->paths_only)
            refuse_stray(origin, word, previous);
        defer_error(origin->scan);
        previous = heading.option;
    }
}

static Status accept_yaml(Origin *origin, const char *name, const char *value) {
    const Option *option = option_named(name);
    if (!option) return refuse_unknown(origin, name, 0);
    if (option->type != TYPE_OPTIONS_FILE && option->type != TYPE_YAML_FILE)
        return accept(origin, option, value, 0);
    return fail(origin->scan->error, BAD_INPUT,
                "%s: YAML has no order to override in; name that file on the command line",
                label_of(origin, "-", name, 0).text);
}

static void visit_yaml(const char *name, const char *value, void *context) {
    Origin *origin = context;
    accept_yaml(origin, name, value);
    defer_error(origin->scan);
}

static Status scan_text(Origin *origin, char *text, bool is_yaml) {
    Error *error = origin->scan->error;
    if (is_yaml) return yaml_visit(origin->path, text, visit_yaml, origin, error);
    if (words_from_text(text, &origin->words, error) == OK) scan_words(origin);
    return text_prefix_error(error, "%s", origin->path);
}

static Status scan_file(Scan *scan, const char *path, const char *label, bool is_yaml) {
    if (scan->depth == DEEPEST_NESTING || scan->files == MAX_OPTIONS_FILES)
        return fail(scan->error, BAD_INPUT,
                    "%s: more than %d options files, or nested more than %d deep; does %s name "
                    "itself?",
                    label, MAX_OPTIONS_FILES, DEEPEST_NESTING, path);
    char *text;
    if (text_read(path, MAX_OPTIONS_FILE_BYTES, &text, scan->error) != OK)
        return text_prefix_error(scan->error, "%s", label);
    Origin origin = {.scan = scan, .path = path, .number = ++scan->files};
    scan->depth++;
    scan_text(&origin, text, is_yaml);
    scan->depth--;
    words_release(&origin.words);
    free(text);
    return scan->error->status;
}

Status scan_arguments(int argc, char **argv, Database *database, PathList *inputs,
                      Warnings *warnings, Error *error) {
    Scan scan = {.database = database,
                 .inputs = inputs,
                 .warnings = warnings,
                 .error = &(Error){0},
                 .first_error = error};
    Origin origin = {.scan = &scan};
    if (words_from_arguments(argc, argv, &origin.words, error) == OK) scan_words(&origin);
    words_release(&origin.words);
    return error->status;
}
