#include "support/input.h"

#include "flow/curl.h"
#include "input/expression.h"

static const Domain OPEN = {0};

static Expression *compile(const char *text) {
    static const Constants NONE = {0};
    Expression *expression = NULL;
    Error error = {0};
    if (text) expression_create(text, USES_ALL, &NONE, &expression, &error);
    assert_accepted(text, &error);
    return expression;
}

static Field field_of(const char *text) {
    return text ? expression_field(compile(text), text) : (Field){0};
}

// The greatest error along a line that starts on the wall at x1 and goes down by `reach`.
static double worst_error(const char *f1, const char *f2, const char *exact, double x1,
                          double reach) {
    Curl curl = {field_of(f1), field_of(f2), &OPEN, 1};
    const Field field = curl_field(&curl, "curl");
    Expression *expected = compile(exact);
    double worst = 0;
    for (int i = 0; i <= 200; i++) {
        const double s = reach * pow(i / 200.0, 3);
        const double error =
            fabs(field_at(&field, x1 + s, -s, 2) - expression_at(expected, x1 + s, -s, 2));
        if (isnan(error) || error > worst) worst = error;
    }
    expression_destroy(curl.f1.context);
    expression_destroy(curl.f2.context);
    expression_destroy(expected);
    return worst;
}

static void smooth_fields_are_right_to_ten_digits(void **state) {
    (void)state;
    assert_within(worst_error("-sin(y)", NULL, "cos(y)", 0, 1), 0, 1e-10);
    assert_within(worst_error(NULL, "t*x^2*y", "2*t*x*y", 0, 1), 0, 1e-10);
    assert_within(worst_error("x*exp(y)", "sin(x)", "cos(x) - x*exp(y)", 0, 1), 0, 1e-10);
    assert_within(worst_error(NULL, "sin(x - 1e6)", "cos(x - 1e6)", 1e6, 1), 0, 1e-10);
}

static void a_thin_layer_is_resolved(void **state) {
    (void)state;
    assert_within(worst_error("1e-3*exp(y/1e-3)", NULL, "-exp(y/1e-3)", 0, 0.01), 0, 1e-6);
}

static void nothing_beyond_the_wall_is_evaluated(void **state) {
    (void)state;
    assert_within(worst_error("sqrt(-y)^4", NULL, "-2*y", 0, 1), 0, 1e-10);
    assert_within(worst_error("abs(y)", NULL, "1", 0, 1), 0, 1e-10);
}

static void a_gradient_has_no_curl_at_all(void **state) {
    (void)state;
    assert_within(worst_error("cos(x)*exp(y)", "sin(x)*exp(y)", "0", 0, 1), 0, 0);
    Curl curl = {field_of("sin(x*t)"), field_of("-9.81"), &OPEN, 1};
    assert_true(curl_field(&curl, "curl").at == NULL);
    expression_destroy(curl.f1.context);
    expression_destroy(curl.f2.context);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(smooth_fields_are_right_to_ten_digits),
                                       cmocka_unit_test(a_thin_layer_is_resolved),
                                       cmocka_unit_test(nothing_beyond_the_wall_is_evaluated),
                                       cmocka_unit_test(a_gradient_has_no_curl_at_all)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
