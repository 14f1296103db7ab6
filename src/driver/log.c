#include "driver/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char WARNING_PREFIX[] = "eddywalk: warning: ";

// The record belongs to the process, as standard error does.
static PackedStrings printed_warnings;

// Formats the line as an error message, which keeps a quoted name from breaking it.
static Error print_line(FILE *stream, const char *prefix, const char *format, va_list arguments) {
    char text[1024];
    vsnprintf(text, sizeof text, format, arguments);
    Error line = {0};
    fail(&line, FAILED, "%s%s", prefix, text);
    fprintf(stream, "%s\n", line.message);
    fflush(stream);
    return line;
}

// If memory is exhausted, the warning has still been printed and the run continues.
static void record_warning(const char *warning) {
    const size_t size = strlen(warning) + 1;
    char *bytes = realloc(printed_warnings.bytes, (size_t)printed_warnings.size + size);
    if (!bytes) return;
    memcpy(bytes + printed_warnings.size, warning, size);
    printed_warnings = (PackedStrings){bytes, printed_warnings.size + (int64_t)size};
}

void log_line(const Comm *comm, const char *format, ...) {
    if (comm->rank != 0) return;
    va_list arguments;
    va_start(arguments, format);
    print_line(stdout, "", format, arguments);
    va_end(arguments);
}

void log_warning(const Comm *comm, const char *format, ...) {
    if (comm->rank != 0) return;
    va_list arguments;
    va_start(arguments, format);
    const Error line = print_line(stderr, WARNING_PREFIX, format, arguments);
    va_end(arguments);
    record_warning(line.message + strlen(WARNING_PREFIX));
}

PackedStrings log_printed_warnings(void) {
    return printed_warnings;
}
