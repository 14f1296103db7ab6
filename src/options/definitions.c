#include "options/definitions.h"

#include <string.h>
#include <strings.h>

#include "input/text.h"
#include "options/value_parser.h"
#include "options/value_writer.h"

static bool is_random(const Definition *definition) {
    return definition->law || definition->column >= 0;
}

static const Definition *definition_named(const Definitions *definitions, const char *name) {
    for (int i = 0; i < definitions->count; i++)
        if (strcmp(definitions->list[i].name, name) == 0) return &definitions->list[i];
    return NULL;
}

static Status check_name(const char *name, Error *error) {
    const size_t length = name_length(name);
    if (length == 0 || name[length] || length > MAX_NAME_LENGTH)
        return fail(error, BAD_INPUT,
                    "'%.80s' is not a name; use a letter, then up to %d letters, digits or _", name,
                    MAX_NAME_LENGTH - 1);
    if (strcmp(name, "nu") == 0)
        return fail(error, BAD_INPUT, "nu is set by -nu; use another name, and give that to -nu");
    if (!name_is_reserved(name)) return OK;
    return fail(error, BAD_INPUT, "%s has a meaning already; choose another name", name);
}

static Status add(Definitions *definitions, Definition added, Error *error) {
    TRY(check_name(added.name, error));
    const Definition *earlier = definition_named(definitions, added.name);
    if (!earlier && definitions->count == MAX_CONSTANTS)
        return fail(error, BAD_INPUT, "more than the limit of %d names", MAX_CONSTANTS - 1);
    definitions->list[earlier ? earlier - definitions->list : definitions->count++] = added;
    return OK;
}

static Status add_item(Definitions *definitions, char *item, bool has_law, const char *label,
                       Error *error) {
    char *equals = strchr(item, '=');
    if (has_law && !*item) return OK;
    if (!equals)
        return fail(error, BAD_INPUT,
                    has_law ? "'%.80s' is not NAME=LAW; write it as U=normal(1,0.1)"
                            : "'%.80s' is not NAME=VALUE; write decimals with a point",
                    item);
    *equals = '\0';
    char *value = text_trim(equals + 1);
    Definition added = {text_trim(item), label, value, .column = -1};
    if (has_law && !(added.law = law_parse(value, &added.formula, error)))
        return text_prefix_error(error, "%.80s", added.name);
    return add(definitions, added, error);
}

// Laws are separated by semicolons, or by commas as the items of -define are.
static void separate_laws_by_commas(char *text) {
    for (int depth = 0; *text; text++) {
        depth += (*text == '(') - (*text == ')');
        if (depth == 0 && text_is_any(*text, ";\n")) *text = ',';
    }
}

static Status collect(const Database *database, const SampleTable *table, Definitions *definitions,
                      Error *error) {
    Entry entry = database_get(database, option_named("nu"));
    char *nu = definitions->texts[0] = text_copy(entry.text, error);
    if (!nu) return error->status;
    text_normalise(nu);
    definitions->list[definitions->count++] = (Definition){"nu", entry.label, nu, .column = -1};
    const Option *option;
    for (int n = 0; (entry = database_get_definition(database, n, &option)).text; n++) {
        char *rest = definitions->texts[n + 1] = text_copy(entry.text, error);
        if (!rest) return error->status;
        text_normalise(rest);
        const bool has_laws = option->type == TYPE_LAWS;
        if (has_laws) separate_laws_by_commas(rest);
        while (rest)
            if (add_item(definitions, value_next_item(&rest), has_laws, entry.label, error) != OK)
                return text_prefix_error(error, "%s", entry.label);
    }
    const char *label = database_get(database, option_named("samples_file")).label;
    for (int c = 0; c < table->columns; c++)
        if (add(definitions, (Definition){table->names[c], label, "", .column = c}, error) != OK)
            return text_prefix_error(error, "%s", label);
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

static bool is_used_by_option(const Database *database, const char *name) {
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        const char *text = database_get(database, option).text;
        if (text && !option_defines_names(option) && !option_takes_path(option) &&
            refers_to(text, name))
            return true;
    }
    return false;
}

bool name_is_mentioned(const void *database, const char *name) {
    const Option *option;
    Entry entry;
    for (int n = 0; (entry = database_get_definition(database, n, &option)).text; n++)
        if (refers_to(entry.text, name)) return true;
    return strcmp(name, "nu") == 0 || is_used_by_option(database, name);
}

static bool is_used(const Database *database, const Definitions *definitions, const char *name) {
    for (int i = 0; i < definitions->count; i++)
        if (refers_to(definitions->list[i].formula, name)) return true;
    return is_used_by_option(database, name);
}

// Returns the definition that an unused one may have been meant to override, or NULL. That is one
// whose name differs only in letter case or, for a name on the command line, the first from an
// options file.
static const Definition *likely_override_target(const Definitions *definitions,
                                                const Definition *unused) {
    const Definition *target = NULL;
    for (const Definition *other = definitions->list + 1; other < unused; other++) {
        if (strcasecmp(other->name, unused->name) == 0) return other;
        const bool is_from_file = strchr(other->label, '('),
                   overrides = !strchr(unused->label, '(');
        if (!target && is_from_file && overrides) target = other;
    }
    return target;
}

// The list must still be in the order in which it was given.
static void warn_of_unused(const Database *database, const Definitions *definitions,
                           Warnings *warnings) {
    for (int i = 1; i < definitions->count; i++) {
        const Definition *name = &definitions->list[i],
                         *target = likely_override_target(definitions, name);
        if ((!target && !is_random(name)) || is_used(database, definitions, name->name)) continue;
        warnings_add(warnings, "%s: nothing uses %s, so it has no effect; %s%s%s", name->label,
                     name->name, target ? "did you mean " : "check its spelling",
                     target ? target->name : "", target ? "?" : "");
    }
}

// Returns a definition from `first` on that `definition` refers to, or NULL.
static Definition *dependency_from(Definitions *definitions, int first,
                                   const Definition *definition) {
    for (int i = first; i < definitions->count; i++)
        if (refers_to(definition->formula, definitions->list[i].name)) return &definitions->list[i];
    return NULL;
}

// A topological sort. For each place it follows the dependencies that have no place yet, to a
// definition that has none. A path longer than the list of definitions is a cycle.
static Status sort_by_dependency(Definitions *definitions, Error *error) {
    for (int place = 0; place < definitions->count; place++) {
        Definition *first = &definitions->list[place], *next = first, *dependency;
        for (int steps = 0; (dependency = dependency_from(definitions, place, next));
             next = dependency)
            if (++steps > definitions->count)
                return fail(error, BAD_INPUT, "%s: %s is defined through itself; give it a number",
                            next->label, next->name);
        Definition placed = *next;
        placed.varies = is_random(&placed) || definitions_make_vary(definitions, placed.formula);
        memmove(first + 1, first, (size_t)(next - first) * sizeof *first);
        *first = placed;
    }
    return OK;
}

// The random names are numbered alphabetically, so that the order of giving them changes no draw.
static void number_random_names(Definitions *definitions) {
    const Definition *end = definitions->list + definitions->count;
    for (Definition *name = definitions->list; name < end; name++) {
        name->sample = is_random(name) ? 0 : -1;
        if (!is_random(name)) continue;
        for (const Definition *other = definitions->list; other < end; other++) {
            if (strcmp(other->name, name->name) >= 0) continue;
            name->sample += is_random(other);
            name->dimension += other->law != NULL;
        }
        definitions->sample_names[name->sample] = name->name;
        definitions->sample_count++;
        definitions->law_count += name->law != NULL;
    }
}

Status definitions_read(const Database *database, const SampleTable *table,
                        Definitions *definitions, Warnings *warnings, Error *error) {
    TRY(collect(database, table, definitions, error));
    warn_of_unused(database, definitions, warnings);
    TRY(sort_by_dependency(definitions, error));
    number_random_names(definitions);
    return OK;
}

void definitions_release(Definitions *definitions) {
    for (int n = 0; n < COUNT_OF(definitions->texts); n++)
        free(definitions->texts[n]);
}

bool definitions_make_vary(const Definitions *definitions, const char *text) {
    char normalised[MAX_EXPRESSION_LENGTH + 1];
    snprintf(normalised, sizeof normalised, "%s", text);
    text_normalise(normalised);
    for (int i = 0; i < definitions->count; i++)
        if (definitions->list[i].varies && refers_to(normalised, definitions->list[i].name))
            return true;
    return false;
}

static Status evaluate_number(const Definition *definition, const Variates *variates,
                              const Constants *constants, double *value, Error *error) {
    if (definition->column >= 0)
        *value = variates->columns[definition->column];
    else if (!definition->law)
        value_read_number(definition->formula, constants, value, error);
    else if (law_quantile(definition->law, definition->formula, constants,
                          variates->uniforms[definition->dimension], value, error) != OK)
        text_prefix_error(error, "%s", definition->name);
    return error->status;
}

// A definition without variables becomes a number, and any other is kept as a formula. nu and the
// random names must be numbers.
static Status evaluate(const Definition *definition, const Variates *variates, Constants *constants,
                       Error *error) {
    Constant *constant = &constants->list[constants->count];
    Expression *formula = NULL;
    Error as_formula = {0}, as_number = {0};
    *constant = (Constant){0};
    if (evaluate_number(definition, variates, constants, &constant->value, &as_number) == OK)
        return OK;
    if (strcmp(definition->name, "nu") != 0 && !is_random(definition))
        expression_create(definition->formula, USES_ALL, constants, &formula, &as_formula);
    constant->variables = expression_variables(formula);
    constants->fields.numbered += expression_random_fields(formula);
    if (constant->variables)
        constant->formula = text_copy(expression_text(formula), error);
    else
        *error = as_formula.status != OK ? as_formula : as_number;
    expression_destroy(formula);
    return error->status;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const Constant *)a)->name, ((const Constant *)b)->name);
}

Status definitions_evaluate(const Definitions *definitions, const Variates *variates,
                            Constants *constants, Error *error) {
    for (int i = 0; i < definitions->count; i++) {
        const Definition *definition = &definitions->list[i];
        if (evaluate(definition, variates, constants, error) != OK)
            return text_prefix_error(error, "%s", definition->label);
        snprintf(constants->list[constants->count++].name, sizeof(SampleName), "%s",
                 definition->name);
    }
    qsort(constants->list, (size_t)constants->count, sizeof(Constant), compare_names);
    return OK;
}

Status definitions_redraw(const Definitions *definitions, const Variates *variates,
                          Constants *constants, Error *error) {
    for (int i = 0; i < definitions->count; i++) {
        const Definition *definition = &definitions->list[i];
        if (!definition->varies) continue;
        Constant *constant = (Constant *)constant_named(constants, definition->name);
        if (constant->formula) continue;
        if (error->status == OK &&
            evaluate_number(definition, variates, constants, &constant->value, error) != OK)
            text_prefix_error(error, "%s", definition->label);
        if (error->status != OK) constant->value = NAN;
    }
    return error->status;
}

void definitions_write(const Definitions *definitions, const Constants *constants, FILE *stream) {
    const char *separator = "";
    for (const Constant *c = constants->list; c < constants->list + constants->count; c++) {
        const Definition *definition = definition_named(definitions, c->name);
        if (strcmp(c->name, "nu") == 0 || is_random(definition)) continue;
        fprintf(stream, "%s%s=", separator, c->name);
        if (c->formula)
            fputs(c->formula, stream);
        else if (definition->varies)
            value_write_compact(definition->formula, stream);
        else
            value_write_real(c->value, stream);
        separator = ",";
    }
}

void definitions_write_laws(const Definitions *definitions, FILE *stream) {
    const char *separator = "";
    for (int s = 0; s < definitions->sample_count; s++) {
        const Definition *definition = definition_named(definitions, definitions->sample_names[s]);
        if (!definition->law) continue;
        fprintf(stream, "%s%s=%s(", separator, definition->name, law_name(definition->law));
        value_write_compact(definition->formula, stream);
        fputc(')', stream);
        separator = ";";
    }
}
