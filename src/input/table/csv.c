#include "input/table/csv.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "input/text.h"

static bool separates(char c, char separator) {
    return c == separator || (separator == ' ' && c == '\t');
}

// Returns the closing quote of the quoted cell at the start of `text`, or NULL if there is none.
static const char *closing_quote(const char *text) {
    if (*text != '"') return NULL;
    const char *quote = strchr(text + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote && strchr(" \t\n,;|", quote[1]) ? quote : NULL;
}

// Returns the end of the cell at the start of `text`.
static const char *cell_end(const char *text, char separator) {
    const char *quote = closing_quote(text + (separator == ' ' ? 0 : strspn(text, " ")));
    const char *end = quote ? quote : text;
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

// Tabs are not the separator if they only pad another one, or if spaces also separate numbers.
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

void csv_split(char *record, char separator, CsvRow *row) {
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

static DecimalMark decimal_mark_of(const char *digits) {
    const size_t integer_digits = strspn(digits, "0123456789");
    if (digits[integer_digits] != ',')
        return digits[integer_digits] == '.' ? MARK_POINT : MARK_NONE;
    const bool could_be_thousands = integer_digits >= 1 && integer_digits <= 3 && *digits != '0' &&
                                    strspn(digits + integer_digits + 1, "0123456789") == 3 &&
                                    !text_is_any(digits[integer_digits + 4], "eEdD");
    return could_be_thousands ? MARK_AMBIGUOUS_COMMA : MARK_COMMA;
}

bool csv_parse_number(const char *cell, double *value, DecimalMark *mark) {
    char number[128] = "";
    const size_t length = strcspn(cell, " \t#"), sign = text_is_any(*cell, "+-");
    const char after = cell[length + strspn(cell + length, " \t")];
    if (length == sign || length >= sizeof number || (after && after != '#')) return false;
    for (size_t i = 0; i < length; i++)
        number[i] = (char)(cell[i] == ',' ? '.' : text_is_any(cell[i], "dD") ? 'e' : cell[i]);
    *mark = decimal_mark_of(cell + sign);
    *value = strtod(number, NULL);
    return sign + text_number_length(number + sign) == length && isfinite(*value);
}

Status csv_check_decimal_marks(const int line[MARK_COUNT], char separator, Error *error) {
    const int comma_line = line[MARK_COMMA] ? line[MARK_COMMA] : line[MARK_AMBIGUOUS_COMMA];
    if (comma_line && line[MARK_POINT])
        return fail(error, BAD_INPUT,
                    "line %d has a comma in a number and line %d a point; use one decimal mark, "
                    "and none for thousands",
                    comma_line, line[MARK_POINT]);
    if (comma_line && !line[MARK_COMMA] && separator != ';')
        return fail(error, BAD_INPUT,
                    "line %d: a comma in a number could mark decimals or thousands; write "
                    "decimals with a point",
                    comma_line);
    return OK;
}
