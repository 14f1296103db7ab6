#include "input/outline/svg.h"

#include <string.h>

#include "input/text.h"

bool svg_detect(const char *text) {
    return text[strspn(text, " \t\n")] == '<' && (strstr(text, "<svg") || strstr(text, ":svg"));
}

#ifdef HAS_EXPAT

#include <expat.h>

#include "base/numeric.h"
#include "input/outline/svg_geometry.h"

enum { MAX_DEPTH = 256 };

// What an element hands down to its children.
typedef struct {
    Affine transform;
    bool is_invisible;
} Inherited;

typedef struct {
    XML_Parser parser;
    Inherited stack[MAX_DEPTH + 1]; // entry 0 is for the parent of the root
    int depth;
    int skipped_depth;   // how many levels deep the parser is in an element that is not drawn
    const char *ignored; // a feature that may change the picture, but is not applied
    Contours *contours;
    Error *error;
} Reader;

// Expat gives an element's attributes as names and values in turn, and then NULL.
typedef const char **Attributes;

static const char *attribute(Attributes attributes, const char *name, const char *absent) {
    for (; *attributes; attributes += 2)
        if (strcmp(*attributes, name) == 0) return attributes[1];
    return absent;
}

// Returns the text from a property's value on, in the style or else in an attribute, or "".
static const char *property(Attributes attributes, const char *name) {
    for (const char *c = attribute(attributes, "style", ""); *c; c += strcspn(c, ";")) {
        c += strspn(c, "; ");
        if (!text_starts_with(c, name)) continue;
        const char *colon = c + strlen(name) + strspn(c + strlen(name), " ");
        if (*colon == ':') return colon + 1 + strspn(colon + 1, " ");
    }
    return attribute(attributes, name, "");
}

static bool is_set(const char *value) {
    return *value && !text_starts_with(value, "none");
}

// An absent length is 0.
static Status read_lengths(Attributes attributes, const char *const *names, int count,
                           double *lengths, Error *error) {
    for (int i = 0; i < count; i++)
        TRY(svg_read_length(attribute(attributes, names[i], "0"), &lengths[i], error));
    return OK;
}

static Status add_rect(SvgTarget target, Attributes attributes, Error *error) {
    static const char *const NAMES[] = {"x", "y", "width", "height", "rx", "ry"};
    double v[COUNT_OF(NAMES)];
    TRY(read_lengths(attributes, NAMES, COUNT_OF(NAMES), v, error));
    // One radius stands for both, unless the other is given as 0.
    if ((v[4] > 0 || v[5] > 0) && (v[4] > 0 || !attribute(attributes, "rx", NULL)) &&
        (v[5] > 0 || !attribute(attributes, "ry", NULL)))
        return fail(error, BAD_INPUT,
                    "rounded corners are not read; make them sharp, or flatten them to a path of "
                    "straight lines");
    if (v[2] <= 0 || v[3] <= 0)
        return fail(error, BAD_INPUT, "it has no area; give it a width and a height, or delete it");
    const Complex corner = complex_of(v[0], v[1]), height = complex_of(0, v[3]);
    return svg_add_contour(
        target, (Complex[]){corner, corner + v[2], corner + v[2] + height, corner + height}, 4,
        true, error);
}

static Status add_line(SvgTarget target, Attributes attributes, Error *error) {
    static const char *const NAMES[] = {"x1", "y1", "x2", "y2"};
    double v[COUNT_OF(NAMES)];
    TRY(read_lengths(attributes, NAMES, COUNT_OF(NAMES), v, error));
    return svg_add_contour(target, (Complex[]){complex_of(v[0], v[1]), complex_of(v[2], v[3])}, 2,
                           false, error);
}

static Status add_polygon(SvgTarget target, Attributes attributes, Error *error) {
    return svg_add_points(target, attribute(attributes, "points", ""), true, error);
}

static Status add_polyline(SvgTarget target, Attributes attributes, Error *error) {
    return svg_add_points(target, attribute(attributes, "points", ""), false, error);
}

static Status add_path(SvgTarget target, Attributes attributes, Error *error) {
    return svg_add_path(target, attribute(attributes, "d", ""), error);
}

// An element with neither `add` nor `refusal` is a container. Those not listed draw no outline, and
// are skipped with their children: definitions, metadata and text among them.
static const struct Element {
    const char *name;
    Status (*add)(SvgTarget, Attributes, Error *);
    const char *refusal;
} ELEMENTS[] = {{"g", NULL, NULL},
                {"a", NULL, NULL},
                {"switch", NULL, NULL},
                {"svg", NULL, NULL},
                {"path", add_path, NULL},
                {"polygon", add_polygon, NULL},
                {"polyline", add_polyline, NULL},
                {"rect", add_rect, NULL},
                {"line", add_line, NULL},
                {"circle", NULL, "a curve is not read; delete it, and give it as circle(x, y, r)"},
                {"ellipse", NULL,
                 "a curve is not read; delete it, and give it as ellipse(x, y, a, b, degrees)"},
                {"use", NULL, "a clone is not read; unlink it, so that it is a shape of its own"}};

// Returns an element's name without SVG's namespace. That of any other namespace stays.
static const char *local_name(const char *name) {
    static const char PREFIX[] = "http://www.w3.org/2000/svg|";
    return text_starts_with(name, PREFIX) ? name + strlen(PREFIX) : name;
}

static Status read_element(Reader *reader, const struct Element *element, Attributes attributes) {
    Error *error = reader->error;
    if (reader->depth == MAX_DEPTH)
        return fail(error, BAD_INPUT, "more than the limit of %d nested groups; ungroup them",
                    MAX_DEPTH);
    if (reader->depth > 0 && strcmp(element->name, "svg") == 0)
        return fail(error, BAD_INPUT, "a nested drawing is not read; replace it by a group");
    const char *transform = attribute(attributes, "transform", ""),
               *visibility = property(attributes, "visibility");
    if (strcmp(property(attributes, "transform"), transform) != 0 ||
        *property(attributes, "transform-origin"))
        return fail(error, BAD_INPUT,
                    "a transform in CSS is not read; write it as the attribute transform alone");
    if (is_set(property(attributes, "clip-path")) || is_set(property(attributes, "mask")))
        reader->ignored = "clipping";
    Inherited *own = &reader->stack[++reader->depth];
    *own = own[-1];
    if (*visibility && !text_starts_with(visibility, "inherit"))
        own->is_invisible = !text_starts_with(visibility, "visible");
    TRY(svg_read_transform(transform, &own->transform, error));
    if (own->is_invisible) return OK;
    if (element->refusal) return fail(error, BAD_INPUT, "%s", element->refusal);
    const SvgTarget target = {reader->contours, own->transform,
                              (int)XML_GetCurrentLineNumber(reader->parser)};
    return element->add ? element->add(target, attributes, error) : OK;
}

static void XMLCALL start_element(void *context, const char *name, Attributes attributes) {
    Reader *reader = context;
    if (reader->error->status != OK) return;
    const struct Element *element = ELEMENTS, *end = ELEMENTS + COUNT_OF(ELEMENTS);
    while (element < end && strcmp(element->name, local_name(name)) != 0)
        element++;
    if (reader->skipped_depth > 0 || element == end ||
        text_starts_with(property(attributes, "display"), "none"))
        reader->skipped_depth++;
    else if (read_element(reader, element, attributes) != OK)
        text_prefix_error(reader->error, "line %d: <%s>",
                          (int)XML_GetCurrentLineNumber(reader->parser), element->name);
}

static void XMLCALL end_element(void *context, const char *name) {
    (void)name;
    Reader *reader = context;
    if (reader->error->status == OK)
        --*(reader->skipped_depth > 0 ? &reader->skipped_depth : &reader->depth);
}

// Returns whether a style sheet has a property that hides or moves shapes.
static bool has_geometric_style(const char *text) {
    static const char *const PROPERTIES[] = {"display", "visibility", "transform"};
    const char *sheet = strstr(text, "<style"), *end = sheet ? strstr(sheet, "</style") : NULL;
    for (int i = 0; end && i < COUNT_OF(PROPERTIES); i++) {
        const char *found = strstr(sheet, PROPERTIES[i]);
        if (found && found < end) return true;
    }
    return false;
}

Status svg_parse(char *text, Contours *contours, Warnings *warnings, Error *error) {
    // The text is UTF-8 by now, whatever it declares. Expat loads no external entities by default.
    Reader reader = {XML_ParserCreateNS("UTF-8", '|'),
                     {{{1, -I, 0}, false}},
                     .contours = contours,
                     .error = error};
    if (!reader.parser) return fail(error, FAILED, "out of memory for the XML parser");
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, start_element, end_element);
    text = text_trim(text);
    if (XML_Parse(reader.parser, text, (int)strlen(text), XML_TRUE) != XML_STATUS_OK)
        fail(error, BAD_INPUT, "line %d is not valid XML (%s); is the file damaged or cut short?",
             (int)XML_GetCurrentLineNumber(reader.parser),
             XML_ErrorString(XML_GetErrorCode(reader.parser)));
    XML_ParserFree(reader.parser);
    TRY(error->status);
    TRY(contours_close(contours, warnings, error));
    if (has_geometric_style(text)) reader.ignored = "style sheet";
    if (reader.ignored)
        warnings_add(
            warnings,
            "its %s is ignored, though that may hide or move shapes; save the drawing without it",
            reader.ignored);
    Complex low, high;
    contours_bounds(contours, &low, &high);
    warnings_add(
        warnings,
        "SVG's y points down, so (x, y) in user units is taken as (x, -y), and the drawing "
        "spans x from %g to %g and y from %g to %g; put it in a group with a transform to "
        "move or scale it",
        0 + creal(low), 0 + creal(high), 0 + cimag(low), 0 + cimag(high));
    return OK;
}

#else

Status svg_parse(char *text, Contours *contours, Warnings *warnings, Error *error) {
    (void)text, (void)contours, (void)warnings;
    return fail(error, BAD_INPUT,
                "this is SVG, and eddywalk was built without Expat; build it with that, or save "
                "the drawing as DXF");
}

#endif
