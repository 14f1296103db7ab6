#include "input/units.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "base/numeric.h"
#include "input/text.h"

static const struct {
    const char *name;
    double metres;
} LENGTHS[] = {{"m", 1},         {"meter", 1},         {"metre", 1},
               {"km", 1e3},      {"kilometer", 1e3},   {"kilometre", 1e3},
               {"dm", 0.1},      {"decimeter", 0.1},   {"decimetre", 0.1},
               {"cm", 0.01},     {"centimeter", 0.01}, {"centimetre", 0.01},
               {"mm", 1e-3},     {"millimeter", 1e-3}, {"millimetre", 1e-3},
               {"um", 1e-6},     {"µm", 1e-6},         {"μm", 1e-6},
               {"micron", 1e-6}, {"micrometer", 1e-6}, {"micrometre", 1e-6},
               {"nm", 1e-9},     {"nanometer", 1e-9},  {"nanometre", 1e-9},
               {"in", 0.0254},   {"inch", 0.0254},     {"inches", 0.0254},
               {"ft", 0.3048},   {"foot", 0.3048},     {"feet", 0.3048},
               {"yd", 0.9144},   {"yard", 0.9144},     {"mile", 1609.344},
               {"px", -1},       {"pix", -1},          {"pixel", -1}};

// Returns whether the text after a length unit lets that unit end there, as in m/s or ms-1.
static bool ends_unit(const char *rest) {
    return !isalpha((unsigned char)*rest) || text_starts_with(rest, "s-1") ||
           text_starts_with(rest, "s^-1");
}

static double leading_length(const char *unit) {
    for (int i = 0; i < COUNT_OF(LENGTHS); i++) {
        const size_t length = strlen(LENGTHS[i].name);
        if (!text_starts_with(unit, LENGTHS[i].name)) continue;
        const bool is_plural = length > 3 && tolower((unsigned char)unit[length]) == 's';
        if (ends_unit(unit + length + is_plural)) return LENGTHS[i].metres;
    }
    return 0;
}

double unit_length(const char *unit) {
    unit += strspn(unit, "([ ");
    const bool has_preposition = text_starts_with(unit, "in ") && leading_length(unit + 3) != 0;
    return leading_length(has_preposition ? unit + 3 : unit);
}

// A list of arguments, as in u(x,y), is no unit either.
static bool is_no_unit(const char *unit) {
    static const char *const WORDS[] = {"",
                                        "-",
                                        "--",
                                        "1",
                                        "none",
                                        "n/a",
                                        "a.u.",
                                        "unitless",
                                        "dimensionless",
                                        "nondimensional",
                                        "non-dimensional"};
    return text_is_one_of(unit, WORDS, COUNT_OF(WORDS)) || strchr(unit, ',');
}

// A reference scale, as in x/D, is doubtful only beside a true unit.
static void warn_of_unknown_unit(const UnitConversion *conversions, int count, Warnings *warnings) {
    const UnitConversion *end = conversions + count;
    bool has_known = false;
    for (const UnitConversion *c = conversions; c < end; c++)
        has_known |= c->power > 0 && unit_length(c->unit) != 0;
    for (const UnitConversion *c = conversions; c < end; c++) {
        const bool is_scale = *c->unit == '/';
        if (c->power == 0 || unit_length(c->unit) != 0 || is_no_unit(c->unit) ||
            (is_scale && !has_known))
            continue;
        warnings_add(warnings,
                     "%s is in '%s', which is no known unit, so it is taken to agree with the "
                     "other lengths; if it does not, convert it to m, mm, in or the like",
                     c->name, c->unit + is_scale);
        return;
    }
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
    warn_of_unknown_unit(conversions, count, warnings);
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
