#include "input/table/sample_table.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "input/table/columns.h"
#include "input/text.h"

// A line's cells, with the copy of the line into which they point.
typedef struct {
    char text[MAX_CELLS * 64];
    CsvRow row;
} Line;

typedef struct {
    SampleTable *table;
    NameTest test;
    int cells;                  // in a row, apart from its label
    int cell_of[MAX_CONSTANTS]; // each of the table's columns
    char *rest;                 // the text after the header
    int line; // the number of the header's line, and then of the row that is being read
    char separator;
    int labels; // 1 if each row starts with a label, and else 0
    int first_line_with[MARK_COUNT];
    Error *error;
} Reader;

static void split_line(const char *start, char separator, Line *line) {
    snprintf(line->text, sizeof line->text, "%.*s", (int)strcspn(start, "\n"), start);
    csv_split(line->text, separator, &line->row);
}

// Drops a unit such as [m/s] or (m/s) from a header's cell. Returns whether a name or nothing is
// left.
static bool strip_unit(char *cell) {
    const size_t length = name_length(cell);
    const char after = cell[length + strspn(cell + length, " ")];
    cell[length] = '\0';
    return length <= MAX_NAME_LENGTH && (!after || text_is_any(after, "(["));
}

// Takes a line as the header if it has only names, and no fewer used ones than the best so far.
static void try_header(Reader *reader, char *start, int number, int *most_used) {
    start += strspn(start, "#% \t");
    const char separator = csv_guess_separator(start);
    Line line;
    split_line(start, separator, &line);
    const char *names[MAX_CONSTANTS];
    int count = 0, used = 0;
    for (int c = 0; c < min(line.row.count, MAX_CELLS); c++) {
        char *cell = line.row.cells[c];
        if (!strip_unit(cell) || count == MAX_CONSTANTS) return;
        if (!*cell && (c == 0 || separator == ' ')) continue;
        if (!*cell) return;
        names[count++] = cell;
        used += reader->test.is_used(reader->test.context, cell);
    }
    if (count == 0 || used < *most_used) return;
    *most_used = used;
    reader->cells = reader->table->columns = count;
    for (int c = 0; c < count; c++)
        snprintf(reader->table->names[c], sizeof(SampleName), "%s", names[c]);
    reader->rest = text_next_line(start);
    reader->line = number;
    reader->separator = separator;
    reader->labels = !*line.row.cells[0];
}

static bool is_row_of_numbers(const char *start) {
    Line line;
    split_line(start, csv_guess_separator(start), &line);
    return line.row.count > 0 && csv_count_numbers(&line.row) == line.row.count;
}

static Status find_header(Reader *reader, char *text) {
    int most_used = 0;
    for (int number = 1; text && !(most_used > 0 && is_row_of_numbers(text));
         number++, text = text_next_line(text))
        try_header(reader, text, number, &most_used);
    if (most_used > 0) return OK;
    return fail(reader->error, BAD_INPUT,
                "no line names columns that the options use; start it with names such as U,k, and "
                "write those in the options");
}

// A row of units stands directly under the header, and has no number.
static bool is_row_of_units(const Reader *reader, const CsvRow *row) {
    return reader->table->rows == 0 && csv_count_numbers(row) == 0 &&
           (row->count > 1 || text_is_any(*row->cells[0], "(["));
}

// R and pandas may leave the column of labels out of the header. An extra cell could also come from
// a decimal comma, so with commas as separators the label must be quoted.
static void infer_layout(Reader *reader, const char *start) {
    if (reader->separator == ' ' && reader->cells > 1)
        reader->separator = csv_guess_separator(start);
    Line line;
    split_line(start, reader->separator, &line);
    const char *first = line.row.cells[0];
    if (line.row.count == reader->cells + 1 &&
        (*start == '"' ||
         (reader->separator != ',' && (strcmp(first, "0") == 0 || strcmp(first, "1") == 0))))
        reader->labels = 1;
}

// A column that nothing uses, and whose first row has no number, holds remarks.
static void drop_remarks(Reader *reader, const CsvRow *first) {
    SampleTable *table = reader->table;
    table->columns = 0;
    for (int c = 0; c < reader->cells; c++) {
        const int cell = reader->labels + c;
        const bool has_number =
            cell < first->count &&
            csv_parse_number(first->cells[cell], &(double){0}, &(DecimalMark){0});
        if (!has_number && !reader->test.is_used(reader->test.context, table->names[c])) continue;
        memmove(table->names[table->columns], table->names[c], sizeof(SampleName));
        reader->cell_of[table->columns++] = c;
    }
}

static Status read_row(Reader *reader, const char *start) {
    SampleTable *table = reader->table;
    if (table->rows == 0) infer_layout(reader, start);
    Line line;
    split_line(start, reader->separator, &line);
    if (is_row_of_units(reader, &line.row)) return OK;
    if (table->rows == 0) drop_remarks(reader, &line.row);
    // Empty remarks at the end of a row are not counted.
    const int cells = line.row.count - reader->labels,
              needed = reader->separator == ' ' ? reader->cells
                                                : reader->cell_of[table->columns - 1] + 1;
    if (cells < needed || cells > reader->cells)
        return fail(reader->error, BAD_INPUT,
                    "%d cells where %d are expected; give each name a number, and write decimals "
                    "with a point",
                    line.row.count, reader->cells + reader->labels);
    if (table->rows == MAX_TABLE_ROWS)
        return fail(reader->error, BAD_INPUT, "more than the limit of %d rows", MAX_TABLE_ROWS);
    double *values = buffer_reserve(reader->error, &table->values,
                                    (table->rows + 1) * table->columns, sizeof *values);
    for (int c = 0; values && c < table->columns; c++) {
        const char *cell = line.row.cells[reader->labels + reader->cell_of[c]];
        DecimalMark mark;
        if (!csv_parse_number(cell, &values[table->rows * table->columns + c], &mark))
            return fail(reader->error, BAD_INPUT, "%s is '%.40s'; write a finite number there",
                        table->names[c], cell);
        if (!reader->first_line_with[mark]) reader->first_line_with[mark] = reader->line;
    }
    table->rows += values != NULL;
    return reader->error->status;
}

static Status parse(char *text, NameTest test, SampleTable *table, Error *error) {
    Reader reader = {table, test, .error = error};
    TRY(find_header(&reader, text));
    for (const char *start = reader.rest; reader.line++, start; start = text_next_line(start))
        if (!csv_is_blank(start) && !csv_is_comment(start) && read_row(&reader, start) != OK)
            return text_prefix_error(error, "line %d", reader.line);
    for (int c = 0; c < table->columns; c++)
        for (int earlier = 0; earlier < c; earlier++)
            if (strcmp(table->names[c], table->names[earlier]) == 0)
                return fail(error, BAD_INPUT, "two columns are named %s; keep one",
                            table->names[c]);
    if (table->rows == 0)
        return fail(error, BAD_INPUT, "no rows follow the names; write one for each replica");
    return csv_check_decimal_marks(reader.first_line_with, reader.separator, error);
}

Status sample_table_read(const char *path, NameTest test, SampleTable *table, Error *error) {
    char *text;
    TRY(text_read(path, MAX_TABLE_BYTES, &text, error));
    text_normalise(text);
    parse(text, test, table, error);
    free(text);
    return text_prefix_error(error, "%s", path);
}
