#include "options/value_parser.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "input/text.h"
#include "options/value_writer.h"

static const double MAX_GRID_POINTS = 1e6;
static const char DIGITS[] = "0123456789";

_Static_assert(sizeof(SchemeChoice) == sizeof(int), "choices are stored as int");
_Static_assert(offsetof(Bounds, low2) == 2 * sizeof(double), "Bounds must start with the x1 range");

static Status read_flag(const char *text, bool *flag, Error *error) {
    static const char *const SPELLINGS[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    *flag = true;
    for (int i = 0; *text && i < COUNT_OF(SPELLINGS); i++) {
        *flag = i % 2;
        if (strcasecmp(text, SPELLINGS[i]) == 0) return OK;
    }
    return *text ? fail(error, BAD_INPUT, "takes no value, or true or false; not '%s'", text) : OK;
}

static Status read_choice(const Option *option, const char *text, int *choice, Error *error) {
    for (int i = 0; option->choices[i]; i++)
        if (strcasecmp(text, option->choices[i]) == 0) {
            *choice = i;
            return OK;
        }
    char choices[128] = "";
    FILE *stream = fmemopen(choices, sizeof choices - 1, "w");
    if (stream) value_write_choices(option, ", ", stream), fclose(stream);
    return fail(error, BAD_INPUT, "'%.80s' is not a choice; use one of %s", text, choices);
}

static bool is_infinity(const char *text) {
    text += *text == '+';
    return strcasecmp(text, "inf") == 0 || strcasecmp(text, "infinity") == 0;
}

// "1 -2" is more likely two numbers than a difference.
static bool looks_like_two_numbers(const char *text) {
    for (const char *gap = text; (gap = strstr(gap + 1, " -"));)
        if (isdigit((unsigned char)gap[-1]) && isdigit((unsigned char)gap[2])) return true;
    return false;
}

Status value_read_number(const char *text, const Constants *constants, double *x, Error *error) {
    if (is_infinity(text) || strcasecmp(text, "nan") == 0)
        return fail(error, BAD_INPUT, "'%s' is not a finite number", text);
    if (*text && looks_like_two_numbers(text))
        return fail(error, BAD_INPUT,
                    "is '%.80s' one number or two? Put commas between numbers, and write decimals "
                    "with a point",
                    text);
    return expression_constant(text, constants, x, error);
}

static Status check_range(const Option *option, const char *text, double x, Error *error) {
    if (x <= 0 && option->minimum > 0)
        return fail(error, BAD_INPUT, "must be greater than 0, not %.80s", text);
    if (x < option->minimum)
        return fail(error, BAD_INPUT, "must be at least %g, not %.80s", option->minimum, text);
    if (x > option->maximum)
        return fail(error, BAD_INPUT, "must be at most %g, not %.80s", option->maximum, text);
    return OK;
}

// Reads H:MM:SS, as batch systems write a time limit. Returns false for any other text.
static bool read_hms(const char *text, double *seconds) {
    char parts[3][8], extra;
    if (sscanf(text, "%7[0-9]:%2[0-9]:%2[0-9]%c", parts[0], parts[1], parts[2], &extra) != 3)
        return false;
    *seconds = 3600 * strtod(parts[0], NULL) + 60 * strtod(parts[1], NULL) + strtod(parts[2], NULL);
    return true;
}

static Status read_real(const Option *option, const char *text, const Constants *constants,
                        double *x, Error *error) {
    *x = INFINITY;
    if (isinf(option->maximum) && is_infinity(text)) return OK;
    if (!option->is_wall_time || !read_hms(text, x))
        TRY(value_read_number(text, constants, x, error));
    return check_range(option, text, *x, error);
}

// In much of the world, 100.000 is a hundred thousand.
static Status refuse_thousands_separator(const char *text, Error *error) {
    const size_t digits = strspn(text, DIGITS);
    if (digits < 1 || digits > 3 || strcmp(text + digits, ".000") != 0) return OK;
    return fail(error, BAD_INPUT, "'%s' is ambiguous; write a count with no separator", text);
}

static Status read_integer(const Option *option, const char *text, const Constants *constants,
                           int64_t *n, Error *error) {
    double x = 0;
    TRY(refuse_thousands_separator(text, error));
    TRY(read_real(option, text, constants, &x, error));
    if (text[strspn(text, DIGITS)] == '\0') { // a double does not hold every 64-bit seed
        errno = 0;
        *n = strtoll(text, NULL, 10);
        return errno ? fail(error, BAD_INPUT, "must be less than 2^63, not %.80s", text) : OK;
    }
    if (x >= 0x1p53) return fail(error, BAD_INPUT, "write out the digits of %.80s", text);
    *n = llround(x);
    if (fabs(x - (double)*n) <= 1e-15 * x) return OK;
    return fail(error, BAD_INPUT, "must be a whole number, not %.80s", text);
}

char *value_next_item(char **rest) {
    char *item = *rest, *c = item;
    for (int depth = 0; *c && (*c != ',' || depth > 0); c++)
        depth += text_is_any(*c, "([{") - text_is_any(*c, ")]}");
    *rest = *c ? c + 1 : NULL;
    *c = '\0';
    return text_trim(item);
}

// Items are separated by commas or, if there is no comma at all, by spaces or semicolons.
static Status split_list(const Option *option, char *text, const char **items, int *found,
                         Error *error) {
    const size_t length = strlen(text);
    if (length > 1 && text[0] == '[' && text[length - 1] == ']') text[length - 1] = '\0', text++;
    const bool has_commas = strchr(text, ',');
    int count = 0;
    for (char *rest = text; rest; count++) {
        const char *item =
            has_commas ? value_next_item(&rest) : strtok_r(count ? NULL : text, " \t;", &rest);
        if (!item) break;
        if (count < MAX_LIST_LENGTH) items[count] = item;
    }
    *found = count;
    if (count == option->count || (option->type == TYPE_BOX && count == 4)) return OK;
    return fail(error, BAD_INPUT, "needs %d numbers, %s, but has %d%s", option->count,
                option->argument, count,
                count > option->count ? "; write decimals with a point" : "");
}

static Status store_axis(const double x[3], const char *count, Axis *axis, Error *error) {
    TRY(refuse_thousands_separator(count, error));
    if (x[2] < 1 || x[2] > MAX_GRID_POINTS || x[2] != floor(x[2]))
        return fail(error, BAD_INPUT, "COUNT must be a whole number from 1 to %g, not %g",
                    MAX_GRID_POINTS, x[2]);
    if (x[0] > x[1] || (x[0] == x[1] && x[2] > 1))
        return fail(error, BAD_INPUT, "MIN must be less than MAX, not %g and %g", x[0], x[1]);
    *axis = (Axis){x[0], x[1], (int64_t)x[2]};
    return OK;
}

// In the Job, a list of zeros means that the option was not given.
static Status refuse_empty(const Option *option, const void *member, Error *error) {
    if (!option->count || !value_is_zero(option, member)) return OK;
    return fail(error, BAD_INPUT, "all of %s are 0, which leaves it empty", option->argument);
}

static Status store_box(const double *x, int count, const Domain *domain, Bounds *box,
                        Error *error) {
    if (count == 3 && !domain_has_wall(domain))
        return fail(
            error, BAD_INPUT,
            "there is no flat wall for a DEPTH to start from; give X1MIN,X1MAX,X2MIN,X2MAX");
    if (count == 3 && x[2] <= 0)
        return fail(error, BAD_INPUT, "DEPTH must be greater than 0, not %g", x[2]);
    if (count == 4 && x[2] >= x[3])
        return fail(error, BAD_INPUT,
                    "X2MIN must be less than X2MAX, not %g and %g; write decimals with a point",
                    x[2], x[3]);
    *box = count == 3 ? (Bounds){x[0], x[1], -x[2], 0}
                      : domain_mirror(domain, (Bounds){x[0], x[1], x[2], x[3]});
    if (!domain_has_wall(domain) || box->low2 < 0) return OK;
    return fail(error, BAD_INPUT,
                "x2 from %g to %g holds no fluid, which is in %s; move it, change -fluid, or write "
                "decimals with a point",
                x[2], x[3], domain_side_name(domain));
}

static Status read_numbers(const Option *option, char *text, const Constants *constants, Job *job,
                           Error *error) {
    void *member = (char *)job + option->offset;
    const char *items[MAX_LIST_LENGTH] = {text, "", "", ""};
    int count = 1;
    double x[MAX_LIST_LENGTH] = {0};
    if (option->count) TRY(split_list(option, text, items, &count, error));
    for (int i = 0; i < min(count, MAX_LIST_LENGTH); i++)
        TRY(option->type == TYPE_INTEGER
                ? read_integer(option, items[i], constants, (int64_t *)member + i, error)
                : read_real(option, items[i], constants, &x[i], error));
    if (option->type == TYPE_INTEGER) return refuse_empty(option, member, error);
    if (option->type == TYPE_AXIS) return store_axis(x, items[2], member, error);
    if (option->type != TYPE_REAL && x[0] >= x[1])
        return fail(error, BAD_INPUT, "in %s the first must be less than the second, not %g and %g",
                    option->argument, x[0], x[1]);
    if (option->type == TYPE_BOX) return store_box(x, count, &job->flow.domain, member, error);
    memcpy(member, x, (size_t)count * sizeof *x);
    return OK;
}

// A point may be enclosed in brackets.
static Status read_point(char *text, const Constants *constants, Probes *probes, Error *error) {
    static const Option POINT = {.count = 2, .argument = "X,Y"};
    const char *items[MAX_LIST_LENGTH] = {"", "", "", ""}, *last = text + strlen(text) - 1;
    int count = 0;
    if (*text == '(' && *last == ')' && text + strcspn(text, ")") > text + strcspn(text, ","))
        *text = '[', text[last - text] = ']';
    if (probes->count == MAX_PROBES)
        return fail(error, BAD_INPUT, "more than the limit of %d probes", MAX_PROBES);
    if (split_list(&POINT, text, items, &count, error) != OK)
        return text_prefix_error(error, "put ';' between points; each");
    TRY(value_read_number(items[0], constants, &probes->x1[probes->count], error));
    return value_read_number(items[1], constants, &probes->x2[probes->count++], error);
}

static Status read_points(char *text, const Constants *constants, Probes *probes, Error *error) {
    probes->count = 0;
    for (char *rest, *point = strtok_r(text, ";\n", &rest); point;
         point = strtok_r(NULL, ";\n", &rest))
        if (*text_trim(point)) TRY(read_point(text_trim(point), constants, probes, error));
    return probes->count > 0 ? OK : fail(error, BAD_INPUT, "there is no point; write X,Y; X,Y");
}

Status value_read(const Option *option, const char *text, const Constants *constants, Job *job,
                  Error *error) {
    void *member = (char *)job + option->offset;
    if (option->type == TYPE_OUTPUT) {
        *(const char **)member = text;
        return OK;
    }
    char *copy = text_copy(text, error);
    if (!copy) return error->status;
    text_normalise(copy);
    char *normalised = text_trim(copy);
    const Status status =
        option->type == TYPE_FLAG     ? read_flag(normalised, member, error)
        : option->type == TYPE_CHOICE ? read_choice(option, normalised, member, error)
        : option->type == TYPE_POINTS ? read_points(normalised, constants, member, error)
                                      : read_numbers(option, normalised, constants, job, error);
    free(copy);
    return status;
}
