#include "options/value_writer.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

static bool is_default_choice(const char *name) {
    return strcmp(name, "default") == 0;
}

void value_write_choices(const Option *option, const char *separator, FILE *stream) {
    for (const char *const *name = option->choices; *name; name++)
        if (!is_default_choice(*name)) fprintf(stream, "%s%s", *name, name[1] ? separator : "");
}

bool value_is_zero(const Option *option, const void *member) {
    const int64_t zeros[MAX_LIST_LENGTH] = {0};
    return memcmp(member, zeros, (size_t)max(option->count, 1) * sizeof *zeros) == 0;
}

bool value_is_set(const Option *option, const Job *job) {
    const void *member = (const char *)job + option->offset;
    if (option->default_text || option->type == TYPE_FLAG) return true;
    if (option->type == TYPE_CHOICE)
        return !is_default_choice(option->choices[*(const int *)member]);
    if (option->type == TYPE_OUTPUT) return *(const char *const *)member;
    if (!option->zero_is_value) return !value_is_zero(option, member);
    return option->type == TYPE_INTEGER ? *(const int64_t *)member >= 0
                                        : !isnan(*(const double *)member);
}

void value_leave_unset(const Option *option, Job *job) {
    void *member = (char *)job + option->offset;
    if (option->zero_is_value && option->type == TYPE_INTEGER) *(int64_t *)member = -1;
    if (option->zero_is_value && option->type == TYPE_REAL) *(double *)member = NAN;
}

void value_write_compact(const char *text, FILE *stream) {
    for (const char *c = text; *c; c++)
        if (*c != ' ' ||
            (c > text && isalnum((unsigned char)c[-1]) && isalnum((unsigned char)c[1])))
            fputc(*c, stream);
}

void value_write_real(double x, FILE *stream) {
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, x);
        if (strtod(text, NULL) == x) break;
    }
    fputs(text, stream);
}

static void write_numbers(const Option *option, const void *member, FILE *stream) {
    for (int i = 0; i < max(option->count, 1); i++) {
        if (i > 0) fputc(',', stream);
        if (option->type == TYPE_INTEGER || (option->type == TYPE_AXIS && i == 2))
            fprintf(stream, "%" PRId64, ((const int64_t *)member)[i]);
        else
            value_write_real(((const double *)member)[i], stream);
    }
}

static void write_box(const Domain *domain, Bounds box, FILE *stream) {
    const bool has_depth = domain_has_wall(domain) && box.high2 == 0;
    const Bounds given = domain_mirror(domain, box);
    const double numbers[] = {given.low1, given.high1, has_depth ? bounds_height(box) : given.low2,
                              given.high2};
    write_numbers(&(Option){.type = TYPE_REAL, .count = has_depth ? 3 : 4}, numbers, stream);
}

static void write_points(const Probes *probes, FILE *stream) {
    for (int64_t i = 0; i < probes->count; i++) {
        if (i > 0) fputc(';', stream);
        write_numbers(&(Option){.type = TYPE_REAL, .count = 2},
                      (double[]){probes->x1[i], probes->x2[i]}, stream);
    }
}

void value_write(const Option *option, const Job *job, FILE *stream) {
    const void *member = (const char *)job + option->offset;
    if (option->type == TYPE_FLAG)
        fputs(*(const bool *)member ? "true" : "false", stream);
    else if (option->type == TYPE_CHOICE)
        fputs(option->choices[*(const int *)member], stream);
    else if (option->type == TYPE_OUTPUT)
        fputs(*(const char *const *)member, stream);
    else if (option->type == TYPE_POINTS)
        write_points(member, stream);
    else if (option->type == TYPE_BOX)
        write_box(&job->flow.domain, *(const Bounds *)member, stream);
    else
        write_numbers(option, member, stream);
}
