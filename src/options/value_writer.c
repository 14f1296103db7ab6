#include "options/value_writer.h"

#include <inttypes.h>
#include <string.h>

static bool is_open_choice(const char *name) {
    return strcmp(name, "default") == 0;
}

void value_write_choices(const Option *option, const char *separator, FILE *stream) {
    for (const char *const *name = option->choices; *name; name++)
        if (!is_open_choice(*name)) fprintf(stream, "%s%s", *name, name[1] ? separator : "");
}

bool value_is_zero(const Option *option, const void *place) {
    const int64_t zeros[LONGEST_LIST] = {0};
    return memcmp(place, zeros, (size_t)max(option->count, 1) * sizeof *zeros) == 0;
}

bool value_is_set(const Option *option, const Job *job) {
    const void *place = (const char *)job + option->offset;
    if (option->preset || option->type == TYPE_FLAG) return true;
    if (option->type == TYPE_CHOICE) return !is_open_choice(option->choices[*(const int *)place]);
    if (option->type == TYPE_OUTPUT) return *(const char *const *)place;
    return option->zero_is_value ? !isnan(*(const double *)place) : !value_is_zero(option, place);
}

void value_write_real(double x, FILE *stream) {
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, x);
        if (strtod(text, NULL) == x) break;
    }
    fputs(text, stream);
}

static void write_numbers(const Option *option, const void *place, FILE *stream) {
    for (int i = 0; i < max(option->count, 1); i++) {
        if (i > 0) fputc(',', stream);
        if (option->type == TYPE_WHOLE || (option->type == TYPE_AXIS && i == 2))
            fprintf(stream, "%" PRId64, ((const int64_t *)place)[i]);
        else
            value_write_real(((const double *)place)[i], stream);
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
    const void *place = (const char *)job + option->offset;
    if (option->type == TYPE_FLAG)
        fputs(*(const bool *)place ? "true" : "false", stream);
    else if (option->type == TYPE_CHOICE)
        fputs(option->choices[*(const int *)place], stream);
    else if (option->type == TYPE_OUTPUT)
        fputs(*(const char *const *)place, stream);
    else if (option->type == TYPE_POINTS)
        write_points(place, stream);
    else if (option->type == TYPE_BOX)
        write_box(&job->flow.domain, *(const Bounds *)place, stream);
    else
        write_numbers(option, place, stream);
}
