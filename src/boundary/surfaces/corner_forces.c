#include "boundary/surfaces/corner_forces.h"

#include "boundary/surfaces/sheet_placement.h"

// Mutual induction leaves ΣΓu at 0, and so conserves momentum. A second-order integrator adds half
// of each particle's change in velocity. Those changes sum to ΣΓu of the particles that were
// absorbed, less ΣΓu with which the new sheet starts. That is its present velocity if it has no
// earlier one, and else the surface's, which emitted_moment() counts.
Complex absorbed_moment(const Surfaces *surfaces, Moves moves, const Contact *contact,
                        double chance, double half_step) {
    const int i = contact->move;
    const Complex middle = segment_middle(&surfaces->panels.segment[contact->panel]);
    const Complex end = complex_of(wrap(moves.to1[i] - creal(middle), surfaces->panels.period),
                                   moves.to2[i] - cimag(middle));
    const Complex half_drift = half_step * complex_of(moves.u1[i], moves.u2[i]);
    return moves.gamma[i] * ((1 - chance) * (end - half_drift) + moves.is_fresh_sheet * half_drift);
}

// The two-point Gauss rule for the weight erfc z.
static const double DEPTHS[2] = {0.23773439, 1.11009375},
                    DEPTH_WEIGHTS[2] = {0.76457056, 0.23542944};

Complex emitted_moment(const EmissionRays *rays, const Sheet *sheet, int64_t panel,
                       double circulation, double nu_dt, double surface_drift) {
    enum { POINTS_ALONG = 8 };
    const Segment *own = &rays->surfaces->panels.segment[panel];
    const PanelSheet shape = panel_sheet_of(rays->surfaces, sheet, panel, nu_dt);
    Complex centroid = -surface_drift * own->tangent;
    for (int k = 0; k < POINTS_ALONG; k++)
        for (int d = 0; d < 2; d++)
            centroid += DEPTH_WEIGHTS[d] / POINTS_ALONG *
                        (sheet_point(rays, shape, (k + 0.5) / POINTS_ALONG, DEPTHS[d]) -
                         segment_middle(own));
    return circulation * centroid -
           nu_dt * sheet->mean[panel] * sheet->stretch[panel] * own->length * segment_normal(own);
}
