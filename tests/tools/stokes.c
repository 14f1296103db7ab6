// Stokes's first problem and a vortex pair, through the library. It exits with 1 unless the first
// is right, and prints the bits of both, which must not depend on the ranks.
#include <math.h>
#include <stdio.h>

#include "eddywalk.h"

static double one(double x1, double x2, double t, void *context) {
    (void)x1, (void)x2, (void)t, (void)context;
    return 1;
}

static double pair(double x1, double x2, double t, void *context) {
    (void)t, (void)context;
    return -300 * x1 * exp(-(x1 * x1 + (x2 + 0.5) * (x2 + 0.5)) / 0.02);
}

// u1 at (0.03, x2) at the end; NaN on failure.
static double speed_at(eddywalk_setup setup, double x2) {
    eddywalk_simulation *simulation;
    double u1, u2;
    if (eddywalk_create(MPI_COMM_WORLD, &setup, &simulation) ||
        eddywalk_advance(simulation, setup.t_end) ||
        eddywalk_velocity(simulation, 1, &(double){0.03}, &x2, &u1, &u2)) {
        fprintf(stderr, "%s\n", eddywalk_message(simulation));
        u1 = NAN;
    }
    eddywalk_destroy(simulation);
    return u1;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    eddywalk_setup stokes = eddywalk_defaults(), vortices = stokes;
    stokes.nu = 0.01, stokes.t_end = 0.25, stokes.dt = 0.01, stokes.period = 0.5;
    stokes.stream = one, stokes.particles = 20000;
    vortices.nu = 0.01, vortices.t_end = 0.01, vortices.dt = 0.005, vortices.blob = 0.004;
    vortices.box[0] = -1, vortices.box[1] = vortices.box[2] = 1;
    vortices.omega0 = pair, vortices.particles = 20000;
    const double layer = speed_at(stokes, -0.05), jet = speed_at(vortices, -0.4);
    if (rank == 0) printf("%a %a\n", layer, jet);
    MPI_Finalize();
    return !(fabs(layer - erf(0.5)) < 0.02 && isfinite(jet));
}
