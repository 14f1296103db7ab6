#include "input/outline/dxf.h"

#include <strings.h>

#include "base/numeric.h"
#include "input/text.h"

// A DXF file is a sequence of groups, each a line with a code and a line with a value.
enum {
    CODE_TYPE = 0,
    CODE_NAME = 2,
    CODE_LAYER = 8,
    CODE_VARIABLE = 9,
    CODE_X = 10,
    CODE_END_X = 11,
    CODE_Y = 20,
    CODE_END_Y = 21,
    CODE_Z = 30,
    CODE_END_Z = 31,
    CODE_BULGE = 42,
    CODE_INVISIBLE = 60,
    CODE_COLOUR = 62,
    CODE_PAPER_SPACE = 67,
    CODE_FLAGS = 70,
    CODE_VERTEX_COUNT = 90,
    CODE_NORMAL_X = 210,
    CODE_NORMAL_Y = 220,
    CODE_NORMAL_Z = 230,
    CODE_COMMENT = 999
};
enum { POLYLINE_CLOSED = 1, POLYLINE_FITTED = 2 | 4, POLYLINE_3D = 8, POLYLINE_MESH = 16 | 64 };
enum { LAYER_FROZEN = 1, UNITS_METRES = 6 };

typedef struct {
    long code;
    const char *text;
    double number; // NaN if the text is no number
} Group;

// A group of code 0, and those that follow it up to the next.
typedef struct {
    const char *type;
    const Group *groups;
    int64_t count;
    int line;
} Record;

typedef struct {
    char *rest;
    int line; // the line at `rest`
    Group next;
    Buffer groups, hidden_layers;
    int64_t hidden_count;
    double units;
    enum { OUTSIDE_POLYLINE, IN_POLYLINE, IN_HIDDEN_POLYLINE } state;
    double mirror;  // the factor of x in the current polyline
    double first_z; // of the current contour
    Contours *contours;
    Error *error;
} Reader;

static const char *skip_space(const char *text) {
    return text + strspn(text, " \t\n");
}

bool dxf_detect(const char *text) {
    while (text && text_starts_with(text = skip_space(text), "999"))
        if ((text = text_next_line(text))) text = text_next_line(text);
    return text && *text == '0' && text_starts_with(skip_space(text + 1), "SECTION");
}

static const char *take_line(Reader *reader) {
    char *line = reader->rest;
    if (!line) return NULL;
    reader->rest = text_next_line(line), reader->line++;
    if (reader->rest) reader->rest[-1] = '\0';
    return text_trim(line);
}

static Status read_group(Reader *reader) {
    const char *code = take_line(reader);
    while (code && !*code)
        code = take_line(reader);
    const char *value = take_line(reader);
    if (!code || !value)
        return fail(reader->error, BAD_INPUT,
                    "it ends before its ENTITIES do; is the file cut short?");
    char *code_end, *value_end;
    reader->next = (Group){strtol(code, &code_end, 10), value, strtod(value, &value_end)};
    if (*value_end || !*value) reader->next.number = NAN;
    const long kind = reader->next.code;
    const bool is_numeric = (kind >= CODE_X && kind <= CODE_VERTEX_COUNT) ||
                            (kind >= CODE_NORMAL_X && kind <= CODE_NORMAL_Z);
    if (!*code_end && (!is_numeric || isfinite(reader->next.number))) return OK;
    return fail(reader->error, BAD_INPUT, "line %d: '%.40s' is not %s; export the drawing again",
                reader->line - (*code_end ? 2 : 1), *code_end ? code : value,
                *code_end ? "a group code" : "a number such as -1.5");
}

// The record is valid until the next one is read.
static Status read_record(Reader *reader, Record *record) {
    *record = (Record){.type = reader->next.text, .line = reader->line - 1};
    while (read_group(reader) == OK && reader->next.code != CODE_TYPE) {
        Group *groups =
            buffer_reserve(reader->error, &reader->groups, record->count + 1, sizeof *groups);
        if (!groups) break;
        groups[record->count++] = reader->next;
        record->groups = groups;
    }
    return reader->error->status;
}

static Group group_of(const Record *record, long code, double absent) {
    for (int64_t i = 0; i < record->count; i++)
        if (record->groups[i].code == code) return record->groups[i];
    return (Group){code, "", absent};
}

static double number_of(const Record *record, long code) {
    return group_of(record, code, 0).number;
}

static bool has_flag(const Record *record, int flags) {
    return (int)clamp(number_of(record, CODE_FLAGS), 0, 1 << 16) & flags;
}

static Status refuse_curve(Reader *reader, const char *what) {
    return fail(reader->error, BAD_INPUT,
                "%s is not read; replace it by a polyline of straight segments, or delete it",
                what);
}

static Status refuse_tilted(Reader *reader) {
    return fail(reader->error, BAD_INPUT,
                "it is not in a plane of x and y; flatten the drawing onto one");
}

// A 2D polyline has its own coordinate system, whose x is reversed if its normal is along -z.
static Status begin_polyline(Reader *reader, const Record *record, bool is_planar) {
    const double normal_z = group_of(record, CODE_NORMAL_Z, 1).number;
    if (is_planar &&
        hypot(number_of(record, CODE_NORMAL_X), number_of(record, CODE_NORMAL_Y)) > 1e-6)
        return refuse_tilted(reader);
    reader->mirror = is_planar && normal_z < 0 ? -1 : 1;
    return contours_begin(reader->contours, record->line, has_flag(record, POLYLINE_CLOSED),
                          reader->error);
}

static Status add_vertex(Reader *reader, double x, double y, double z) {
    if (isnan(x + y))
        return fail(reader->error, BAD_INPUT,
                    "a vertex lacks its x or y; export the drawing again");
    const Complex point = complex_of(0 + reader->mirror * x, y);
    const Contour *contour = contour_latest(reader->contours);
    if (contour->count == 0) reader->first_z = z;
    if (contour->count > 0 &&
        fabs(z - reader->first_z) >
            1e-6 * (cabs(point) + cabs(*contour_points(reader->contours, contour))))
        return refuse_tilted(reader);
    return contours_add_point(reader->contours, point, reader->error);
}

// Adds the vertex whose x has this code. Those of its y and z are 10 and 20 more.
static Status add_coded_vertex(Reader *reader, const Record *record, long code) {
    return add_vertex(reader, group_of(record, code, NAN).number,
                      group_of(record, code + CODE_Y - CODE_X, NAN).number,
                      number_of(record, code + CODE_Z - CODE_X));
}

static Status read_line(Reader *reader, const Record *record) {
    reader->mirror = 1;
    TRY(contours_begin(reader->contours, record->line, false, reader->error));
    TRY(add_coded_vertex(reader, record, CODE_X));
    return add_coded_vertex(reader, record, CODE_END_X);
}

static Status check_bulge(Reader *reader, double bulge) {
    return fabs(bulge) < 1e-9 ? OK : refuse_curve(reader, "an arc (a bulge) in a polyline");
}

static Status read_light_polyline(Reader *reader, const Record *record) {
    TRY(begin_polyline(reader, record, true));
    for (int64_t i = 0; i < record->count; i++) {
        const Group *group = &record->groups[i];
        if (group->code == CODE_BULGE) TRY(check_bulge(reader, group->number));
        const bool has_y = i + 1 < record->count && group[1].code == CODE_Y;
        if (group->code == CODE_X)
            TRY(add_vertex(reader, group->number, has_y ? group[1].number : NAN, 0));
    }
    const double count = (double)contour_latest(reader->contours)->count;
    if (group_of(record, CODE_VERTEX_COUNT, count).number == count) return OK;
    return fail(reader->error, BAD_INPUT,
                "it announces %g vertices but has %g; export the drawing again",
                number_of(record, CODE_VERTEX_COUNT), count);
}

static Status read_polyline(Reader *reader, const Record *record) {
    if (has_flag(record, POLYLINE_MESH)) return refuse_curve(reader, "a mesh");
    if (has_flag(record, POLYLINE_FITTED)) return refuse_curve(reader, "a fitted curve");
    reader->state = IN_POLYLINE;
    return begin_polyline(reader, record, !has_flag(record, POLYLINE_3D));
}

static Status read_vertex(Reader *reader, const Record *record) {
    if (reader->state == IN_HIDDEN_POLYLINE) return OK;
    if (reader->state == OUTSIDE_POLYLINE)
        return fail(reader->error, BAD_INPUT,
                    "it belongs to no POLYLINE; export the drawing again");
    TRY(check_bulge(reader, number_of(record, CODE_BULGE)));
    return add_coded_vertex(reader, record, CODE_X);
}

static bool is_hidden(const Reader *reader, const Record *record) {
    return number_of(record, CODE_INVISIBLE) != 0 || number_of(record, CODE_PAPER_SPACE) != 0 ||
           text_is_one_of(group_of(record, CODE_LAYER, 0).text, reader->hidden_layers.data,
                          (int)reader->hidden_count);
}

static bool has_type(const Record *record, const char *type) {
    return strcasecmp(record->type, type) == 0;
}

static Status read_entity(Reader *reader, const Record *record) {
    static const char *const SKIPPED[] = {
        "SEQEND", "TEXT",  "MTEXT", "DIMENSION", "LEADER", "MULTILEADER", "TOLERANCE", "ATTDEF",
        "ATTRIB", "HATCH", "POINT", "XLINE",     "RAY",    "VIEWPORT",    "IMAGE"};
    if (has_type(record, "VERTEX")) return read_vertex(reader, record);
    reader->state = has_type(record, "POLYLINE") ? IN_HIDDEN_POLYLINE : OUTSIDE_POLYLINE;
    if (is_hidden(reader, record) || text_is_one_of(record->type, SKIPPED, COUNT_OF(SKIPPED)))
        return OK;
    if (has_type(record, "LINE")) return read_line(reader, record);
    if (has_type(record, "LWPOLYLINE")) return read_light_polyline(reader, record);
    if (has_type(record, "POLYLINE")) return read_polyline(reader, record);
    if (has_type(record, "INSERT"))
        return fail(reader->error, BAD_INPUT, "a block is not read; explode it into polylines");
    if (has_type(record, "CIRCLE") || has_type(record, "ELLIPSE"))
        return fail(reader->error, BAD_INPUT,
                    "a curve is not read; delete it, and give it as circle(...) or ellipse(...)");
    return refuse_curve(reader, "this kind of entity");
}

// Notes the drawing's units, and the layers that are frozen or, by a negative colour, turned off.
static Status read_setting(Reader *reader, const Record *record) {
    for (int64_t i = 0; i + 1 < record->count; i++)
        if (record->groups[i].code == CODE_VARIABLE &&
            strcasecmp(record->groups[i].text, "$INSUNITS") == 0)
            reader->units = record->groups[i + 1].number;
    if (!has_type(record, "LAYER") ||
        !(has_flag(record, LAYER_FROZEN) || number_of(record, CODE_COLOUR) < 0))
        return OK;
    const char **names = buffer_reserve(reader->error, &reader->hidden_layers,
                                        reader->hidden_count + 1, sizeof *names);
    if (names) names[reader->hidden_count++] = group_of(record, CODE_NAME, 0).text;
    return reader->error->status;
}

static Status read_records(Reader *reader) {
    Record record;
    do
        TRY(read_group(reader));
    while (reader->next.code == CODE_COMMENT);
    do {
        TRY(read_record(reader, &record));
        TRY(read_setting(reader, &record));
    } while (!has_type(&record, "SECTION") ||
             strcasecmp(group_of(&record, CODE_NAME, 0).text, "ENTITIES") != 0);
    while (strcasecmp(reader->next.text, "ENDSEC") != 0 &&
           strcasecmp(reader->next.text, "EOF") != 0) {
        TRY(read_record(reader, &record));
        if (read_entity(reader, &record) != OK)
            return text_prefix_error(reader->error, "line %d: %.40s", record.line, record.type);
    }
    return OK;
}

static void warn_of_units(double units, Warnings *warnings) {
    static const char *const NAMES[] = {"",      "inches",      "feet",
                                        "miles", "millimetres", "centimetres"};
    if (!(units >= 1) || units == UNITS_METRES) return;
    warnings_add(warnings,
                 "the drawing is in %s, and its numbers are taken as they are; give -nu and the "
                 "other options in that unit too",
                 units < COUNT_OF(NAMES) ? NAMES[(int)units] : "another unit than metres");
}

Status dxf_parse(char *text, Contours *contours, Warnings *warnings, Error *error) {
    Reader reader = {
        .rest = text, .line = 1, .next.text = "", .contours = contours, .error = error};
    read_records(&reader);
    buffer_release(&reader.groups);
    buffer_release(&reader.hidden_layers);
    TRY(error->status);
    warn_of_units(reader.units, warnings);
    return contours_close(contours, warnings, error);
}
