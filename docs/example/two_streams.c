// Two simulations at once, each on half of the ranks: a stream that starts suddenly over the wall,
// at two speeds. Each prints its velocity in the boundary layer beside the exact one.
//
//     mpirun -n 4 two_streams
#include <eddywalk.h>
#include <math.h>
#include <stdio.h>

static double stream(double x1, double x2, double t, void *speed) {
    (void)x1, (void)x2, (void)t;
    return *(const double *)speed;
}

static eddywalk_status simulate(MPI_Comm comm, double speed) {
    eddywalk_setup setup = eddywalk_defaults();
    setup.nu = 0.01;
    setup.t_end = 0.5;
    setup.period = 1;
    setup.stream = stream;
    setup.context = &speed;
    setup.particles = 10000;

    const double x1 = 0, x2 = -0.1;
    double u1 = 0, u2 = 0;
    eddywalk_simulation *simulation;
    eddywalk_status status = eddywalk_create(comm, &setup, &simulation);
    if (status == EDDYWALK_OK) status = eddywalk_advance(simulation, setup.t_end);
    if (status == EDDYWALK_OK) status = eddywalk_velocity(simulation, 1, &x1, &x2, &u1, &u2);

    int rank;
    MPI_Comm_rank(comm, &rank);
    if (rank == 0 && status == EDDYWALK_OK)
        printf("U = %g: u1 = %.3f, exact %.3f\n", speed, u1,
               speed * erf(-x2 / (2 * sqrt(setup.nu * setup.t_end))));
    else if (rank == 0)
        fprintf(stderr, "%s\n", eddywalk_message(simulation));
    eddywalk_destroy(simulation);
    return status;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm half;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
    const eddywalk_status status = simulate(half, 1 + rank % 2);
    MPI_Comm_free(&half);
    MPI_Finalize();
    return (int)status;
}
