#include "driver/random_inputs.h"

#include <inttypes.h>
#include <stdio.h>

#include "input/text.h"

DrawName draw_name(InputDraw draw, const char *const *names, const double *values, int count) {
    DrawName name = {"the central draw"};
    if (draw.kind == DRAW_OF_REPLICA)
        snprintf(name.text, sizeof name.text, "replica %" PRId64, draw.number);
    const size_t start = strlen(name.text);
    size_t used = start;
    // A name and its value take at most 90 characters.
    for (int n = 0; n < count && used + 100 < sizeof name.text; n++)
        if (!isnan(values[n]))
            used += (size_t)snprintf(name.text + used, sizeof name.text - used, "%s%s = %.6g",
                                     used > start ? ", " : " (", names[n], values[n]);
    if (used > start) snprintf(name.text + used, sizeof name.text - used, ")");
    return name;
}

DrawName random_inputs_name(const RandomInputs *random, InputDraw draw) {
    double values[MAX_RANDOM_NAMES];
    if (random->name_count > 0) random->sample(random->context, draw, values);
    return draw_name(draw, random->names, values, random->name_count);
}

#define REPLICA_PREFIX "replica "

static const char *skip_number(const char *text) {
    for (size_t length; (length = text_number_length(text + (*text == '-')));)
        text += length + (*text == '-');
    return text;
}

// A stored warning may begin with a replica's number, and so may have been cut short.
static bool is_same_kind(const char *stored, const char *line) {
    const char *end = stored + MAX_WARNING_LENGTH - 1;
    if (text_starts_with(stored, REPLICA_PREFIX)) stored = strchr(stored, ':') + 2;
    while (*(stored = skip_number(stored)) == *(line = skip_number(line)) && *line)
        stored++, line++;
    return *stored == *line || stored == end;
}

void replica_warnings_merge(Warnings *all, const Warnings *own, int64_t replica) {
    for (int w = 0; w < own->count; w++) {
        bool is_known = false;
        for (int a = 0; a < all->count; a++)
            is_known |= is_same_kind(all->lines[a], own->lines[w]);
        if (!is_known) warnings_add(all, REPLICA_PREFIX "%" PRId64 ": %s", replica, own->lines[w]);
    }
}
