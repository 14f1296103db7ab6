#include "input/table/table_header.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "input/text.h"

enum { MAX_TITLE_LINES = 1000, LONGEST_HEADER = 1 << 15 };

// A line, cut up at the separator that it seems to have.
typedef struct {
    char text[LONGEST_HEADER];
    char separator;
    CsvRow row;
} Peek;

// Between blanks, a unit in brackets belongs to the name before it.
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

static void peek_at(const char *line, Peek *peek) {
    size_t length = 0;
    while (length + 1 < LONGEST_HEADER && line[length] && line[length] != '\n')
        length++;
    snprintf(peek->text, LONGEST_HEADER, "%.*s", (int)length, line);
    peek->separator = csv_guess_separator(peek->text);
    if (peek->separator == ' ') join_units(peek->text);
    csv_cut(peek->text, peek->separator, &peek->row);
}

static int count_numbers(const char *line) {
    Peek peek;
    if (csv_is_comment(line)) return 0;
    peek_at(line, &peek);
    return csv_count_numbers(&peek.row);
}

// DaVis 10 ends its first line with the names. Earlier versions have a word and a unit for x, for y
// and for the velocity.
static void peek_at_davis(const char *line, Peek *peek) {
    line += strcspn(line, "\"\n");
    peek_at(line, peek);
    if (peek->separator != ' ' || peek->row.count != 6) return;
    char names[256];
    char *const *cells = peek->row.cells;
    snprintf(names, sizeof names, "x [%.20s];y [%.20s];u [%.20s];v [%.20s]", cells[1], cells[3],
             cells[5], cells[5]);
    peek_at(names, peek);
    peek->separator = ' ';
}

static bool is_from_davis(const char *line) {
    return strncmp(line, "#DaVis", 6) == 0;
}

// A header may be a comment, as NumPy writes it.
static void read_names(const char *line, FileSelection choice, Peek *peek, Catalogue *catalogue) {
    if (is_from_davis(line))
        peek_at_davis(line, peek);
    else
        peek_at(line + strspn(line, "#% "), peek);
    *catalogue = (Catalogue){0};
    for (int i = 0; i < min(peek->row.count, MAX_CELLS); i++)
        catalogue_add_column(catalogue, i, peek->row.cells[i], choice);
}

// Moves past the header, if there is one. Of several before the first row, the last holds.
static bool find_header(FileSelection choice, TableHeader *header, Columns *columns) {
    bool is_found = false;
    char *line = header->rest;
    for (int number = 1; line && number <= MAX_TITLE_LINES; number++, line = text_next_line(line)) {
        if (count_numbers(line) >= (is_found ? 1 : 3)) break;
        Peek peek;
        Catalogue names;
        read_names(line, choice, &peek, &names);
        if (!catalogue_has(&names, MEANS_X1) || !catalogue_has(&names, MEANS_X2) ||
            catalogue_content(&names, choice) == CONTENT_NONE)
            continue;
        is_found = true;
        columns->catalogue = names;
        columns->zero_is_masked = is_from_davis(line);
        *header = (TableHeader){text_next_line(line), number + 1, peek.row.count, peek.separator,
                                *line == ' '};
    }
    return is_found;
}

static bool starts_with_number(const char *line) {
    line += strspn(line, " \t\"");
    return text_number_length(line + text_is_any(*line, "+-")) > 0;
}

// What the columns are taken as without a header.
static Meaning unnamed_meaning(FileSelection choice, int column) {
    if (column < 2) return (Meaning)column;
    return choice.wants_velocity ? (Meaning)(MEANS_U1 + column - 2) : MEANS_CIRCULATION;
}

typedef enum { IS_TITLE, MAY_BE_HEADER, IS_HEADER } TitleKind;

static TitleKind judge_title(const char *line, FileSelection choice, int width, Catalogue *names) {
    Peek peek;
    read_names(line, choice, &peek, names);
    int usual = 0, known = 0;
    for (Meaning meaning = 0; meaning <= MEANS_CIRCULATION; meaning++)
        usual += meaning != MEANS_TIME && catalogue_has(names, meaning) &&
                 names->of[meaning].caption.remoteness == 0;
    bool contradicts = false, is_terse = false;
    for (int i = 0; peek.row.count == width && i < width; i++) {
        const char *cell = peek.row.cells[i];
        const Meaning meaning = caption_read(cell).meaning;
        known += meaning != MEANS_NOTHING;
        contradicts |= meaning != MEANS_NOTHING && meaning != unnamed_meaning(choice, i);
        is_terse |= strlen(cell) == 1 || strpbrk(cell + (*cell != '\0'), "0123456789_[(");
    }
    const bool has_cells = peek.row.count >= 3 && (peek.separator != ' ' || (known && usual));
    if (usual >= 2 || contradicts || (has_cells && !csv_is_comment(line))) return IS_HEADER;
    return known || is_terse ? MAY_BE_HEADER : IS_TITLE;
}

// Without a header, moves past the titles. One that seems to name columns must not be ignored.
static Status skip_titles(FileSelection choice, TableHeader *header, Columns *columns,
                          Warnings *warnings, Error *error) {
    const int width = choice.wants_velocity ? 4 : 3;
    int doubtful_line = 0;
    for (; header->rest && header->line < MAX_TITLE_LINES; header->line++) {
        if (starts_with_number(header->rest) || count_numbers(header->rest) >= 2) break;
        const TitleKind kind = judge_title(header->rest, choice, width, &columns->catalogue);
        if (kind == IS_HEADER) {
            columns_settle(columns, choice, error);
            return text_prefix_error(error, "line %d", header->line);
        }
        if (!csv_is_blank(header->rest)) doubtful_line = kind == MAY_BE_HEADER ? header->line : 0;
        header->rest = text_next_line(header->rest);
    }
    if (doubtful_line)
        warnings_add(warnings,
                     "line %d is no header that is known, so the columns are taken as x1, x2 and "
                     "%s; give them those names, in their order",
                     doubtful_line, choice.wants_velocity ? "u1 and u2" : "circulation");
    columns->catalogue = (Catalogue){0};
    columns->is_unnamed = true;
    for (int i = 0; i < width && !choice.names; i++) {
        const Meaning meaning = unnamed_meaning(choice, i);
        catalogue_add(&columns->catalogue, i, meaning_name(meaning), (Caption){meaning, 0, ""});
    }
    header->width = choice.wants_velocity ? 0 : width;
    return columns_settle(columns, choice, error);
}

Status table_header_read(char *text, FileSelection choice, TableHeader *header, Columns *columns,
                         Warnings *warnings, Error *error) {
    *header = (TableHeader){text, 1, .separator = ' '};
    if (!find_header(choice, header, columns))
        return skip_titles(choice, header, columns, warnings, error);
    if (header->width > MAX_CELLS)
        fail(error, BAD_INPUT, "more than the limit of %d columns; keep those that give the flow",
             MAX_CELLS);
    else
        columns_settle(columns, choice, error);
    return text_prefix_error(error, "line %d", header->line - 1);
}
