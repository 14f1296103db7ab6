#include "flow/zero_vectors.h"

// A zero vector is isolated if nonzero ones lie within this many nodes along both axes.
enum { MAX_REACH = 4 };

static Complex vector_at(const GridField velocity[2], int64_t node) {
    return complex_of(velocity[0].values[node], velocity[1].values[node]);
}

// Gives the nearest nonzero vector on one side of a node, or 0 if the grid ends first. Returns
// false if neither is within reach.
static bool find_neighbour(const GridField velocity[2], int64_t node, int axis, int64_t step,
                           Complex *found) {
    const int64_t stride = axis == 0 ? 1 : velocity->count[0],
                  at = node / stride % velocity->count[axis];
    *found = 0;
    for (int64_t offset = step; offset * step <= MAX_REACH; offset += step) {
        if (at + offset < 0 || at + offset >= velocity->count[axis]) return true;
        const Complex vector = vector_at(velocity, node + offset * stride);
        if (!(modulus_squared(vector) > 0)) continue;
        *found = vector;
        return true;
    }
    return false;
}

typedef enum { ZERO_NONE, ZERO_ISOLATED, ZERO_IN_STREAM } ZeroKind;

// The flow runs through a node if the vectors on its two sides point the same way, and are faster
// than `min_speed`.
static ZeroKind classify(const GridField velocity[2], int64_t node, const Domain *domain,
                         double min_speed) {
    if (vector_at(velocity, node) != 0) return ZERO_NONE;
    const int64_t i = node % velocity->count[0], j = node / velocity->count[0];
    const double *x1 = velocity->nodes[0], *x2 = velocity->nodes[1];
    ZeroKind kind = ZERO_ISOLATED;
    for (int axis = 0; axis < 2; axis++) {
        Complex before, after;
        if (!find_neighbour(velocity, node, axis, -1, &before) ||
            !find_neighbour(velocity, node, axis, 1, &after) || (before == 0 && after == 0))
            return ZERO_NONE;
        if (min(cabs(before), cabs(after)) > min_speed &&
            dot(before, after) > 0.7 * cabs(before) * cabs(after))
            kind = ZERO_IN_STREAM;
    }
    // On or in a solid, the velocity may truly be zero.
    const double spacing =
        min(x1[max(i, 1)] - x1[max(i, 1) - 1], x2[max(j, 1)] - x2[max(j, 1) - 1]);
    return domain_distance(domain, x1[i], x2[j]) > spacing / 2 ? kind : ZERO_NONE;
}

Status zero_vectors_to_gaps(GridField velocity[2], const Domain *domain, Warnings *warnings,
                            Error *error) {
    // Slower vectors than this share of the fastest may have been rounded to zero.
    static const double MIN_SPEED_SHARE = 0.02;
    const int64_t size = grid_size(velocity);
    double max_squared = 0;
    for (int64_t node = 0; node < size; node++)
        max_squared = fmax(max_squared, modulus_squared(vector_at(velocity, node)));
    bool *is_isolated = allocate(error, size, sizeof *is_isolated);
    if (!is_isolated) return error->status;
    int64_t count = 0, example = -1;
    for (int64_t node = 0; node < size; node++) {
        const ZeroKind kind = classify(velocity, node, domain, MIN_SPEED_SHARE * sqrt(max_squared));
        count += is_isolated[node] = kind != ZERO_NONE;
        if (kind == ZERO_IN_STREAM && example < 0) example = node;
    }
    for (int64_t node = 0; example >= 0 && node < size; node++)
        if (is_isolated[node]) velocity[0].values[node] = velocity[1].values[node] = NAN;
    free(is_isolated);
    if (example >= 0)
        warnings_add(warnings,
                     "%lld of its vectors are isolated zeros in moving fluid, as at (%g, %g), and "
                     "are taken as missing; write them as NaN to confirm that, or give -body if "
                     "they are a solid",
                     (long long)count, velocity->nodes[0][example % velocity->count[0]],
                     0 + domain_side(domain) * velocity->nodes[1][example / velocity->count[0]]);
    return OK;
}
