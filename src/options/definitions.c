#include "options/definitions.h"

#include <string.h>
#include <strings.h>

#include "input/text.h"
#include "options/value_parser.h"
#include "options/value_writer.h"

typedef struct {
    const char *name, *formula, *label;
    bool is_evaluated;
} Definition;

typedef struct {
    Definition list[MAX_CONSTANTS];
    int count;
    char *texts[MAX_CONSTANTS]; // a copy of each -define's text, into which the list points
} DefinitionTable;

static Status check_name(const char *name, Error *error) {
    const size_t length = name_length(name);
    if (length == 0 || name[length] || length > MAX_NAME_LENGTH)
        return fail(error, BAD_INPUT,
                    "'%.80s' is not a name; use a letter, then up to %d letters, digits or _", name,
                    MAX_NAME_LENGTH - 1);
    if (strcmp(name, "nu") == 0) return fail(error, BAD_INPUT, "nu is set by -nu");
    if (!name_is_reserved(name)) return OK;
    return fail(error, BAD_INPUT, "%s has a meaning already; choose another name", name);
}

static Status add_item(DefinitionTable *table, char *item, const char *label, Error *error) {
    char *equals = strchr(item, '=');
    if (!equals)
        return fail(error, BAD_INPUT, "'%.80s' is not NAME=VALUE; write decimals with a point",
                    item);
    *equals = '\0';
    const char *name = text_trim(item);
    TRY(check_name(name, error));
    int i = 0;
    while (i < table->count && strcmp(table->list[i].name, name) != 0)
        i++;
    if (i == MAX_CONSTANTS)
        return fail(error, BAD_INPUT, "more than the limit of %d names", MAX_CONSTANTS - 1);
    table->list[i] = (Definition){name, text_trim(equals + 1), label, false};
    table->count += i == table->count;
    return OK;
}

static Status collect(const Database *database, DefinitionTable *table, Error *error) {
    Entry entry = database_get(database, option_named("nu"));
    table->list[table->count++] = (Definition){"nu", entry.text, entry.label, false};
    const Option *define = option_named("define");
    for (int n = 0; (entry = database_get_nth(database, define, n)).text; n++) {
        char *rest = table->texts[n] = text_copy(entry.text, error);
        if (!rest) return error->status;
        text_normalise(rest);
        while (rest)
            if (add_item(table, value_next_item(&rest), entry.label, error) != OK)
                return text_prefix_error(error, "%s", entry.label);
    }
    return OK;
}

static bool refers_to(const char *formula, const char *name) {
    for (size_t length; *formula; formula += length) {
        length = name_length(formula);
        if (length == strlen(name) && strncmp(formula, name, length) == 0) return true;
        if (length == 0) length = (size_t)max(1, (int64_t)text_number_length(formula));
    }
    return false;
}

// Returns a definition that `definition` refers to and that has no value yet, or NULL.
static Definition *pending_dependency(DefinitionTable *table, const Definition *definition) {
    for (Definition *other = table->list; other < table->list + table->count; other++)
        if (!other->is_evaluated && refers_to(definition->formula, other->name)) return other;
    return NULL;
}

// A definition without variables becomes a number, and any other is kept as a formula. nu must be a
// number.
static Status evaluate(const Definition *definition, const Constants *constants, Constant *constant,
                       Error *error) {
    Expression *formula = NULL;
    Error as_formula = {0}, as_number = {0};
    if (value_read_number(definition->formula, constants, &constant->value, &as_number) == OK)
        return OK;
    if (strcmp(definition->name, "nu") != 0)
        expression_create(definition->formula, USES_ALL, constants, &formula, &as_formula);
    constant->variables = expression_variables(formula);
    if (constant->variables)
        constant->formula = text_copy(expression_text(formula), error);
    else
        *error = as_formula.status != OK ? as_formula : as_number;
    expression_destroy(formula);
    return error->status;
}

// Follows the pending dependencies of `target` to a definition that has none, and evaluates that
// one. A path longer than the list of definitions is a cycle.
static Status evaluate_next(DefinitionTable *table, Definition *target, Constants *constants,
                            Error *error) {
    int steps = 0;
    for (Definition *dependency; (dependency = pending_dependency(table, target));
         target = dependency)
        if (++steps > table->count)
            return fail(error, BAD_INPUT, "%s: %s is defined through itself; give it a number",
                        target->label, target->name);
    Constant *constant = &constants->list[constants->count];
    if (evaluate(target, constants, constant, error) != OK)
        return text_prefix_error(error, "%s", target->label);
    snprintf(constant->name, sizeof constant->name, "%s", target->name);
    constants->count++;
    target->is_evaluated = true;
    return OK;
}

static bool is_used(const Database *database, const DefinitionTable *table, const char *name) {
    for (const Definition *other = table->list; other < table->list + table->count; other++)
        if (refers_to(other->formula, name)) return true;
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        const char *text = database_get(database, option).text;
        if (text && option->type != TYPE_DEFINITIONS && !option_takes_path(option) &&
            refers_to(text, name))
            return true;
    }
    return false;
}

// Returns the definition that an unused one may have been meant to override, or NULL. That is one
// whose name differs only in letter case or, for a name on the command line, the first from an
// options file.
static const Definition *likely_override_target(const DefinitionTable *table,
                                                const Definition *unused) {
    const Definition *target = NULL;
    for (const Definition *other = table->list + 1; other < unused; other++) {
        if (strcasecmp(other->name, unused->name) == 0) return other;
        const bool is_from_file = strchr(other->label, '('),
                   overrides = !strchr(unused->label, '(');
        if (!target && is_from_file && overrides) target = other;
    }
    return target;
}

static void warn_of_unused(const Database *database, const DefinitionTable *table,
                           Warnings *warnings) {
    for (const Definition *name = table->list + 1; name < table->list + table->count; name++) {
        const Definition *target = likely_override_target(table, name);
        if (target && !is_used(database, table, name->name))
            warnings_add(warnings, "%s: nothing uses %s, so it has no effect; did you mean %s?",
                         name->label, name->name, target->name);
    }
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const Constant *)a)->name, ((const Constant *)b)->name);
}

Status definitions_read(const Database *database, Constants *constants, Warnings *warnings,
                        Error *error) {
    DefinitionTable table = {0};
    collect(database, &table, error);
    for (int i = 0; i < table.count; i++)
        while (!table.list[i].is_evaluated && error->status == OK)
            evaluate_next(&table, &table.list[i], constants, error);
    if (error->status == OK) warn_of_unused(database, &table, warnings);
    qsort(constants->list, (size_t)constants->count, sizeof(Constant), compare_names);
    for (int n = 0; n < MAX_CONSTANTS; n++)
        free(table.texts[n]);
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
