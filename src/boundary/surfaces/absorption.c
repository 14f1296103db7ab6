#include "boundary/surfaces/absorption.h"

#include "base/memory.h"
#include "boundary/diffusion.h"
#include "boundary/surfaces/corner_forces.h"

Absorption absorption_create(int64_t panel_count, Error *error) {
    return (Absorption){allocate(error, panel_count, sizeof(double)),
                        allocate(error, panel_count, sizeof(Complex)),
                        allocate(error, 3 * panel_count, sizeof(double)), 1, 1};
}

void absorption_release(Absorption *absorption) {
    free(absorption->circulation);
    free(absorption->moment);
    free(absorption->sums);
    *absorption = (Absorption){0};
}

void absorption_begin(Absorption *absorption, const Surfaces *surfaces, double bound) {
    absorption->circulation_scale = fixed_point_scale(bound);
    absorption->moment_scale = fixed_point_scale(bound * bounds_extent(surfaces->panels.boxes[0]));
}

double absorption_add(Absorption *absorption, const Surfaces *surfaces, Moves moves,
                      const Contact *contact, double nu_dt, double half_step) {
    const int64_t panel = contact->panel;
    const double chance =
        contact->crosses ? 0 : survival_probability(contact->from, contact->to, nu_dt);
    absorption->sums[panel] +=
        nearest_integer(moves.gamma[contact->move] * (1 - chance) * absorption->circulation_scale);
    if (!surfaces->shape[panel].is_near_corner) return chance;
    const Complex moment = absorbed_moment(surfaces, moves, contact, chance, half_step);
    double *parts = absorption->sums + surfaces->panels.count + 2 * panel;
    parts[0] += nearest_integer(creal(moment) * absorption->moment_scale);
    parts[1] += nearest_integer(cimag(moment) * absorption->moment_scale);
    return chance;
}

void absorption_collect(Absorption *absorption, const Surfaces *surfaces, Comm *comm) {
    const int64_t count = surfaces->panels.count,
                  length = surfaces->has_corners ? 3 * count : count;
    const double *parts = absorption->sums + count;
    comm_allreduce(comm, absorption->sums, length, MPI_DOUBLE, MPI_SUM);
    for (int64_t p = 0; p < count; p++) {
        absorption->circulation[p] = absorption->sums[p] / absorption->circulation_scale;
        absorption->moment[p] =
            complex_of(parts[2 * p], parts[2 * p + 1]) / absorption->moment_scale;
    }
    memset(absorption->sums, 0, (size_t)length * sizeof *absorption->sums);
}
