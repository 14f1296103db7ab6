#include "flow/vortex_list.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/numeric.h"
#include "flow/csv.h"
#include "flow/text.h"

enum { QUANTITIES = 3, MOST_TITLE_LINES = 1000, LONGEST_HEADER = 8192 };

static const char *const NAMES[QUANTITIES][8] = {
    {"x1", "x"}, {"x2", "y"}, {"circulation", "gamma", "Γ", "γ", "circ", "strength"}};

typedef struct {
    int columns[QUANTITIES];
    int width;      // cells in a row
    int recognised; // of the quantities
    bool repeats;   // a quantity has two columns
    char separator;
} Layout;

typedef struct {
    char *rest; // the text from the start of a line; NULL at the end
    int line;
    Layout layout;
    int first_line_with[MARK_COUNT];
    Buffer vortices;
    int64_t count;
    Error *error;
} Reader;

static char *next_line(char *text) {
    char *end = strchr(text, '\n');
    return end ? end + 1 : NULL;
}

// Ignores letter case, blanks, underscores and a unit in brackets. -1 if the name is unknown.
static int quantity_named(const char *cell) {
    char name[32] = "";
    for (size_t length = 0; *cell && !text_is_any(*cell, "([/") && length + 1 < sizeof name; cell++)
        if (!text_is_any(*cell, " _")) name[length++] = (char)tolower((unsigned char)*cell);
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        for (const char *const *known = NAMES[quantity]; *known; known++)
            if (strcmp(name, *known) == 0) return quantity;
    return -1;
}

// Reads a line as a header, which may be a comment, as NumPy writes it.
static Layout layout_from(const char *line) {
    char header[LONGEST_HEADER];
    line += strspn(line, "#% ");
    snprintf(header, sizeof header, "%.*s", (int)strcspn(line, "\n"), line);
    Layout layout = {{-1, -1, -1}, .separator = csv_guess_separator(header)};
    Row row;
    csv_cut(header, layout.separator, &row);
    layout.width = row.count;
    for (int i = 0; i < fewer(row.count, MOST_CELLS); i++) {
        const int quantity = quantity_named(row.cells[i]);
        if (quantity < 0) continue;
        layout.repeats |= layout.columns[quantity] >= 0;
        layout.recognised += layout.columns[quantity] < 0;
        layout.columns[quantity] = i;
    }
    return layout;
}

// A spreadsheet's error values, such as #N/A and #DIV/0!, are not comments.
static bool is_comment(const char *line) {
    line += strspn(line, " \t");
    if (*line != '#') return *line == '%';
    const size_t length = strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(line, "#N/A", 4) != 0 && !(length > 2 && text_is_any(line[length + 1], "!?"));
}

static bool is_blank(const char *line) {
    const char end = line[strspn(line, " \t,;|\"")];
    return end == '\n' || end == '\0';
}

// Whether a line has two numbers or more, so that skipping it as a title could lose a vortex.
static bool looks_like_data(const char *line) {
    char copy[LONGEST_HEADER];
    snprintf(copy, sizeof copy, "%.*s", (int)strcspn(line, "\n"), line);
    Row row;
    csv_cut(copy, csv_guess_separator(copy), &row);
    int numbers = 0;
    double value;
    DecimalMark mark;
    for (int i = 0; i < fewer(row.count, MOST_CELLS); i++)
        numbers += csv_number(row.cells[i], &value, &mark) * (i == 0 ? 2 : 1);
    return numbers >= 2 && !is_comment(line);
}

// Moves past the header, if there is one. Of several before the first row, the last holds.
static bool find_header(Reader *reader) {
    char *line = reader->rest;
    for (int number = 1; line && number <= MOST_TITLE_LINES; number++, line = next_line(line)) {
        if (reader->layout.recognised && looks_like_data(line)) break;
        const Layout layout = layout_from(line);
        if (layout.recognised < QUANTITIES) continue;
        reader->layout = layout;
        reader->rest = next_line(line);
        reader->line = number + 1;
    }
    return reader->layout.recognised;
}

// Without a header, moves past the titles. One that seems to name columns must not be ignored.
static Status skip_titles(Reader *reader) {
    for (; reader->rest && !looks_like_data(reader->rest); reader->line++) {
        const Layout layout = layout_from(reader->rest);
        const bool has_cells = layout.width >= QUANTITIES && layout.separator != ' ';
        if (layout.recognised >= 2 || (has_cells && !is_comment(reader->rest)))
            return fail(reader->error, BAD_INPUT,
                        "line %d: name the columns x1, x2 and circulation, in any order",
                        reader->line);
        reader->rest = next_line(reader->rest);
    }
    reader->layout = (Layout){{0, 1, 2}, .width = QUANTITIES};
    return OK;
}

static Status read_cell(Reader *reader, const Row *row, int quantity, double *value) {
    const int column = reader->layout.columns[quantity];
    const char *cell = column < row->count ? row->cells[column] : "";
    DecimalMark mark;
    if (!*cell) return fail(reader->error, BAD_INPUT, "%s is missing", NAMES[quantity][0]);
    if (!csv_number(cell, value, &mark))
        return fail(reader->error, BAD_INPUT,
                    "%s is '%.40s', which is not a finite number such as -1.5e3",
                    NAMES[quantity][0], cell);
    if (!reader->first_line_with[mark]) reader->first_line_with[mark] = reader->line;
    return OK;
}

static Status read_row(Reader *reader, char *record) {
    const Layout *layout = &reader->layout;
    Row row;
    csv_cut(record, layout->separator, &row);
    if (row.count > layout->width || (layout->separator == ' ' && row.count < layout->width))
        return fail(reader->error, BAD_INPUT,
                    "%d cells where %d are expected; write decimals with a point, and name the "
                    "columns x1, x2 and circulation in a header",
                    row.count, layout->width);
    double values[QUANTITIES] = {0};
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        TRY(read_cell(reader, &row, quantity, &values[quantity]));
    if (values[1] > 0)
        return fail(reader->error, BAD_INPUT, "x2 = %g is beyond the wall; the fluid is in x2 < 0",
                    values[1]);
    if (reader->count == MOST_VORTICES)
        return fail(reader->error, BAD_INPUT, "more than the limit of %d vortices; use a grid",
                    MOST_VORTICES);
    Vortex *all = buffer_reserve(reader->error, &reader->vortices, reader->count + 1, sizeof *all);
    if (all) all[reader->count++] = (Vortex){values[0], values[1], values[2]};
    return reader->error->status;
}

// NumPy's header need not have the separator of its rows.
static void settle_separator(Layout *layout, const char *first_row) {
    const bool occurs = memchr(first_row, layout->separator, strcspn(first_row, "\n"));
    if (layout->separator == ' ' || !occurs) layout->separator = csv_guess_separator(first_row);
}

static Status read_rows(Reader *reader) {
    for (char *record; (record = reader->rest); reader->line++) {
        reader->rest = next_line(record);
        if (is_blank(record) || is_comment(record)) continue;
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
                    "line %d: two columns name the same quantity; rename one", reader->line - 1);
    TRY(read_rows(reader));
    if (reader->count > 0) return check_decimal_marks(reader);
    return fail(reader->error, BAD_INPUT, "no vortices; write rows of x1, x2 and circulation");
}

Status vortex_list_parse(char *text, VortexList *list, Error *error) {
    text_make_plain(text);
    Reader reader = {.rest = text, .line = 1, .error = error};
    if (read_table(&reader) != OK) buffer_release(&reader.vortices), reader.count = 0;
    *list = (VortexList){reader.vortices.data, reader.count};
    return error->status;
}
