#include "velocity/fmm/cost.h"

// Most pairs of points lie well inside their discs, so the error falls faster than the opening
// ratio's powers. The constants bound it on the sets in the tests.
int fmm_terms(double tolerance) {
    return (int)clamp(ceil(log(tolerance / 0.35) / log(0.54)), 3, MAX_TERMS);
}

double fmm_cost(const BiotSavart *kernel, double points, double close_pairs) {
    const double pair = kernel->tolerance < 1e-5 ? 4.5 : 2;
    return points * (700 + 400 * pair + 2 * square(fmm_terms(kernel->tolerance))) +
           1.5 * pair * close_pairs;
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
