#include "input/formula/expression.h"

#include <muParserDLL.h>
#include <string.h>

#include "base/memory.h"
#include "base/numeric.h"
#include "input/formula/codegen.h"
#include "input/formula/derivative.h"
#include "input/formula/field_calls.h"
#include "input/formula/time_factors.h"
#include "input/text.h"

enum { MAX_TIME_FACTORS = 24 };

struct Expression {
    char *text;                 // the canonical form
    SyntaxNode *tree;           // the syntax tree of `text`
    muParserHandle_t evaluator; // NULL if the formula is just `bare_value`
    double bare_value;
    double arguments[3]; // muparser reads x1, x2 and t from here; no other Expression does
    Field time_factors[MAX_TIME_FACTORS]; // each owns its context, which is an Expression
    int time_factor_count;
    bool is_separable;
    FieldCalls random_fields;
};

static void define_numbers(muParserHandle_t evaluator, const Constants *constants) {
    for (const Constant *c = constants->list; c < constants->list + constants->count; c++)
        if (!c->formula) mupDefineConst(evaluator, c->name, c->value);
}

// A field is declared as a function only so that muparser checks the syntax of its calls.
static void define_random_fields(Expression *expression) {
    for (int c = 0; c < expression->random_fields.count; c++) {
        FieldCall *call = &expression->random_fields.calls[c];
        char variable[MAX_FIELD_NAME + sizeof FIELD_VARIABLE_SUFFIX];
        snprintf(variable, sizeof variable, "%s" FIELD_VARIABLE_SUFFIX, call->name);
        mupDefineFun1(expression->evaluator, call->name, fabs, 0);
        mupDefineVar(expression->evaluator, variable, &call->value);
    }
}

static void define_names(Expression *expression, const Constants *constants) {
    muParserHandle_t evaluator = expression->evaluator;
    mupClearFun(evaluator);
    for (const char *const *name = VARIABLE_NAMES; *name; name++)
        mupDefineVar(evaluator, *name,
                     &expression->arguments[variable_named(*name, strlen(*name)) / 2]);
    mupDefinePostfixOprt(evaluator, SQUARED, square, 1);
    define_numbers(evaluator, &BUILT_IN_CONSTANTS);
    define_numbers(evaluator, constants);
    define_random_fields(expression);
}

// Closes a stream from open_memstream(), which may be NULL.
static Status close_stream(FILE *stream, Error *error) {
    if (!stream || fclose(stream) != 0) fail(error, FAILED, "out of memory for a formula");
    return error->status;
}

// Defining all the functions would take longer than compiling most formulas.
static void define_functions_in(muParserHandle_t evaluator, const char *text) {
    for (const Function *function = FUNCTIONS; function->name; function++) {
        if (!strstr(text, function->name)) continue;
        if (function->unary) mupDefineFun1(evaluator, function->name, function->unary, 1);
        if (function->binary) mupDefineFun2(evaluator, function->name, function->binary, 1);
    }
}

static Status set_code(Expression *expression, const char *text, Error *error) {
    define_functions_in(expression->evaluator, text);
    mupSetExpr(expression->evaluator, text);
    mupEval(expression->evaluator); // muparser compiles the code at its first evaluation
    if (!mupError(expression->evaluator)) return OK;
    return fail(error, BAD_INPUT, "%.200s%s", mupGetErrorMsg(expression->evaluator),
                strchr(text, ',') ? " (write decimals with a point)" : "");
}

static Status generate_code(Expression *expression, Error *error) {
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (stream) codegen_write(expression->tree, stream, error);
    if (close_stream(stream, error) == OK) set_code(expression, text, error);
    free(text);
    return error->status;
}

static Status make_random_field(FieldCall *call, const SyntaxNode *argument,
                                const Constants *constants, Error *error) {
    char *text = strndup(argument->start, (size_t)(argument->end - argument->start));
    if (!text) return fail(error, FAILED, "out of memory for a formula");
    double length = 0;
    expression_constant(text, constants, &length, error);
    free(text);
    TRY(text_prefix_error(error, "the length of " FIELD_FUNCTION));
    if (!random_field_has_length(length))
        return fail(error, BAD_INPUT, FIELD_FUNCTION " needs a length greater than 0, not %g",
                    length);
    if (call->field && length != call->length)
        return fail(error, BAD_INPUT, "%s has two lengths; give each its own number", call->name);
    const FieldContext *context = &constants->fields;
    call->length = length;
    if (!call->field)
        call->field = random_field_create((FieldKey){context->seed, context->replica, call->number},
                                          length, context->period, error);
    return error->status;
}

static Status make_random_fields(FieldCalls *calls, const SyntaxNode *node,
                                 const Constants *constants, Error *error) {
    FieldCall *call = node->kind == SYNTAX_CALL ? field_calls_lookup(calls, node->start) : NULL;
    if (call) return make_random_field(call, node->operands, constants, error);
    for (const SyntaxNode *operand = node->operands; operand; operand = operand->next)
        TRY(make_random_fields(calls, operand, constants, error));
    return OK;
}

static bool has_factor(const Expression *expression, const char *text) {
    for (int i = 0; i < expression->time_factor_count; i++)
        if (strcmp(expression_text(expression->time_factors[i].context), text) == 0) return true;
    return false;
}

// Compiles the distinct time factors. If one is left out, because there are too many or it does not
// compile, the formula counts as not separable.
static Status find_time_factors(Expression *expression, const Constants *constants, Error *error) {
    char *texts = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&texts, &size);
    expression->is_separable = stream && time_factors_write(expression->tree, stream);
    if (close_stream(stream, error) != OK) size = 0;
    for (const char *text = texts; size > 0 && text < texts + size; text += strlen(text) + 1) {
        Expression *factor = NULL;
        if (has_factor(expression, text)) continue;
        if (expression->time_factor_count < MAX_TIME_FACTORS)
            expression_create(text, USES_T, constants, &factor, &(Error){0});
        if (factor)
            expression->time_factors[expression->time_factor_count++] =
                expression_field(factor, NULL);
        else
            expression->is_separable = false;
    }
    free(texts);
    return error->status;
}

// The lexer does not count the parentheses that come from expanding names and macros; this does.
static int nesting_depth(const char *text) {
    int max_depth = 0;
    for (int depth = 0; *text; text++) {
        depth += (*text == '(') - (*text == ')');
        max_depth = (int)max(max_depth, depth);
    }
    return max_depth;
}

static Status canonicalise(Expression *expression, const char *source, unsigned allowed,
                           const Constants *constants, Error *error) {
    char *ascii = text_copy(source, error);
    if (!ascii) return error->status;
    text_normalise(ascii);
    size_t size;
    FILE *stream = open_memstream(&expression->text, &size);
    if (stream) lexer_write_canonical(ascii, allowed, constants, stream, error);
    free(ascii);
    TRY(close_stream(stream, error));
    if (nesting_depth(expression->text) > MAX_NESTING_DEPTH)
        return fail(error, BAD_INPUT, "parentheses are nested more than %d deep",
                    MAX_NESTING_DEPTH);
    return *expression->text ? OK : fail(error, BAD_INPUT, "a value is missing");
}

// Most values are a bare number or name, which needs no evaluator. Making one would take a
// tenth of the time of a tiny replica.
static bool read_bare_value(const char *text, const Constants *constants, double *value) {
    const Constant *constant = constant_named(constants, text);
    if (constant) *value = constant->value;
    if (constant) return !constant->formula;
    const char *digits = text + (*text == '-');
    const size_t length = text_number_length(digits);
    char *end;
    *value = strtod(text, &end);
    return length > 0 && length < 64 && end == digits + length && !*end && isfinite(*value);
}

static Status compile(Expression *expression, const char *source, unsigned allowed,
                      const Constants *constants, Error *error) {
    TRY(canonicalise(expression, source, allowed, constants, error));
    expression->is_separable = true;
    if (read_bare_value(expression->text, constants, &expression->bare_value)) {
        expression->tree = syntax_tree_parse(expression->text, error);
        return error->status;
    }
    TRY(field_calls_find(expression->text, &expression->random_fields, error));
    expression->evaluator = mupCreate(muBASETYPE_FLOAT);
    define_names(expression, constants);
    TRY(set_code(expression, expression->text, error)); // muparser reports any syntax error
    expression->tree = syntax_tree_parse(expression->text, error);
    if (!expression->tree) return error->status;
    TRY(make_random_fields(&expression->random_fields, expression->tree, constants, error));
    TRY(generate_code(expression, error));
    if (!expression->tree->variables && !isfinite(mupEval(expression->evaluator)))
        return fail(error, BAD_INPUT, "this is not a finite number");
    const bool depends_on_position_and_time = expression->tree->variables > USES_T;
    return depends_on_position_and_time ? find_time_factors(expression, constants, error) : OK;
}

Status expression_create(const char *text, unsigned allowed, const Constants *constants,
                         Expression **expression, Error *error) {
    const size_t length = strlen(text);
    *expression = NULL;
    if (length > MAX_EXPRESSION_LENGTH)
        return fail(error, BAD_INPUT, "longer than the limit of %d characters",
                    MAX_EXPRESSION_LENGTH);
    Expression *created = allocate(error, 1, sizeof *created);
    if (!created) return error->status;
    if (compile(created, text, allowed, constants, error) == OK) {
        *expression = created;
        return OK;
    }
    expression_destroy(created);
    return text_prefix_error(error, "in '%.80s%s'", text, length > 80 ? "..." : "");
}

Status expression_copy(const Expression *formula, const Constants *constants, Expression **copy,
                       Error *error) {
    return expression_create(formula->text, USES_ALL, constants, copy, error);
}

Status expression_differentiate(const Expression *formula, unsigned variable, int sign,
                                const Constants *constants, Expression **derivative, Error *error) {
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    *derivative = NULL;
    if (stream) {
        fputs(sign < 0 ? "-(" : "(", stream);
        derivative_write(formula->tree, variable, stream, error);
        fputc(')', stream);
    }
    if (close_stream(stream, error) == OK)
        expression_create(text, USES_ALL, constants, derivative, error);
    free(text);
    return error->status;
}

void expression_destroy(Expression *expression) {
    if (!expression) return;
    for (int i = 0; i < expression->time_factor_count; i++)
        expression_destroy(expression->time_factors[i].context);
    if (expression->evaluator) mupRelease(expression->evaluator);
    field_calls_release(&expression->random_fields);
    free(expression->tree);
    free(expression->text);
    free(expression);
}

Status expression_constant(const char *text, const Constants *constants, double *value,
                           Error *error) {
    Expression *expression;
    const Status status = expression_create(text, 0, constants, &expression, error);
    if (expression) *value = expression_at(expression, 0, 0, 0);
    expression_destroy(expression);
    return status;
}

double expression_at(Expression *expression, double x1, double x2, double t) {
    if (!expression->evaluator) return expression->bare_value;
    expression->arguments[0] = x1;
    expression->arguments[1] = x2;
    expression->arguments[2] = t;
    if (expression->random_fields.count > 0)
        field_calls_evaluate(&expression->random_fields, x1, x2);
    return mupEval(expression->evaluator);
}

unsigned expression_variables(const Expression *expression) {
    return expression ? expression->tree->variables : 0;
}

int expression_random_fields(const Expression *expression) {
    return expression ? expression->random_fields.count : 0;
}

bool expression_is_zero(Expression *expression) {
    return !expression || (!expression->tree->variables && expression_at(expression, 0, 0, 0) == 0);
}

const char *expression_text(const Expression *expression) {
    return expression->text;
}

static double evaluate(double x1, double x2, double t, void *expression) {
    return expression_at(expression, x1, x2, t);
}

Field expression_field(Expression *expression, const char *name) {
    const unsigned variables = expression->tree->variables;
    return (Field){.at = evaluate,
                   .context = expression,
                   .steady = !(variables & USES_T),
                   .name = name,
                   .constant_along = {!(variables & USES_X1), !(variables & USES_X2)},
                   .is_total = true,
                   .time_factors = expression->time_factors,
                   .time_factor_count = expression->time_factor_count,
                   .is_separable = expression->is_separable};
}
