#include "flow/curl.h"

#include <float.h>

#include "base/numeric.h"

// Fourth-order differences: the derivative is Σ weight·f(x + offset·h) / (12h).
typedef struct {
    int count;
    double offsets[5], weights[5];
} Stencil;

static const Stencil CENTRED = {4, {-2, 2, -1, 1}, {1, -1, -8, 8}};
static const Stencil FROM_BELOW = {5, {-4, -3, -2, -1, 0}, {3, -16, 36, -48, 25}};

// With h = length / 2^15, rounding costs 1e-11 of a field as large as the region, and truncation
// 1e-7 of one that is 1000 times smaller. A power of two keeps x + h exact far from the origin.
static double step_for(double length) {
    return ldexp(1, ilogb(length) - 15);
}

typedef struct {
    double sum, magnitude;
} Difference;

static Difference difference(const Field *f, const Stencil *stencil, const double point[3],
                             double h1, double h2) {
    Difference result = {0, 0};
    for (int i = 0; i < stencil->count; i++) {
        const double offset = stencil->offsets[i];
        const double term = stencil->weights[i] *
                            field_at(f, point[0] + offset * h1, point[1] + offset * h2, point[2]);
        result.sum += term;
        result.magnitude += fabs(term);
    }
    return result;
}

static bool varies_along(const Field *f, int axis) {
    return f->at && !f->constant_along[axis];
}

static double curl_at(double x1, double x2, double t, void *context) {
    const Curl *curl = context;
    const double h = step_for(curl->length), point[3] = {x1, x2, t};
    Difference along = {0, 0}, across = {0, 0};
    if (varies_along(&curl->f2, 0)) along = difference(&curl->f2, &CENTRED, point, h, 0);
    if (varies_along(&curl->f1, 1))
        across = difference(&curl->f1,
                            domain_distance(curl->domain, x1, x2) > 2 * h ? &CENTRED : &FROM_BELOW,
                            point, 0, h);
    // Rounding alone must not pass for vorticity, or particles would be spent on it.
    const double sum = along.sum - across.sum;
    return fabs(sum) < 4 * DBL_EPSILON * (along.magnitude + across.magnitude) ? 0 : sum / (12 * h);
}

Field curl_field(Curl *curl, const char *name) {
    const bool vanishes = !varies_along(&curl->f1, 1) && !varies_along(&curl->f2, 0);
    return (Field){.at = vanishes ? NULL : curl_at,
                   .context = curl,
                   .steady = curl->f1.steady && curl->f2.steady,
                   .name = name};
}
