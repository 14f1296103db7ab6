// Contact detection: which of the particles' moves come near a boundary patch or cross it. This is
// geometry alone; the patch's condition decides what becomes of those particles. Nothing here is
// collective.
#pragma once

#include "geometry/patches.h"

enum { MAX_MOVES = 512 };

// The straight moves of up to MAX_MOVES particles, with the weights that they carry.
typedef struct {
    int count;
    const double *from1, *from2, *to1, *to2, *gamma;
    const double *u1, *u2; // the particles' velocities
    bool is_fresh_sheet;   // they have just been emitted, and have no earlier velocity
} Moves;

// A move that crosses a patch, or has an end within some distance of it.
typedef struct {
    int move, patch;
    double from, to;  // the distances of its ends from the boundary, negative in the solid
    int32_t panel;    // on surfaces, the panel to which the contact is attributed
    bool crosses;     // it passes through a panel, though both ends may be in the fluid
    bool ends_beside; // it ends within that distance
} Contact;

// Lists the moves that come within `distance` of the flat wall, in order. Returns their number.
int contacts_with_flat_wall(const Patches *patches, Moves moves, double distance,
                            Contact contacts[MAX_MOVES]);
