#include "input/table/table_header.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "input/text.h"

enum { MAX_TITLE_LINES = 1000, MAX_HEADER_LENGTH = 1 << 15 };

// A copy of a line, split at its guessed separator.
typedef struct {
    char text[MAX_HEADER_LENGTH];
    char separator;
    CsvRow row;
} SplitLine;

// Joins each unit in brackets to the name before it, so that blanks do not split them.
static void join_units(char *text) {
    char *out = text;
    int depth = 0;
    for (const char *c = text; *c; c++) {
        depth += text_is_any(*c, "([") - text_is_any(*c, ")]");
        if (!text_is_any(*c, " \t") || (depth <= 0 && !text_is_any(c[strspn(c, " \t")], "([")))
            *out++ = *c;
    }
    *out = '\0';
}

static void split_line(const char *line, SplitLine *split) {
    size_t length = 0;
    while (length + 1 < MAX_HEADER_LENGTH && line[length] && line[length] != '\n')
        length++;
    snprintf(split->text, MAX_HEADER_LENGTH, "%.*s", (int)length, line);
    split->separator = csv_guess_separator(split->text);
    if (split->separator == ' ') join_units(split->text);
    csv_split(split->text, split->separator, &split->row);
}

static int count_numbers(const char *line) {
    SplitLine split;
    if (csv_is_comment(line)) return 0;
    split_line(line, &split);
    return csv_count_numbers(&split.row);
}

// DaVis 10 ends its first line with the column names. Earlier versions give a word and a unit for
// each of x, y and the velocity.
static void split_davis_header(const char *line, SplitLine *split) {
    line += strcspn(line, "\"\n");
    split_line(line, split);
    if (split->separator != ' ' || split->row.count != 6) return;
    char names[256];
    char *const *cells = split->row.cells;
    snprintf(names, sizeof names, "x [%.20s];y [%.20s];u [%.20s];v [%.20s]", cells[1], cells[3],
             cells[5], cells[5]);
    split_line(names, split);
    split->separator = ' ';
}

static bool is_from_davis(const char *line) {
    return strncmp(line, "#DaVis", 6) == 0;
}

// The rules for where a name of several words ends. Each is given a blank that follows a word.
static bool follows_unit(const char *blank) {
    return text_is_any(blank[-1], "])") && !text_is_any(blank[strspn(blank, " ")], "([");
}

static bool is_wide_gap(const char *blank) {
    return blank[0] == '\t' || blank[1] == ' ';
}

// Splits a header whose names are separated by blanks. If it has more words than the rows have
// cells, some names have several words, as in PIVlab's "Vector type [-]".
static void split_names(const char *line, int row_width, SplitLine *split) {
    static bool (*const ENDS_NAME[])(const char *) = {follows_unit, is_wide_gap};
    split_line(line, split);
    if (split->separator != ' ' || row_width == 0 || split->row.count <= row_width) return;
    for (int rule = 0; rule < COUNT_OF(ENDS_NAME); rule++) {
        char *text = split->text;
        snprintf(text, MAX_HEADER_LENGTH, "%.*s", (int)strcspn(line, "\n"), line);
        for (char *c = text + 1; *c; c++)
            if (text_is_any(*c, " \t") && !text_is_any(c[-1], " \t;") && ENDS_NAME[rule](c))
                *c = ';';
        csv_split(text, ';', &split->row);
        if (split->row.count == row_width) return;
    }
    split_line(line, split);
}

// Returns the number of cells in the first row of numbers if blanks separate them, or else 0.
static int first_row_width(char *line) {
    for (int number = 1; line && number <= MAX_TITLE_LINES; number++, line = text_next_line(line)) {
        if (count_numbers(line) < 3) continue;
        SplitLine split;
        split_line(line, &split);
        return text_is_any(split.separator, " \t") ? split.row.count : 0;
    }
    return 0;
}

// A header may be a comment, as NumPy writes it.
static void read_names(const char *line, int row_width, FileSelection selection, SplitLine *split,
                       ColumnMap *map) {
    if (is_from_davis(line))
        split_davis_header(line, split);
    else
        split_names(line + strspn(line, "#% "), row_width, split);
    *map = (ColumnMap){0};
    for (int i = 0; i < min(split->row.count, MAX_CELLS); i++)
        column_map_add_header(map, i, split->row.cells[i], selection);
}

// Moves past the header, if there is one. If several lines before the first row qualify, the last
// is used.
static bool find_header(FileSelection selection, TableHeader *header, Columns *columns) {
    bool is_found = false;
    char *line = header->rest;
    const int row_width = first_row_width(line);
    for (int number = 1; line && number <= MAX_TITLE_LINES; number++, line = text_next_line(line)) {
        if (count_numbers(line) >= (is_found ? 1 : 3)) break;
        SplitLine split;
        ColumnMap names;
        read_names(line, row_width, selection, &split, &names);
        if (!column_map_has(&names, INPUT_X1) || !column_map_has(&names, INPUT_X2) ||
            column_map_content(&names, selection) == CONTENT_NONE)
            continue;
        is_found = true;
        columns->map = names;
        columns->zero_is_missing = is_from_davis(line);
        *header = (TableHeader){text_next_line(line), number + 1, split.row.count, split.separator,
                                *line == ' '};
    }
    return is_found;
}

static bool starts_with_number(const char *line) {
    line += strspn(line, " \t\"");
    return text_number_length(line + text_is_any(*line, "+-")) > 0;
}

// Returns the role that a column has in a table without a header.
static InputRole default_role(FileSelection selection, int column) {
    if (column < 2) return (InputRole)column;
    return selection.wants_velocity ? (InputRole)(INPUT_U1 + column - 2) : INPUT_CIRCULATION;
}

typedef enum { LINE_TITLE, LINE_AMBIGUOUS, LINE_HEADER } TitleKind;

static TitleKind classify_title(const char *line, FileSelection selection, int width,
                                ColumnMap *names) {
    SplitLine split;
    read_names(line, 0, selection, &split, names);
    int usual = 0, known = 0;
    for (InputRole role = 0; role <= INPUT_CIRCULATION; role++)
        usual += role != INPUT_TIME && column_map_has(names, role) &&
                 names->by_role[role].label.penalty == 0;
    bool contradicts = false, looks_like_names = false;
    for (int i = 0; split.row.count == width && i < width; i++) {
        const char *cell = split.row.cells[i];
        const InputRole role = column_label_parse(cell).role;
        known += role != INPUT_NONE;
        contradicts |= role != INPUT_NONE && role != default_role(selection, i);
        looks_like_names |= strlen(cell) == 1 || strpbrk(cell + (*cell != '\0'), "0123456789_[(");
    }
    const bool has_cells = split.row.count >= 3 && (split.separator != ' ' || (known && usual));
    if (usual >= 2 || contradicts || (has_cells && !csv_is_comment(line))) return LINE_HEADER;
    return known || looks_like_names ? LINE_AMBIGUOUS : LINE_TITLE;
}

// Moves past the titles of a table that has no usable header. A line that seems to name columns
// causes an error or a warning, since ignoring it could misread the table.
static Status skip_titles(FileSelection selection, TableHeader *header, Columns *columns,
                          Warnings *warnings, Error *error) {
    const int width = selection.wants_velocity ? 4 : 3;
    int ambiguous_line = 0;
    for (; header->rest && header->line < MAX_TITLE_LINES; header->line++) {
        if (starts_with_number(header->rest) || count_numbers(header->rest) >= 2) break;
        const TitleKind kind = classify_title(header->rest, selection, width, &columns->map);
        if (kind == LINE_HEADER) {
            columns_resolve(columns, selection, error);
            return text_prefix_error(error, "line %d", header->line);
        }
        if (!csv_is_blank(header->rest)) ambiguous_line = kind == LINE_AMBIGUOUS ? header->line : 0;
        header->rest = text_next_line(header->rest);
    }
    if (ambiguous_line)
        warnings_add(warnings,
                     "line %d is no header that is known, so the columns are taken as x1, x2 and "
                     "%s; give them those names, in their order",
                     ambiguous_line, selection.wants_velocity ? "u1 and u2" : "circulation");
    columns->map = (ColumnMap){0};
    columns->has_no_header = true;
    for (int i = 0; i < width && !selection.names; i++) {
        const InputRole role = default_role(selection, i);
        column_map_add(&columns->map, i, input_role_name(role), (ColumnLabel){role, 0, ""});
    }
    header->width = selection.wants_velocity ? 0 : width;
    return columns_resolve(columns, selection, error);
}

Status table_header_read(char *text, FileSelection selection, TableHeader *header, Columns *columns,
                         Warnings *warnings, Error *error) {
    *header = (TableHeader){text, 1, .separator = ' '};
    if (!find_header(selection, header, columns))
        return skip_titles(selection, header, columns, warnings, error);
    if (header->width > MAX_CELLS)
        fail(error, BAD_INPUT, "more than the limit of %d columns; keep those that give the flow",
             MAX_CELLS);
    else
        columns_resolve(columns, selection, error);
    return text_prefix_error(error, "line %d", header->line - 1);
}
