#include "input/table/delimited.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "input/table/table_header.h"
#include "input/text.h"

// A first column that the header does not name, as R and pandas write it.
typedef enum { LABELS_NONE, LABELS_OF_TEXT, LABELS_WHOLE, LABELS_COUNTING } RowLabels;

typedef struct {
    TableHeader at;
    int first_line; // after the header
    RowLabels labels;
    int first_line_with[MARK_COUNT];
    Columns *columns;
    Warnings *warnings;
    Error *error;
} Reader;

static const char *cell_of(const Reader *reader, const CsvRow *row, Meaning meaning) {
    const int index =
        reader->columns->catalogue.of[meaning].index + (reader->labels != LABELS_NONE);
    return index < min(row->count, MAX_CELLS) ? row->cells[index] : "";
}

// A row under the header with no digit in either position gives units, such as m, m, m2/s.
static bool read_units(Reader *reader, const CsvRow *row) {
    Columns *columns = reader->columns;
    if (reader->at.line != reader->first_line || columns->is_unnamed) return false;
    for (Meaning axis = MEANS_X1; axis <= MEANS_X2; axis++)
        if (columns->catalogue.of[axis].index >= row->count ||
            strpbrk(cell_of(reader, row, axis), "0123456789#"))
            return false;
    if (csv_count_numbers(row) > 0) return false;
    for (Meaning meaning = 0; meaning < MEANS_NOTHING; meaning++) {
        const char *cell = cell_of(reader, row, meaning);
        cell += strspn(cell, "([");
        if (columns_use(columns, meaning) && *cell)
            snprintf(columns->catalogue.of[meaning].caption.unit, LONGEST_UNIT, "%.*s",
                     (int)strcspn(cell, ")]"), cell);
    }
    return true;
}

static bool is_integer(const char *cell) {
    return *cell && !cell[strspn(cell, "0123456789")];
}

// A cell too many could also come from a decimal comma, so plain numbers need more to go by.
static RowLabels labels_of(const Reader *reader, const CsvRow *row, bool is_quoted) {
    const char *first = row->cells[0];
    if (row->count != reader->at.width + 1 || reader->columns->is_unnamed) return LABELS_NONE;
    if (!csv_number(first, &(double){0}, &(DecimalMark){0}) || (is_quoted && is_integer(first)))
        return LABELS_OF_TEXT;
    if (reader->at.separator == ',') return LABELS_NONE;
    return reader->at.is_indented ? LABELS_WHOLE : LABELS_COUNTING;
}

static bool fits_header(const Reader *reader, const CsvRow *row) {
    const int width = reader->at.width + (reader->labels != LABELS_NONE);
    if (row->count > width || (reader->at.separator == ' ' && row->count < width)) return false;
    if (reader->labels < LABELS_WHOLE) return true;
    return is_integer(row->cells[0]) &&
           (reader->labels == LABELS_WHOLE ||
            strtod(row->cells[0], NULL) == (double)(reader->columns->rows + 1));
}

// OpenPIV wrote up to two more columns after the velocity, with no header.
static void take_width(Reader *reader, const CsvRow *row) {
    reader->at.width = row->count == 5 || row->count == 6 ? row->count : 4;
    if (reader->at.width > 4)
        warnings_add(reader->warnings,
                     "it has no header, so its first four columns are taken as x1, x2, u1 and u2, "
                     "and any mask is unseen; name the columns");
}

static Status read_row(Reader *reader, char *record) {
    Columns *columns = reader->columns;
    const bool is_quoted = record[strspn(record, " ")] == '"';
    CsvRow row;
    csv_cut(record, reader->at.separator, &row);
    if (reader->at.width == 0) take_width(reader, &row);
    if (row.count <= reader->at.width && read_units(reader, &row)) return OK;
    if (columns->rows == 0) reader->labels = labels_of(reader, &row, is_quoted);
    if (!fits_header(reader, &row))
        return fail(reader->error, BAD_INPUT,
                    "%d cells where %d are expected; write decimals with a point, and name every "
                    "column in a header, as in 'x1 x2 circulation' or 'x y u v'",
                    row.count, reader->at.width);
    double values[MEANS_NOTHING] = {0};
    for (Meaning meaning = 0; meaning < MEANS_NOTHING; meaning++) {
        DecimalMark mark;
        if (!columns_use(columns, meaning)) continue;
        TRY(columns_read_cell(columns, meaning, cell_of(reader, &row, meaning), &values[meaning],
                              &mark, reader->error));
        if (!reader->first_line_with[mark]) reader->first_line_with[mark] = reader->at.line;
    }
    return columns_add_row(columns, values, reader->at.line, reader->error);
}

// NumPy's header need not have the separator of its rows.
static void settle_separator(TableHeader *header, const char *first_row) {
    const size_t length = (size_t)csv_record_length(first_row, header->separator);
    const bool occurs = memchr(first_row, header->separator, length);
    if (header->separator == ' ' || !occurs) header->separator = csv_guess_separator(first_row);
}

static Status read_rows(Reader *reader) {
    TableHeader *at = &reader->at;
    for (char *record; (record = at->rest); at->line++) {
        at->rest = text_next_line(record);
        if (csv_is_blank(record) || csv_is_comment(record)) continue;
        if (reader->columns->rows == 0) settle_separator(at, record);
        char *end = record + csv_record_length(record, at->separator);
        at->rest = *end ? end + 1 : NULL;
        *end = '\0';
        int breaks = 0;
        for (char *line = record; (line = text_next_line(line));)
            breaks++;
        if (read_row(reader, record) != OK)
            return text_prefix_error(reader->error, "line %d", at->line);
        at->line += breaks;
    }
    return OK;
}

// A comma is a decimal one if some number proves it, or if semicolons part the cells.
static Status check_decimal_marks(const Reader *reader) {
    const int *line = reader->first_line_with;
    const int comma_line = line[MARK_COMMA] ? line[MARK_COMMA] : line[MARK_DOUBTFUL_COMMA];
    if (comma_line && line[MARK_POINT])
        return fail(reader->error, BAD_INPUT,
                    "line %d has a comma in a number and line %d a point; use one decimal mark, "
                    "and none for thousands",
                    comma_line, line[MARK_POINT]);
    if (comma_line && !line[MARK_COMMA] && reader->at.separator != ';')
        return fail(reader->error, BAD_INPUT,
                    "line %d: a comma in a number could mark decimals or thousands; write "
                    "decimals with a point",
                    comma_line);
    return OK;
}

Status delimited_parse(char *text, FileSelection choice, Columns *columns, Warnings *warnings,
                       Error *error) {
    Reader reader = {.columns = columns, .warnings = warnings, .error = error};
    TRY(table_header_read(text, choice, &reader.at, columns, warnings, error));
    reader.first_line = reader.at.line;
    TRY(read_rows(&reader));
    if (columns->rows > 0) return check_decimal_marks(&reader);
    return fail(
        error, BAD_INPUT,
        "no vortices and no grid; write rows of x1, x2 and circulation, omega, or u1 and u2");
}
