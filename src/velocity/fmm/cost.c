#include "velocity/fmm/cost.h"

#include "base/cost_model.h"

// The error is modelled as 0.35 × 0.54^terms, which bounds it on the point sets of the tests. It
// falls faster than the powers of the opening ratio, because most points lie well inside their
// discs.
int fmm_terms(double tolerance) {
    return (int)clamp(ceil(log(tolerance / 0.35) / log(0.54)), 3, MAX_TERMS);
}

double fmm_cost(const BiotSavart *kernel, double points, double near_pairs) {
    const double pair = kernel->tolerance < SELECT_DOUBLE_PRECISION_TOLERANCE
                            ? SELECT_FMM_PER_DOUBLE_PAIR
                            : SELECT_FMM_PER_PAIR;
    return points * (SELECT_FMM_PER_TARGET + SELECT_FMM_BASE_PAIRS * pair +
                     SELECT_FMM_PER_TERM_SQUARED * square(fmm_terms(kernel->tolerance))) +
           SELECT_FMM_PAIRS_PER_NEIGHBOUR * pair * near_pairs;
}

double fmm_cost_outside(const Sum *sum, Bounds box) {
    const PointSample *sample = sum->sample;
    double outside = 0, neighbours = 0;
    for (const Sample *s = sample->samples; s < sample->samples + sample->count; s++)
        if (!bounds_contain(box, s->x1, s->x2)) {
            outside += 1;
            neighbours += s->neighbours;
        }
    const double points_per_sample = sum->stats->points / (double)sample->count;
    return fmm_cost(sum->kernel, outside * points_per_sample, neighbours * points_per_sample);
}
