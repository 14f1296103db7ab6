// Reads text files in any common encoding, normalises typeset characters to ASCII, and provides the
// string functions that the parsers share. Nothing here is collective.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

// Reads a file of at most `max_bytes` and decodes it as text_decode does. The caller frees `text`.
Status text_read(const char *path, size_t max_bytes, char **text, Error *error);

// Reads a file of at most `max_bytes` as it is, and appends a zero byte that `size` does not count.
// The caller frees `bytes`.
Status text_read_bytes(const char *path, size_t max_bytes, char **bytes, size_t *size,
                       Error *error);

// Turns UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends and with or without a byte-order
// mark, into UTF-8 with '\n' line ends and ordinary spaces. The caller frees `text`.
Status text_decode(const char *bytes, size_t size, char **text, Error *error);

// Replaces typeset dashes, spaces and mathematical symbols by their ASCII forms, in place.
void text_normalise(char *text);

// Strips white space from both ends, in place, and returns the new start.
char *text_trim(char *text);

// Returns the start of the next line, or NULL if `text` is in the last one.
char *text_next_line(const char *text);

// Overwrites the text before `end` with spaces, and keeps its line breaks.
void text_blank(char *text, const char *end);

// Returns a copy that the caller frees, or NULL on failure.
char *text_copy(const char *text, Error *error);

// Returns whether `c` is one of the characters of `set`. Unlike strchr, it does not match '\0'.
bool text_is_any(char c, const char *set);

// Returns whether `text` equals one of `count` words, ignoring letter case.
bool text_is_one_of(const char *text, const char *const *words, int count);

// Returns whether `text` starts with `prefix`, ignoring letter case.
bool text_starts_with(const char *text, const char *prefix);

// Returns the length of the unsigned decimal number at the start of `text`, such as 12, .5, 1e-3 or
// 1d-3, or 0 if there is none.
size_t text_number_length(const char *text);

// Prefixes the message in `error`, if there is one, with the printf-formatted `context` and a
// colon. Returns the error's status.
__attribute__((format(printf, 2, 3))) Status text_prefix_error(Error *error, const char *context,
                                                               ...);
