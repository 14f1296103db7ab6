#include "input/curl_check.h"

#include "base/numeric.h"

// Sums over the nodes of products of the vorticity ω, the curl c and the velocity gradient.
typedef struct {
    double omega_omega, omega_curl, curl_curl, gradient_squared;
    int64_t nodes;
} Moments;

// Gives ∂u/∂x along an axis by central differences. Returns false beside a zero vector, which may
// be a gap or a solid.
static bool differentiate(const GridField velocity[2], int axis, int64_t node, double slopes[2]) {
    const int64_t stride = axis == 0 ? 1 : velocity->count[0];
    const double *x = velocity->nodes[axis] + node / stride % velocity->count[axis];
    const double *u1 = velocity[0].values + node, *u2 = velocity[1].values + node;
    slopes[0] = (u1[stride] - u1[-stride]) / (x[1] - x[-1]);
    slopes[1] = (u2[stride] - u2[-stride]) / (x[1] - x[-1]);
    return (u1[stride] != 0 || u2[stride] != 0) && (u1[-stride] != 0 || u2[-stride] != 0);
}

static Moments moments_of(const GridField *vorticity, const GridField velocity[2]) {
    Moments sums = {0};
    for (int64_t j = 1; j + 1 < vorticity->count[1]; j++)
        for (int64_t i = 1; i + 1 < vorticity->count[0]; i++) {
            const int64_t node = j * vorticity->count[0] + i;
            double d1[2], d2[2];
            if (!differentiate(velocity, 0, node, d1) || !differentiate(velocity, 1, node, d2))
                continue;
            const double omega = vorticity->values[node], curl = d1[1] - d2[0];
            const double gradient = square(d1[0]) + square(d1[1]) + square(d2[0]) + square(d2[1]);
            if (!isfinite(omega + gradient)) continue;
            sums.omega_omega += omega * omega;
            sums.omega_curl += omega * curl;
            sums.curl_curl += curl * curl;
            sums.gradient_squared += gradient;
            sums.nodes++;
        }
    return sums;
}

void curl_check(GridField *vorticity, const GridField velocity[2], bool is_named,
                Warnings *warnings) {
    // The tolerances are wide, since differences of a coarse or noisy velocity are far from exact.
    static const double MIN_CORRELATION = 0.5, MAX_RATIO = 1.7, MIN_CURL_SHARE = 0.01;
    enum { MIN_NODES = 9 };
    if (vorticity->count[0] != velocity->count[0] || vorticity->count[1] != velocity->count[1])
        return;
    const Moments sums = moments_of(vorticity, velocity);
    // The curl of a nearly irrotational flow is mostly truncation error.
    if (sums.nodes < MIN_NODES || !(sums.curl_curl > MIN_CURL_SHARE * sums.gradient_squared))
        return;
    if (sums.omega_omega == 0) return; // as in the first frame of an impulsive start
    const double ratio = sqrt(sums.omega_omega / sums.curl_curl);
    const double correlation = sums.omega_curl / (ratio * sums.curl_curl);
    const bool is_opposite = correlation < -MIN_CORRELATION;
    if (is_opposite)
        warnings_add(warnings,
                     "its vorticity has the opposite sign to the curl of its velocity, as in "
                     "PIVlab's exports, %s; give it as -u0_file to start from the velocity",
                     is_named ? "but is taken as it is, since -omega0_dataset names it"
                              : "so its sign was changed");
    if (is_named) return;
    for (int64_t node = 0; is_opposite && node < grid_size(vorticity); node++)
        vorticity->values[node] = 0 - vorticity->values[node];
    if (fabs(correlation) <= MIN_CORRELATION || ratio > MAX_RATIO || ratio < 1 / MAX_RATIO)
        warnings_add(warnings,
                     "its vorticity is used, but is not the curl of its velocity: it is %.3g times "
                     "as large, with a correlation of %.2f; check its units, that it is no "
                     "magnitude and that the grid resolves it, or give the file as -u0_file",
                     ratio, fabs(correlation));
}
