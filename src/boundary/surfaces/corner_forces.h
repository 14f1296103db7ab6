// The force on the panels near a corner, from the momentum that they exchange with the particles.
//
// Beside a smooth surface, the depth of the emitted sheet gives the shear stress νθ, absorbed
// particles end on the surface on average, and the integrator's error has a closed form (loads.h).
// None of that holds within a few diffusion lengths of a corner. There the first moment ΣΓ(x - m)
// about each panel's middle m is measured instead. Turned by a right angle, it is the impulse that
// the pressure and νθ leave out. Nothing here is collective.
#pragma once

#include "boundary/contacts.h"
#include "boundary/sheet.h"
#include "boundary/surfaces/emission_rays.h"

// Returns the moment that one contact takes from the particles, if its particle survives with the
// probability `chance`. `half_step` is dt/2 for a second-order integrator, and else 0.
Complex absorbed_moment(const Surfaces *surfaces, Moves moves, const Contact *contact,
                        double chance, double half_step);

// Returns the moment of a panel's sheet, less the part that νθ accounts for. `circulation` is the
// sheet's. `surface_drift` is the surface's speed times dt/2 for a multistep integrator, and else
// 0.
Complex emitted_moment(const EmissionRays *rays, const Sheet *sheet, int64_t panel,
                       double circulation, double nu_dt, double surface_drift);
