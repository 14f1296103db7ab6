#include "input/units.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "base/numeric.h"

static const struct {
    const char *name;
    double metres;
} LENGTHS[] = {{"m", 1},       {"meter", 1},         {"metre", 1},         {"km", 1e3},
               {"dm", 0.1},    {"cm", 0.01},         {"centimeter", 0.01}, {"centimetre", 0.01},
               {"mm", 1e-3},   {"millimeter", 1e-3}, {"millimetre", 1e-3}, {"um", 1e-6},
               {"µm", 1e-6},   {"μm", 1e-6},         {"micron", 1e-6},     {"nm", 1e-9},
               {"in", 0.0254}, {"inch", 0.0254},     {"ft", 0.3048},       {"px", -1},
               {"pix", -1},    {"pixel", -1}};

double unit_length(const char *unit) {
    unit += strspn(unit, "([ ");
    for (int i = 0; i < COUNT_OF(LENGTHS); i++) {
        const size_t length = strlen(LENGTHS[i].name);
        if (strncasecmp(unit, LENGTHS[i].name, length) != 0) continue;
        const bool is_plural = length > 4 && unit[length] == 's';
        if (!isalpha((unsigned char)unit[length + is_plural])) return LENGTHS[i].metres;
    }
    return 0;
}

// A coordinate or a component with no unit has that of the other one.
static double length_of(const Dimensioned *measures, int count, int i) {
    const double own = measures[i].power > 0 ? unit_length(measures[i].unit) : 0;
    return own == 0 && (i ^ 1) < count ? unit_length(measures[i ^ 1].unit) : own;
}

Status units_reconcile(Dimensioned *measures, int count, Warnings *warnings, Error *error) {
    const double first = length_of(measures, count, 0);
    const Dimensioned *other = NULL;
    bool has_pixels = false;
    for (int i = 0; i < count; i++) {
        const double length = length_of(measures, count, i);
        if (!other && first != 0 && length != 0 && length != first) other = &measures[i];
        has_pixels |= length < 0;
        measures[i].factor = 1;
    }
    if (!other) return OK;
    if (has_pixels)
        return fail(error, BAD_INPUT,
                    "its units are mixed: %s is in %s and %s in %s; calibrate it to one length",
                    measures->name, measures->unit, other->name, other->unit);
    for (int i = 0; i < count; i++)
        if (length_of(measures, count, i) > 0)
            measures[i].factor = pow(length_of(measures, count, i), measures[i].power);
    warnings_add(warnings,
                 "its units are mixed: %s is in %s and %s in %s, so its lengths were turned into "
                 "metres; give -nu and the other options in metres too",
                 measures->name, measures->unit, other->name, other->unit);
    return OK;
}
