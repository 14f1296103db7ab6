#include "input/vortex_list.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/numeric.h"
#include "input/csv.h"
#include "input/text.h"

enum { QUANTITIES = 3, MOST_TITLE_LINES = 1000, LONGEST_HEADER = 8192 };

static const char *const CIRCULATION_NAMES[] = {"circulation", "gamma",    "Γ", "γ",
                                                "circ",        "strength", NULL};

typedef struct {
    int columns[QUANTITIES];
    int width;      // cells in a row
    int recognised; // of the quantities
    bool repeats;   // a quantity has two columns
    char separator;
} TableLayout;

typedef struct {
    char *rest; // the text from the start of a line; NULL at the end
    int line, header_line;
    TableLayout layout;
    int first_line_with[MARK_COUNT];
    Buffer vortices;
    int64_t count;
    VortexCheck *check;
    const void *context;
    Error *error;
} Reader;

static char *next_line(char *text) {
    char *end = strchr(text, '\n');
    return end ? end + 1 : NULL;
}

static const char *const *names_of(int quantity) {
    return quantity < 2 ? AXIS_NAMES[quantity] : CIRCULATION_NAMES;
}

// -1 if the name is unknown.
static int quantity_named(const char *cell) {
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        if (csv_names(cell, names_of(quantity))) return quantity;
    return -1;
}

// Cuts up a copy of the line, at the separator that it seems to have.
static CsvRow peek_row(const char *line, char copy[LONGEST_HEADER]) {
    snprintf(copy, LONGEST_HEADER, "%.*s", (int)strcspn(line, "\n"), line);
    CsvRow row;
    csv_cut(copy, csv_guess_separator(copy), &row);
    return row;
}

// Reads a line as a header, which may be a comment, as NumPy writes it.
static TableLayout layout_from(const char *line) {
    char header[LONGEST_HEADER];
    line += strspn(line, "#% ");
    const CsvRow row = peek_row(line, header);
    TableLayout layout = {{-1, -1, -1}, .width = row.count, .separator = csv_guess_separator(line)};
    for (int i = 0; i < min(row.count, MOST_CELLS); i++) {
        const int quantity = quantity_named(row.cells[i]);
        if (quantity < 0) continue;
        layout.repeats |= layout.columns[quantity] >= 0;
        layout.recognised += layout.columns[quantity] < 0;
        layout.columns[quantity] = i;
    }
    return layout;
}

static bool is_blank(const char *line) {
    const char end = line[strspn(line, " \t,;|\"")];
    return end == '\n' || end == '\0';
}

// The cells that are meant as numbers, good or bad.
static int count_numbers_in(const CsvRow *row) {
    int count = 0;
    for (int i = 0; i < min(row->count, MOST_CELLS); i++) {
        char *end;
        strtod(row->cells[i], &end);
        count += end > row->cells[i] && (!*end || text_is_any(*end, ",dD"));
    }
    return count;
}

static int count_numbers(const char *line) {
    char copy[LONGEST_HEADER];
    const CsvRow row = peek_row(line, copy);
    return csv_is_comment(line) ? 0 : count_numbers_in(&row);
}

static bool starts_with_number(const char *line) {
    line += strspn(line, " \t\"");
    return text_number_length(line + text_is_any(*line, "+-")) > 0;
}

// Moves past the header, if there is one. Of several before the first row, the last holds.
static bool find_header(Reader *reader) {
    char *line = reader->rest;
    for (int number = 1; line && number <= MOST_TITLE_LINES; number++, line = next_line(line)) {
        if (count_numbers(line) >= (reader->layout.recognised ? 1 : QUANTITIES)) break;
        const TableLayout layout = layout_from(line);
        if (layout.recognised < QUANTITIES) continue;
        reader->layout = layout;
        reader->rest = next_line(line);
        reader->header_line = number;
        reader->line = number + 1;
    }
    return reader->layout.recognised;
}

// Without a header, moves past the titles. One that seems to name columns must not be ignored.
static Status skip_titles(Reader *reader) {
    for (; reader->rest && reader->line < MOST_TITLE_LINES; reader->line++) {
        if (starts_with_number(reader->rest) || count_numbers(reader->rest) >= 2) break;
        const TableLayout layout = layout_from(reader->rest);
        const bool has_cells =
            layout.width >= QUANTITIES &&
            (layout.separator != ' ' || (layout.width == QUANTITIES && layout.recognised));
        if (layout.recognised >= 2 || (has_cells && !csv_is_comment(reader->rest)))
            return fail(reader->error, BAD_INPUT,
                        "line %d: name the columns x1, x2 and circulation, in any order",
                        reader->line);
        reader->rest = next_line(reader->rest);
    }
    reader->layout = (TableLayout){{0, 1, 2}, .width = QUANTITIES, .separator = ' '};
    return OK;
}

static Status read_cell(Reader *reader, const CsvRow *row, int quantity, double *value) {
    const int column = reader->layout.columns[quantity];
    const char *cell = column < row->count ? row->cells[column] : "";
    DecimalMark mark;
    if (!*cell) return fail(reader->error, BAD_INPUT, "%s is missing", names_of(quantity)[0]);
    if (!csv_number(cell, value, &mark))
        return fail(reader->error, BAD_INPUT,
                    "%s is '%.40s', which is not a finite number such as -1.5e3",
                    names_of(quantity)[0], cell);
    if (!reader->first_line_with[mark]) reader->first_line_with[mark] = reader->line;
    return OK;
}

// A row under the header with no digit in either position gives units, such as m, m, m2/s.
static bool gives_units(const Reader *reader, const CsvRow *row) {
    if (reader->line != reader->header_line + 1 || !reader->layout.recognised) return false;
    for (int quantity = 0; quantity < 2; quantity++) {
        const int column = reader->layout.columns[quantity];
        if (column >= row->count || strpbrk(row->cells[column], "0123456789#")) return false;
    }
    return count_numbers_in(row) == 0;
}

static Status read_row(Reader *reader, char *record) {
    const TableLayout *layout = &reader->layout;
    CsvRow row;
    csv_cut(record, layout->separator, &row);
    if (row.count > layout->width || (layout->separator == ' ' && row.count < layout->width))
        return fail(reader->error, BAD_INPUT,
                    "%d cells where %d are expected; write decimals with a point, and name the "
                    "columns x1, x2 and circulation in a header",
                    row.count, layout->width);
    if (gives_units(reader, &row)) return OK;
    double values[QUANTITIES] = {0};
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        TRY(read_cell(reader, &row, quantity, &values[quantity]));
    const Vortex vortex = {values[0], values[1], values[2]};
    TRY(reader->check(vortex, reader->context, reader->error));
    if (reader->count == MOST_VORTICES)
        return fail(reader->error, BAD_INPUT, "more than the limit of %d vortices; use a grid",
                    MOST_VORTICES);
    Vortex *all = buffer_reserve(reader->error, &reader->vortices, reader->count + 1, sizeof *all);
    if (all) all[reader->count++] = vortex;
    return reader->error->status;
}

// NumPy's header need not have the separator of its rows.
static void settle_separator(TableLayout *layout, const char *first_row) {
    const size_t length = (size_t)csv_record_length(first_row, layout->separator);
    const bool occurs = memchr(first_row, layout->separator, length);
    if (layout->separator == ' ' || !occurs) layout->separator = csv_guess_separator(first_row);
}

static Status read_rows(Reader *reader) {
    for (char *record; (record = reader->rest); reader->line++) {
        reader->rest = next_line(record);
        if (is_blank(record) || csv_is_comment(record)) continue;
        if (reader->count == 0) settle_separator(&reader->layout, record);
        char *end = record + csv_record_length(record, reader->layout.separator);
        reader->rest = *end ? end + 1 : NULL;
        *end = '\0';
        int breaks = 0;
        for (char *line = record; (line = next_line(line));)
            breaks++;
        if (read_row(reader, record) != OK)
            return text_blame(reader->error, "line %d", reader->line);
        reader->line += breaks;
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
    if (comma_line && !line[MARK_COMMA] && reader->layout.separator != ';')
        return fail(reader->error, BAD_INPUT,
                    "line %d: a comma in a number could mark decimals or thousands; write "
                    "decimals with a point",
                    comma_line);
    return OK;
}

static Status read_table(Reader *reader) {
    if (!find_header(reader)) TRY(skip_titles(reader));
    if (reader->layout.repeats)
        return fail(reader->error, BAD_INPUT,
                    "line %d: two columns name the same quantity; rename one", reader->header_line);
    TRY(read_rows(reader));
    if (reader->count > 0) return check_decimal_marks(reader);
    return fail(reader->error, BAD_INPUT, "no vortices; write rows of x1, x2 and circulation");
}

Status vortex_list_parse(char *text, VortexCheck *check, const void *context, VortexList *list,
                         Error *error) {
    text_make_plain(text);
    Reader reader = {.rest = text, .line = 1, .check = check, .context = context, .error = error};
    if (read_table(&reader) != OK) buffer_release(&reader.vortices), reader.count = 0;
    *list = (VortexList){reader.vortices.data, reader.count};
    return error->status;
}
