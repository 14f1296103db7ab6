// Lines, cells and numbers of a table that was saved as text.
#pragma once

#include <stdbool.h>

enum { MAX_CELLS = 256 };

// The separator ' ' stands for any run of blanks.
typedef struct {
    char *cells[MAX_CELLS];
    int count; // up to the last cell that is not empty; above MAX_CELLS if there is no room
} CsvRow;

// The length of the record that starts `text`: a line, or more if a quoted cell has line breaks.
int csv_record_length(const char *text, char separator);

// The first of ; tab | and , that occurs in the line outside quotation marks; else ' '.
char csv_guess_separator(const char *line);

// Cuts a record into trimmed cells without quotation marks, in place.
void csv_cut(char *record, char separator, CsvRow *row);

// The cells that are meant as numbers, good or bad.
int csv_count_numbers(const CsvRow *row);

// Whether a line has nothing but separators.
bool csv_is_blank(const char *line);

// Whether a line starts with # or %, or is Markdown's fence. A spreadsheet's error values, such as
// #N/A, are not comments.
bool csv_is_comment(const char *line);

// How a number marks its decimals. The comma in 1,234 could also part thousands.
typedef enum { MARK_NONE, MARK_POINT, MARK_COMMA, MARK_DOUBTFUL_COMMA, MARK_COUNT } DecimalMark;

// False unless the cell holds one finite number, and after it at most a comment.
bool csv_number(const char *cell, double *value, DecimalMark *mark);
