#include "input/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/numeric.h"

// No replacement is longer than the text that it replaces, so replacing works in place.
typedef struct {
    const char *from, *to;
} Replacement;

static const Replacement WHITESPACE[] = {{"\r\n", "\n"},  {"\r", "\n"},    {"\u2028", "\n"},
                                         {"\u00a0", " "}, {"\u2007", " "}, {"\u2009", " "},
                                         {"\u202f", " "}, {"\u3000", " "}, {"\ufeff", ""},
                                         {"\u200b", ""},  {"\u200e", ""},  {"\x1a", ""}};

static const Replacement SYMBOLS[] = {
    {"\u2010", "-"}, {"\u2011", "-"}, {"\u2012", "-"}, {"\u2013", "-"}, {"\u2014", "-"},
    {"\u2212", "-"}, {"×", "*"},      {"·", "*"},      {"⋅", "*"},      {"÷", "/"},
    {"²", "^2"},     {"³", "^3"},     {"π", "pi"},     {"ν", "nu"},     {"∞", "inf"},
    {"≤", "<="},     {"≥", ">="},     {"₁", "1"},      {"₂", "2"}};

static void replace_all(char *text, const Replacement *replacements, int count) {
    char *out = text;
    for (const char *in = text; *in;) {
        const Replacement *match = NULL;
        for (int i = 0; i < count && !match && !isprint((unsigned char)*in); i++)
            if (strncmp(in, replacements[i].from, strlen(replacements[i].from)) == 0)
                match = &replacements[i];
        if (!match) {
            *out++ = *in++;
            continue;
        }
        for (const char *c = match->to; *c; c++)
            *out++ = *c;
        in += strlen(match->from);
    }
    *out = '\0';
}

void text_normalise(char *text) {
    replace_all(text, WHITESPACE, COUNT_OF(WHITESPACE));
    replace_all(text, SYMBOLS, COUNT_OF(SYMBOLS));
}

// Detects UTF-16 and UTF-32 by the byte-order mark or, without one, UTF-16 by a zero byte in the
// first character. Returns NULL for any other encoding.
static const char *wide_encoding(const char *bytes, size_t size) {
    if (size >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0) return "UTF-32LE";
    if (size >= 4 && memcmp(bytes, "\0\0\xfe\xff", 4) == 0) return "UTF-32BE";
    if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || bytes[1] == 0)) return "UTF-16LE";
    if (size >= 2 && (memcmp(bytes, "\xfe\xff", 2) == 0 || bytes[0] == 0)) return "UTF-16BE";
    return NULL;
}

// Converts to UTF-8, into a `text` of 3 * size + 1 bytes. Returns false if the bytes are not text
// in that encoding.
static bool convert(const char *encoding, const char *bytes, size_t size, char *text) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) return false;
    char *in = (char *)bytes, *out = text;
    size_t capacity = 3 * size;
    const bool converted = iconv(converter, &in, &size, &out, &capacity) != (size_t)-1;
    iconv_close(converter);
    *out = '\0';
    return converted && text + strlen(text) == out;
}

Status text_decode(const char *bytes, size_t size, char **text, Error *error) {
    *text = allocate(error, (int64_t)size + 1, 3);
    if (!*text) return error->status;
    const char *wide = wide_encoding(bytes, size);
    if (!wide && size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0) bytes += 3, size -= 3;
    const bool is_text = wide ? convert(wide, bytes, size, *text)
                              : convert("UTF-8", bytes, size, *text) ||
                                    convert("CP1252", bytes, size, *text) ||
                                    convert("ISO-8859-1", bytes, size, *text);
    if (is_text) {
        replace_all(*text, WHITESPACE, COUNT_OF(WHITESPACE));
        return OK;
    }
    free(*text);
    *text = NULL;
    return fail(error, BAD_INPUT, "this is not a text file; save it as plain text");
}

// Reads in chunks, because the size of a pipe is not known in advance.
static Status read_bytes(FILE *file, size_t max_bytes, Buffer *bytes, size_t *size, Error *error) {
    enum { CHUNK_SIZE = 1 << 16 };
    struct stat file_info;
    bool too_large = fstat(fileno(file), &file_info) == 0 && (size_t)file_info.st_size > max_bytes;
    while (!too_large && !feof(file)) {
        char *data = buffer_reserve(error, bytes, (int64_t)*size + CHUNK_SIZE, 1);
        if (!data) return error->status;
        *size += fread(data + *size, 1, CHUNK_SIZE, file);
        if (ferror(file)) return fail(error, BAD_INPUT, "cannot be read: %s", strerror(errno));
        too_large = *size > max_bytes;
    }
    if (!too_large) return OK;
    return fail(error, BAD_INPUT, "larger than the limit of %zu MiB; is it the right file?",
                max_bytes >> 20);
}

Status text_read_bytes(const char *path, size_t max_bytes, char **bytes, size_t *size,
                       Error *error) {
    *bytes = NULL, *size = 0;
    FILE *file = fopen(path, "rb");
    if (!file) return fail(error, BAD_INPUT, "cannot open %s: %s", path, strerror(errno));
    Buffer buffer = {0};
    if (read_bytes(file, max_bytes, &buffer, size, error) == OK)
        *bytes = buffer_reserve(error, &buffer, (int64_t)*size + 1, 1);
    if (*bytes)
        (*bytes)[*size] = '\0';
    else
        buffer_release(&buffer);
    fclose(file);
    return text_prefix_error(error, "%s", path);
}

Status text_read(const char *path, size_t max_bytes, char **text, Error *error) {
    char *bytes;
    size_t size;
    *text = NULL;
    if (text_read_bytes(path, max_bytes, &bytes, &size, error) != OK || !bytes)
        return error->status;
    text_decode(bytes, size, text, error);
    free(bytes);
    return text_prefix_error(error, "%s", path);
}

char *text_trim(char *text) {
    while (isspace((unsigned char)*text))
        text++;
    for (size_t n = strlen(text); n > 0 && isspace((unsigned char)text[n - 1]); n--)
        text[n - 1] = '\0';
    return text;
}

void text_blank(char *text, const char *end) {
    for (; text < end; text++)
        if (*text != '\n') *text = ' ';
}

char *text_next_line(const char *text) {
    char *end = strchr(text, '\n');
    return end ? end + 1 : NULL;
}

char *text_copy(const char *text, Error *error) {
    const size_t size = strlen(text) + 1;
    char *copy = allocate(error, (int64_t)size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

bool text_is_any(char c, const char *set) {
    return c && strchr(set, c);
}

bool text_is_one_of(const char *text, const char *const *words, int count) {
    for (int i = 0; i < count; i++)
        if (strcasecmp(text, words[i]) == 0) return true;
    return false;
}

bool text_starts_with(const char *text, const char *prefix) {
    return strncasecmp(text, prefix, strlen(prefix)) == 0;
}

static size_t count_digits(const char *text) {
    return strspn(text, "0123456789");
}

size_t text_number_length(const char *text) {
    size_t length = count_digits(text);
    if (text[length] == '.' && length + count_digits(text + length + 1) > 0)
        length += 1 + count_digits(text + length + 1);
    if (length == 0 || !text_is_any(text[length], "eEdD")) return length;
    const size_t exponent = length + 1 + text_is_any(text[length + 1], "+-");
    return count_digits(text + exponent) ? exponent + count_digits(text + exponent) : length;
}

Status text_prefix_error(Error *error, const char *context, ...) {
    if (error->status == OK) return OK;
    const Error cause = *error;
    char prefix[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, context);
    vsnprintf(prefix, sizeof prefix, context, arguments);
    va_end(arguments);
    error->status = OK;
    return fail(error, cause.status, "%s: %s", prefix, cause.message);
}
