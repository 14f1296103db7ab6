#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

Status fail(Error *error, Status status, const char *format, ...) {
    if (error->status != OK) return error->status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    // A quoted value must not put a line break or a terminal control code into the message.
    for (char *c = error->message; *c; c++)
        if ((unsigned char)*c < ' ') *c = ' ';
    return error->status = status;
}
