#include "input/outline/point_table.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "input/column_names.h"
#include "input/table/csv.h"
#include "input/text.h"

enum { MAX_LINE_LENGTH = 4096, MIN_BLOCK_POINTS = 3 };

typedef enum { LINE_EMPTY, LINE_POINT, LINE_NUMBERS, LINE_TEXT } LineKind;

// Lines of text divide the points into blocks.
typedef struct {
    int columns[2]; // the columns of x and y that a header names, or -1
    Buffer points;
    int64_t count;
    int64_t block_start; // the index of the first point of the latest block
    int block_line;      // the line of that point
    int blocks;
    LineKind previous_kind;
    char separator; // the separator in the latest point's row
    int width;      // the number of cells in that row
    bool has_mark[MARK_COUNT];
    int marks_in_row;    // how many of the latest point's two numbers have a decimal mark
    int first_line;      // the line of the first point
    bool first_is_plain; // neither of its numbers has a decimal mark
    bool others_have_marks;
} PointReader;

static bool is_comment(const char *text) {
    return text_is_any(*text, "#%!") || strncmp(text, "//", 2) == 0;
}

static void read_header(PointReader *reader, const char *line) {
    char copy[MAX_LINE_LENGTH];
    CsvRow row;
    snprintf(copy, sizeof copy, "%s", line + strspn(line, "#% "));
    csv_split(copy, csv_guess_separator(copy), &row);
    int columns[2] = {-1, -1}, skipped = 0;
    for (int i = 0; i < min(row.count, MAX_CELLS); i++) {
        const ColumnLabel label = column_label_parse(row.cells[i]);
        skipped += text_is_any(*row.cells[i], "(["); // a unit that a space has split from its name
        for (int axis = 0; axis < 2; axis++)
            if (label.role == (InputRole)axis && label.penalty == 0) columns[axis] = i - skipped;
    }
    if (columns[0] >= 0 && columns[1] >= 0) memcpy(reader->columns, columns, sizeof columns);
}

// Without a header, x and y may be followed only by a z of 0, by a comment or, if both have a
// decimal point, by words.
static bool read_row(PointReader *reader, const CsvRow *row, Complex *point) {
    const bool is_named =
        reader->columns[0] >= 0 && max(reader->columns[0], reader->columns[1]) < row->count;
    double values[3];
    DecimalMark marks[3];
    for (int axis = 0; axis < 2; axis++)
        if (row->count < 2 || !csv_parse_number(row->cells[is_named ? reader->columns[axis] : axis],
                                                &values[axis], &marks[axis]))
            return false;
    if (!is_named && row->count > 2 && !is_comment(row->cells[2]) &&
        (csv_parse_number(row->cells[2], &values[2], &marks[2])
             ? values[2] != 0 || row->count > 3
             : marks[0] != MARK_POINT || marks[1] != MARK_POINT))
        return false;
    reader->has_mark[marks[0]] = reader->has_mark[marks[1]] = true;
    reader->marks_in_row = (marks[0] != MARK_NONE) + (marks[1] != MARK_NONE);
    *point = complex_of(values[0], values[1]);
    return true;
}

// Tries each separator in turn. The comma is last, since it may also be a decimal mark.
static LineKind read_line(PointReader *reader, const char *line, Complex *point) {
    if (!line[strspn(line, " \t,;|\"")]) return LINE_EMPTY;
    for (const char *separator = "; |,"; *separator && !is_comment(line); separator++) {
        char copy[MAX_LINE_LENGTH];
        CsvRow row;
        snprintf(copy, sizeof copy, "%s", line);
        if (*separator == ' ' && (strstr(copy, ", ") || strstr(copy, ",\t") || strstr(copy, " ,")))
            continue;
        csv_split(copy, *separator, &row);
        if (!read_row(reader, &row, point)) continue;
        reader->separator = *separator, reader->width = row.count;
        return LINE_POINT;
    }
    if (reader->blocks == 0) read_header(reader, line);
    if (csv_is_comment(line)) return LINE_EMPTY;
    const char *start = line + strspn(line, "\"+-");
    const size_t length = text_number_length(start);
    return (length > 0 && strchr(" \t,;|\"", start[length])) || text_is_any(*line, ",;")
               ? LINE_NUMBERS
               : LINE_TEXT;
}

// Looks for letters that occur in no number, and not in NaN, inf or n/a.
static bool has_words(const char *line) {
    return strpbrk(line, "bcghjklmopqrsuvwzBCGHJKLMOPQRSUVWZ");
}

// Returns whether a line next to a point looks like a mistyped point: it has the same layout of
// cells, and a number in one. A title can look so too if blanks are the separator, so the test is
// then stricter.
static bool is_malformed_row(const PointReader *reader, const char *line) {
    char copy[MAX_LINE_LENGTH];
    CsvRow row;
    snprintf(copy, sizeof copy, "%s", line);
    csv_split(copy, reader->separator, &row);
    const bool has_blanks = reader->separator == ' ';
    if (has_blanks ? row.count != reader->width || has_words(line)
                   : !strchr(line, reader->separator) || row.count > reader->width)
        return false;
    for (int i = 0; i < min(row.count, MAX_CELLS); i++) {
        DecimalMark mark;
        if (csv_parse_number(row.cells[i], &(double){0}, &mark) &&
            (!has_blanks || mark != MARK_NONE))
            return true;
    }
    return false;
}

static Status refuse_line(int line, Error *error) {
    return fail(error, BAD_INPUT,
                "line %d is not a point; give two numbers, x and y, or put # before it", line);
}

static bool is_integer(Complex point) {
    return creal(point) == floor(creal(point)) && cimag(point) == floor(cimag(point));
}

// MSES ends each element but the last with this row.
static bool is_divider(Complex point) {
    return point == complex_of(999, 999);
}

static Status add_point(PointReader *reader, Complex point, int line, Error *error) {
    if (reader->blocks == 1 && reader->previous_kind != LINE_POINT && reader->count == 1 &&
        is_integer(*(Complex *)reader->points.data))
        reader->blocks = 0, reader->count = 0; // the lone pair of integers was a title, or counts
    if (reader->count == 0)
        reader->first_line = line, reader->first_is_plain = reader->marks_in_row == 0;
    reader->others_have_marks =
        reader->count == 0 || (reader->others_have_marks && reader->marks_in_row == 2);
    if (reader->previous_kind != LINE_POINT &&
        !(reader->count > 0 && is_divider(((Complex *)reader->points.data)[reader->count - 1])))
        reader->blocks++, reader->block_start = reader->count, reader->block_line = line;
    Complex *points = buffer_reserve(error, &reader->points, reader->count + 1, sizeof *points);
    if (points) points[reader->count++] = point;
    return error->status;
}

static Status read_table(char *text, PointReader *reader, Error *error) {
    *reader = (PointReader){.columns = {-1, -1}, .previous_kind = LINE_TEXT};
    const char *previous = ""; // the latest nonempty line
    for (int line = 1, previous_line = 0; text; line++) {
        char *end = strchr(text, '\n'), *current = text;
        if (end) *end = '\0';
        text = end ? end + 1 : NULL;
        Complex point;
        const LineKind kind = read_line(reader, current = text_trim(current), &point);
        if (kind == LINE_EMPTY) continue;
        if (kind == LINE_POINT && reader->previous_kind != LINE_POINT &&
            is_malformed_row(reader, previous))
            return refuse_line(previous_line, error);
        if (kind == LINE_POINT) TRY(add_point(reader, point, line, error));
        if (kind != LINE_POINT && reader->previous_kind == LINE_POINT &&
            ((kind == LINE_NUMBERS && !strpbrk(current, "bcghjklmopqrsuvwz")) ||
             is_malformed_row(reader, current)))
            return refuse_line(line, error);
        reader->previous_kind = kind, previous = current, previous_line = line;
    }
    if (reader->has_mark[MARK_POINT] &&
        (reader->has_mark[MARK_COMMA] || reader->has_mark[MARK_AMBIGUOUS_COMMA]))
        return fail(error, BAD_INPUT,
                    "it has both decimal points and commas in numbers; use points alone");
    if (reader->count >= MIN_BLOCK_POINTS) return OK;
    return fail(error, BAD_INPUT,
                "it has fewer than three points; give a line of x and y for each, and a header if "
                "there are more columns");
}

static Status refuse_extra_block(const PointReader *reader, Error *error) {
    return fail(
        error, BAD_INPUT,
        "the points go on after text, at line %d; put the row '999 999' between outlines, and # "
        "before text among the points",
        reader->block_line);
}

static double chord_of(const Complex *points, int64_t count) {
    double low = INFINITY, high = -INFINITY;
    for (int64_t i = 0; i < count; i++)
        low = min(low, creal(points[i])), high = max(high, creal(points[i]));
    return high - low;
}

static void drop_first_row(PointReader *reader) {
    Complex *points = reader->points.data;
    memmove(points, points + 1, (size_t)--reader->count * sizeof *points);
    reader->block_start--;
}

// Removes the first row of a Lednicer file, which gives the number of points on each surface.
static Status drop_lednicer_counts(PointReader *reader, Error *error) {
    const Complex *points = reader->points.data;
    const double upper = creal(points[0]), lower = cimag(points[0]),
                 rest = (double)reader->count - 1;
    if (!is_integer(points[0]) || min(upper, lower) < 2) return OK;
    if (upper + lower != rest &&
        cabs(points[0] - points[1]) < 0.3 * chord_of(points + 1, reader->count - 1))
        return OK;
    if (upper + lower != rest)
        return fail(error, BAD_INPUT,
                    "it announces %g + %g points but has %g; complete it, or correct that line",
                    upper, lower, rest);
    drop_first_row(reader);
    return OK;
}

// Returns how far a point lies outside the rectangle around some others, relative to its diagonal.
// Dividers do not count among the others.
static double distance_outside(Complex point, const Complex *others, int64_t count) {
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (const Complex *p = others; p < others + count; p++)
        for (int axis = 0; axis < 2 && !is_divider(*p); axis++) {
            low[axis] = min(low[axis], axis ? cimag(*p) : creal(*p));
            high[axis] = max(high[axis], axis ? cimag(*p) : creal(*p));
        }
    const Complex nearest =
        complex_of(clamp(creal(point), low[0], high[0]), clamp(cimag(point), low[1], high[1]));
    return cabs(point - nearest) / hypot(high[0] - low[0], high[1] - low[1]);
}

// A first row of two integers, such as "40 1", may count the points. It is dropped if the count is
// right and the row is unlike the others, in its digits or in its position. Returns whether it was.
static bool drop_count_row(PointReader *reader, Warnings *warnings) {
    enum { MANY_POINTS = 8 }; // so many that a vertex is unlikely to equal their number by chance
    const Complex *points = reader->points.data, first = points[0];
    const int64_t rest = reader->count - 1;
    if (!is_integer(first) || creal(first) < MIN_BLOCK_POINTS || cimag(first) < 0 ||
        rest < MIN_BLOCK_POINTS)
        return false;
    if (min(cabs(first - points[1]), cabs(first - points[rest])) < 0.1 * chord_of(points + 1, rest))
        return false;
    const double distance = distance_outside(first, points + 1, rest);
    const bool counts = creal(first) == (double)rest ||
                        creal(first) + cimag(first) == (double)rest ||
                        (creal(first) == (double)rest - 1 && points[1] == points[rest]);
    const bool has_other_digits = reader->first_is_plain && reader->others_have_marks;
    const bool drops = counts && (has_other_digits || distance > (rest >= MANY_POINTS ? 0.1 : 2));
    if (drops)
        warnings_add(warnings,
                     "line %d, '%g %g', is taken to count the points; put # before it to confirm "
                     "that, or repeat it at the end if it is a vertex",
                     reader->first_line, creal(first), cimag(first));
    else if (reader->first_is_plain && distance > (counts ? 0.5 : has_other_digits ? 1 : 10))
        warnings_add(warnings,
                     "line %d, '%g %g', is taken as a vertex; put # before it if it counts the "
                     "points, or repeat it at the end to confirm the vertex",
                     reader->first_line, creal(first), cimag(first));
    if (drops) drop_first_row(reader);
    return drops;
}

// If both surfaces are listed in the same direction, x jumps by about a chord between them.
// Reversing the first then makes one loop.
static void join_surfaces(Complex *points, int64_t count, double chord) {
    for (int64_t k = 2; k + 1 < count; k++) {
        if (fabs(creal(points[k] - points[k - 1])) < 0.8 * chord ||
            creal(points[k - 1] - points[0]) * creal(points[count - 1] - points[k]) <
                0.8 * square(chord))
            continue;
        for (int64_t low = 0, high = k - 1; low < high; low++, high--) {
            const Complex swapped = points[low];
            points[low] = points[high], points[high] = swapped;
        }
        return;
    }
}

// Text may divide an airfoil's two surfaces. If the outline was complete before the text, a few
// stray numbers after it are ignored.
static Status check_airfoil_blocks(PointReader *reader, Error *error) {
    const Complex *points = reader->points.data;
    if (reader->blocks > 2) return refuse_extra_block(reader, error);
    if (reader->blocks < 2 || !(fabs(creal(points[max(reader->block_start, 1) - 1] - points[0])) <
                                0.5 * chord_of(points, reader->block_start)))
        return OK;
    if (reader->count - reader->block_start >= MIN_BLOCK_POINTS)
        return refuse_extra_block(reader, error);
    reader->count = reader->block_start;
    return OK;
}

static Status order_airfoil(Complex *points, int64_t count, Error *error) {
    const double chord = chord_of(points, count);
    join_surfaces(points, count, chord);
    if (chord > 0 && fabs(creal(points[count - 1] - points[0])) <= 0.1 * chord) return OK;
    return fail(error, BAD_INPUT,
                "its points start at x = %g and end at x = %g, so they do not go round an airfoil; "
                "give both surfaces in full",
                creal(points[0]), creal(points[count - 1]));
}

// Returns the index after the point where the outline that begins at `first` returns to it, or 0.
static int64_t end_of_loop(const Complex *points, int64_t first, int64_t count) {
    for (int64_t i = first + MIN_BLOCK_POINTS; i < count; i++)
        if (points[i] == points[first]) return i + 1;
    return 0;
}

typedef enum { ONE_OUTLINE, BETWEEN_DIVIDERS, CLOSED_LOOPS } Layout;

static Layout layout_of(const Complex *points, int64_t count) {
    for (int64_t i = MIN_BLOCK_POINTS; i < count; i++)
        if (is_divider(points[i]) && distance_outside(points[i], points, count) > 0.2)
            return BETWEEN_DIVIDERS;
    int64_t loops = 0, first = 0;
    while (first < count && (first = end_of_loop(points, first, count)) > 0)
        loops++;
    return first == count && loops > 1 ? CLOSED_LOOPS : ONE_OUTLINE;
}

static Status copy_contours(const PointReader *reader, Layout layout, Contours *contours,
                            Error *error) {
    const Complex *points = reader->points.data;
    for (int64_t i = 0; i < reader->count; i += layout == BETWEEN_DIVIDERS) {
        const int64_t end =
            layout == CLOSED_LOOPS ? end_of_loop(points, i, reader->count) : reader->count;
        TRY(contours_begin(contours, reader->first_line, true, error));
        for (; i < end && !(layout == BETWEEN_DIVIDERS && is_divider(points[i])); i++)
            TRY(contours_add_point(contours, points[i], error));
        if (contour_latest(contours)->count < MIN_BLOCK_POINTS)
            return fail(error, BAD_INPUT,
                        "its element %d has fewer than three points; complete it, or delete it",
                        (int)contours->count);
    }
    return OK;
}

static Status make_contours(PointReader *reader, bool is_airfoil, Contours *contours,
                            Warnings *warnings, Error *error) {
    Complex *points = reader->points.data;
    if (!points) return error->status;
    const int64_t rows = reader->count;
    const bool has_surface_counts =
        cimag(points[0]) >= 2 && creal(points[0]) + cimag(points[0]) == (double)rows - 1;
    if (!(is_airfoil && has_surface_counts) && drop_count_row(reader, warnings) &&
        has_surface_counts)
        join_surfaces(points, reader->count, chord_of(points, reader->count));
    if (is_airfoil && reader->count == rows) TRY(drop_lednicer_counts(reader, error));
    const Layout layout = layout_of(points, reader->count);
    if (layout == ONE_OUTLINE && is_airfoil)
        TRY(check_airfoil_blocks(reader, error));
    else if (layout != CLOSED_LOOPS && reader->blocks > 1)
        return refuse_extra_block(reader, error);
    TRY(copy_contours(reader, layout, contours, error));
    for (int64_t c = 0; is_airfoil && c < contours->count; c++) {
        const Contour *element = contour_at(contours, c);
        TRY(order_airfoil(contour_points(contours, element), element->count, error));
    }
    return OK;
}

Status point_table_parse(char *text, bool is_airfoil, Contours *contours, Warnings *warnings,
                         Error *error) {
    PointReader reader;
    if (read_table(text, &reader, error) == OK)
        make_contours(&reader, is_airfoil, contours, warnings, error);
    buffer_release(&reader.points);
    return error->status;
}
