// The tokeniser of CSV and similar text: splits records into cells, guesses the separator, and
// parses numbers with a decimal point or comma. The separator ' ' stands for any sequence of
// blanks.
#pragma once

#include <stdbool.h>

#include "base/error.h"

enum { MAX_CELLS = 256 };

// The cells of one record, which point into its text.
typedef struct {
    char *cells[MAX_CELLS];
    int count; // the cells up to the last nonempty one; above MAX_CELLS if some were not stored
} CsvRow;

// Returns the length of the record at the start of `text`. A record is one line, unless a quoted
// cell contains line breaks.
int csv_record_length(const char *text, char separator);

// Returns the first of semicolon, tab, bar and comma that occurs in the line outside quotation
// marks, or ' ' if none does.
char csv_guess_separator(const char *line);

// Splits a record into trimmed, unquoted cells, in place.
void csv_split(char *record, char separator, CsvRow *row);

// Counts the cells that look like numbers, including malformed ones.
int csv_count_numbers(const CsvRow *row);

// Returns whether a line has nothing but separators.
bool csv_is_blank(const char *line);

// Returns whether a line starts with #, % or a Markdown code fence. A spreadsheet's error values,
// such as #N/A, are not comments.
bool csv_is_comment(const char *line);

// A number's decimal mark. The comma in 1,234 is ambiguous, since it could also separate thousands.
typedef enum { MARK_NONE, MARK_POINT, MARK_COMMA, MARK_AMBIGUOUS_COMMA, MARK_COUNT } DecimalMark;

// Parses a cell that holds one finite number and at most a comment. Returns false for any other.
bool csv_parse_number(const char *cell, double *value, DecimalMark *mark);

// Refuses (BAD_INPUT) a table whose commas may not be decimal marks. They are if one of them cannot
// separate thousands, or if semicolons separate the cells. `line` has the first line with each
// mark, or 0.
Status csv_check_decimal_marks(const int line[MARK_COUNT], char separator, Error *error);
