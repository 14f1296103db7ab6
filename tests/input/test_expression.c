// Formulas: accepted spellings, error messages, derivatives, time factors and independent copies.
#include "support/input.h"

#include "input/formula/expression.h"

static char RADIUS[] = "hypot(x,y)";
static const Constants CONSTANTS = {
    {{"U0", .value = 7}, {"d", .value = 4}, {"r", 0, RADIUS, USES_X1 | USES_X2}, {"Y", .value = 9}},
    .count = 4};

// Returns the value at x1 = 2, x2 = -3 and t = 0.5, or NaN if the text is refused.
static double evaluate(const char *text, Error *error) {
    Expression *expression;
    if (expression_create(text, USES_ALL, &CONSTANTS, &expression, error) != OK) return NAN;
    const double value = expression_at(expression, 2, -3, 0.5);
    expression_destroy(expression);
    return value;
}

static void formulas_mean_what_people_mean(void **state) {
    (void)state;
    const struct {
        const char *text;
        double value;
    } cases[] = {{"x1 + 10*x2 + 100*t", 22},
                 {"x*y", -6},
                 {"-U0*sin (y)", -7 * sin(-3)},
                 {"-x^2", -4},
                 {"-x**2", -4},
                 {"exp(-y^2/d)", exp(-2.25)},
                 {"-(x-1)^2", -1},
                 {"2^3^2", 512},
                 {"x^2^3 + (x^2)^2 - 2^-x^2", 256 + 16 - 1. / 16},
                 {"x^2.5 + x^2e1 + abs(y)^2", pow(2, 2.5) + 0x1p20 + 9},
                 {"x^-1", 0.5},
                 {"x - -y", -1},
                 {"x/d/2", 0.25},
                 {"1d-3*d + 1D+1 + .5 + 5.", 15.504},
                 {"−2·π × x²", -8 * PI},
                 {"(0.5||0) + 1", 2},
                 {"(0.5&&-0.25) + (0||t)", 2},
                 {"-4 < y < -2", 1},
                 {"-1 < y < 1", 0},
                 {"3 >= x > 1 > t ? 1e-3 : -1", 1e-3},
                 {"max(0<x<1, -(1<x<3 && t))", 0},
                 {"pi + _pi + PI + np.pi", 4 * PI},
                 {"np.exp(x) + math.sin(y) + numpy.arctan2(y, x)", exp(2) + sin(-3) + atan2(-3, 2)},
                 {"e^x + E**-1 + np.e", exp(2) + exp(-1) + exp(1)},
                 {"x_1.^2 .* x_2 ./ 2.^t", -12 / sqrt(2)},
                 {"X + Y", 11},
                 {"Exp[-x^2] + Sqrt[Abs[y]]", exp(-4) + sqrt(3)},
                 {"\\sin{\\pi*t}", 1},
                 {"x > 1 and y > 1 or t < 1", 1},
                 {"((x > 1) & (y > 1)) + 2*((x ~= 2) | (y < 0))", 2},
                 {"np.where(x > 0, max(y, t), 5) + heaviside(y) + np.square(y)", 9.5},
                 {"1/r^2", 1. / 13},
                 {"erf(t) + 2*erfc(t)", 2 - erf(0.5)},
                 {"y <= -3 && x != 1 ? 5 : 6", 5},
                 {"max(x, y) + min(x, y) + mod(y, x) + sign(y)", -1},
                 {"log(exp(2)) + log10(100) + j0(0)", 5}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error = {0};
        const double value = evaluate(cases[i].text, &error);
        assert_accepted(cases[i].text, &error);
        assert_within(value, cases[i].value, 4e-16 * fabs(cases[i].value));
    }
}

static void mistakes_are_named(void **state) {
    (void)state;
    static const char *const CASES[][2] = {{"0,15*x", "decimals with a point"},
                                           {"max(x, 0,5)", "parameters"},
                                           {"(0,5)*x", "decimals with a point"},
                                           {"x<3==1", "add parentheses"},
                                           {"y=3", "would assign"},
                                           {"1/0", "not a finite number"},
                                           {"max(sqrt(-1), 0)", "not a finite number"},
                                           {"2x", "write 2*x"},
                                           {"2 pi", "write 2*pi"},
                                           {"e*x", "exp(1)"},
                                           {"|x|", "abs("},
                                           {"x % 2", "mod("},
                                           {"not (x>1)", "== 0"},
                                           {"1 if x>0 else 2", "? a : b"},
                                           {"where(x, y)", "too few"},
                                           {"square(x, y)", "too many"},
                                           {"exp[x)", "']' is missing"},
                                           {"1 000", "operator such as *"},
                                           {"x(y+1)", "operator such as *"},
                                           {"sin x", "sin(...)"},
                                           {"sine(x)", "unknown function 'sine'"},
                                           {"u0*x", "unknown name 'u0'; did you mean U0?"},
                                           {"exp(x", "')' is missing"},
                                           {"x +", "in 'x +'"},
                                           {"x $ y", "'$ y'"},
                                           {" ", "missing"}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Error error = {0};
        evaluate(CASES[i][0], &error);
        assert_refused(CASES[i][0], &error, CASES[i][1]);
    }
}

static void only_allowed_variables_may_occur(void **state) {
    (void)state;
    Error error = {0};
    Expression *expression;
    assert_int_equal(expression_create("x + 1", USES_ALL, &CONSTANTS, &expression, &error), OK);
    assert_int_equal(expression_variables(expression), USES_X1);
    assert_true(expression_field(expression, "-source").steady);
    assert_string_equal(expression_text(expression), "x+1");
    expression_destroy(expression);
    expression_create("t*y", USES_T, &CONSTANTS, &expression, &error);
    assert_refused("t*y", &error, "cannot depend on y");
    error = (Error){0};
    expression_create("t*r", USES_T, &CONSTANTS, &expression, &error);
    assert_refused("t*r", &error, "cannot depend on r");
}

static void assert_derivatives_fit_differences(const char *text) {
    const double h = 1e-6, x1 = 0.37, x2 = 0.61;
    Error error = {0};
    Expression *formula, *derivative;
    expression_create(text, USES_ALL, &CONSTANTS, &formula, &error);
    assert_accepted(text, &error);
    for (int axis = 0; axis < 2; axis++) {
        expression_differentiate(formula, axis ? USES_X2 : USES_X1, -1, &CONSTANTS, &derivative,
                                 &error);
        assert_accepted(text, &error);
        const double slope = (expression_at(formula, x1 + h * !axis, x2 + h * axis, 0) -
                              expression_at(formula, x1 - h * !axis, x2 - h * axis, 0)) /
                             (2 * h);
        const double found = -expression_at(derivative, x1, x2, 0);
        if (!(fabs(found - slope) < 1e-5 * (1 + fabs(slope))))
            fail_msg("<%s> has a slope of %g, not %g", text, slope, found);
        expression_destroy(derivative);
    }
    expression_destroy(formula);
}

static void write_random_formula(uint64_t *seed, int depth, FILE *stream) {
    static const char *const FORMS[] = {
        "x",  "y",    "1.5",    "r",         "@+@",         "@-@*@",        "@/(2+(@)^2)*@",
        "-@", "@*-@", "sin(@)", "(x<y?@:@)", "2^-cos(@)^2", "(y>x&&x>0)*@", "(1+x)^tanh(@)"};
    for (const char *c = FORMS[depth ? 3 + draw_below(seed, 11) : draw_below(seed, 4)]; *c; c++)
        if (*c != '@')
            fputc(*c, stream);
        else
            fputc('(', stream), write_random_formula(seed, depth - 1, stream), fputc(')', stream);
}

static void derivatives_fit_differences(void **state) {
    (void)state;
    char text[4096];
    for (const Function *function = FUNCTIONS; function->name; function++) {
        const bool needs_more = strcmp(function->name, "acosh") == 0;
        snprintf(text, sizeof text, "%s(%d+x*y^2%s)", function->name, needs_more,
                 function->binary ? ",x>1?1:y/3-x/2+0.1" : "");
        assert_derivatives_fit_differences(text);
    }
    assert_derivatives_fit_differences("-x^2^y/-y*x^-1-x/y/x");
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        FILE *stream = fmemopen(text, sizeof text, "w");
        write_random_formula(&seed, 3, stream);
        fclose(stream);
        assert_derivatives_fit_differences(text);
    }
}

static void time_factors_are_found(void **state) {
    (void)state;
    static const struct {
        const char *text, *factors;
        bool is_separable;
    } CASES[] = {{"2*sin(t)*x/(1+t) - y", "1*(2)*(sin(t))/((1+t));", true},
                 {"-(t>1 && x<0 && t<2) + t*y", "1&&(t>1)&&(t<2);1*(t);", true},
                 {"t<1 ? x : y*cos(t)", "t<1;1*(cos(t));", false},
                 {"exp(-(x-3*t)^2)", "3*t;", false},
                 {"-t^x + x^-t^2", "-t;", false},
                 {"max(t<1 ? 2*t : 2, x)", "t<1;2*t;", false},
                 {"t*(x+t*y)", "1*(t);", false}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Expression *expression;
        char found[128] = "";
        assert_int_equal(
            expression_create(CASES[i].text, USES_ALL, &CONSTANTS, &expression, &(Error){0}), OK);
        const Field field = expression_field(expression, NULL);
        for (int f = 0; f < field.time_factor_count; f++)
            snprintf(found + strlen(found), sizeof found - strlen(found), "%s;",
                     expression_text(field.time_factors[f].context));
        assert_string_equal(found, CASES[i].factors);
        assert_int_equal(field.is_separable, CASES[i].is_separable);
        expression_destroy(expression);
    }
}

static void a_copy_has_its_own_constants_and_arguments(void **state) {
    (void)state;
    Constants other = CONSTANTS;
    other.list[0].value = -2; // U0
    Error error = {0};
    Expression *original, *copy;
    assert_int_equal(expression_create("U0*t*r + d", USES_ALL, &CONSTANTS, &original, &error), OK);
    assert_int_equal(expression_copy(original, &other, &copy, &error), OK);
    other.list[0].value = NAN;
    const Field first = expression_field(original, NULL), second = expression_field(copy, NULL);
    assert_within(field_at(&first, 3, 4, 1), 7 * 5 + 4, 0);
    assert_within(field_at(&second, 5, 12, 2), -2 * 2 * 13 + 4, 0);
    assert_within(field_at(&first, 3, 4, 1), 7 * 5 + 4, 0);
    assert_within(field_at(first.time_factors, 0, 0, 3), 7 * 3, 0);
    expression_destroy(original);
    assert_within(field_at(second.time_factors, 0, 0, 3), -2 * 3, 0);
    expression_destroy(copy);
}

static void the_longest_formula_is_read(void **state) {
    (void)state;
    char text[MAX_EXPRESSION_LENGTH + 2] = "";
    for (int i = 0; i < MAX_EXPRESSION_LENGTH; i++)
        text[i] = "+x"[i % 2];
    Error error = {0};
    assert_within(evaluate(text, &error), MAX_EXPRESSION_LENGTH, 0);
    text[MAX_EXPRESSION_LENGTH] = '1';
    evaluate(text, &error);
    assert_refused("a longer one", &error, "limit");
}

// Whatever is accepted keeps its value when it is read again from the text that a result records.
static void damaged_formulas_are_refused_or_stable(void **state) {
    (void)state;
    uint64_t seed = 1;
    int accepted = 0;
    for (int trial = 0; trial < 3000; trial++) {
        char text[512];
        mangle(trial % 2 ? "y < -1 ? U0*exp(-(x - 1d-1)**2/d) : max(t, 0.25)"
                         : "np.where(r<1 and x_1>0, Exp[X].^2, e^y)",
               &seed, text);
        Error error = {0};
        Expression *expression;
        if (expression_create(text, USES_ALL, &CONSTANTS, &expression, &error) != OK) {
            assert_refused(text, &error, "in '");
            continue;
        }
        const double first = expression_at(expression, 2, -3, 0.5);
        const double again = evaluate(expression_text(expression), &error);
        assert_accepted(text, &error);
        assert_memory_equal(&first, &again, sizeof first);
        Expression *derivative;
        expression_differentiate(expression, USES_X1, 1, &CONSTANTS, &derivative, &error);
        assert_accepted(text, &error);
        expression_destroy(derivative);
        expression_destroy(expression);
        accepted++;
    }
    assert_true(accepted > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(formulas_mean_what_people_mean),
                                       cmocka_unit_test(mistakes_are_named),
                                       cmocka_unit_test(only_allowed_variables_may_occur),
                                       cmocka_unit_test(derivatives_fit_differences),
                                       cmocka_unit_test(time_factors_are_found),
                                       cmocka_unit_test(a_copy_has_its_own_constants_and_arguments),
                                       cmocka_unit_test(the_longest_formula_is_read),
                                       cmocka_unit_test(damaged_formulas_are_refused_or_stable)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
