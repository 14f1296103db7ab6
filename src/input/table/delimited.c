#include "input/table/delimited.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "input/table/table_header.h"
#include "input/text.h"

// The kind of row labels: a first column that the header does not name, as R and pandas write it.
typedef enum { LABELS_NONE, LABELS_TEXT, LABELS_INTEGER, LABELS_ROW_NUMBER } RowLabels;

typedef struct {
    TableHeader header;
    int first_line; // the first line after the header
    RowLabels labels;
    int first_line_with[MARK_COUNT];
    Columns *columns;
    Warnings *warnings;
    Error *error;
} Reader;

static const char *cell_of(const Reader *reader, const CsvRow *row, InputRole role) {
    const int index = reader->columns->map.by_role[role].index + (reader->labels != LABELS_NONE);
    return index < min(row->count, MAX_CELLS) ? row->cells[index] : "";
}

// Reads a row of units, such as m, m, m2/s: one directly under the header, with no number in it and
// no digit in either coordinate. Returns false for any other row.
static bool read_units(Reader *reader, const CsvRow *row) {
    Columns *columns = reader->columns;
    if (reader->header.line != reader->first_line || columns->has_no_header) return false;
    for (InputRole axis = INPUT_X1; axis <= INPUT_X2; axis++)
        if (columns->map.by_role[axis].index >= row->count ||
            strpbrk(cell_of(reader, row, axis), "0123456789#"))
            return false;
    if (csv_count_numbers(row) > 0) return false;
    for (InputRole role = 0; role < INPUT_NONE; role++) {
        const char *cell = cell_of(reader, row, role);
        cell += strspn(cell, "([");
        if (columns_use(columns, role) && *cell)
            snprintf(columns->map.by_role[role].label.unit, MAX_UNIT_LENGTH, "%.*s",
                     (int)strcspn(cell, ")]"), cell);
    }
    return true;
}

static bool is_integer(const char *cell) {
    return *cell && !cell[strspn(cell, "0123456789")];
}

// An extra cell could also come from a decimal comma, so unquoted numbers count as labels only if
// they are the row numbers or the header is indented.
static RowLabels detect_row_labels(const Reader *reader, const CsvRow *row, bool is_quoted) {
    const char *first = row->cells[0];
    if (row->count != reader->header.width + 1 || reader->columns->has_no_header)
        return LABELS_NONE;
    if (!csv_parse_number(first, &(double){0}, &(DecimalMark){0}) ||
        (is_quoted && is_integer(first)))
        return LABELS_TEXT;
    if (reader->header.separator == ',') return LABELS_NONE;
    return reader->header.is_indented ? LABELS_INTEGER : LABELS_ROW_NUMBER;
}

static bool fits_header(const Reader *reader, const CsvRow *row) {
    const int width = reader->header.width + (reader->labels != LABELS_NONE);
    if (row->count > width || (reader->header.separator == ' ' && row->count < width)) return false;
    if (reader->labels < LABELS_INTEGER) return true;
    return is_integer(row->cells[0]) &&
           (reader->labels == LABELS_INTEGER ||
            strtod(row->cells[0], NULL) == (double)(reader->columns->rows + 1));
}

// Older versions of OpenPIV write no header, and up to two more columns after the velocity.
static void infer_width(Reader *reader, const CsvRow *row) {
    reader->header.width = row->count == 5 || row->count == 6 ? row->count : 4;
    if (reader->header.width > 4)
        warnings_add(reader->warnings,
                     "it has no header, so its first four columns are taken as x1, x2, u1 and u2, "
                     "and any mask is unseen; name the columns");
}

static Status read_row(Reader *reader, char *record) {
    Columns *columns = reader->columns;
    const bool is_quoted = record[strspn(record, " ")] == '"';
    CsvRow row;
    csv_split(record, reader->header.separator, &row);
    if (reader->header.width == 0) infer_width(reader, &row);
    if (row.count <= reader->header.width && read_units(reader, &row)) return OK;
    if (columns->rows == 0) reader->labels = detect_row_labels(reader, &row, is_quoted);
    if (!fits_header(reader, &row))
        return fail(reader->error, BAD_INPUT,
                    "%d cells where %d are expected; write decimals with a point, and name every "
                    "column in a header, as in 'x1 x2 circulation' or 'x y u v'",
                    row.count, reader->header.width);
    double values[INPUT_NONE] = {0};
    for (InputRole role = 0; role < INPUT_NONE; role++) {
        DecimalMark mark;
        if (!columns_use(columns, role)) continue;
        TRY(columns_read_cell(columns, role, cell_of(reader, &row, role), &values[role], &mark,
                              reader->error));
        if (!reader->first_line_with[mark]) reader->first_line_with[mark] = reader->header.line;
    }
    return columns_add_row(columns, values, reader->header.line, reader->error);
}

// NumPy may write the header with another separator than the rows.
static void infer_separator(TableHeader *header, const char *first_row) {
    const size_t length = (size_t)csv_record_length(first_row, header->separator);
    const bool occurs = memchr(first_row, header->separator, length);
    if (header->separator == ' ' || !occurs) header->separator = csv_guess_separator(first_row);
}

static Status read_rows(Reader *reader) {
    TableHeader *header = &reader->header;
    for (char *record; (record = header->rest); header->line++) {
        header->rest = text_next_line(record);
        if (csv_is_blank(record) || csv_is_comment(record)) continue;
        if (reader->columns->rows == 0) infer_separator(header, record);
        char *end = record + csv_record_length(record, header->separator);
        header->rest = *end ? end + 1 : NULL;
        *end = '\0';
        int breaks = 0;
        for (char *line = record; (line = text_next_line(line));)
            breaks++;
        if (read_row(reader, record) != OK)
            return text_prefix_error(reader->error, "line %d", header->line);
        header->line += breaks;
    }
    return OK;
}

Status delimited_parse(TableSource source, FileSelection selection, Columns *columns,
                       Warnings *warnings, Error *error) {
    Reader reader = {.columns = columns, .warnings = warnings, .error = error};
    TRY(table_header_read(source.text, selection, &reader.header, columns, warnings, error));
    reader.first_line = reader.header.line;
    TRY(read_rows(&reader));
    if (columns->rows > 0)
        return csv_check_decimal_marks(reader.first_line_with, reader.header.separator, error);
    return fail(
        error, BAD_INPUT,
        "no vortices and no grid; write rows of x1, x2 and circulation, omega, or u1 and u2");
}
