#include "velocity/fmm/cost.h"

#include "base/cost_model.h"

// Most pairs of points lie well inside their discs, so the error falls faster than the opening
// ratio's powers. The constants bound it on the sets in the tests.
int fmm_terms(double tolerance) {
    return (int)clamp(ceil(log(tolerance / 0.35) / log(0.54)), 3, MAX_TERMS);
}

double fmm_cost(const BiotSavart *kernel, double points, double close_pairs) {
    const double pair = kernel->tolerance < SELECT_DOUBLE_PRECISION_TOLERANCE
                            ? SELECT_FMM_PER_DOUBLE_PAIR
                            : SELECT_FMM_PER_PAIR;
    return points * (SELECT_FMM_PER_TARGET + SELECT_FMM_BASE_PAIRS * pair +
                     SELECT_FMM_PER_TERM_SQUARED * square(fmm_terms(kernel->tolerance))) +
           SELECT_FMM_PAIRS_PER_NEIGHBOUR * pair * close_pairs;
}

double fmm_cost_outside(const Sum *sum, Bounds core) {
    const PointSample *sample = sum->sample;
    double outside = 0, neighbours = 0;
    for (const Sample *s = sample->samples; s < sample->samples + sample->count; s++)
        if (!bounds_contain(core, s->x1, s->x2)) {
            outside += 1;
            neighbours += s->neighbours;
        }
    const double each = sum->stats->points / (double)sample->count;
    return fmm_cost(sum->kernel, outside * each, neighbours * each);
}
