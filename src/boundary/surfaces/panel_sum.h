// The panels' part in the Biot-Savart sum, with a near-field correction. Each panel enters the sum
// as its two Gauss points. That quadrature is accurate beyond the blob's radius δ; within it, the
// panel's exact field replaces that of the blobs. The functions are collective unless they say
// otherwise.
#pragma once

#include "boundary/blob_error.h"
#include "boundary/induction.h"

// Set the first three members, zero the rest, and call panel_sum_prepare().
typedef struct {
    Comm *comm;
    const Surfaces *surfaces;
    double blob;
    Range local;      // this rank's panels
    Particles points; // their Gauss points, offset slightly into the solid
    double *errors;   // the sum's error along each panel, followed by the errors' slopes
    // For each panel, the flux of circulation along it that the latest sum's correction caused: Σ Γ
    // times the tangential correction, divided by the panel's length. Mutual induction gives no
    // such net flux, either between blobs or in the true flow, so the pressure must discount it.
    double *spurious_flux;
    BlobError blob_error;
} PanelSum;

// Places the Gauss points on the panels' present positions. It is not collective.
Status panel_sum_prepare(PanelSum *sum);
void panel_sum_release(PanelSum *sum);

// Gives the Gauss points the circulation of these sheet strengths, one for each panel. It is not
// collective.
void panel_sum_load(PanelSum *sum, const double *sheets);

// Sets the mean velocity along each panel that the step's particles induce as blobs. A nonzero
// `imposed` fixes the method of the sum.
Status panel_sum_blobs(PanelSum *sum, Induction *induction, const BoundaryStep *step,
                       SumMethod imposed, double *along);

// Adds the near-field correction to `along`, which turns the blobs' velocity into that of point
// vortices. The result is the slip.
Status panel_sum_near_field(PanelSum *sum, Batches vorticity, double *along);

// Corrects the velocity at the targets of a sum that included the Gauss points. `speeds` is the
// fluid's speed along each panel. `has_bound_sheets` says that the sum had sheets of those
// strengths as sources.
Status panel_sum_correct(PanelSum *sum, const double *speeds, bool has_bound_sheets,
                         Batches targets);
