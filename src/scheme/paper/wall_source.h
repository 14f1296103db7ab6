// The paper's wall term, as a source (scheme/source.h) for schemes 1 and 2. Per unit time, each
// panel of width h1 seeds the circulation 2ν h1 θ / h2 at the depth h2, and its opposite on the
// wall.
#pragma once

#include "boundary/wall_state.h"
#include "scheme/source.h"

// Borrows its arguments. Returns NULL if the method has no such term, or on failure. It is not
// collective.
Source *wall_source_create(const StepContext *context, const WallState *wall);
