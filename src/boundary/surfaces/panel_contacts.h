// Finds the particles' moves that cross a surface's panel or come near one (boundary/contacts.h),
// by closest points and segment intersections. It is not collective.
#pragma once

#include "boundary/contacts.h"

// Lists the moves that cross a panel or come within `distance` of one. Returns their number.
int contacts_with_panels(const Surfaces *surfaces, const Patches *patches, Moves moves,
                         double distance, Contact contacts[MAX_MOVES]);
