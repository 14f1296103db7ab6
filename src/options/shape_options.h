// Builds the domain's shapes from -body and -enclosure. Rank 0 parses them and broadcasts the
// outlines.
#pragma once

#include "options/database.h"
#include "options/shape_parser.h"

// Starts zeroed, and owns the outlines. The domain points into it.
typedef struct {
    ShapeList list;    // the bodies, and then the enclosure
    uint64_t checksum; // lets a restart or a merge detect that a file's points have changed
} ShapeOptions;

// Collective. Does nothing if neither option is given.
Status shape_options_read(Comm *comm, const Database *database, const Constants *constants,
                          ShapeOptions *given, Domain *domain, Warnings *warnings);
