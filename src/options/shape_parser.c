#include "options/shape_parser.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "geometry/airfoil.h"
#include "geometry/shapes.h"
#include "input/outline/outline_file.h"
#include "input/text.h"
#include "options/value_parser.h"

typedef struct {
    const char *path; // NULL if the shape has none
    double *x;
    int count;
} Arguments;

static Status check_positive(double value, const char *what, Error *error) {
    return value > 0 ? OK
                     : fail(error, BAD_INPUT, "%s must be greater than 0, not %g", what, value);
}

// Scales an outline, rotates it clockwise, and moves its origin to (x[0], x[1]).
static Status place(Outline *outline, const double *x, double scale, double degrees) {
    outline_place(outline, scale * cexp(complex_of(0, -degrees * PI / 180)),
                  complex_of(x[0], x[1]));
    return OK;
}

static Status make_circle(Arguments a, Outline *outline, Error *error) {
    TRY(check_positive(a.x[2], "the radius", error));
    TRY(shape_ellipse(a.x[2], a.x[2], outline, error));
    return place(outline, a.x, 1, 0);
}

static Status make_ellipse(Arguments a, Outline *outline, Error *error) {
    TRY(check_positive(min(a.x[2], a.x[3]), "each half axis", error));
    TRY(shape_ellipse(a.x[2], a.x[3], outline, error));
    return place(outline, a.x, 1, a.x[4]);
}

static Status make_polygon(Arguments a, Outline *outline, Error *error) {
    if (a.count < 6 || a.count % 2)
        return fail(error, BAD_INPUT,
                    "needs an x and a y for three or more corners, but has %d numbers", a.count);
    TRY(outline_allocate(outline, a.count / 2, error));
    for (int64_t i = 0; i < outline->count; i++)
        outline->point[i] = complex_of(a.x[2 * i], a.x[2 * i + 1]);
    return OK;
}

static Status make_rectangle(Arguments a, Outline *outline, Error *error) {
    if (a.x[0] == a.x[1] || a.x[2] == a.x[3])
        return fail(error, BAD_INPUT,
                    "has no area; give x1min, x1max, x2min, x2max, in that order");
    double corners[] = {a.x[0], a.x[2], a.x[1], a.x[2], a.x[1], a.x[3], a.x[0], a.x[3]};
    return make_polygon((Arguments){NULL, corners, COUNT_OF(corners)}, outline, error);
}

static Status make_naca(Arguments a, Outline *outline, Error *error) {
    const int digits = (int)clamp(a.x[0], -1, 10000);
    if (digits != a.x[0] || digits < 0 || digits > 9999 || digits % 100 == 0 ||
        (digits >= 1000 && digits % 1000 < 100))
        return fail(error, BAD_INPUT,
                    "%g is not a four-digit section such as 0012 or 2412; give any other as "
                    "airfoil(PATH, ...)",
                    a.x[0]);
    TRY(check_positive(a.x[3], "the chord", error));
    TRY(shape_naca(digits, outline, error));
    return place(outline, a.x + 1, a.x[3], a.x[4]);
}

// Appends an absent outline to the list, and returns it. NULL on failure.
static Outline *append_outline(ShapeList *list, Error *error) {
    if (list->count == MAX_SHAPES)
        fail(error, BAD_INPUT, "more than the limit of %d shapes; give fewer", MAX_SHAPES);
    if (error->status != OK ||
        !reallocate(error, &list->outlines, list->count + 1, sizeof(Outline)))
        return NULL;
    list->outlines[list->count] = (Outline){0};
    return &list->outlines[list->count++];
}

static Status append_contours(const Contours *contours, ShapeList *list, Error *error) {
    for (int64_t c = 0; c < contours->count; c++) {
        const Contour *contour = contour_at(contours, c);
        Outline *outline = append_outline(list, error);
        if (!outline || outline_allocate(outline, contour->count, error) != OK) break;
        memcpy(outline->point, contour_points(contours, contour),
               (size_t)contour->count * sizeof(Complex));
        outline_drop_repeats(outline);
        if (outline->count < 3 || outline->count > MAX_OUTLINE_POINTS)
            return fail(error, BAD_INPUT, "an outline has %d distinct points; give from 3 to %d",
                        (int)outline->count, MAX_OUTLINE_POINTS);
    }
    return error->status;
}

static Status read_outlines(const char *path, bool is_airfoil, ShapeList *list, Warnings *warnings,
                            Error *error) {
    Contours contours = {0};
    if (outline_file_read(path, is_airfoil, &contours, warnings, error) == OK) {
        append_contours(&contours, list, error);
        text_prefix_error(error, "%s", path);
    }
    contours_release(&contours);
    return error->status;
}

static Status load_outlines(Arguments a, ShapeList *list, Warnings *warnings, Error *error) {
    return read_outlines(a.path, false, list, warnings, error);
}

static Status load_airfoil(Arguments a, ShapeList *list, Warnings *warnings, Error *error) {
    const int first = list->count;
    TRY(check_positive(a.x[2], "the chord", error));
    TRY(read_outlines(a.path, true, list, warnings, error));
    TRY(airfoil_make(list->outlines + first, list->count - first, warnings, error));
    for (int i = first; i < list->count; i++)
        place(&list->outlines[i], a.x, a.x[2], a.x[3]);
    return OK;
}

// A shape either makes one outline from its numbers, or has a path and loads any number of them.
typedef struct {
    const char *name, *arguments;
    int numbers; // how many it takes; -1 for any number
    Status (*make)(Arguments, Outline *, Error *);
    Status (*load)(Arguments, ShapeList *, Warnings *, Error *);
} ShapeKind;

static const ShapeKind KINDS[] = {
    {"circle", "x, y, r", 3, make_circle, NULL},
    {"ellipse", "x, y, a, b, degrees", 5, make_ellipse, NULL},
    {"rectangle", "x1min, x1max, x2min, x2max", 4, make_rectangle, NULL},
    {"polygon", "x, y, x, y, ...", -1, make_polygon, NULL},
    {"naca", "DIGITS, x, y, chord, degrees", 5, make_naca, NULL},
    {"airfoil", "PATH, x, y, chord, degrees", 4, NULL, load_airfoil},
    {"outline", "PATH", 0, NULL, load_outlines}};

// The location of one NAME(ARGUMENTS) in a text.
typedef struct {
    const ShapeKind *kind;   // NULL unless it starts with a known name and a bracket
    const char *start, *end; // the end is its closing bracket, or NULL if there is none
    const char *path, *numbers;
    size_t path_length;
} ShapeCall;

static const char *skip_blanks(const char *text) {
    return text + strspn(text, " \t\n");
}

static const char *closing_bracket(const char *text) {
    for (int depth = 0; *text; text++) {
        depth += (*text == '(') - (*text == ')');
        if (depth < 0) return text;
    }
    return NULL;
}

// An unquoted path extends to the shape's numbers, and so may contain commas.
static void find_path(ShapeCall *call) {
    const char *path = skip_blanks(call->numbers),
               *quote = text_is_any(*path, "\"'") ? strchr(path + 1, *path) : NULL;
    const char *end = call->end = closing_bracket(quote ? quote : path);
    if (!end) return;
    int commas = 0, depth = 0;
    for (const char *c = end; c-- > (quote ? quote : path) && commas < call->kind->numbers;) {
        depth += (*c == ')') - (*c == '(');
        if (*c == ',' && depth == 0) commas++, end = c;
    }
    call->numbers = end + (commas > 0);
    while (end > path && isspace((unsigned char)end[-1]))
        end--;
    call->path = quote ? path + 1 : path;
    call->path_length = (size_t)((quote ? quote : end) - call->path);
}

// Finds the next shape. At the end of the text, `start` is the empty string.
static ShapeCall next_call(const char *text) {
    ShapeCall call = {.start = text + strspn(text, " \t\n;,")};
    for (const ShapeKind *kind = KINDS; kind < KINDS + COUNT_OF(KINDS); kind++) {
        if (strncasecmp(call.start, kind->name, strlen(kind->name)) != 0) continue;
        const char *bracket = skip_blanks(call.start + strlen(kind->name));
        if (*bracket != '(') continue;
        call.kind = kind;
        call.numbers = bracket + 1;
        call.end = closing_bracket(call.numbers);
        if (kind->load) find_path(&call);
    }
    return call;
}

static Status read_numbers(char *text, const Constants *constants, Arguments *arguments,
                           Error *error) {
    text_normalise(text);
    for (char *rest = *text_trim(text) ? text : NULL; rest; arguments->count++)
        TRY(value_read_number(value_next_item(&rest), constants, &arguments->x[arguments->count],
                              error));
    return OK;
}

static Status append_shape(const ShapeKind *kind, Arguments arguments, ShapeList *list,
                           Warnings *warnings, Error *error) {
    if (!kind->load) {
        Outline *outline = append_outline(list, error);
        return outline ? kind->make(arguments, outline, error) : error->status;
    }
    Warnings of_file = {0};
    list->has_files = true;
    TRY(kind->load(arguments, list, &of_file, error));
    const char *slash = strrchr(arguments.path, '/');
    for (int i = 0; i < of_file.count; i++)
        warnings_add(warnings, "%s %.80s: %s", kind->name, slash ? slash + 1 : arguments.path,
                     of_file.lines[i]);
    return OK;
}

static Status make_shape(const ShapeCall *call, const Constants *constants, ShapeList *list,
                         Warnings *warnings, Error *error) {
    const size_t length = (size_t)(call->end - call->numbers);
    char *numbers = strndup(call->numbers, length),
         *path = strndup(call->path ? call->path : "", call->path_length);
    Arguments arguments = {path, allocate(error, (int64_t)length + 1, sizeof(double)), 0};
    if (!numbers || !path || !arguments.x)
        fail(error, FAILED, "out of memory for the shapes");
    else if (read_numbers(numbers, constants, &arguments, error) == OK) {
        if ((call->kind->numbers >= 0 && arguments.count != call->kind->numbers) ||
            (call->kind->load && !*path))
            fail(error, BAD_INPUT, "has %d numbers; write %s(%s)", arguments.count,
                 call->kind->name, call->kind->arguments);
        else
            append_shape(call->kind, arguments, list, warnings, error);
    }
    free(numbers), free(path), free(arguments.x);
    return text_prefix_error(error, "%s", call->kind->name);
}

Status shapes_parse(const char *text, const Constants *constants, ShapeList *list,
                    Warnings *warnings, Error *error) {
    ShapeCall call = next_call(text);
    do {
        if (!call.kind)
            return fail(error, BAD_INPUT,
                        "'%.60s' is not a shape; write circle(x,y,r), or ellipse, rectangle, "
                        "polygon, naca, airfoil or outline",
                        call.start);
        if (!call.end)
            return fail(error, BAD_INPUT,
                        "'%.60s' lacks a closing bracket; add it, and quote the whole value",
                        call.start);
        TRY(make_shape(&call, constants, list, warnings, error));
    } while (*(call = next_call(call.end + 1)).start);
    return OK;
}

void shape_list_release(ShapeList *list) {
    for (int i = 0; i < list->count; i++)
        outline_release(&list->outlines[i]);
    free(list->outlines);
    *list = (ShapeList){0};
}

void shapes_write(const char *text, FILE *stream) {
    const char *separator = "";
    for (ShapeCall call = next_call(text); call.kind && call.end; call = next_call(call.end + 1)) {
        fprintf(stream, "%s%s(%.*s%s", separator, call.kind->name, (int)call.path_length,
                call.path ? call.path : "", call.path && call.kind->numbers > 0 ? "," : "");
        for (const char *c = call.numbers; c <= call.end; c++)
            if (!isspace((unsigned char)*c)) fputc(*c, stream);
        separator = ";";
    }
}

void shapes_relocate(const char *text, const char *folder, FILE *stream) {
    for (ShapeCall call = next_call(text); call.kind && call.end; call = next_call(call.end + 1)) {
        if (!call.path || *call.path == '/') continue;
        char beside[PATH_MAX];
        snprintf(beside, sizeof beside, "%s%.*s", folder, (int)call.path_length, call.path);
        if (access(beside, F_OK) != 0) continue;
        fprintf(stream, "%.*s%s", (int)(call.path - text), text, folder);
        text = call.path;
    }
    fputs(text, stream);
}
