// Times one evaluator on one set of particles, and prints the figures as JSON.
//
//     bench-sum EVALUATOR SET COUNT TOLERANCE [quick]
//
// `quick` shortens the timing and skips the error, which is slow to measure.
// The sets lie below a flat wall, with no period:
//   uniform  a unit square, in random order, with random signs and a run's blob of ten spacings
//   sparse   the same, with a blob of two spacings
//   layer    as uniform, with depths that fall off exponentially over 0.01
//   dense    a smooth field in a unit square, sorted as in a run, with 600 particles to a blob
//   copies   the paper's lattice with its twins, copied, after diffusing to t = 0.1
#include <stdio.h>
#include <string.h>

#include "particles/sort_resample.h"
#include "support/yardstick.h"
#include "velocity/images.h"
#include "velocity/velocity.h"

enum { SAMPLES = 150, FINE_POINTS = 43 * 10, LATTICE_POINTS = FINE_POINTS + 31 * 15 };

typedef struct {
    double x1, x2, gamma;
} Point;

static Point uniform(int64_t i, Draw draw) {
    (void)i;
    return (Point){uniform_of(draw.bits[0]), -uniform_of(draw.bits[1]),
                   uniform_of(draw.bits[2]) - 0.5};
}

static Point layer(int64_t i, Draw draw) {
    const Point point = uniform(i, draw);
    return (Point){point.x1, 0.01 * log(-point.x2), point.gamma};
}

static Point dense(int64_t i, Draw draw) {
    const Point point = uniform(i, draw);
    return (Point){point.x1, point.x2, sin(2 * PI * point.x1) * sin(PI * point.x2)};
}

static Point copies(int64_t i, Draw draw) {
    (void)draw;
    const int64_t point = i / 2 % LATTICE_POINTS, copy = i / 2 / LATTICE_POINTS;
    const bool fine = point < FINE_POINTS;
    const int64_t row = fine ? point / 43 : (point - FINE_POINTS) / 31;
    const double x1 =
        fine ? 0.3 * (double)(point % 43 - 21) : 0.4 * (double)((point - FINE_POINTS) % 31 - 15);
    const double x2 = fine ? -0.025 * (double)(row + 1) : -0.4625 - 0.4 * (double)row;
    const Draw shared = random_draw((RandomKey){0}, (uint64_t)copy);
    const Complex move = sqrt(2 * 0.15 * 0.1) * normals_of(shared.bits[0], shared.bits[1]);
    const double side = i % 2 ? -1 : 1;
    return (Point){x1 + creal(move), side * x2 + cimag(move),
                   side * cos(x2) * (fine ? 0.0075 : 0.16)};
}

typedef struct {
    const char *name;
    Point (*point)(int64_t i, Draw draw);
    double blob;
    bool blob_shrinks; // the blob is divided by the square root of the count
    bool sorted;       // the particles are in Hilbert order, as in a run
} PointSet;

static const PointSet SETS[] = {{"uniform", uniform, 10, true, false},
                                {"sparse", uniform, 2, true, false},
                                {"layer", layer, 1, true, false},
                                {"dense", dense, 25, true, true},
                                {"copies", copies, 0.8, false, false}};

static Status make_particles(Comm *comm, const PointSet *set, int64_t count, Particles *particles) {
    TRY(particles_resize(particles, count, &comm->error));
    for (int64_t i = 0; i < count; i++) {
        const Point point = set->point(i, random_draw((RandomKey){.seed = 1}, (uint64_t)i));
        particles_set(particles, i, point.x1, point.x2, point.gamma);
    }
    Sorter sorter = {0};
    if (set->sorted)
        sort_resample(comm, &sorter, (Resampling){.cancellation_size = 1e-3}, particles);
    sorter_release(&sorter);
    return comm->error.status;
}

static double measured_error(const BiotSavart *kernel, const Batch *batch) {
    double error = 0, size = 0;
    for (int s = 0; s < SAMPLES; s++) {
        const int64_t i = (int64_t)(uniform_of(golden_term(0, s + 1)) * (double)batch->count);
        const Complex exact =
            images_exact_sum(kernel, (Batches){batch, 1}, batch->x1[i], batch->x2[i]);
        error += modulus_squared(complex_of(batch->u1[i], batch->u2[i]) - exact);
        size += modulus_squared(exact);
    }
    return sqrt(error / size);
}

// Returns the peak resident memory. getrusage would include the parent's, from before the exec.
static double peak_bytes(void) {
    double bytes = 0;
    FILE *status = fopen("/proc/self/status", "r");
    for (char line[256]; status && fgets(line, sizeof line, status);)
        if (strncmp(line, "VmHWM:", 6) == 0) bytes = 1024 * strtod(line + 6, NULL);
    if (status) fclose(status);
    return bytes;
}

// Finds the shortest time of at least three sums. The first also transforms the mesh's kernel,
// which a run would reuse.
static Status time_sums(Velocity *velocity, const Batch *batch, bool quick, double *best) {
    MeshShape shape = {0};
    *best = INFINITY;
    const double start = processor_seconds();
    for (int sums = 0; sums < 3 || processor_seconds() < start + (quick ? 1 : 5); sums++) {
        const double before = processor_seconds();
        TRY(velocity_sum(velocity, (SumRequest){{batch, 1}, &shape, .same_sources = false}));
        *best = min(*best, processor_seconds() - before);
    }
    return OK;
}

static Status measure(Comm *comm, EvaluatorChoice evaluator, const PointSet *set, int64_t count,
                      double tolerance, bool quick) {
    const double bytes_before = peak_bytes();
    const BiotSavart kernel = {
        KERNEL_PAPER, 0, set->blob / (set->blob_shrinks ? sqrt((double)count) : 1), tolerance};
    Particles p = {0};
    Velocity *velocity;
    TRY(make_particles(comm, set, count, &p));
    TRY(velocity_create(comm, (VelocitySetup){kernel, evaluator, NULL}, &velocity));
    const Batch batch = as_both(&p);
    double seconds;
    TRY(time_sums(velocity, &batch, quick, &seconds));
    const double tau = measure_tau();
    printf(
        "{\"tau\": %.4e, \"seconds\": %.4e, \"cost\": %.1f, \"error\": \"%.3e\", \"bytes\": %.1f, "
        "\"used\": \"%s\", \"kernels\": \"%s\"}\n",
        tau, seconds, seconds / tau / (double)count, quick ? NAN : measured_error(&kernel, &batch),
        (peak_bytes() - bytes_before) / (double)count,
        EVALUATOR_NAMES[velocity_evaluator(velocity)], simd_kernels(0)->name);
    velocity_destroy(velocity);
    particles_release(&p);
    return OK;
}

static Status run(Comm *comm, int argc, char **argv) {
    for (int e = 0; (argc == 5 || argc == 6) && EVALUATOR_NAMES[e]; e++)
        for (const PointSet *set = SETS; set < SETS + COUNT_OF(SETS); set++) {
            const double count = strtod(argv[3], NULL), tolerance = strtod(argv[4], NULL);
            if (!strcmp(argv[1], EVALUATOR_NAMES[e]) && !strcmp(argv[2], set->name) && count >= 1 &&
                count < 4e9 && tolerance > 0 && tolerance < 1)
                return measure(comm, (EvaluatorChoice)e, set, (int64_t)count, tolerance, argc == 6);
        }
    return fail(
        &comm->error, BAD_INPUT,
        "usage: bench-sum auto|direct|fmm|mesh uniform|sparse|layer|dense|copies COUNT TOLERANCE "
        "[quick]");
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    Comm comm = comm_wrap(MPI_COMM_SELF);
    if (run(&comm, argc, argv) != OK) fprintf(stderr, "%s\n", comm.error.message);
    MPI_Finalize();
    return (int)comm.error.status;
}
