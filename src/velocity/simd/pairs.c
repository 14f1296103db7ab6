// The particle-particle (P2P) kernels, in free space and with a period. Each SIMD lane holds one
// target, and the sources are broadcast in turn.
#include "velocity/simd/kernels.h"
#include "velocity/simd/lanes.h"

// The loop over sources is unrolled as far as the registers allow.
enum { UNROLL = VECTOR_BYTES == 64 ? 4 : 2 };

// Returns Γ f(q)/q for q < 1.
ALWAYS_INLINE Lanes blob_weight(Lanes q, Lanes gamma) {
    Lanes weight = broadcast((Real)BLOB_OVER_Q[0]);
    for (int k = 1; k < COUNT_OF(BLOB_OVER_Q); k++)
        weight = multiply_add(weight, q, broadcast((Real)BLOB_OVER_Q[k]));
    return weight * gamma;
}

// Whether any target may lie within δ of the tile. If none does, the cutoff function can be skipped
// without changing a bit.
ALWAYS_INLINE bool is_near(const Tile *tile, ComplexLanes x) {
    const Lanes over1 = blend(x.real < 0, -x.real, x.real) - (Real)tile->half_size[0];
    const Lanes over2 =
        blend(x.imaginary < 0, -x.imaginary, x.imaginary) - (Real)tile->half_size[1];
    const Lanes gap1 = masked(over1 > 0, over1), gap2 = masked(over2 > 0, over2);
    return any_lane(gap1 * gap1 + gap2 * gap2 < (Real)1.02);
}

// Adds `count` sources, each to its own accumulator to hide the latency of the additions. An
// accumulator holds Σ Γ d f(q)/q, which is the conjugate of F.
ALWAYS_INLINE void add_sources(const Real *sources, int count, ComplexLanes x, bool near,
                               ComplexLanes *sums) {
    ComplexLanes d[UNROLL];
    Lanes q[UNROLL], within[UNROLL];
    for (int s = 0; s < count; s++) {
        d[s] = (ComplexLanes){x.real - sources[s * OPEN_STRIDE],
                              x.imaginary - sources[s * OPEN_STRIDE + 1]};
        q[s] = multiply_add(d[s].real, d[s].real, d[s].imaginary * d[s].imaginary);
        within[s] = broadcast((Real)BLOB_OVER_Q[0]);
    }
    for (int k = 1; near && k < COUNT_OF(BLOB_OVER_Q); k++)
        for (int s = 0; s < count; s++)
            within[s] = multiply_add(within[s], q[s], broadcast((Real)BLOB_OVER_Q[k]));
    for (int s = 0; s < count; s++) {
        const Lanes gamma = broadcast(sources[s * OPEN_STRIDE + 2]), beyond = gamma / q[s];
        const Lanes weight =
            near ? blend_if_less(q[s], broadcast(1), within[s] * gamma, beyond) : beyond;
        sums[s].real = multiply_add(weight, d[s].real, sums[s].real);
        sums[s].imaginary = multiply_add(weight, d[s].imaginary, sums[s].imaginary);
    }
}

ALWAYS_INLINE ComplexLanes sum_open(const Tile *tile, ComplexLanes x, bool near) {
    const Real *sources = tile->data;
    ComplexLanes sums[UNROLL] = {0};
    for (int left = tile->count; left >= UNROLL;
         left -= UNROLL, sources += (int64_t)UNROLL * OPEN_STRIDE)
        add_sources(sources, UNROLL, x, near, sums);
    for (int left = tile->count % UNROLL; left > 0; left -= 2, sources += (int64_t)2 * OPEN_STRIDE)
        add_sources(sources, 2, x, near, sums);
    for (int s = 1; s < UNROLL; s++)
        sums[0].real += sums[s].real, sums[0].imaginary += sums[s].imaginary;
    return sums[0];
}

static void open_pairs(const Tile *tile, double shift, double blob, PointBlock *block) {
    const double inverse_blob = 1 / blob, scale = tile->strength * inverse_blob;
    for (int t = 0; t < block->count; t += LANES) {
        const ComplexLanes x = {
            load_relative(block->x1 + t, creal(tile->centre) + shift, inverse_blob),
            load_relative(block->x2 + t, cimag(tile->centre), inverse_blob)};
        const ComplexLanes sum =
            is_near(tile, x) ? sum_open(tile, x, true) : sum_open(tile, x, false);
        add_scaled(block->real + t, sum.real, scale);
        add_scaled(block->imaginary + t, sum.imaginary, -scale);
    }
}

// With a period, F = (iπ/P) (ΣΓ + 2 Σ Γζ/(ξ-ζ)), where ζ = exp(2πi y/P) belongs to the source and
// ξ = exp(2πi x/P) to the target. A pair within δ is left out of both sums, and contributes the
// blob's field and the cotangent's series instead.
typedef struct {
    ComplexLanes cauchy, blobs;
    Lanes circulation_within;
} PeriodicSums;

ALWAYS_INLINE Mask add_blob_pair(const Real *source, ComplexLanes x, const PeriodicKernel *periodic,
                                 PeriodicSums *sums) {
    const ComplexLanes d = {x.real - source[0], x.imaginary - source[1]};
    const Lanes q = multiply_add(d.real, d.real, d.imaginary * d.imaginary);
    const Lanes gamma = broadcast(source[2]), weight = blob_weight(q, gamma);
    const ComplexLanes d_squared = complex_multiply(d, d);
    ComplexLanes series = {0};
    for (int n = periodic->terms - 1; n >= 0; n--)
        series = complex_multiply_add(series, d_squared,
                                      (ComplexLanes){.real = gamma * (Real)periodic->series[n]});
    const ComplexLanes field =
        complex_multiply_add(series, d, (ComplexLanes){weight * d.real, -weight * d.imaginary});
    const Mask within = q < 1;
    sums->blobs.real += masked(within, field.real);
    sums->blobs.imaginary += masked(within, field.imaginary);
    sums->circulation_within += masked(within, gamma);
    return within;
}

ALWAYS_INLINE PeriodicSums sum_periodic(const Tile *tile, const PeriodicKernel *periodic,
                                        ComplexLanes x, ComplexLanes xi, bool near) {
    const Real *const first = tile->data, *const end =
                                              first + (int64_t)tile->count * PERIODIC_STRIDE;
    PeriodicSums sums = {0};
    for (const Real *source = first; source < end; source += PERIODIC_STRIDE) {
        const Lanes e1 = xi.real - source[3], e2 = xi.imaginary - source[4];
        Lanes inverse = 1 / multiply_add(e1, e1, e2 * e2);
        if (near) inverse = masked(~add_blob_pair(source, x, periodic, &sums), inverse);
        const ComplexLanes term = complex_multiply(
            (ComplexLanes){broadcast(source[5]), broadcast(source[6])}, (ComplexLanes){e1, -e2});
        sums.cauchy.real = multiply_add(term.real, inverse, sums.cauchy.real);
        sums.cauchy.imaginary = multiply_add(term.imaginary, inverse, sums.cauchy.imaginary);
    }
    return sums;
}

static void periodic_pairs(const Tile *tile, const PeriodicKernel *periodic, Complex rebase,
                           PointBlock *block) {
    const double inverse_blob = 1 / periodic->blob, wavenumber = 2 * PI / periodic->period;
    for (int t = 0; t < block->count; t += LANES) {
        double along[LANES], rebased1[LANES], rebased2[LANES];
        for (int l = 0; l < LANES; l++) {
            along[l] = wrap(block->x1[t + l] - creal(tile->centre), periodic->period);
            rebased1[l] = block->zeta1[t + l] * creal(rebase) - block->zeta2[t + l] * cimag(rebase);
            rebased2[l] = block->zeta1[t + l] * cimag(rebase) + block->zeta2[t + l] * creal(rebase);
        }
        const ComplexLanes x = {load_relative(along, 0, inverse_blob),
                                load_relative(block->x2 + t, cimag(tile->centre), inverse_blob)};
        // Working with ξ-1 and ζ-1 avoids cancellation near the tile.
        const ComplexLanes xi = {load_relative(rebased1, 1, 1), load_relative(rebased2, 0, 1)};
        const PeriodicSums sums = is_near(tile, x) ? sum_periodic(tile, periodic, x, xi, true)
                                                   : sum_periodic(tile, periodic, x, xi, false);
        const Lanes half_outside =
            ((Real)(tile->circulation / tile->strength) - sums.circulation_within) / 2;
        add_scaled(block->real + t, sums.cauchy.imaginary, -wavenumber * tile->strength);
        add_scaled(block->imaginary + t, sums.cauchy.real + half_outside,
                   wavenumber * tile->strength);
        add_scaled(block->real + t, sums.blobs.real, tile->strength * inverse_blob);
        add_scaled(block->imaginary + t, sums.blobs.imaginary, tile->strength * inverse_blob);
    }
}

const PairKernels FOR_VARIANT(pairs) = {open_pairs, periodic_pairs};
