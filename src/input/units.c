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

// Returns the length unit of entry i in metres. A coordinate or a component without one takes that
// of the other in its pair.
static double effective_length(const UnitConversion *conversions, int count, int i) {
    const double own = conversions[i].power > 0 ? unit_length(conversions[i].unit) : 0;
    return own == 0 && (i ^ 1) < count ? unit_length(conversions[i ^ 1].unit) : own;
}

Status units_reconcile(UnitConversion *conversions, int count, Warnings *warnings, Error *error) {
    const double first = effective_length(conversions, count, 0);
    const UnitConversion *other = NULL;
    bool has_pixels = false;
    for (int i = 0; i < count; i++) {
        const double length = effective_length(conversions, count, i);
        if (!other && first != 0 && length != 0 && length != first) other = &conversions[i];
        has_pixels |= length < 0;
        conversions[i].factor = 1;
    }
    if (!other) return OK;
    if (has_pixels)
        return fail(error, BAD_INPUT,
                    "its units are mixed: %s is in %s and %s in %s; calibrate it to one length",
                    conversions->name, conversions->unit, other->name, other->unit);
    for (int i = 0; i < count; i++)
        if (effective_length(conversions, count, i) > 0)
            conversions[i].factor =
                pow(effective_length(conversions, count, i), conversions[i].power);
    warnings_add(warnings,
                 "its units are mixed: %s is in %s and %s in %s, so its lengths were turned into "
                 "metres; give -nu and the other options in metres too",
                 conversions->name, conversions->unit, other->name, other->unit);
    return OK;
}
