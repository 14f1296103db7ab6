#include "input/table/point_table.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "input/column_names.h"
#include "input/table/csv.h"
#include "input/text.h"

enum { LONGEST_LINE = 4096, MIN_IN_RUN = 3 };

typedef enum { LINE_EMPTY, LINE_POINT, LINE_NUMBERS, LINE_TEXT } LineKind;

// Text parts the points into runs.
typedef struct {
    int columns[2]; // of x and y, by a header; -1 without one
    Buffer points;
    int64_t count;
    int64_t run_start; // of the latest run,
    int run_line;      // and its first line
    int runs;
    LineKind last;
    char separator; // of the latest point's row,
    int width;      // and its cells
    bool has_mark[MARK_COUNT];
} Table;

static bool is_remark(const char *text) {
    return text_is_any(*text, "#%!") || strncmp(text, "//", 2) == 0;
}

static void read_header(Table *table, const char *line) {
    char copy[LONGEST_LINE];
    CsvRow row;
    snprintf(copy, sizeof copy, "%s", line + strspn(line, "#% "));
    csv_cut(copy, csv_guess_separator(copy), &row);
    int columns[2] = {-1, -1}, skipped = 0;
    for (int i = 0; i < min(row.count, MAX_CELLS); i++) {
        const Caption caption = caption_read(row.cells[i]);
        skipped += text_is_any(*row.cells[i], "(["); // a unit that a space has cut off
        for (int axis = 0; axis < 2; axis++)
            if (caption.meaning == (Meaning)axis && caption.remoteness == 0)
                columns[axis] = i - skipped;
    }
    if (columns[0] >= 0 && columns[1] >= 0) memcpy(table->columns, columns, sizeof columns);
}

// Without a header, a row may go on with a z of 0, a remark, or words after two decimals.
static bool read_row(Table *table, const CsvRow *row, Complex *point) {
    const bool is_named =
        table->columns[0] >= 0 && max(table->columns[0], table->columns[1]) < row->count;
    double values[3];
    DecimalMark marks[3];
    for (int axis = 0; axis < 2; axis++)
        if (row->count < 2 || !csv_number(row->cells[is_named ? table->columns[axis] : axis],
                                          &values[axis], &marks[axis]))
            return false;
    if (!is_named && row->count > 2 && !is_remark(row->cells[2]) &&
        (csv_number(row->cells[2], &values[2], &marks[2])
             ? values[2] != 0 || row->count > 3
             : marks[0] != MARK_POINT || marks[1] != MARK_POINT))
        return false;
    table->has_mark[marks[0]] = table->has_mark[marks[1]] = true;
    *point = complex_of(values[0], values[1]);
    return true;
}

// Commas come last, since they may also mark decimals.
static LineKind read_line(Table *table, const char *line, Complex *point) {
    if (!line[strspn(line, " \t,;|\"")]) return LINE_EMPTY;
    for (const char *separator = "; |,"; *separator && !is_remark(line); separator++) {
        char copy[LONGEST_LINE];
        CsvRow row;
        snprintf(copy, sizeof copy, "%s", line);
        if (*separator == ' ' && (strstr(copy, ", ") || strstr(copy, ",\t") || strstr(copy, " ,")))
            continue;
        csv_cut(copy, *separator, &row);
        if (!read_row(table, &row, point)) continue;
        table->separator = *separator, table->width = row.count;
        return LINE_POINT;
    }
    if (table->runs == 0) read_header(table, line);
    if (csv_is_comment(line)) return LINE_EMPTY;
    const char *start = line + strspn(line, "\"+-");
    const size_t length = text_number_length(start);
    return (length > 0 && strchr(" \t,;|\"", start[length])) || text_is_any(*line, ",;")
               ? LINE_NUMBERS
               : LINE_TEXT;
}

// Letters that are in no number, nor in NaN, inf or n/a.
static bool has_words(const char *line) {
    return strpbrk(line, "bcghjklmopqrsuvwzBCGHJKLMOPQRSUVWZ");
}

// Whether a line beside a point has the same cells, and a number in one of them. Between blanks a
// title may too.
static bool is_damaged_row(const Table *table, const char *line) {
    char copy[LONGEST_LINE];
    CsvRow row;
    snprintf(copy, sizeof copy, "%s", line);
    csv_cut(copy, table->separator, &row);
    const bool has_blanks = table->separator == ' ';
    if (has_blanks ? row.count != table->width || has_words(line)
                   : !strchr(line, table->separator) || row.count > table->width)
        return false;
    for (int i = 0; i < min(row.count, MAX_CELLS); i++) {
        DecimalMark mark;
        if (csv_number(row.cells[i], &(double){0}, &mark) && (!has_blanks || mark != MARK_NONE))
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

static Status add_point(Table *table, Complex point, int line, Error *error) {
    if (table->runs == 1 && table->last != LINE_POINT && table->count == 1 &&
        is_integer(*(Complex *)table->points.data))
        table->runs = 0, table->count = 0; // it was a title, or counts
    if (table->last != LINE_POINT)
        table->runs++, table->run_start = table->count, table->run_line = line;
    Complex *points = buffer_reserve(error, &table->points, table->count + 1, sizeof *points);
    if (points) points[table->count++] = point;
    return error->status;
}

static Status read_table(char *text, Table *table, Error *error) {
    *table = (Table){.columns = {-1, -1}, .last = LINE_TEXT};
    text_normalise(text);
    const char *before = ""; // the latest line that is not empty
    for (int line = 1, its_number = 0; text; line++) {
        char *end = strchr(text, '\n'), *own = text;
        if (end) *end = '\0';
        text = end ? end + 1 : NULL;
        Complex point;
        const LineKind kind = read_line(table, own = text_trim(own), &point);
        if (kind == LINE_EMPTY) continue;
        if (kind == LINE_POINT && table->last != LINE_POINT && is_damaged_row(table, before))
            return refuse_line(its_number, error);
        if (kind == LINE_POINT) TRY(add_point(table, point, line, error));
        if (kind != LINE_POINT && table->last == LINE_POINT &&
            ((kind == LINE_NUMBERS && !strpbrk(own, "bcghjklmopqrsuvwz")) ||
             is_damaged_row(table, own)))
            return refuse_line(line, error);
        table->last = kind, before = own, its_number = line;
    }
    if (table->has_mark[MARK_POINT] &&
        (table->has_mark[MARK_COMMA] || table->has_mark[MARK_DOUBTFUL_COMMA]))
        return fail(error, BAD_INPUT,
                    "it has both decimal points and commas in numbers; use points alone");
    if (table->count >= MIN_IN_RUN) return OK;
    return fail(error, BAD_INPUT,
                "it has fewer than three points; give a line of x and y for each, and a header if "
                "there are more columns");
}

static Status refuse_run(const Table *table, Error *error) {
    return fail(error, BAD_INPUT,
                "the points go on after text, at line %d; keep one outline in a file, and put # "
                "before text among its points",
                table->run_line);
}

static Status finish(Table *table, PointList *list, const Error *error) {
    if (error->status != OK) buffer_release(&table->points);
    *list = (PointList){error->status == OK ? table->count : 0, table->points.data};
    return error->status;
}

Status point_table_parse(char *text, PointList *list, Error *error) {
    Table table;
    if (read_table(text, &table, error) == OK && table.runs > 1) refuse_run(&table, error);
    return finish(&table, list, error);
}

static double chord_of(const Complex *points, int64_t count) {
    double low = INFINITY, high = -INFINITY;
    for (int64_t i = 0; i < count; i++)
        low = min(low, creal(points[i])), high = max(high, creal(points[i]));
    return high - low;
}

// Lednicer's first line counts the points of each surface.
static Status drop_counts(Table *table, Error *error) {
    Complex *points = table->points.data;
    const double upper = creal(points[0]), lower = cimag(points[0]),
                 rest = (double)table->count - 1;
    if (!is_integer(points[0]) || min(upper, lower) < 2) return OK;
    if (upper + lower != rest &&
        cabs(points[0] - points[1]) < 0.3 * chord_of(points + 1, table->count - 1))
        return OK;
    if (upper + lower != rest)
        return fail(error, BAD_INPUT,
                    "it announces %g + %g points but has %g; complete it, or correct that line",
                    upper, lower, rest);
    memmove(points, points + 1, (size_t)--table->count * sizeof *points);
    table->run_start--;
    return OK;
}

// Two surfaces that run the same way have a jump between them. The first is then turned round.
static void join_surfaces(Complex *points, int64_t count, double chord) {
    for (int64_t k = 2; k + 1 < count; k++) {
        if (fabs(creal(points[k] - points[k - 1])) < 0.8 * chord ||
            creal(points[k - 1] - points[0]) * creal(points[count - 1] - points[k]) <
                0.8 * square(chord))
            continue;
        for (int64_t low = 0, high = k - 1; low < high; low++, high--) {
            const Complex held = points[low];
            points[low] = points[high], points[high] = held;
        }
        return;
    }
}

static Status arrange_airfoil(Table *table, Error *error) {
    Complex *points = table->points.data;
    if (!points) return error->status;
    TRY(drop_counts(table, error));
    if (table->runs > 1 && fabs(creal(points[max(table->run_start, 1) - 1] - points[0])) <
                               0.5 * chord_of(points, table->run_start)) {
        // The outline was whole before the text, and a stray pair of numbers may follow that.
        if (table->runs > 2 || table->count - table->run_start >= MIN_IN_RUN)
            return refuse_run(table, error);
        table->count = table->run_start;
    } else if (table->runs > 2) {
        return refuse_run(table, error);
    }
    const double chord = chord_of(points, table->count);
    join_surfaces(points, table->count, chord);
    if (chord > 0 && fabs(creal(points[table->count - 1] - points[0])) <= 0.1 * chord) return OK;
    return fail(error, BAD_INPUT,
                "its points start at x = %g and end at x = %g, so they do not go round an airfoil; "
                "give both surfaces in full",
                creal(points[0]), creal(points[table->count - 1]));
}

Status airfoil_table_parse(char *text, PointList *list, Error *error) {
    Table table;
    if (read_table(text, &table, error) == OK) arrange_airfoil(&table, error);
    return finish(&table, list, error);
}
