#include "input/formula/expression.h"

#include <muParserDLL.h>
#include <string.h>

#include "base/memory.h"
#include "base/numeric.h"
#include "input/formula/derivative.h"
#include "input/formula/syntax.h"
#include "input/text.h"

enum { MAX_TIME_FACTORS = 24 };

struct Expression {
    muParserHandle_t parser;
    double point[3]; // x1, x2 and t, where the parser reads them
    unsigned uses;
    Field time_factors[MAX_TIME_FACTORS]; // each owns its context, an Expression
    int time_factor_count;
    bool is_separable;
    char *text;
};

static void define_numbers(muParserHandle_t parser, const Constants *constants) {
    for (const Constant *c = constants->list; c < constants->list + constants->count; c++)
        if (!c->formula) mupDefineConst(parser, c->name, c->value);
}

static void define_names(Expression *expression, const Constants *constants) {
    muParserHandle_t parser = expression->parser;
    mupClearFun(parser);
    for (const Function *function = FUNCTIONS; function->name; function++) {
        if (function->of_one) mupDefineFun1(parser, function->name, function->of_one, 1);
        if (function->of_two) mupDefineFun2(parser, function->name, function->of_two, 1);
    }
    for (const char *const *name = VARIABLE_NAMES; *name; name++)
        mupDefineVar(parser, *name, &expression->point[variable_named(*name, strlen(*name)) / 2]);
    mupDefinePostfixOprt(parser, SQUARED, square, 1);
    define_numbers(parser, &BUILT_IN_CONSTANTS);
    define_numbers(parser, constants);
}

// Closes a stream from open_memstream(), which may be NULL.
static Status finish_text(FILE *stream, Error *error) {
    if (!stream || fclose(stream) != 0) fail(error, FAILED, "out of memory for a formula");
    return error->status;
}

static Status parse(Expression *expression, const char *text, Error *error) {
    mupSetExpr(expression->parser, text);
    mupEval(expression->parser); // the first evaluation parses
    if (!mupError(expression->parser)) return OK;
    return fail(error, BAD_INPUT, "%.200s%s", mupGetErrorMsg(expression->parser),
                strchr(text, ',') ? " (write decimals with a point)" : "");
}

static Status parse_as_meant(Expression *expression, Error *error) {
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (stream) syntax_spell_out(expression->text, stream, error);
    if (finish_text(stream, error) == OK) parse(expression, text, error);
    free(text);
    return error->status;
}

static bool has_factor(const Expression *expression, const char *text) {
    for (int i = 0; i < expression->time_factor_count; i++)
        if (strcmp(expression_text(expression->time_factors[i].context), text) == 0) return true;
    return false;
}

// Factors that there is no room for are left out, and the formula then counts as not separable.
static Status find_time_factors(Expression *expression, const Constants *constants, Error *error) {
    char *texts = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&texts, &size);
    expression->is_separable = stream && syntax_time_factors(expression->text, stream);
    if (finish_text(stream, error) != OK) size = 0;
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

// The names of formulas bring parentheses of their own.
static int deepest_nesting(const char *text) {
    int deepest = 0;
    for (int depth = 0; *text; text++) {
        depth += (*text == '(') - (*text == ')');
        deepest = (int)max(deepest, depth);
    }
    return deepest;
}

static Status spell(Expression *expression, const char *typed, unsigned allowed,
                    const Constants *constants, Error *error) {
    char *plain = text_copy(typed, error);
    if (!plain) return error->status;
    text_normalise(plain);
    size_t size;
    FILE *stream = open_memstream(&expression->text, &size);
    if (stream) spell_plainly(plain, allowed, constants, stream, &expression->uses, error);
    free(plain);
    TRY(finish_text(stream, error));
    if (deepest_nesting(expression->text) > DEEPEST_PARENTHESES)
        return fail(error, BAD_INPUT, "parentheses are nested more than %d deep",
                    DEEPEST_PARENTHESES);
    return *expression->text ? OK : fail(error, BAD_INPUT, "a value is missing");
}

static Status compile(Expression *expression, const char *typed, unsigned allowed,
                      const Constants *constants, Error *error) {
    TRY(spell(expression, typed, allowed, constants, error));
    expression->parser = mupCreate(muBASETYPE_FLOAT);
    define_names(expression, constants);
    TRY(parse(expression, expression->text, error));
    TRY(parse_as_meant(expression, error));
    if (!expression->uses && !isfinite(mupEval(expression->parser)))
        return fail(error, BAD_INPUT, "this is not a finite number");
    expression->is_separable = true;
    const bool has_place_and_time = expression->uses > USES_T;
    return has_place_and_time ? find_time_factors(expression, constants, error) : OK;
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

Status expression_derive(const Expression *formula, unsigned variable, int sign,
                         const Constants *constants, Expression **derivative, Error *error) {
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    *derivative = NULL;
    if (stream) {
        fputs(sign < 0 ? "-(" : "(", stream);
        derivative_write(formula->text, variable, stream, error);
        fputc(')', stream);
    }
    if (finish_text(stream, error) == OK)
        expression_create(text, USES_ALL, constants, derivative, error);
    free(text);
    return error->status;
}

void expression_destroy(Expression *expression) {
    if (!expression) return;
    for (int i = 0; i < expression->time_factor_count; i++)
        expression_destroy(expression->time_factors[i].context);
    if (expression->parser) mupRelease(expression->parser);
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
    expression->point[0] = x1;
    expression->point[1] = x2;
    expression->point[2] = t;
    return mupEval(expression->parser);
}

unsigned expression_uses(const Expression *expression) {
    return expression ? expression->uses : 0;
}

bool expression_is_zero(Expression *expression) {
    return !expression || (!expression->uses && expression_at(expression, 0, 0, 0) == 0);
}

const char *expression_text(const Expression *expression) {
    return expression->text;
}

static double evaluate(double x1, double x2, double t, void *expression) {
    return expression_at(expression, x1, x2, t);
}

Field expression_field(Expression *expression, const char *name) {
    const unsigned uses = expression->uses;
    return (Field){.at = evaluate,
                   .context = expression,
                   .steady = !(uses & USES_T),
                   .name = name,
                   .constant_along = {!(uses & USES_X1), !(uses & USES_X2)},
                   .is_total = true,
                   .time_factors = expression->time_factors,
                   .time_factor_count = expression->time_factor_count,
                   .is_separable = expression->is_separable};
}
