// Test sets of points, and a reference velocity by direct summation that shares no code with the
// evaluators.
#pragma once

#include <string.h>

#include "support/unit.h"
#include "velocity/images.h"
#include "velocity/velocity.h"

enum { MAX_POINTS = 2400 };

typedef struct {
    int count;
    double x1[MAX_POINTS], x2[MAX_POINTS], gamma[MAX_POINTS], u1[MAX_POINTS], u2[MAX_POINTS];
} Points;

static inline void add_point(Points *points, double x1, double x2, double gamma) {
    const int i = points->count++;
    points->x1[i] = x1;
    points->x2[i] = x2;
    points->gamma[i] = gamma;
}

// Returns the regularised kernel k(d) f(|d|²/δ²) as k1 + i k2.
static inline Complex plain_blob(double d1, double d2, double blob) {
    const double r2 = d1 * d1 + d2 * d2, q = r2 / (blob * blob);
    if (r2 == 0) return 0;
    const double f = q < 1e-5 ? 10 * q - 30 * q * q : q < 1 ? 1 - pow(1 - q, 4) * (1 - 6 * q) : 1;
    return complex_of(-d2, d1) * (f / (2 * PI * r2));
}

// Sums that kernel over the periodic copies: the nearest one by one, and the rest by the cotangent.
static inline Complex plain_kernel(const BiotSavart *kernel, double d1, double d2) {
    if (kernel->period == 0) return plain_blob(d1, d2, kernel->blob);
    const double period = kernel->period, nearest = remainder(d1, period);
    const int reach = (int)(kernel->blob / period + 0.5);
    const Complex angle = PI / period * complex_of(nearest, d2);
    Complex points =
        (cabs(angle) < 1e-4 ? -angle / 3 : 1 / ctan(angle) - 1 / angle) * (PI / period);
    Complex blobs = 0;
    for (int m = -reach; m <= reach; m++) {
        blobs += plain_blob(nearest + m * period, d2, kernel->blob);
        if (m) points -= 1 / complex_of(nearest + m * period, d2);
    }
    return blobs + complex_of(cimag(points), creal(points)) / (2 * PI);
}

static inline Complex plain_velocity(const BiotSavart *kernel, const Points *sources, double x1,
                                     double x2) {
    Complex u = 0;
    for (int s = 0; kernel->kind == KERNEL_FREE && s < sources->count; s++)
        u += sources->gamma[s] * plain_kernel(kernel, x1 - sources->x1[s], x2 - sources->x2[s]);
    if (kernel->kind == KERNEL_FREE) return u;
    for (int s = 0; s < sources->count; s++) {
        if (!(sources->x2[s] < 0) || sources->gamma[s] == 0) continue;
        const Complex direct =
            plain_kernel(kernel, x1 - sources->x1[s], -fabs(x2) - sources->x2[s]);
        const Complex image = plain_kernel(kernel, x1 - sources->x1[s], -fabs(x2) + sources->x2[s]);
        u += sources->gamma[s] * (direct + (kernel->kind == KERNEL_PAPER ? conj(image) : -image));
    }
    return x2 > 0 ? conj(u) : u;
}

// Evaluates the sum, with `range` as this rank's points. Returns the evaluator that was used.
static inline EvaluatorChoice evaluate_on(MPI_Comm mpi_comm, VelocitySetup setup, Points *points,
                                          Range range) {
    Comm comm = comm_wrap(mpi_comm);
    Velocity *velocity;
    MeshShape shape = {0};
    const Batch batch = {range.count,
                         points->x1 + range.first,
                         points->x2 + range.first,
                         points->gamma + range.first,
                         points->u1 + range.first,
                         points->u2 + range.first,
                         0};
    for (int i = 0; i < points->count; i++)
        points->u1[i] = points->u2[i] = NAN;
    assert_int_equal(velocity_create(&comm, setup, &velocity), OK);
    if (velocity_sum(velocity, (SumRequest){{&batch, 1}, &shape, .same_sources = false}) != OK)
        fail_msg("%s", comm.error.message);
    const EvaluatorChoice used = velocity_evaluator(velocity);
    velocity_destroy(velocity);
    return used;
}

static inline EvaluatorChoice evaluate(VelocitySetup setup, Points *points) {
    return evaluate_on(MPI_COMM_SELF, setup, points, (Range){0, points->count});
}

typedef enum {
    UNIFORM,
    BOUNDARY_LAYER,
    CLUSTERED,
    COLLINEAR,
    VERTICAL_LINE,
    COINCIDENT,
    LATTICE,
    OUTLIERS,
    FAR_AWAY,
    SINGLE,
    EMPTY,
    SET_KINDS
} SetKind;

static const char *const SET_KIND_NAMES[] = {
    "uniform", "boundary layer", "clustered", "collinear", "vertical line", "coincident",
    "lattice", "outliers",       "far away",  "single",    "empty"};

static inline Complex place_in_set(SetKind kind, int i, uint64_t *seed) {
    const double a = seeded_uniform(seed, -0.5, 0.5), b = seeded_uniform(seed, 0, 1);
    const int row = i / 40;
    switch (kind) {
    case BOUNDARY_LAYER:
        return complex_of(a, 0.01 * log(b));
    case CLUSTERED:
        return complex_of(0.2 * (i % 4) - 0.3, -0.1 - 0.25 * (i % 3)) +
               0.05 * pow(b, 4) * cexp(2 * PI * I * a);
    case COLLINEAR:
        return complex_of(a, -0.3);
    case VERTICAL_LINE:
        return complex_of(0.1, -b);
    case COINCIDENT:
    case SINGLE:
        return complex_of(0.123, -0.31);
    case LATTICE: // some rows lie above the wall
        return complex_of(0.025 * (i % 40) - 0.5, 0.1 - 0.025 * row);
    case OUTLIERS:
        return complex_of(a, -b) * (i % 300 == 7 ? pow(10, 2 + i / 300.) : 1);
    case FAR_AWAY:
        return complex_of(a + 3e5, -b - 2e4);
    default:
        return complex_of(a, -b);
    }
}

// Random signs are the hardest case: the velocity is all fine structure.
static inline void make_set(Points *points, SetKind kind, int count, bool random_signs) {
    uint64_t seed = 1000000 * (uint64_t)kind;
    points->count = 0;
    for (int i = 0; i < (kind == EMPTY ? 0 : kind == SINGLE ? 1 : count); i++) {
        const Complex x = place_in_set(kind, i, &seed);
        add_point(points, creal(x), cimag(x),
                  random_signs ? seeded_normal(&seed) : 1 + sin(2 * PI * creal(x)) / 2);
    }
}
