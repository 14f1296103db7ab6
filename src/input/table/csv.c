#include "input/table/csv.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "input/text.h"

static bool separates(char c, char separator) {
    return c == separator || (separator == ' ' && c == '\t');
}

// The closing mark of the quoted cell that starts `text`; NULL if there is no such cell.
static const char *closing_mark(const char *text) {
    if (*text != '"') return NULL;
    const char *mark = strchr(text + 1, '"');
    while (mark && mark[1] == '"')
        mark = strchr(mark + 2, '"');
    return mark && strchr(" \t\n,;|", mark[1]) ? mark : NULL;
}

// Where the cell that starts `text` ends.
static const char *cell_end(const char *text, char separator) {
    const char *mark = closing_mark(text + (separator == ' ' ? 0 : strspn(text, " ")));
    const char *end = mark ? mark : text;
    while (*end && *end != '\n' && !separates(*end, separator))
        end++;
    return end;
}

int csv_record_length(const char *text, char separator) {
    const char *end = cell_end(text, separator);
    while (separates(*end, separator))
        end = cell_end(end + 1, separator);
    return (int)(end - text);
}

// Tabs may also just pad the cells of another separator, or stand in for some of the spaces.
static bool tabs_separate(const char *line) {
    for (const char *c = line; *c && *c != '\n'; c++) {
        if (text_is_any(*c, ",|") && c[1] == '\t') return false;
        const size_t spaces = isdigit((unsigned char)*c) ? strspn(c + 1, " ") : 0;
        if (spaces && text_is_any(c[1 + spaces], "+-.0123456789")) return false;
    }
    return true;
}

char csv_guess_separator(const char *line) {
    for (const char *separator = ";\t|,"; *separator; separator++) {
        if (*separator == '\t' && !tabs_separate(line)) continue;
        bool is_quoted = false;
        for (const char *c = line; *c && *c != '\n'; c++) {
            is_quoted ^= *c == '"';
            if (*c == *separator && !is_quoted) return *separator;
        }
    }
    return ' ';
}

static char *unquote(char *cell) {
    const size_t length = strlen(cell);
    if (length < 2 || !text_is_any(*cell, "\"'") || cell[length - 1] != *cell) return cell;
    cell[length - 1] = '\0';
    return text_trim(cell + 1);
}

void csv_cut(char *record, char separator, CsvRow *row) {
    row->count = 0;
    int index = 0;
    for (char *rest = record; rest; index++) {
        if (separator == ' ') rest += strspn(rest, " \t");
        if (separator == ' ' && index > 0 && *rest == '#') return;
        char *cell = rest, *end = rest + (cell_end(rest, separator) - rest);
        rest = *end ? end + 1 : NULL;
        *end = '\0';
        cell = unquote(text_trim(cell));
        if (index < MAX_CELLS) row->cells[index] = cell;
        if (*cell) row->count = index + 1;
    }
}

int csv_count_numbers(const CsvRow *row) {
    int count = 0;
    for (int i = 0; i < row->count && i < MAX_CELLS; i++) {
        char *end;
        strtod(row->cells[i], &end);
        count += end > row->cells[i] && (!*end || text_is_any(*end, ",dD"));
    }
    return count;
}

bool csv_is_blank(const char *line) {
    const char end = line[strspn(line, " \t,;|\"")];
    return end == '\n' || end == '\0';
}

bool csv_is_comment(const char *line) {
    line += strspn(line, " \t");
    if (*line != '#') return *line == '%' || strncmp(line, "```", 3) == 0;
    const size_t length = strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(line, "#N/A", 4) != 0 && !(length > 2 && text_is_any(line[length + 1], "!?"));
}

static DecimalMark mark_of(const char *digits) {
    const size_t whole = strspn(digits, "0123456789");
    if (digits[whole] != ',') return digits[whole] == '.' ? MARK_POINT : MARK_NONE;
    const bool could_be_thousands = whole >= 1 && whole <= 3 && *digits != '0' &&
                                    strspn(digits + whole + 1, "0123456789") == 3 &&
                                    !text_is_any(digits[whole + 4], "eEdD");
    return could_be_thousands ? MARK_DOUBTFUL_COMMA : MARK_COMMA;
}

bool csv_number(const char *cell, double *value, DecimalMark *mark) {
    char number[128] = "";
    const size_t length = strcspn(cell, " \t#"), sign = text_is_any(*cell, "+-");
    const char after = cell[length + strspn(cell + length, " \t")];
    if (length == sign || length >= sizeof number || (after && after != '#')) return false;
    for (size_t i = 0; i < length; i++)
        number[i] = (char)(cell[i] == ',' ? '.' : text_is_any(cell[i], "dD") ? 'e' : cell[i]);
    *mark = mark_of(cell + sign);
    *value = strtod(number, NULL);
    return sign + text_number_length(number + sign) == length && isfinite(*value);
}
