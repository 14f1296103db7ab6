#include "diagnostics/sum_error.h"

#include "velocity/images.h"

enum { SAMPLES = 64 };

// Gives every rank the same sample of particles, spread evenly through the carried set.
static void pick_points(Comm *comm, const Particles *carried, double x1[SAMPLES],
                        double x2[SAMPLES]) {
    const int64_t total = comm_sum(comm, carried->count);
    const int64_t first = comm_exscan(comm, carried->count);
    for (int s = 0; s < SAMPLES; s++) {
        const int64_t i = (int64_t)(uniform_of(golden_term(0, s + 1)) * (double)total) - first;
        const bool mine = i >= 0 && i < carried->count;
        x1[s] = mine ? carried->x1[i] : 0;
        x2[s] = mine ? carried->x2[i] : 0;
    }
    comm_allreduce(comm, x1, SAMPLES, MPI_DOUBLE, MPI_SUM);
    comm_allreduce(comm, x2, SAMPLES, MPI_DOUBLE, MPI_SUM);
}

Status measure_sum_error(const Solution *solution, double *relative_error) {
    Comm *comm = solution->context->comm;
    double x1[SAMPLES], x2[SAMPLES], u1[SAMPLES], u2[SAMPLES];
    pick_points(comm, &solution->population->sets[CARRIED], x1, x2);

    // The particles are targets too, so that the evaluator is the one that a step would choose.
    Batch batches[VORTICITY_BATCHES + 1] = {
        targets_at(comm->rank == 0 ? SAMPLES : 0, x1, x2, u1, u2)};
    for (int s = 0; s < VORTICITY_BATCHES; s++)
        batches[1 + s] =
            s < SET_COUNT ? as_both(&solution->population->sets[s]) : solution->vorticity[s];
    const Batches all = {batches, COUNT_OF(batches)};
    MeshShape shape = solution->context->counters->mesh;
    TRY(velocity_sum(solution->velocity, (SumRequest){.batches = all, .shape = &shape}));

    const BiotSavart kernel = method_kernel(solution->context->flow, solution->context->method);
    Complex exact[SAMPLES];
    for (int s = 0; s < SAMPLES; s++)
        exact[s] = images_exact_sum(&kernel, all, x1[s], x2[s]);
    comm_allreduce(comm, exact, 2 * (int64_t)SAMPLES, MPI_DOUBLE, MPI_SUM);
    double error = 0, size = 0;
    for (int s = 0; s < batches[0].count; s++) {
        error += modulus_squared(complex_of(u1[s], u2[s]) - exact[s]);
        size += modulus_squared(exact[s]);
    }
    *relative_error = comm_max(comm, size > 0 ? sqrt(error / size) : 0);
    return OK;
}
