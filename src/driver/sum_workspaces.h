// Predicts the choice that each velocity sum of a run will make, and so the memory that its
// evaluators hold: one mesh if that is small enough, or else a tree with a mesh over the dense
// cluster. It is not collective.
#pragma once

#include "setup/estimate.h"

// These are the measured bytes for a node of the mesh and a point of the tree.
static const double MESH_NODE = 165, TREE_POINT = 130;

// The sizes of the velocity evaluators' workspaces at the peak.
typedef struct {
    double mesh_nodes, tree_points;
} Workspaces;

// The flow is sampled at `points` points that span `sampled`.
Workspaces predict_workspaces(const Flow *flow, const Method *method, const Estimate *estimate,
                              Bounds sampled, double points);
