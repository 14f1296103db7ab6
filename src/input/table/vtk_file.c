#include "input/table/vtk_file.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>

#include "base/numeric.h"
#include "input/text.h"

typedef struct {
    const char *rest, *end;
    bool is_binary, is_uniform, has_spacing;
    char word[MAX_VTK_NAME_LENGTH]; // the latest word
    VtkLocation location;           // where the arrays that follow lie
    VtkFile *file;
    Error *error;
} Parser;

typedef enum { REAL, SIGNED, UNSIGNED } NumberKind;

static const struct NumberType {
    const char *name;
    int bytes;
    NumberKind kind;
} TYPES[] = {{"float", 4, REAL},
             {"double", 8, REAL},
             {"char", 1, SIGNED},
             {"signed_char", 1, SIGNED},
             {"unsigned_char", 1, UNSIGNED},
             {"short", 2, SIGNED},
             {"unsigned_short", 2, UNSIGNED},
             {"int", 4, SIGNED},
             {"unsigned_int", 4, UNSIGNED},
             {"long", 8, SIGNED},
             {"unsigned_long", 8, UNSIGNED},
             {"vtkidtype", 4, SIGNED},
             {"vtktypeint32", 4, SIGNED},
             {"vtktypeint64", 8, SIGNED},
             {"vtktypeuint64", 8, UNSIGNED}};

static void skip_line(Parser *parser) {
    while (parser->rest < parser->end && *parser->rest++ != '\n') {
    }
}

static bool is_at_line_end(const Parser *parser) {
    return parser->rest == parser->end || parser->rest[strspn(parser->rest, " \t\r")] == '\n';
}

// Returns false at the end of the file.
static bool next_word(Parser *parser) {
    while (parser->rest < parser->end && isspace((unsigned char)*parser->rest))
        parser->rest++;
    size_t length = 0;
    for (; parser->rest < parser->end && !isspace((unsigned char)*parser->rest); parser->rest++)
        if (length + 1 < sizeof parser->word)
            parser->word[length++] =
                (char)(iscntrl((unsigned char)*parser->rest) ? '?' : *parser->rest);
    parser->word[length] = '\0';
    return length > 0;
}

static bool is_word(const Parser *parser, const char *word) {
    return strcasecmp(parser->word, word) == 0;
}

// Moves past the next word only if it is `word`.
static bool accept(Parser *parser, const char *word) {
    Parser ahead = *parser;
    if (!next_word(&ahead) || !is_word(&ahead, word)) return false;
    *parser = ahead;
    return true;
}

static Status refuse_cut_short(Parser *parser) {
    return fail(parser->error, BAD_INPUT, "fewer values than announced; is the file cut short?");
}

static Status read_number(Parser *parser, double *value) {
    if (!next_word(parser)) return refuse_cut_short(parser);
    char *end;
    *value = strtod(parser->word, &end);
    if (!*end) return OK;
    return fail(
        parser->error, BAD_INPUT,
        "'%.40s' stands where a number such as -1.5e3 should; correct it, or the count before it",
        parser->word);
}

static Status read_count(Parser *parser, int64_t *count) {
    double value = 0;
    TRY(read_number(parser, &value));
    if (!(value >= 0 && value <= MAX_TABLE_ROWS && value == floor(value)))
        return fail(parser->error, BAD_INPUT,
                    "%.40s is no count within the limit of %d; store a larger grid as HDF5",
                    parser->word, MAX_TABLE_ROWS);
    *count = (int64_t)value;
    return OK;
}

// Binary numbers are big-endian. The caller has checked that the bytes are there.
static uint64_t take_bytes(Parser *parser, int count) {
    uint64_t bits = 0;
    for (int i = 0; i < count; i++)
        bits = bits << 8 | (unsigned char)*parser->rest++;
    return bits;
}

static double take_binary(Parser *parser, const struct NumberType *type) {
    const uint64_t bits = take_bytes(parser, type->bytes), sign = UINT64_C(1)
                                                                  << (8 * type->bytes - 1);
    if (type->kind == UNSIGNED) return (double)bits;
    if (type->kind == SIGNED) return (double)(int64_t)((bits ^ sign) - sign);
    const union {
        uint32_t bits;
        float value;
    } single = {(uint32_t)bits};
    return type->bytes == 4 ? single.value : double_of(bits);
}

// A string has a line to itself. In a binary file it follows its length instead, whose two leading
// bits tell how many bytes that length takes.
static Status skip_strings(Parser *parser, int64_t count) {
    skip_line(parser);
    for (int64_t i = 0; i < count; i++) {
        if (parser->rest == parser->end) return refuse_cut_short(parser);
        if (!parser->is_binary) {
            skip_line(parser);
            continue;
        }
        const int bytes = 8 >> ((unsigned char)*parser->rest >> 6);
        if (parser->end - parser->rest < bytes) return refuse_cut_short(parser);
        const uint64_t length = take_bytes(parser, bytes) & ((UINT64_C(1) << (8 * bytes - 2)) - 1);
        if (length > (uint64_t)(parser->end - parser->rest)) return refuse_cut_short(parser);
        parser->rest += length;
    }
    return OK;
}

// A block of metadata may follow any array, and ends with an empty line.
static void skip_metadata(Parser *parser) {
    if (!accept(parser, "metadata")) return;
    do
        skip_line(parser);
    while (!is_at_line_end(parser));
}

// Reads the values of an array whose shape is set. Strings are skipped, and leave it without
// values.
static Status read_values(Parser *parser, const char *type_name, VtkArray *array) {
    const int64_t count = array->tuples * array->components;
    const struct NumberType *type = TYPES;
    while (type < TYPES + COUNT_OF(TYPES) && strcasecmp(type->name, type_name) != 0)
        type++;
    if (strcasecmp(type_name, "string") == 0) return skip_strings(parser, count);
    if (type == TYPES + COUNT_OF(TYPES))
        return fail(parser->error, BAD_INPUT, "the type '%.40s' is not read; write float or double",
                    type_name);
    if (parser->is_binary) skip_line(parser);
    if (count * (parser->is_binary ? type->bytes : 2) > parser->end - parser->rest)
        return refuse_cut_short(parser);
    free(array->values);
    array->values = allocate(parser->error, count, sizeof(double));
    if (!array->values) return parser->error->status;
    for (int64_t i = 0; i < count; i++)
        if (parser->is_binary)
            array->values[i] = take_binary(parser, type);
        else
            TRY(read_number(parser, &array->values[i]));
    return OK;
}

static Status read_typed_values(Parser *parser, VtkArray *array) {
    char type[MAX_VTK_NAME_LENGTH];
    if (!next_word(parser)) return refuse_cut_short(parser);
    memcpy(type, parser->word, sizeof type);
    return read_values(parser, type, array);
}

// Starts an array with the name that follows, in which %20 stands for a space. NULL on failure.
static VtkArray *add_array(Parser *parser, int64_t components) {
    VtkFile *file = parser->file;
    if (file->array_count == MAX_VTK_ARRAYS) {
        fail(parser->error, BAD_INPUT,
             "more than the limit of %d arrays; keep those that give the flow", MAX_VTK_ARRAYS);
        return NULL;
    }
    VtkArray *array = &file->arrays[file->array_count++];
    *array = (VtkArray){"", parser->location, vtk_size(file, parser->location), components, NULL};
    next_word(parser);
    char *out = array->name;
    for (const char *c = parser->word; *c; c++) {
        const bool is_space = text_starts_with(c, "%20");
        *out++ = (char)(is_space ? ' ' : *c);
        c += is_space ? 2 : 0;
    }
    return array;
}

// Each function below reads the section whose keyword has just been read. `detail` is from
// SECTIONS.

static Status read_dimensions(Parser *parser, int detail) {
    (void)detail;
    int64_t *sizes = parser->file->dimensions;
    for (int d = 0; d < 3; d++)
        TRY(read_count(parser, &sizes[d]));
    if ((double)sizes[0] * (double)sizes[1] * (double)sizes[2] <= MAX_TABLE_ROWS) return OK;
    return fail(parser->error, BAD_INPUT,
                "more than the limit of %d points; store a slice, or use HDF5", MAX_TABLE_ROWS);
}

static Status read_origin_or_spacing(Parser *parser, int is_spacing) {
    parser->has_spacing |= is_spacing;
    for (int d = 0; d < 3; d++)
        TRY(read_number(parser, (is_spacing ? parser->file->spacing : parser->file->origin) + d));
    return OK;
}

// An `axis` of 3 stands for the points of a structured grid.
static Status read_coordinates(Parser *parser, int axis) {
    VtkArray *array = axis < 3 ? &parser->file->axes[axis] : &parser->file->points;
    free(array->values);
    *array = (VtkArray){.components = axis < 3 ? 1 : 3};
    TRY(read_count(parser, &array->tuples));
    return read_typed_values(parser, array);
}

static Status read_location(Parser *parser, int location) {
    int64_t count = 0;
    TRY(read_count(parser, &count));
    parser->location = (VtkLocation)location;
    const int64_t expected = vtk_size(parser->file, parser->location);
    if (count == expected) return OK;
    return fail(parser->error, BAD_INPUT,
                "%lld values where DIMENSIONS make %lld; correct one of them", (long long)count,
                (long long)expected);
}

static Status read_scalars(Parser *parser, int components) {
    VtkArray *array = add_array(parser, components);
    if (!array) return parser->error->status;
    char type[MAX_VTK_NAME_LENGTH];
    next_word(parser);
    memcpy(type, parser->word, sizeof type);
    if (!is_at_line_end(parser) &&
        !text_starts_with(parser->rest + strspn(parser->rest, " \t"), "lookup"))
        TRY(read_count(parser, &array->components));
    if (accept(parser, "lookup_table"))
        next_word(parser);
    else if (parser->is_binary)
        return fail(parser->error, BAD_INPUT, "no LOOKUP_TABLE follows; is the file cut short?");
    return read_values(parser, type, array);
}

// With 0 `components`, their number follows the name.
static Status read_attribute(Parser *parser, int components) {
    VtkArray *array = add_array(parser, components);
    if (!array) return parser->error->status;
    if (components == 0) TRY(read_count(parser, &array->components));
    return read_typed_values(parser, array);
}

// Skips colours: a lookup table, or colour scalars, which have one for each point or cell.
static Status skip_colours(Parser *parser, int is_table) {
    VtkArray colours = {.tuples = is_table ? 4 : vtk_size(parser->file, parser->location)};
    next_word(parser);
    if (read_count(parser, &colours.components) == OK)
        read_values(parser, "unsigned_char", &colours);
    free(colours.values);
    return parser->error->status;
}

static Status read_field(Parser *parser, int detail) {
    (void)detail;
    int64_t count = 0;
    next_word(parser);
    TRY(read_count(parser, &count));
    for (int64_t i = 0; i < count; i++) {
        if (accept(parser, "null_array")) continue;
        VtkArray *array = add_array(parser, 0);
        if (!array) return parser->error->status;
        TRY(read_count(parser, &array->components));
        TRY(read_count(parser, &array->tuples));
        TRY(read_typed_values(parser, array));
        skip_metadata(parser);
    }
    return OK;
}

static const struct Section {
    const char *keyword;
    Status (*read)(Parser *, int detail);
    int detail;
} SECTIONS[] = {{"DIMENSIONS", read_dimensions, 0},
                {"ORIGIN", read_origin_or_spacing, false},
                {"SPACING", read_origin_or_spacing, true},
                {"ASPECT_RATIO", read_origin_or_spacing, true},
                {"X_COORDINATES", read_coordinates, 0},
                {"Y_COORDINATES", read_coordinates, 1},
                {"Z_COORDINATES", read_coordinates, 2},
                {"POINTS", read_coordinates, 3},
                {"POINT_DATA", read_location, VTK_ON_POINTS},
                {"CELL_DATA", read_location, VTK_ON_CELLS},
                {"SCALARS", read_scalars, 1},
                {"VECTORS", read_attribute, 3},
                {"NORMALS", read_attribute, 3},
                {"TENSORS", read_attribute, 9},
                {"TENSORS6", read_attribute, 6},
                {"GLOBAL_IDS", read_attribute, 1},
                {"PEDIGREE_IDS", read_attribute, 1},
                {"TEXTURE_COORDINATES", read_attribute, 0},
                {"COLOR_SCALARS", skip_colours, false},
                {"LOOKUP_TABLE", skip_colours, true},
                {"FIELD", read_field, 0}};

static Status read_section(Parser *parser) {
    for (const struct Section *section = SECTIONS; section < SECTIONS + COUNT_OF(SECTIONS);
         section++) {
        if (!is_word(parser, section->keyword)) continue;
        if (section->read(parser, section->detail) == OK) skip_metadata(parser);
        return text_prefix_error(parser->error, "%s", section->keyword);
    }
    return fail(
        parser->error, BAD_INPUT,
        "'%.40s' stands where a keyword of VTK should; check the count of the values before it",
        parser->word);
}

// Moves past the line of the version and the title, and reads the next word. Some writers leave the
// title out.
static void read_encoding(Parser *parser) {
    skip_line(parser);
    Parser titled = *parser;
    skip_line(&titled);
    if (accept(&titled, "ascii") || accept(&titled, "binary"))
        *parser = titled;
    else
        while (next_word(parser) && !is_word(parser, "ascii") && !is_word(parser, "binary")) {
        }
    parser->is_binary = is_word(parser, "binary");
}

bool vtk_file_is_binary(const char *text) {
    Parser parser = {.rest = text, .end = text + strnlen(text, 1024)};
    read_encoding(&parser);
    return parser.is_binary;
}

static Status read_header(Parser *parser) {
    static const char *const GRIDS[] = {"structured_points", "rectilinear_grid", "structured_grid"};
    read_encoding(parser);
    if (!accept(parser, "dataset") || !next_word(parser))
        return fail(parser->error, BAD_INPUT,
                    "a VTK file needs a title, ASCII or BINARY, and DATASET after its first line; "
                    "write it again");
    parser->is_uniform = is_word(parser, GRIDS[0]);
    if (text_is_one_of(parser->word, GRIDS, COUNT_OF(GRIDS))) return OK;
    return fail(parser->error, BAD_INPUT,
                "VTK's %.40s is not read; resample it to STRUCTURED_POINTS (in ParaView, with "
                "Resample To Image)",
                parser->word);
}

static bool has_points(const Parser *parser) {
    const VtkFile *file = parser->file;
    if (vtk_size(file, VTK_ON_POINTS) == 0) return false;
    if (file->points.values) return file->points.tuples == vtk_size(file, VTK_ON_POINTS);
    for (int d = 0; d < 3; d++)
        if (file->axes[d].values
                ? file->axes[d].tuples != file->dimensions[d]
                : file->dimensions[d] > 1 && !(parser->is_uniform && parser->has_spacing))
            return false;
    return true;
}

Status vtk_file_parse(TableSource source, VtkFile *file, Error *error) {
    Parser parser = {source.text, source.text + source.size, .file = file, .error = error};
    TRY(read_header(&parser));
    while (next_word(&parser))
        TRY(read_section(&parser));
    if (!has_points(&parser))
        return fail(
            error, BAD_INPUT,
            "its DIMENSIONS lack a SPACING, or coordinates that fit them; is the file cut short?");
    for (const VtkArray *array = file->arrays; array < file->arrays + file->array_count; array++)
        if (array->location != VTK_ON_DATASET && array->tuples != vtk_size(file, array->location))
            return fail(error, BAD_INPUT,
                        "%s has %lld values, which do not fit its DIMENSIONS; correct one of them",
                        array->name, (long long)array->tuples);
    return OK;
}

void vtk_file_release(VtkFile *file) {
    for (int d = 0; d < 3; d++)
        free(file->axes[d].values);
    for (int a = 0; a < file->array_count; a++)
        free(file->arrays[a].values);
    free(file->points.values);
    *file = (VtkFile){0};
}
