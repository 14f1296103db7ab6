// Migration of the checkpoints of formats 1 to 6, which stored some structures as raw arrays. Views
// (base/archive.h) give the members of those structures the names that they have now. These layouts
// are frozen: they describe released files, and must not follow changes in the code.
#pragma once

#include "base/archive.h"

// Adds the views of the solver's state and of the monitor's. It is collective, and may leave a
// failure to be checked.
void old_checkpoint_add_views(Archive *archive, int format);
