// The SIMD kernels for multipole and local expansions: P2M, M2L, L2P and M2P. Each lane holds one
// point, or in M2L one source expansion.
#include "velocity/simd/kernels.h"
#include "velocity/simd/lanes.h"

// M2L accumulates this many terms of a local expansion together, to hide the latency of their sums.
enum { UNROLL = 3 };
_Static_assert(MAX_TERMS % UNROLL == 0, "the last group of terms must fit");

static Complex complex_sum_of_lanes(ComplexLanes z) {
    return complex_of(sum_of_lanes(z.real), sum_of_lanes(z.imaginary));
}

// P2M: a_k = Σ Γ ((y-c)/r)^k.
static void p2m(const ExpansionOrder *order, const PointBlock *points, const double *gamma,
                Complex centre, double radius, Complex *multipole) {
    ComplexLanes sums[MAX_TERMS];
    memset(sums, 0, (size_t)order->terms * sizeof *sums);
    for (int first = 0; first < points->count; first += LANES) {
        const ComplexLanes y = {load_relative(points->x1 + first, creal(centre), 1 / radius),
                                load_relative(points->x2 + first, cimag(centre), 1 / radius)};
        ComplexLanes power = {.real = load_lanes(gamma + first)};
        for (int k = 0; k < order->terms; k++, power = complex_multiply(power, y)) {
            sums[k].real += power.real;
            sums[k].imaginary += power.imaginary;
        }
    }
    for (int k = 0; k < order->terms; k++)
        multipole[k] = complex_sum_of_lanes(sums[k]);
}

// M2L: b_l = (1/d) (-r/d)^l Σ_k C(k+l, k) a_k (r_source/d)^k, with one source in each lane.
ALWAYS_INLINE void m2l_lanes(const ExpansionOrder *order, const FarSource *sources, int64_t count,
                             double radius, ComplexLanes *sums) {
    const Complex *multipoles[LANES];
    double real[LANES], imaginary[LANES], radii[LANES], used[LANES];
    for (int l = 0; l < LANES; l++) {
        const FarSource *source = &sources[l < count ? l : 0];
        multipoles[l] = source->multipole;
        real[l] = creal(source->offset);
        imaginary[l] = cimag(source->offset);
        radii[l] = source->radius;
        used[l] = l < count;
    }
    const ComplexLanes d = {load_lanes(real), load_lanes(imaginary)};
    const Lanes source_radius = load_lanes(radii);
    const Lanes inverse_square = 1 / multiply_add(d.real, d.real, d.imaginary * d.imaginary);
    const ComplexLanes inverse = {d.real * inverse_square, -d.imaginary * inverse_square};
    const ComplexLanes inward = {inverse.real * source_radius, inverse.imaginary * source_radius};
    const ComplexLanes outward = {inverse.real * -radius, inverse.imaginary * -radius};

    ComplexLanes power = {.real = load_lanes(used)}, scaled[MAX_TERMS];
    for (int k = 0; k < order->terms; k++, power = complex_multiply(power, inward)) {
        for (int l = 0; l < LANES; l++) {
            real[l] = creal(multipoles[l][k]);
            imaginary[l] = cimag(multipoles[l][k]);
        }
        scaled[k] =
            complex_multiply((ComplexLanes){load_lanes(real), load_lanes(imaginary)}, power);
    }
    power = inverse;
    for (int first = 0; first < order->terms; first += UNROLL) {
        ComplexLanes b[UNROLL] = {0};
        for (int k = 0; k < order->terms; k++)
            for (int l = 0; l < UNROLL; l++) {
                const Lanes binomial = broadcast(order->binomial[k][first + l]);
                b[l].real = multiply_add(binomial, scaled[k].real, b[l].real);
                b[l].imaginary = multiply_add(binomial, scaled[k].imaginary, b[l].imaginary);
            }
        for (int l = 0; l < UNROLL; l++, power = complex_multiply(power, outward))
            sums[first + l] = complex_multiply_add(b[l], power, sums[first + l]);
    }
}

static void m2l(const ExpansionOrder *order, const FarSource *sources, int64_t count, double radius,
                Complex *local) {
    ComplexLanes sums[MAX_TERMS];
    memset(sums, 0, (size_t)((order->terms + UNROLL - 1) / UNROLL * UNROLL) * sizeof *sums);
    for (int64_t first = 0; first < count; first += LANES)
        m2l_lanes(order, sources + first, count - first, radius, sums);
    for (int l = 0; l < order->terms; l++)
        local[l] += complex_sum_of_lanes(sums[l]);
}

// L2P: F = Σ b_k ((x-c)/r)^k, by Horner's rule.
static void l2p(const ExpansionOrder *order, const Complex *local, Complex centre, double radius,
                PointBlock *block) {
    for (int t = 0; t < block->count; t += LANES) {
        const ComplexLanes x = {load_relative(block->x1 + t, creal(centre), 1 / radius),
                                load_relative(block->x2 + t, cimag(centre), 1 / radius)};
        ComplexLanes field = {0};
        for (int k = order->terms - 1; k >= 0; k--)
            field = complex_multiply_add(
                field, x, (ComplexLanes){broadcast(creal(local[k])), broadcast(cimag(local[k]))});
        add_scaled(block->real + t, field.real, 1);
        add_scaled(block->imaginary + t, field.imaginary, 1);
    }
}

// M2P: F = (z/r) Σ a_k z^k, where z = r/(x-c).
static void m2p(const ExpansionOrder *order, const Complex *multipole, Complex centre,
                double radius, PointBlock *block) {
    for (int t = 0; t < block->count; t += LANES) {
        const ComplexLanes x = {load_relative(block->x1 + t, creal(centre), 1 / radius),
                                load_relative(block->x2 + t, cimag(centre), 1 / radius)};
        const Lanes inverse_square = 1 / multiply_add(x.real, x.real, x.imaginary * x.imaginary);
        const ComplexLanes z = {x.real * inverse_square, -x.imaginary * inverse_square};
        ComplexLanes field = {0};
        for (int k = order->terms - 1; k >= 0; k--)
            field = complex_multiply_add(
                field, z,
                (ComplexLanes){broadcast(creal(multipole[k])), broadcast(cimag(multipole[k]))});
        field = complex_multiply(field, z);
        add_scaled(block->real + t, field.real, 1 / radius);
        add_scaled(block->imaginary + t, field.imaginary, 1 / radius);
    }
}

const ExpansionKernels FOR_VARIANT(expansions) = {p2m, m2l, l2p, m2p};
