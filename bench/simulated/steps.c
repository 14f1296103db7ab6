// Usage: simulated-steps pair|tree|wake PARTICLES BLOB
//
// Times a few steps of the public library under SimGrid, and prints their cost as JSON. `tree` is
// the vortex pair with the FMM. A BLOB of 0 selects the default radius.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "eddywalk.h"
#include "simulated/heap.h"
#include "simulated/timing.h"

enum { OUTLINE_POINTS = 256, STREET_VORTICES = 8 };

// A vortex pair on its way into a periodic wall.
static double pair(double x1, double x2, double t, void *context) {
    (void)t, (void)context;
    return -3000 * x1 * exp(-(x1 * x1 + (x2 + 0.3) * (x2 + 0.3)) / 0.02);
}

// The vortex street behind a cylinder of radius 1 at Re = 100.
static double street(double x1, double x2, double t, void *context) {
    (void)t, (void)context;
    double omega = 0;
    for (int i = 0; i < STREET_VORTICES; i++) {
        const double side = i % 2 ? 1 : -1, d1 = x1 - 4 - 5 * i, d2 = x2 - 0.8 * side,
                     area = 1 + 0.4 * i;
        omega -= side * 1.4 / area * exp(-(d1 * d1 + d2 * d2) / area);
    }
    return omega;
}

static double one(double x1, double x2, double t, void *context) {
    (void)x1, (void)x2, (void)t, (void)context;
    return 1;
}

static void set_pair(eddywalk_setup *setup) {
    setup->nu = 0.0016, setup->t_end = 0.4, setup->dt = 2.5e-4, setup->period = 2;
    setup->box[0] = -1, setup->box[1] = setup->box[2] = 1;
    setup->omega0 = pair;
}

static void set_wake(eddywalk_setup *setup, eddywalk_outline *circle, double *x1, double *x2) {
    for (int i = 0; i < OUTLINE_POINTS; i++) {
        const double angle = 2 * acos(-1) * i / OUTLINE_POINTS;
        x1[i] = cos(angle), x2[i] = sin(angle);
    }
    *circle = (eddywalk_outline){OUTLINE_POINTS, x1, x2};
    setup->nu = 0.02, setup->t_end = 100;
    setup->box[0] = 1, setup->box[1] = 46, setup->box_x2[0] = -7, setup->box_x2[1] = 7;
    setup->omega0 = street, setup->stream = one;
    setup->bodies = circle, setup->body_count = 1;
}

static int step(void *simulation) {
    return eddywalk_step(simulation);
}

static int measure(const eddywalk_setup *setup, int rank) {
    eddywalk_simulation *simulation;
    const double started = timing_start();
    int failed = eddywalk_create(MPI_COMM_WORLD, setup, &simulation);
    const double creating = timing_stop(started);
    double stepping;
    failed = failed || timing_median(step, simulation, &stepping);
    double bytes = heap_peak(), particles = (double)eddywalk_particles(simulation, 0, 0, 0, 0);
    MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, &particles, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0 && failed) fprintf(stderr, "%s\n", eddywalk_message(simulation));
    if (rank == 0 && !failed)
        printf("{\"step\": %g, \"setup\": %g, \"particles\": %.0f, \"bytes\": %.0f}\n", stepping,
               creating, particles, bytes);
    eddywalk_destroy(simulation);
    return failed;
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    MPI_Init(&argc, &argv);
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    eddywalk_setup setup = eddywalk_defaults();
    eddywalk_outline circle;
    double x1[OUTLINE_POINTS], x2[OUTLINE_POINTS];
    if (strcmp(argv[1], "wake") == 0)
        set_wake(&setup, &circle, x1, x2);
    else
        set_pair(&setup);
    if (strcmp(argv[1], "tree") == 0) setup.velocity = EDDYWALK_VELOCITY_FMM;
    setup.particles = (int64_t)strtod(argv[2], NULL);
    setup.blob = strtod(argv[3], NULL);
    const int failed = measure(&setup, rank);
    MPI_Finalize();
    return failed;
}
