// What a resolved run will need, and what to warn its user of. Not collective.
#pragma once

#include "scheme/resolution.h"

Outlook outlook_of(const Flow *flow, const Method *method, const Scales *scales,
                   const Needs *needs);
