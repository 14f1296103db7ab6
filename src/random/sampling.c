#include "random/sampling.h"

#include "base/checksum.h"
#include "random/random.h"

const char *const SAMPLING_NAMES[] = {"default", "sobol", "independent", NULL};

// The digits that a coordinate has, as a binary fraction at the top of a word.
enum { DIGITS = 52 };

// For each dimension but the first, a primitive polynomial over GF(2) and the initial direction
// numbers of Joe and Kuo (2008).
static const struct {
    unsigned polynomial;
    uint8_t initial[7];
} GENERATORS[SOBOL_DIMENSIONS - 1] = {{3, {1}},
                                      {7, {1, 3}},
                                      {11, {1, 3, 1}},
                                      {13, {1, 1, 1}},
                                      {19, {1, 1, 3, 3}},
                                      {25, {1, 3, 5, 13}},
                                      {37, {1, 1, 5, 5, 17}},
                                      {41, {1, 1, 5, 5, 5}},
                                      {47, {1, 1, 7, 11, 19}},
                                      {55, {1, 1, 5, 1, 1}},
                                      {59, {1, 1, 1, 3, 11}},
                                      {61, {1, 3, 5, 5, 31}},
                                      {67, {1, 3, 3, 9, 7, 49}},
                                      {91, {1, 1, 1, 15, 21, 21}},
                                      {97, {1, 3, 1, 13, 27, 49}},
                                      {103, {1, 1, 1, 15, 7, 5}},
                                      {109, {1, 3, 1, 15, 13, 25}},
                                      {115, {1, 1, 5, 5, 19, 61}},
                                      {131, {1, 3, 7, 11, 23, 15, 103}},
                                      {137, {1, 3, 7, 13, 13, 15, 69}},
                                      {143, {1, 1, 3, 13, 7, 35, 63}},
                                      {145, {1, 3, 5, 9, 1, 25, 53}},
                                      {157, {1, 3, 1, 13, 9, 35, 107}},
                                      {167, {1, 3, 1, 5, 27, 61, 31}},
                                      {171, {1, 1, 5, 11, 19, 41, 61}},
                                      {185, {1, 3, 5, 3, 3, 13, 69}},
                                      {191, {1, 1, 7, 13, 1, 19, 1}},
                                      {193, {1, 3, 7, 5, 13, 19, 59}},
                                      {203, {1, 1, 3, 9, 25, 29, 41}},
                                      {211, {1, 3, 5, 13, 23, 1, 55}},
                                      {213, {1, 3, 7, 3, 13, 59, 17}}};

// Sobol's recurrence gives the direction numbers, and the bits of the index select among them.
static uint64_t sobol_coordinate(uint64_t index, int dimension) {
    const unsigned polynomial = dimension > 0 ? GENERATORS[dimension - 1].polynomial : 1;
    const int degree = ilogb(polynomial);
    uint64_t directions[64], coordinate = 0;
    for (int i = 0; index > 0; i++, index >>= 1) {
        uint64_t *v = &directions[i];
        if (dimension == 0 || i < degree)
            *v = (uint64_t)(dimension > 0 ? GENERATORS[dimension - 1].initial[i] : 1) << (63 - i);
        else
            *v = v[-degree] >> degree;
        for (int k = 1; i >= degree && k <= degree; k++)
            if (polynomial >> (degree - k) & 1) *v ^= v[-k];
        if (index & 1) coordinate ^= *v;
    }
    return coordinate;
}

// Owen's nested scrambling flips each digit at random, depending on the digits before it.
static uint64_t scramble(uint64_t coordinate, uint64_t key) {
    uint64_t flips = 0, node = 1;
    for (int bit = 63; bit > 63 - DIGITS; bit--) {
        flips |= checksum_mix(key ^ checksum_mix(node)) >> 63 << bit;
        node = 2 * node + (coordinate >> bit & 1);
    }
    return coordinate ^ flips;
}

static uint64_t random_word(uint64_t seed, int64_t stream, Purpose purpose, int dimension) {
    return random_draw((RandomKey){seed, (uint64_t)stream, 0, purpose}, (uint64_t)dimension)
        .bits[0];
}

double sampling_uniform(Sampling sampling, uint64_t seed, int64_t replica, int dimension) {
    if (sampling == SAMPLING_INDEPENDENT || dimension >= SOBOL_DIMENSIONS)
        return uniform_of(random_word(seed, replica, DRAW_INPUT, dimension));
    return uniform_of(scramble(sobol_coordinate((uint64_t)replica / SOBOL_BATCHES, dimension),
                               random_word(seed, sobol_batch(replica), DRAW_SCRAMBLE, dimension)));
}

double sampling_midpoint(int64_t point, int64_t count, int dimension) {
    const double u =
        uniform_of(scramble(sobol_coordinate((uint64_t)point, dimension % SOBOL_DIMENSIONS),
                            random_word(0, SOBOL_BATCHES, DRAW_SCRAMBLE, dimension)));
    return (floor(u * (double)count) + 0.5) / (double)count;
}

// Newton's method on log Φ(x) = log u in the lower half. That is concave, so the iterates rise to
// the root from any start below it.
double normal_quantile(double u) {
    if (u >= 0.5) return u > 0.5 ? -normal_quantile(1 - u) : 0;
    double x = -sqrt(-2 * log(u));
    for (int i = 0; i < 8; i++) {
        const double below = erfc(-x / sqrt(2)) / 2, density = exp(-x * x / 2) / sqrt(2 * PI);
        x -= log(below / u) * below / density;
    }
    return x;
}
