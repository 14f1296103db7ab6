#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>

void warnings_add(Warnings *warnings, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (warnings->count < MAX_WARNINGS)
        vsnprintf(warnings->lines[warnings->count++], MAX_WARNING_LENGTH, format, arguments);
    va_end(arguments);
}
