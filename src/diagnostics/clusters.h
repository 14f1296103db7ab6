// Cuts the particles into groups with wide gaps between them. One fine grid over small vortices
// that lie far apart, or far from the wall's layer, would be mostly empty.
#pragma once

#include "diagnostics/projection.h"
#include "velocity/images.h"

enum { MAX_CLUSTERS = 16 };

typedef struct {
    ProjectionSetup whole, parts[2];
    double spacing; // of a grid that resolves the gap
} ClusterSplit;

typedef struct {
    int count;
    ProjectionSetup parts[MAX_CLUSTERS];
    ClusterSplit splits[MAX_CLUSTERS - 1]; // that led to them; there is one fewer
} Clusters;

// The most nodes that the grid of one cluster has, among so many points. Not collective.
double clusters_most_nodes(double points);

// Of the points within `whole`. Gaps are wider than twice `reach`. A cluster that is still too
// large gets wider spacings.
void clusters_find(Comm *comm, const FoldedPoints *points, ProjectionSetup whole, double reach,
                   Clusters *clusters);
