#include "options/definitions.h"

#include <string.h>
#include <strings.h>

#include "input/text.h"
#include "options/value_parser.h"
#include "options/value_writer.h"

typedef struct {
    const char *name, *formula, *label;
    bool is_known;
} Definition;

typedef struct {
    Definition list[MAX_CONSTANTS];
    int count;
    char *texts[MAX_CONSTANTS]; // one for each -define; the list points into them
} Definitions;

static Status check_name(const char *name, Error *error) {
    const size_t length = name_length(name);
    if (length == 0 || name[length] || length > LONGEST_NAME)
        return fail(error, BAD_INPUT,
                    "'%.80s' is not a name; use a letter, then up to %d letters, digits or _", name,
                    LONGEST_NAME - 1);
    if (strcmp(name, "nu") == 0) return fail(error, BAD_INPUT, "nu is set by -nu");
    if (!name_is_reserved(name)) return OK;
    return fail(error, BAD_INPUT, "%s has a meaning already; choose another name", name);
}

static Status add_item(Definitions *all, char *item, const char *label, Error *error) {
    char *equals = strchr(item, '=');
    if (!equals)
        return fail(error, BAD_INPUT, "'%.80s' is not NAME=VALUE; write decimals with a point",
                    item);
    *equals = '\0';
    const char *name = text_trim(item);
    TRY(check_name(name, error));
    int i = 0;
    while (i < all->count && strcmp(all->list[i].name, name) != 0)
        i++;
    if (i == MAX_CONSTANTS)
        return fail(error, BAD_INPUT, "more than the limit of %d names", MAX_CONSTANTS - 1);
    all->list[i] = (Definition){name, text_trim(equals + 1), label, false};
    all->count += i == all->count;
    return OK;
}

static Status collect(const Database *database, Definitions *all, Error *error) {
    Entry entry = database_get(database, option_named("nu"));
    all->list[all->count++] = (Definition){"nu", entry.text, entry.label, false};
    const Option *define = option_named("define");
    for (int turn = 0; (entry = database_get_nth(database, define, turn)).text; turn++) {
        char *rest = all->texts[turn] = text_copy(entry.text, error);
        if (!rest) return error->status;
        text_normalise(rest);
        while (rest)
            if (add_item(all, value_next_item(&rest), entry.label, error) != OK)
                return text_prefix_error(error, "%s", entry.label);
    }
    return OK;
}

static bool mentions(const char *formula, const char *name) {
    for (size_t length; *formula; formula += length) {
        length = name_length(formula);
        if (length == strlen(name) && strncmp(formula, name, length) == 0) return true;
        if (length == 0) length = (size_t)max(1, (int64_t)text_number_length(formula));
    }
    return false;
}

// A definition that this one needs and that has no value yet; NULL if there is none.
static Definition *awaited_by(Definitions *all, const Definition *definition) {
    for (Definition *other = all->list; other < all->list + all->count; other++)
        if (!other->is_known && mentions(definition->formula, other->name)) return other;
    return NULL;
}

// A name stands for a number, or else for its formula. nu is a number.
static Status evaluate(const Definition *definition, const Constants *constants, Constant *constant,
                       Error *error) {
    Expression *formula = NULL;
    Error as_formula = {0}, as_number = {0};
    if (value_read_number(definition->formula, constants, &constant->value, &as_number) == OK)
        return OK;
    if (strcmp(definition->name, "nu") != 0)
        expression_create(definition->formula, USES_ALL, constants, &formula, &as_formula);
    constant->uses = expression_uses(formula);
    if (constant->uses)
        constant->formula = text_copy(expression_text(formula), error);
    else
        *error = as_formula.status != OK ? as_formula : as_number;
    expression_destroy(formula);
    return error->status;
}

// Evaluates the first definition that `wanted` waits for, or `wanted` itself.
static Status evaluate_towards(Definitions *all, Definition *wanted, Constants *constants,
                               Error *error) {
    int steps = 0;
    for (Definition *awaited; (awaited = awaited_by(all, wanted)); wanted = awaited)
        if (++steps > all->count)
            return fail(error, BAD_INPUT, "%s: %s is defined through itself; give it a number",
                        wanted->label, wanted->name);
    Constant *constant = &constants->list[constants->count];
    if (evaluate(wanted, constants, constant, error) != OK)
        return text_prefix_error(error, "%s", wanted->label);
    snprintf(constant->name, sizeof constant->name, "%s", wanted->name);
    constants->count++;
    wanted->is_known = true;
    return OK;
}

static bool is_used(const Database *database, const Definitions *all, const char *name) {
    for (const Definition *other = all->list; other < all->list + all->count; other++)
        if (mentions(other->formula, name)) return true;
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        const char *text = database_get(database, option).text;
        if (text && option->type != TYPE_DEFINITIONS && !option_takes_path(option) &&
            mentions(text, name))
            return true;
    }
    return false;
}

// The definition that an unused one may have been meant to override: one that differs only in
// letter case, or else the first that was given in another place. NULL if there is none.
static const Definition *likely_meant(const Definitions *all, const Definition *unused) {
    const Definition *meant = NULL;
    for (const Definition *other = all->list + 1; other < unused; other++) {
        if (strcasecmp(other->name, unused->name) == 0) return other;
        const bool is_from_file = strchr(other->label, '('),
                   overrides = !strchr(unused->label, '(');
        if (!meant && is_from_file && overrides) meant = other;
    }
    return meant;
}

static void warn_of_unused(const Database *database, const Definitions *all, Warnings *warnings) {
    for (const Definition *name = all->list + 1; name < all->list + all->count; name++) {
        const Definition *meant = likely_meant(all, name);
        if (meant && !is_used(database, all, name->name))
            warnings_add(warnings, "%s: nothing uses %s, so it has no effect; did you mean %s?",
                         name->label, name->name, meant->name);
    }
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const Constant *)a)->name, ((const Constant *)b)->name);
}

Status definitions_read(const Database *database, Constants *constants, Warnings *warnings,
                        Error *error) {
    Definitions all = {0};
    collect(database, &all, error);
    for (int i = 0; i < all.count; i++)
        while (!all.list[i].is_known && error->status == OK)
            evaluate_towards(&all, &all.list[i], constants, error);
    if (error->status == OK) warn_of_unused(database, &all, warnings);
    qsort(constants->list, (size_t)constants->count, sizeof(Constant), by_name);
    for (int turn = 0; turn < MAX_CONSTANTS; turn++)
        free(all.texts[turn]);
    return error->status;
}

void definitions_write(const Constants *constants, FILE *stream) {
    const char *separator = "";
    for (int i = 0; i < constants->count; i++) {
        if (strcmp(constants->list[i].name, "nu") == 0) continue;
        fprintf(stream, "%s%s=", separator, constants->list[i].name);
        if (constants->list[i].formula)
            fputs(constants->list[i].formula, stream);
        else
            value_write_real(constants->list[i].value, stream);
        separator = ",";
    }
}
