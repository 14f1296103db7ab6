// -body and -enclosure: read by rank 0, shared, and made the domain's shapes.
#pragma once

#include "options/database.h"
#include "options/shape_parser.h"

// Zeroed at first. The domain points into it.
typedef struct {
    ShapeList list; // the bodies, and then the enclosure
    uint64_t
        checksum; // of the points, so that a restart or a merge notices a file with other content
} GivenShapes;

// Collective.
Status shape_options_read(Comm *comm, const Database *database, const Constants *constants,
                          GivenShapes *given, Domain *domain);
