// A property test of formulas. Each random formula is written with as few parentheses as precedence
// allows, and is compared with a value, a slope and a set of variables that are computed as it is
// generated, by forward-mode automatic differentiation.
#include "support/input.h"

#include "input/formula/expression.h"

static const double X1 = 0.375, X2 = -0.8125, TIME = 1.3125;

typedef enum { CONDITIONAL, OR, AND, COMPARISON, SUM, PRODUCT, SIGN, POWER, PRIMARY } Precedence;

typedef struct {
    char text[1024];
    Precedence precedence;
    double value, slope; // the formula and its derivative with respect to x1, at (X1, X2, TIME)
    unsigned variables;
} Sample;

// Each # in a pattern is an operand, which needs parentheses if it has less than its `needs`.
static const struct {
    const char *pattern;
    Precedence precedence, needs[3];
} FORMS[] = {{"# + #", SUM, {SUM, PRODUCT}},
             {"# - #", SUM, {SUM, PRODUCT}},
             {"# * #", PRODUCT, {PRODUCT, SIGN}},
             {"# / (2 + #^2)", PRODUCT, {PRODUCT, PRIMARY}},
             {"-#", SIGN, {POWER}},
             {"#**2", POWER, {PRIMARY}},
             {"1.5^-sin(#)^2", POWER, {CONDITIONAL}},
             {"np.hypot(#, 2 + cos[#])", PRIMARY, {CONDITIONAL, CONDITIONAL}},
             {"-0.7001 < # <= 0.9001", COMPARISON, {SUM}},
             {"# > 0.1001 and # < 0.6001", AND, {SUM, SUM}},
             {"# > 0.1001 || 0.25 && # < 0.6001", OR, {SUM, SUM}},
             {"# > 0.3001 ? # : #", CONDITIONAL, {SUM, CONDITIONAL, CONDITIONAL}}};

// Sets the value and the slope of FORMS[form] from those of its operands.
static void apply_form(size_t form, const Sample *operands, Sample *result) {
    const double a = operands[0].value, b = operands[1].value, c = operands[2].value;
    const double da = operands[0].slope, db = operands[1].slope, dc = operands[2].slope;
    const double divisor = 2 + b * b, power = pow(1.5, -sin(a) * sin(a)), side = 2 + cos(b);
    const double results[COUNT_OF(FORMS)][2] = {
        {a + b, da + db},
        {a - b, da - db},
        {a * b, da * b + a * db},
        {a / divisor, (da - 2 * a * b * db / divisor) / divisor},
        {-a, -da},
        {a * a, 2 * a * da},
        {power, -power * log(1.5) * sin(2 * a) * da},
        {hypot(a, side), (a * da - side * sin(b) * db) / hypot(a, side)},
        {-0.7001 < a && a <= 0.9001, 0},
        {a > 0.1001 && b < 0.6001, 0},
        {a > 0.1001 || b < 0.6001, 0},
        {a > 0.3001 ? b : c, a > 0.3001 ? db : dc}};
    result->value = results[form][0];
    result->slope = results[form][1];
}

static Sample random_sample(uint64_t *seed, int depth) {
    const Sample leaves[] = {{"x", PRIMARY, X1, 1, USES_X1},
                             {"x_1", PRIMARY, X1, 1, USES_X1},
                             {"y", PRIMARY, X2, 0, USES_X2},
                             {"t", PRIMARY, TIME, 0, USES_T},
                             {"5d-1", PRIMARY, 0.5, 0, 0}};
    if (depth == 0 || draw_below(seed, 8) == 0) return leaves[draw_below(seed, COUNT_OF(leaves))];
    const size_t form = draw_below(seed, COUNT_OF(FORMS));
    Sample result = {.precedence = FORMS[form].precedence}, operands[3] = {0};
    FILE *stream = fmemopen(result.text, sizeof result.text, "w");
    int count = 0;
    for (const char *c = FORMS[form].pattern; *c; c++) {
        if (*c != '#') {
            fputc(*c, stream);
            continue;
        }
        Sample *operand = &operands[count];
        *operand = random_sample(seed, depth - 1);
        const bool is_enclosed = operand->precedence < FORMS[form].needs[count++];
        fprintf(stream, is_enclosed ? "(%s)" : "%s", operand->text);
        result.variables |= operand->variables;
    }
    assert_int_equal(fclose(stream), 0);
    apply_form(form, operands, &result);
    return result;
}

static void assert_has_value(const char *text, Expression *expression, double expected) {
    const double found = expression_at(expression, X1, X2, TIME);
    if (!(fabs(found - expected) <= 1e-12 * (1 + fabs(expected))))
        fail_msg("<%s>: %s is %.17g, not %.17g", text, expression_text(expression), found,
                 expected);
}

static void random_formulas_match_automatic_differentiation(void **state) {
    (void)state;
    static const Constants NONE = {0};
    uint64_t seed = 1;
    for (int trial = 0; trial < 1000; trial++) {
        const Sample sample = random_sample(&seed, 4);
        Error error = {0};
        Expression *formula, *derivative;
        expression_create(sample.text, USES_ALL, &NONE, &formula, &error);
        assert_accepted(sample.text, &error);
        expression_differentiate(formula, USES_X1, 1, &NONE, &derivative, &error);
        assert_accepted(sample.text, &error);
        assert_int_equal(expression_variables(formula), sample.variables);
        assert_has_value(sample.text, formula, sample.value);
        assert_has_value(sample.text, derivative, sample.slope);
        const Field field = expression_field(formula, NULL);
        assert_int_equal(field.time_factor_count > 0, sample.variables > USES_T);
        expression_destroy(derivative);
        expression_destroy(formula);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_formulas_match_automatic_differentiation)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
