// Multipole and local expansions, with one point or one expansion in each lane.
#include "velocity/simd/kernels.h"
#include "velocity/simd/lanes.h"

enum { AT_ONCE = 3 }; // terms of a local expansion, whose sums then do not wait on each other
_Static_assert(MAX_TERMS % AT_ONCE == 0, "the last group of terms must fit");

static Complex complex_sum_of_lanes(ComplexLanes z) {
    return complex_of(sum_of_lanes(z.real), sum_of_lanes(z.imaginary));
}

// a_k = Σ Γ ((y-c)/r)^k
static void p2m(const ExpansionOrder *order, const Chunk *points, const double *gamma,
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

// b_l = (1/d) (-r/d)^l Σ_k C(k+l, k) a_k (r_source/d)^k, for one source in each lane.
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
    for (int first = 0; first < order->terms; first += AT_ONCE) {
        ComplexLanes b[AT_ONCE] = {0};
        for (int k = 0; k < order->terms; k++)
            for (int l = 0; l < AT_ONCE; l++) {
                const Lanes binomial = all_lanes(order->binomial[k][first + l]);
                b[l].real = multiply_add(binomial, scaled[k].real, b[l].real);
                b[l].imaginary = multiply_add(binomial, scaled[k].imaginary, b[l].imaginary);
            }
        for (int l = 0; l < AT_ONCE; l++, power = complex_multiply(power, outward))
            sums[first + l] = complex_multiply_add(b[l], power, sums[first + l]);
    }
}

static void m2l(const ExpansionOrder *order, const FarSource *sources, int64_t count, double radius,
                Complex *local) {
    ComplexLanes sums[MAX_TERMS];
    memset(sums, 0, (size_t)((order->terms + AT_ONCE - 1) / AT_ONCE * AT_ONCE) * sizeof *sums);
    for (int64_t first = 0; first < count; first += LANES)
        m2l_lanes(order, sources + first, count - first, radius, sums);
    for (int l = 0; l < order->terms; l++)
        local[l] += complex_sum_of_lanes(sums[l]);
}

static void l2p(const ExpansionOrder *order, const Complex *local, Complex centre, double radius,
                Chunk *chunk) {
    for (int t = 0; t < chunk->count; t += LANES) {
        const ComplexLanes x = {load_relative(chunk->x1 + t, creal(centre), 1 / radius),
                                load_relative(chunk->x2 + t, cimag(centre), 1 / radius)};
        ComplexLanes field = {0};
        for (int k = order->terms - 1; k >= 0; k--)
            field = complex_multiply_add(
                field, x, (ComplexLanes){all_lanes(creal(local[k])), all_lanes(cimag(local[k]))});
        add_scaled(chunk->real + t, field.real, 1);
        add_scaled(chunk->imaginary + t, field.imaginary, 1);
    }
}

// F = (z/r) Σ a_k z^k, where z = r/(x-c).
static void m2p(const ExpansionOrder *order, const Complex *multipole, Complex centre,
                double radius, Chunk *chunk) {
    for (int t = 0; t < chunk->count; t += LANES) {
        const ComplexLanes x = {load_relative(chunk->x1 + t, creal(centre), 1 / radius),
                                load_relative(chunk->x2 + t, cimag(centre), 1 / radius)};
        const Lanes inverse_square = 1 / multiply_add(x.real, x.real, x.imaginary * x.imaginary);
        const ComplexLanes z = {x.real * inverse_square, -x.imaginary * inverse_square};
        ComplexLanes field = {0};
        for (int k = order->terms - 1; k >= 0; k--)
            field = complex_multiply_add(
                field, z,
                (ComplexLanes){all_lanes(creal(multipole[k])), all_lanes(cimag(multipole[k]))});
        field = complex_multiply(field, z);
        add_scaled(chunk->real + t, field.real, 1 / radius);
        add_scaled(chunk->imaginary + t, field.imaginary, 1 / radius);
    }
}

const ExpansionKernels FOR_VARIANT(expansions) = {p2m, m2l, l2p, m2p};
