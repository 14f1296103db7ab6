// The panels' part in the Biot-Savart sum. Each stands there as its two Gauss points. That rule is
// right beyond a blob's radius, and within it the exact field takes the place of the blobs'.
#pragma once

#include "boundary/blob_error.h"
#include "boundary/induction.h"

// Zeroed but for the first three members, it is ready for panel_sum_prepare().
typedef struct {
    Comm *comm;
    const Surfaces *surfaces;
    double blob;
    Range mine;       // of the panels
    Particles points; // their Gauss points, a hair inside the solid
    double *errors;   // of the sum, along each panel, and then their slopes
    // For each panel, Σ Γ times the correction along it, over its length, in the latest sum.
    // Blobs leave no such sum, and nor does the true flow.
    double *carried;
    BlobError blob_error;
} PanelSum;

// Lays the Gauss points on the panels where they now are. It is not collective.
Status panel_sum_prepare(PanelSum *sum);
void panel_sum_release(PanelSum *sum);

// Gives the points the circulation of these sheets, one for each panel. Not collective.
void panel_sum_load(PanelSum *sum, const double *sheets);

// Sets the mean velocity along each panel that the step's vorticity gives as blobs.
Status panel_sum_blobs(PanelSum *sum, Induction *induction, const BoundaryStep *step,
                       SumMethod imposed, double *along);

// Turns that into the velocity of point vortices, which is the slip.
Status panel_sum_near_field(PanelSum *sum, Batches vorticity, double *along);

// Corrects the targets of a sum that had the points among them. `speeds` are the fluid's along the
// panels, and were their sheets in the sum if it `moves` at all.
Status panel_sum_correct(PanelSum *sum, const double *speeds, bool moves, Batches targets);
