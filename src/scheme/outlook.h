// What a resolved run will need, and what to warn its user of. Not collective.
#pragma once

#include "scheme/resolution.h"

__attribute__((format(printf, 2, 3))) void outlook_warn(Outlook *outlook, const char *format, ...);

Outlook outlook_of(const Flow *flow, const Method *method, const Scales *scales,
                   const Needs *needs);
