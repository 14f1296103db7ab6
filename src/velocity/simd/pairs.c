// Source-target pairs: one target in each lane, and the sources broadcast in turn.
#include "velocity/simd/kernels.h"
#include "velocity/simd/lanes.h"

// Γ f(q)/q for q < 1.
ALWAYS_INLINE Lanes blob_weight(Lanes q, Lanes gamma) {
    Lanes weight = all_lanes((Real)BLOB_OVER_Q[0]);
    for (int k = 1; k < COUNT_OF(BLOB_OVER_Q); k++)
        weight = multiply_add(weight, q, all_lanes((Real)BLOB_OVER_Q[k]));
    return weight * gamma;
}

// Adds Γ f(q) d/q, which is the conjugate of F.
ALWAYS_INLINE void add_open_pair(const Real *source, ComplexLanes x, bool near, ComplexLanes *sum) {
    const Lanes d1 = x.real - source[0], d2 = x.imaginary - source[1], gamma = all_lanes(source[2]);
    const Lanes q = multiply_add(d1, d1, d2 * d2);
    const Lanes weight = near ? choose(q < 1, blob_weight(q, gamma), gamma / q) : gamma / q;
    sum->real = multiply_add(weight, d1, sum->real);
    sum->imaginary = multiply_add(weight, d2, sum->imaginary);
}

ALWAYS_INLINE void sum_open(const Tile *tile, double shift, double blob, bool near, Chunk *chunk) {
    const Real *const first = tile->data, *const end = first + (int64_t)tile->count * OPEN_STRIDE;
    const double per_blob = 1 / blob, scale = tile->strength * per_blob;
    for (int t = 0; t < chunk->count; t += LANES) {
        const ComplexLanes x = {load_relative(chunk->x1 + t, creal(tile->centre) + shift, per_blob),
                                load_relative(chunk->x2 + t, cimag(tile->centre), per_blob)};
        // Two running sums hide the latency of the additions.
        ComplexLanes even = {0}, odd = {0};
        for (const Real *source = first; source < end; source += OPEN_STRIDE + OPEN_STRIDE) {
            add_open_pair(source, x, near, &even);
            add_open_pair(source + OPEN_STRIDE, x, near, &odd);
        }
        add_scaled(chunk->real + t, even.real + odd.real, scale);
        add_scaled(chunk->imaginary + t, even.imaginary + odd.imaginary, -scale);
    }
}

static void open_pairs(const Tile *tile, double shift, double blob, bool near, Chunk *chunk) {
    if (near)
        sum_open(tile, shift, blob, true, chunk);
    else
        sum_open(tile, shift, blob, false, chunk);
}

// With a period, F = (iπ/P) (ΣΓ + 2 Σ Γζ/(ξ-ζ)), where ζ belongs to the source and ξ to the target.
// Pairs within δ leave both sums, and add the blob and the cotangent's series instead.
typedef struct {
    ComplexLanes cauchy, blobs;
    Lanes circulation_within;
} PeriodicSums;

ALWAYS_INLINE Mask add_blob_pair(const Real *source, ComplexLanes x, const Periodic *periodic,
                                 PeriodicSums *sums) {
    const ComplexLanes d = {x.real - source[0], x.imaginary - source[1]};
    const Lanes q = multiply_add(d.real, d.real, d.imaginary * d.imaginary);
    const Lanes gamma = all_lanes(source[2]), weight = blob_weight(q, gamma);
    const ComplexLanes d_squared = complex_multiply(d, d);
    ComplexLanes series = {0};
    for (int n = periodic->terms - 1; n >= 0; n--)
        series = complex_multiply_add(series, d_squared,
                                      (ComplexLanes){.real = gamma * (Real)periodic->series[n]});
    const ComplexLanes field =
        complex_multiply_add(series, d, (ComplexLanes){weight * d.real, -weight * d.imaginary});
    const Mask within = q < 1;
    sums->blobs.real += only_where(within, field.real);
    sums->blobs.imaginary += only_where(within, field.imaginary);
    sums->circulation_within += only_where(within, gamma);
    return within;
}

ALWAYS_INLINE void sum_periodic(const Tile *tile, const Periodic *periodic, Complex rebase,
                                bool near, Chunk *chunk) {
    const Real *const first = tile->data;
    const Real *const end = first + (int64_t)tile->count * PERIODIC_STRIDE;
    const double per_blob = 1 / periodic->blob, wavenumber = 2 * PI / periodic->period;
    for (int t = 0; t < chunk->count; t += LANES) {
        double along[LANES], rebased1[LANES], rebased2[LANES];
        for (int l = 0; l < LANES; l++) {
            along[l] = wrap(chunk->x1[t + l] - creal(tile->centre), periodic->period);
            rebased1[l] = chunk->zeta1[t + l] * creal(rebase) - chunk->zeta2[t + l] * cimag(rebase);
            rebased2[l] = chunk->zeta1[t + l] * cimag(rebase) + chunk->zeta2[t + l] * creal(rebase);
        }
        const ComplexLanes x = {load_relative(along, 0, per_blob),
                                load_relative(chunk->x2 + t, cimag(tile->centre), per_blob)};
        // ξ-1 keeps its digits near the tile.
        const ComplexLanes xi = {load_relative(rebased1, 1, 1), load_relative(rebased2, 0, 1)};
        PeriodicSums sums = {0};
        for (const Real *source = first; source < end; source += PERIODIC_STRIDE) {
            const Lanes e1 = xi.real - source[3], e2 = xi.imaginary - source[4];
            Lanes inverse = 1 / multiply_add(e1, e1, e2 * e2);
            if (near) inverse = only_where(~add_blob_pair(source, x, periodic, &sums), inverse);
            const ComplexLanes term =
                complex_multiply((ComplexLanes){all_lanes(source[5]), all_lanes(source[6])},
                                 (ComplexLanes){e1, -e2});
            sums.cauchy.real = multiply_add(term.real, inverse, sums.cauchy.real);
            sums.cauchy.imaginary = multiply_add(term.imaginary, inverse, sums.cauchy.imaginary);
        }
        const Lanes half_outside =
            ((Real)(tile->circulation / tile->strength) - sums.circulation_within) / 2;
        add_scaled(chunk->real + t, sums.cauchy.imaginary, -wavenumber * tile->strength);
        add_scaled(chunk->imaginary + t, sums.cauchy.real + half_outside,
                   wavenumber * tile->strength);
        if (!near) continue;
        add_scaled(chunk->real + t, sums.blobs.real, tile->strength * per_blob);
        add_scaled(chunk->imaginary + t, sums.blobs.imaginary, tile->strength * per_blob);
    }
}

static void periodic_pairs(const Tile *tile, const Periodic *periodic, Complex rebase, bool near,
                           Chunk *chunk) {
    if (near)
        sum_periodic(tile, periodic, rebase, true, chunk);
    else
        sum_periodic(tile, periodic, rebase, false, chunk);
}

const PairKernels FOR_VARIANT(pairs) = {open_pairs, periodic_pairs};
