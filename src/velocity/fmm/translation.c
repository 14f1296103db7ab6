#include "velocity/fmm/translation.h"

void expansion_order_init(ExpansionOrder *order, int terms) {
    order->terms = terms;
    for (int k = 0; k < terms; k++)
        for (int l = 0; l < terms; l++)
            order->binomial[k][l] =
                k && l ? order->binomial[k - 1][l] + order->binomial[k][l - 1] : 1;
}

void m2m(const ExpansionOrder *order, const Complex *multipole, Disc from, Disc to, Complex *sum) {
    const Complex shift = (from.centre - to.centre) / to.radius;
    const double ratio = from.radius / to.radius;
    Complex shifted[MAX_TERMS];
    double power = 1;
    for (int k = 0; k < order->terms; k++) {
        shifted[k] = multipole[k] * power;
        power *= ratio;
    }
    // Pascal's triangle builds Σ_j C(k, j) a_j shift^(k-j) in place.
    for (int row = 1; row < order->terms; row++)
        for (int k = order->terms - 1; k >= row; k--)
            shifted[k] += times(shift, shifted[k - 1]);
    for (int k = 0; k < order->terms; k++)
        sum[k] += shifted[k];
}

void l2l(const ExpansionOrder *order, const Complex *local, Disc from, Disc to, Complex *result) {
    const Complex shift = (to.centre - from.centre) / from.radius;
    const double ratio = to.radius / from.radius;
    for (int k = 0; k < order->terms; k++)
        result[k] = local[k];
    // This is Horner's rule, arranged so that the iterations of the inner loop are independent.
    for (int row = order->terms - 2; row >= 0; row--)
        for (int k = row; k < order->terms - 1; k++)
            result[k] += times(shift, result[k + 1]);
    double power = 1;
    for (int k = 0; k < order->terms; k++) {
        result[k] *= power;
        power *= ratio;
    }
}

// Computes the lattice sums sums[n] = Σ (unit / (d - m))^n over integers |m| ≥ 2, for
// 1 ≤ n < count. Lengths are in periods. The nearer terms are summed one by one, and the tail by
// the Euler-Maclaurin formula.
static void lattice_sums(Complex d, double unit, int count, Complex *sums) {
    enum { FIRST_OF_TAIL = 24 };
    for (int n = 1; n < count; n++)
        sums[n] = 0;
    for (int side = -1; side <= 1; side += 2)
        for (int m = 2; m <= FIRST_OF_TAIL; m++) {
            const Complex x = m + side * d, inverse = reciprocal(x), step = side * unit * inverse;
            const Complex inverse_square = times(inverse, inverse);
            Complex power = step;
            for (int n = 1; n < count; n++, power = times(power, step)) {
                if (m < FIRST_OF_TAIL) {
                    sums[n] += power;
                    continue;
                }
                const Complex third = 1 - (n + 3) * (n + 4) / 42. * inverse_square;
                const Complex first = 1 - (n + 1) * (n + 2) / 60. * times(inverse_square, third);
                const Complex integral = n > 1 ? x / (n - 1) : -times(x, clog(x));
                sums[n] += times(power, integral + 0.5 + n / 12. * times(inverse, first));
            }
        }
}

void m2l_periodic(const ExpansionOrder *order, const FarSource *source, double period,
                  double radius, Complex *local) {
    const Complex d = source->offset / period;
    const double nearest = hypot(2 - fabs(creal(d)), cimag(d)), unit = nearest * period;
    Complex sums[2 * MAX_TERMS], scaled[MAX_TERMS];
    lattice_sums(d, nearest, 2 * order->terms, sums);
    double power = 1;
    for (int k = 0; k < order->terms; k++) {
        scaled[k] = source->multipole[k] * power;
        power *= source->radius / unit;
    }
    power = 1 / unit;
    for (int l = 0; l < order->terms; l++) {
        for (int k = 0; k < order->terms; k++)
            local[l] += power * order->binomial[l][k] * times(scaled[k], sums[k + l + 1]);
        power *= -radius / unit;
    }
}
