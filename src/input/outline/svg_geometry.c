#include "input/outline/svg_geometry.h"

#include <ctype.h>
#include <stdio.h>

#include "base/numeric.h"
#include "input/text.h"

static const char *skip_separators(const char *text) {
    return text + strspn(text, " \t\n\r,");
}

// Moves past a number, if one is next. Numbers need no separator where a sign or a second point
// begins the next, as in 1-2.5.5.
static bool take_number(const char **text, double *value) {
    const char *start = skip_separators(*text);
    const size_t sign = text_is_any(*start, "+-"), length = text_number_length(start + sign);
    char number[128], *end;
    if (length == 0 || sign + length >= sizeof number) return false;
    snprintf(number, sizeof number, "%.*s", (int)(sign + length), start);
    *value = strtod(number, &end);
    *text = start + (end - number);
    return true;
}

static bool take_point(const char **text, Complex *point) {
    const char *rest = *text;
    double x, y;
    if (!take_number(&rest, &x) || !take_number(&rest, &y)) return false;
    *text = rest, *point = complex_of(x, y);
    return true;
}

static Status refuse_text(const char *text, const char *expected, Error *error) {
    return fail(error, BAD_INPUT, "'%.20s' is not %s; correct it, or save the drawing again",
                skip_separators(text), expected);
}

static Complex apply_linear(Affine map, Complex point) {
    return creal(point) * map.x_axis + cimag(point) * map.y_axis;
}

static Complex apply(Affine map, Complex point) {
    return apply_linear(map, point) + map.origin;
}

// Returns false for an unknown name, or a wrong count of the arguments `a`. Absent ones are 0.
static bool transform_named(const char *name, const double *a, int count, Affine *map) {
    const double angle = a[0] * PI / 180;
    *map = (Affine){1, I, 0};
    if (strcmp(name, "matrix") == 0 && count == 6) {
        *map = (Affine){complex_of(a[0], a[1]), complex_of(a[2], a[3]), complex_of(a[4], a[5])};
    } else if (strcmp(name, "translate") == 0 && (count == 1 || count == 2)) {
        map->origin = complex_of(a[0], a[1]);
    } else if (strcmp(name, "scale") == 0 && (count == 1 || count == 2)) {
        *map = (Affine){a[0], complex_of(0, a[count - 1]), 0};
    } else if (strcmp(name, "rotate") == 0 && (count == 1 || count == 3)) {
        const Complex turn = complex_of(cos(angle), sin(angle)), centre = complex_of(a[1], a[2]);
        *map = (Affine){turn, left_of(turn), centre - times(turn, centre)};
    } else if (strcmp(name, "skewX") == 0 && count == 1) {
        map->y_axis = complex_of(tan(angle), 1);
    } else if (strcmp(name, "skewY") == 0 && count == 1) {
        map->x_axis = complex_of(1, tan(angle));
    } else {
        return false;
    }
    return true;
}

Status svg_read_transform(const char *text, Affine *transform, Error *error) {
    while (*(text = skip_separators(text)) && strcmp(text, "none") != 0) {
        char name[16];
        const size_t length = strcspn(text, " \t\n(");
        snprintf(name, sizeof name, "%.*s", (int)length, text);
        const char *rest = skip_separators(text + length);
        if (*rest++ != '(') return refuse_text(text, "a transform", error);
        double arguments[6] = {0};
        int count = 0;
        while (count < COUNT_OF(arguments) && take_number(&rest, &arguments[count]))
            count++;
        rest = skip_separators(rest);
        Affine inner;
        if (*rest != ')' || !transform_named(name, arguments, count, &inner))
            return refuse_text(text, "a transform", error);
        *transform =
            (Affine){apply_linear(*transform, inner.x_axis), apply_linear(*transform, inner.y_axis),
                     apply(*transform, inner.origin)};
        text = rest + 1;
    }
    return OK;
}

Status svg_read_length(const char *text, double *length, Error *error) {
    // CSS has 96 user units to the inch.
    static const struct {
        const char *name;
        double size;
    } UNITS[] = {{"px", 1},  {"in", 96}, {"cm", 96 / 2.54}, {"mm", 96 / 25.4}, {"pt", 96. / 72},
                 {"pc", 16}, {"", 1}};
    const char *unit = text;
    const bool has_number = take_number(&unit, length);
    for (int i = 0; has_number && i < COUNT_OF(UNITS); i++)
        if (text_starts_with(unit, UNITS[i].name) &&
            !*skip_separators(unit + strlen(UNITS[i].name))) {
            *length *= UNITS[i].size;
            return OK;
        }
    return fail(error, BAD_INPUT,
                "the length '%.20s' is not read; write a plain number, or delete the shape if it "
                "is a background",
                text);
}

static Status add_point(SvgTarget target, Complex point, Error *error) {
    return contours_add_point(target.contours, apply(target.transform, point), error);
}

Status svg_add_contour(SvgTarget target, const Complex *points, int count, bool is_closed,
                       Error *error) {
    TRY(contours_begin(target.contours, target.line, is_closed, error));
    for (int i = 0; i < count; i++)
        TRY(add_point(target, points[i], error));
    return OK;
}

Status svg_add_points(SvgTarget target, const char *text, bool is_closed, Error *error) {
    TRY(contours_begin(target.contours, target.line, is_closed, error));
    for (Complex point; take_point(&text, &point);)
        TRY(add_point(target, point, error));
    return *skip_separators(text) ? refuse_text(text, "a pair of numbers", error) : OK;
}

// Moves `point` to the end of a command M, L, H or V. In lower case, a command is relative.
static bool take_end_point(const char **text, char command, Complex *point) {
    const Complex base = islower((unsigned char)command) ? *point : 0;
    if (text_is_any(command, "MmLl")) {
        if (!take_point(text, point)) return false;
        *point += base;
        return true;
    }
    double value;
    if (!text_is_any(command, "HhVv") || !take_number(text, &value)) return false;
    *point = text_is_any(command, "Hh") ? complex_of(creal(base) + value, cimag(*point))
                                        : complex_of(creal(*point), cimag(base) + value);
    return true;
}

Status svg_add_path(SvgTarget target, const char *text, Error *error) {
    Complex point = 0, start = 0;
    char command = '\0';
    if (!strchr("Mm", *skip_separators(text)))
        return refuse_text(text, "the start of a path", error);
    while (*(text = skip_separators(text))) {
        const char *segment = text;
        if (isalpha((unsigned char)*text)) command = *text++;
        if (text_is_any(command, "CcSsQqTtAa"))
            return fail(error, BAD_INPUT,
                        "%s (the command %c) is not read; flatten it to straight lines (in "
                        "Inkscape, with Flatten Beziers)",
                        text_is_any(command, "Aa") ? "an arc" : "a Bezier curve", command);
        const bool closes = text_is_any(command, "Zz");
        if (closes ? text == segment : !take_end_point(&text, command, &point))
            return refuse_text(segment, "a segment of a path", error);
        if (closes) contour_latest(target.contours)->is_closed = true, point = start;
        // After Z, a new subpath begins at the same point.
        if (closes || text_is_any(command, "Mm")) {
            TRY(contours_begin(target.contours, target.line, false, error));
            start = point;
        }
        TRY(add_point(target, point, error));
        // The pairs that follow a move are lines.
        if (text_is_any(command, "Mm")) command = command == 'M' ? 'L' : 'l';
    }
    return OK;
}
