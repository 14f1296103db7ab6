// The Bessel functions are an X/Open extension.
#define _XOPEN_SOURCE 700 // NOLINT(bugprone-reserved-identifier)

#include "input/expression.h"

#include <ctype.h>
#include <muParserDLL.h>
#include <string.h>

#include "base/memory.h"
#include "base/numeric.h"
#include "input/text.h"

enum { MOST_TIME_FACTORS = 24 };

struct Expression {
    muParserHandle_t parser;
    double point[3]; // x1, x2 and t, where the parser reads them
    unsigned uses;
    Field time_factors[MOST_TIME_FACTORS]; // each owns its context, an Expression
    int time_factor_count;
    bool is_separable;
    char text[];
};

static double sign(double x) {
    return (x > 0) - (x < 0);
}

static double sech(double x) {
    return 1 / cosh(x);
}

static double modulo(double x, double period) {
    return x - period * floor(x / period);
}

// Unlike fmin and fmax, these pass a NaN on, so that it is reported.
static double minimum(double a, double b) {
    return isnan(a) ? a : min(a, b);
}

static double maximum(double a, double b) {
    return isnan(a) ? a : max(a, b);
}

// These replace muparser's own, whose min and max take any number of arguments and so would read
// the decimal comma in max(x, 0,5) as a separator.
static const struct {
    const char *name;
    muFun1_t of_one;
    muFun2_t of_two;
} FUNCTIONS[] = {
    {"sin", sin, NULL},     {"cos", cos, NULL},     {"tan", tan, NULL},     {"asin", asin, NULL},
    {"acos", acos, NULL},   {"atan", atan, NULL},   {"sinh", sinh, NULL},   {"cosh", cosh, NULL},
    {"tanh", tanh, NULL},   {"sech", sech, NULL},   {"asinh", asinh, NULL}, {"acosh", acosh, NULL},
    {"atanh", atanh, NULL}, {"exp", exp, NULL},     {"log", log, NULL},     {"ln", log, NULL},
    {"log2", log2, NULL},   {"log10", log10, NULL}, {"sqrt", sqrt, NULL},   {"abs", fabs, NULL},
    {"sign", sign, NULL},   {"floor", floor, NULL}, {"ceil", ceil, NULL},   {"rint", rint, NULL},
    {"erf", erf, NULL},     {"erfc", erfc, NULL},   {"j0", j0, NULL},       {"j1", j1, NULL},
    {"min", NULL, minimum}, {"max", NULL, maximum}, {"atan2", NULL, atan2}, {"hypot", NULL, hypot},
    {"pow", NULL, pow},     {"mod", NULL, modulo}};

// Each is read from that place in the point whose bit it is in Variables.
static const char *const VARIABLES[] = {"x1", "x", "x2", "y", "t"};

// The last two are muparser's names, here with all their digits.
static const Constant BUILT_IN[] = {{"pi", PI}, {"_pi", PI}, {"_e", 2.71828182845904523536}};

const char *expression_function(int index) {
    return index < COUNT_OF(FUNCTIONS) ? FUNCTIONS[index].name : NULL;
}

static bool is_function(const char *name) {
    for (int i = 0; i < COUNT_OF(FUNCTIONS); i++)
        if (strcmp(name, FUNCTIONS[i].name) == 0) return true;
    return false;
}

static unsigned variable_named(const char *name) {
    return syntax_variable(name, strlen(name));
}

static bool is_among(const char *name, const Constant *list, int count) {
    for (int i = 0; i < count; i++)
        if (strcmp(name, list[i].name) == 0) return true;
    return false;
}

bool expression_reserves(const char *name) {
    return is_function(name) || variable_named(name) ||
           is_among(name, BUILT_IN, COUNT_OF(BUILT_IN));
}

// Rewrites a text in place, a token at a time, into what muparser reads as it was meant.
typedef struct {
    const char *in;
    char *out;
    const Constants *constants;
    unsigned allowed, uses;
    int depth;          // of parentheses
    bool after_operand; // the latest token was a number, a constant, a variable or ")"
    Error *error;
} Tidier;

static void keep(Tidier *tidier, size_t length) {
    memmove(tidier->out, tidier->in, length);
    tidier->in += length;
    tidier->out += length;
}

static Status tidy_number(Tidier *tidier, size_t length) {
    char *number = tidier->out;
    keep(tidier, length);
    for (size_t i = 0; i < length; i++)
        if (isalpha((unsigned char)number[i])) number[i] = 'e';
    tidier->after_operand = true;
    return OK;
}

static Status tidy_name(Tidier *tidier, size_t length) {
    char name[LONGEST_NAME + 2] = "";
    memcpy(name, tidier->in, (size_t)min((int64_t)length, LONGEST_NAME + 1));
    keep(tidier, length);
    const bool is_called = tidier->in[strspn(tidier->in, " \t")] == '(';
    tidier->uses |= variable_named(name);
    tidier->after_operand = !is_function(name);
    if (is_function(name) && !is_called)
        return fail(tidier->error, BAD_INPUT, "%s is a function; write %s(...)", name, name);
    if (tidier->uses & ~tidier->allowed)
        return fail(tidier->error, BAD_INPUT, "this value cannot depend on %s", name);
    if (expression_reserves(name)) return OK;
    if (is_among(name, tidier->constants->list, tidier->constants->count)) return OK;
    if (is_called)
        return fail(tidier->error, BAD_INPUT, "unknown function '%s'; -help lists them", name);
    return fail(tidier->error, BAD_INPUT,
                "unknown name '%s'; check its spelling, or give its value with -define", name);
}

static Status tidy_operator(Tidier *tidier) {
    const char c = tidier->in[0], next = tidier->in[1];
    tidier->depth += (c == '(') - (c == ')');
    tidier->after_operand = c == ')';
    if (tidier->depth > DEEPEST_PARENTHESES)
        return fail(tidier->error, BAD_INPUT, "parentheses are nested more than %d deep",
                    DEEPEST_PARENTHESES);
    if (c == '*' && next == '*') {
        *tidier->out++ = '^';
        tidier->in += 2;
    } else if ((text_is_any(c, "<>=!") && next == '=') || (text_is_any(c, "&|") && next == c)) {
        keep(tidier, 2);
    } else if (c == '=') {
        return fail(tidier->error, BAD_INPUT, "'=' would assign; to compare, write '=='");
    } else if (c == ',' && tidier->depth <= 0) {
        return fail(tidier->error, BAD_INPUT,
                    "stray comma; write decimals with a point, and thousands with no separator");
    } else if (text_is_any(c, "+-*/^(),<>?:")) {
        keep(tidier, 1);
    } else {
        return fail(tidier->error, BAD_INPUT,
                    "cannot read on from '%.20s'; use numbers, names, + - * / ^ and parentheses",
                    tidier->in);
    }
    return OK;
}

static Status tidy(Tidier *tidier) {
    while (*(tidier->in += strspn(tidier->in, " \t\n"))) {
        const size_t number = text_number_length(tidier->in);
        const size_t name = syntax_name_length(tidier->in);
        if (tidier->after_operand && (number || name || *tidier->in == '('))
            return fail(tidier->error, BAD_INPUT, "an operator such as * is missing before '%.20s'",
                        tidier->in);
        TRY(number ? tidy_number(tidier, number)
            : name ? tidy_name(tidier, name)
                   : tidy_operator(tidier));
    }
    *tidier->out = '\0';
    if (tidier->depth == 0) return OK;
    return fail(tidier->error, BAD_INPUT, "a '%c' is missing", tidier->depth > 0 ? ')' : '(');
}

static void define_names(Expression *expression, const Constants *constants) {
    muParserHandle_t parser = expression->parser;
    mupClearFun(parser);
    for (int i = 0; i < COUNT_OF(FUNCTIONS); i++) {
        if (FUNCTIONS[i].of_one) mupDefineFun1(parser, FUNCTIONS[i].name, FUNCTIONS[i].of_one, 1);
        if (FUNCTIONS[i].of_two) mupDefineFun2(parser, FUNCTIONS[i].name, FUNCTIONS[i].of_two, 1);
    }
    for (int i = 0; i < COUNT_OF(VARIABLES); i++)
        mupDefineVar(parser, VARIABLES[i], &expression->point[variable_named(VARIABLES[i]) / 2]);
    for (int i = 0; i < COUNT_OF(BUILT_IN); i++)
        mupDefineConst(parser, BUILT_IN[i].name, BUILT_IN[i].value);
    for (int i = 0; i < constants->count; i++)
        mupDefineConst(parser, constants->list[i].name, constants->list[i].value);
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
    if (!stream || fclose(stream) != 0) fail(error, FAILED, "out of memory for a formula");
    if (error->status == OK) parse(expression, text, error);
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
    if (!stream || fclose(stream) != 0)
        size = 0, fail(error, FAILED, "out of memory for a formula");
    for (const char *text = texts; size > 0 && text < texts + size; text += strlen(text) + 1) {
        Expression *factor = NULL;
        if (has_factor(expression, text)) continue;
        if (expression->time_factor_count < MOST_TIME_FACTORS)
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

static Status compile(Expression *expression, unsigned allowed, const Constants *constants,
                      Error *error) {
    text_make_plain(expression->text);
    Tidier tidier = {.in = expression->text,
                     .out = expression->text,
                     .constants = constants,
                     .allowed = allowed,
                     .error = error};
    TRY(tidy(&tidier));
    if (!*expression->text) return fail(error, BAD_INPUT, "a value is missing");
    expression->uses = tidier.uses;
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
    if (length > LONGEST_EXPRESSION)
        return fail(error, BAD_INPUT, "longer than the limit of %d characters", LONGEST_EXPRESSION);
    Expression *created = allocate(error, (int64_t)(sizeof *created + length + 1), 1);
    if (!created) return error->status;
    memcpy(created->text, text, length + 1);
    if (compile(created, allowed, constants, error) == OK) {
        *expression = created;
        return OK;
    }
    expression_destroy(created);
    return text_blame(error, "in '%.80s%s'", text, length > 80 ? "..." : "");
}

void expression_destroy(Expression *expression) {
    if (!expression) return;
    for (int i = 0; i < expression->time_factor_count; i++)
        expression_destroy(expression->time_factors[i].context);
    if (expression->parser) mupRelease(expression->parser);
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
