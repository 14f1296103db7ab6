// Clusters the particles by recursive bisection at wide gaps, so that each cluster gets its own
// spline grid. One fine grid would be mostly empty if small vortices lie far apart, or far from the
// wall's layer.
#pragma once

#include "diagnostics/projection.h"
#include "velocity/images.h"

enum { MAX_CLUSTERS = 16 };

typedef struct {
    ProjectionSetup parent, parts[2];
    double spacing; // spacing of a coarse grid that resolves the gap
} ClusterSplit;

typedef struct {
    int count;
    ProjectionSetup parts[MAX_CLUSTERS];
    ClusterSplit splits[MAX_CLUSTERS - 1]; // the count - 1 bisections that made them
} Clusters;

// The greatest number of nodes in one cluster's grid, given the total number of points. It is not
// collective.
double clusters_most_nodes(double points);

// Clusters the points within `parent`. The gaps between clusters are wider than twice `reach`. A
// cluster that is still too large gets wider spacings. It is collective.
void clusters_find(Comm *comm, const FoldedPoints *points, ProjectionSetup parent, double reach,
                   Clusters *clusters);
