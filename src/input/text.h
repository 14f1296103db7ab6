// Text as editors, spreadsheets and word processors leave it, made plain.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

// Reads a file of at most `most_bytes` and decodes it. The caller frees `text`.
Status text_read(const char *path, size_t most_bytes, char **text, Error *error);

// Turns UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends and with or without a byte-order
// mark, into UTF-8 with '\n' line ends and ordinary spaces. The caller frees `text`.
Status text_decode(const char *bytes, size_t size, char **text, Error *error);

// Replaces typeset dashes, spaces and mathematical signs by their ASCII forms, in place.
void text_normalise(char *text);

// Cuts white space off both ends, in place.
char *text_trim(char *text);

// The line after the one that starts `text`; NULL if there is none.
char *text_next_line(char *text);

// A copy that the caller frees, or NULL on failure.
char *text_copy(const char *text, Error *error);

// Whether `c` is one of `set`. Unlike strchr, it is false for the end of a string.
bool text_is_any(char c, const char *set);

// The length of the unsigned decimal number that starts `text`, such as 12, .5, 1e-3 or 1d-3.
size_t text_number_length(const char *text);

// Puts `context` and a colon before the message in `error`, if there is one. Returns its status.
__attribute__((format(printf, 2, 3))) Status text_prefix_error(Error *error, const char *context,
                                                               ...);
