#include "options/laws.h"

#include <string.h>
#include <strings.h>

#include "input/text.h"
#include "options/value_parser.h"
#include "random/sampling.h"

struct Law {
    const char *name, *parameters;
    int count; // of the parameters; 0 for any number
    Status (*quantile)(const double *x, int count, double u, double *value, Error *error);
};

static Status uniform(const double *x, int count, double u, double *value, Error *error) {
    (void)count;
    *value = x[0] + u * (x[1] - x[0]);
    if (x[0] <= x[1]) return OK;
    return fail(error, BAD_INPUT, "uniform(a,b) has a = %g above b = %g; swap them", x[0], x[1]);
}

static Status normal(const double *x, int count, double u, double *value, Error *error) {
    (void)count;
    *value = x[0] + x[1] * normal_quantile(u);
    if (x[1] >= 0) return OK;
    return fail(error, BAD_INPUT, "the standard deviation must be at least 0, not %g", x[1]);
}

static Status lognormal(const double *x, int count, double u, double *value, Error *error) {
    TRY(normal(x, count, u, value, error));
    *value = exp(*value);
    if (isfinite(*value)) return OK;
    return fail(error, BAD_INPUT, "this overflows; give the mean and the sd of the logarithm");
}

static Status choice(const double *x, int count, double u, double *value, Error *error) {
    (void)error;
    *value = x[min((int64_t)(u * count), count - 1)];
    return OK;
}

static const Law LAWS[] = {{"uniform", "a,b", 2, uniform},
                           {"normal", "mean,sd", 2, normal},
                           {"lognormal", "mean,sd", 2, lognormal},
                           {"choice", "a,b,...", 0, choice}};

const char *law_name(const Law *law) {
    return law->name;
}

static int count_arguments(const char *text) {
    int count = *text != '\0';
    for (int depth = 0; *text && depth >= 0; text++) {
        depth += text_is_any(*text, "([{") - text_is_any(*text, ")]}");
        count = depth < 0 ? -1 : count + (*text == ',' && depth == 0);
    }
    return count;
}

const Law *law_parse(char *text, const char **arguments, Error *error) {
    const size_t length = name_length(text);
    char *open = text + length + strspn(text + length, " \t"), *close = text + strlen(text) - 1;
    const Law *law = LAWS;
    while (law < LAWS + COUNT_OF(LAWS) &&
           !(strlen(law->name) == length && strncasecmp(text, law->name, length) == 0))
        law++;
    if (law == LAWS + COUNT_OF(LAWS)) {
        fail(error, BAD_INPUT,
             "'%.80s' is not a law; write uniform(a,b), normal(mean,sd), lognormal(mean,sd) or "
             "choice(a,b,...), and give a formula with -define",
             text);
        return NULL;
    }
    if (*open == '(' && *close == ')') {
        *close = '\0';
        const int count = count_arguments(*arguments = text_trim(open + 1));
        if (count > 0 && (law->count == 0 || count == law->count)) return law;
    }
    fail(error, BAD_INPUT, "write %s(%s), with decimal points and with ';' before the next name",
         law->name, law->parameters);
    return NULL;
}

Status law_quantile(const Law *law, const char *arguments, const Constants *constants, double u,
                    double *value, Error *error) {
    const int count = count_arguments(arguments);
    char *copy = text_copy(arguments, error), *rest = copy;
    double *x = allocate(error, count, sizeof *x);
    for (int i = 0; copy && x && i < count && rest && error->status == OK; i++)
        value_read_number(value_next_item(&rest), constants, &x[i], error);
    if (x && error->status == OK) law->quantile(x, count, u, value, error);
    free(copy);
    free(x);
    return error->status;
}
