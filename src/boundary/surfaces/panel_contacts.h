// Contact detection (boundary/contacts.h) against panels, by closest points and segment crossings.
// It is not collective.
#pragma once

#include "boundary/contacts.h"

// Lists the moves that cross a panel or come within `distance` of one. Returns their number.
int contacts_with_panels(const Surfaces *surfaces, const Patches *patches, Moves moves,
                         double distance, Contact contacts[MAX_MOVES]);
