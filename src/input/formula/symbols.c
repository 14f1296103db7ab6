// The Bessel functions are an X/Open extension.
#define _XOPEN_SOURCE 700 // NOLINT(bugprone-reserved-identifier)

#include "input/formula/symbols.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"

size_t name_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return isdigit((unsigned char)*text) ? 0 : length;
}

static bool name_equals(const char *known, const char *name, size_t length) {
    return strlen(known) == length && strncmp(name, known, length) == 0;
}

const char *const VARIABLE_NAMES[] = {"x1", "x", "x2", "y", "t", NULL};

unsigned variable_named(const char *name, size_t length) {
    for (int i = 0; VARIABLE_NAMES[i]; i++)
        if (name_equals(VARIABLE_NAMES[i], name, length)) return 1U << i / 2;
    return 0;
}

static double sign(double x) {
    return (x > 0) - (x < 0);
}

static double sech(double x) {
    return 1 / cosh(x);
}

static double modulo(double x, double period) {
    return x - period * floor(x / period);
}

// Unlike fmin and fmax, minimum and maximum propagate a NaN, so that it is reported.
static double minimum(double a, double b) {
    return isnan(a) ? a : min(a, b);
}

static double maximum(double a, double b) {
    return isnan(a) ? a : max(a, b);
}

// This table replaces muparser's functions, whose min and max take any number of arguments and so
// would read the decimal comma in max(x, 0,5) as a separator.
const Function FUNCTIONS[] = {{"sin", sin, NULL, {"cos(@)"}},
                              {"cos", cos, NULL, {"-sin(@)"}},
                              {"tan", tan, NULL, {"1/cos(@)^2"}},
                              {"asin", asin, NULL, {"1/sqrt(1-@^2)"}},
                              {"acos", acos, NULL, {"-1/sqrt(1-@^2)"}},
                              {"atan", atan, NULL, {"1/(1+@^2)"}},
                              {"sinh", sinh, NULL, {"cosh(@)"}},
                              {"cosh", cosh, NULL, {"sinh(@)"}},
                              {"tanh", tanh, NULL, {"sech(@)^2"}},
                              {"sech", sech, NULL, {"-sech(@)*tanh(@)"}},
                              {"asinh", asinh, NULL, {"1/sqrt(@^2+1)"}},
                              {"acosh", acosh, NULL, {"1/sqrt(@^2-1)"}},
                              {"atanh", atanh, NULL, {"1/(1-@^2)"}},
                              {"exp", exp, NULL, {"exp(@)"}},
                              {"log", log, NULL, {"1/@"}},
                              {"ln", log, NULL, {"1/@"}},
                              {"log2", log2, NULL, {"1/(@*log(2))"}},
                              {"log10", log10, NULL, {"1/(@*log(10))"}},
                              {"sqrt", sqrt, NULL, {"0.5/sqrt(@)"}},
                              {"abs", fabs, NULL, {"sign(@)"}},
                              {"sign", sign, NULL, {"0"}},
                              {"floor", floor, NULL, {"0"}},
                              {"ceil", ceil, NULL, {"0"}},
                              {"rint", rint, NULL, {"0"}},
                              {"erf", erf, NULL, {"2/sqrt(pi)*exp(-@^2)"}},
                              {"erfc", erfc, NULL, {"-2/sqrt(pi)*exp(-@^2)"}},
                              {"j0", j0, NULL, {"-j1(@)"}},
                              {"j1", j1, NULL, {"j0(@)-j1(@)/@"}},
                              {"min", NULL, minimum, {"@<=$", "@>$"}},
                              {"max", NULL, maximum, {"@>=$", "@<$"}},
                              {"atan2", NULL, atan2, {"$/(@^2+$^2)", "-@/(@^2+$^2)"}},
                              {"hypot", NULL, hypot, {"@/hypot(@,$)", "$/hypot(@,$)"}},
                              {"pow", NULL, pow, {"$*@^($-1)", "@^$*log(@)"}},
                              {"mod", NULL, modulo, {"1", "-floor(@/$)"}},
                              {0}};

const Function *function_named(const char *name, size_t length) {
    for (const Function *function = FUNCTIONS; function->name; function++)
        if (name_equals(function->name, name, length)) return function;
    return NULL;
}

// _pi and _e are muparser's names, which are redefined here to full precision.
const Constants BUILT_IN_CONSTANTS = {
    {{"pi", .value = PI}, {"_pi", .value = PI}, {"_e", .value = 2.71828182845904523536}},
    .count = 3};

const Constant *constant_named(const Constants *constants, const char *name) {
    for (int i = 0; i < constants->count; i++)
        if (strcmp(name, constants->list[i].name) == 0) return &constants->list[i];
    return NULL;
}

void constants_release(Constants *constants) {
    for (int i = 0; i < constants->count; i++)
        free(constants->list[i].formula);
    constants->count = 0;
}

bool name_is_reserved(const char *name) {
    return function_named(name, strlen(name)) || variable_named(name, strlen(name)) ||
           constant_named(&BUILT_IN_CONSTANTS, name);
}
