#include "diagnostics/spline_matrices.h"

#include <stdbool.h>
#include <string.h>

#include "base/numeric.h"

// The element mass and stiffness matrices of the four splines on one interval, times 5040 and 120.
static const double MASS[BAND][BAND] = {
    {20, 129, 60, 1}, {129, 1188, 933, 60}, {60, 933, 1188, 129}, {1, 60, 129, 20}};
static const double STIFFNESS[BAND][BAND] = {
    {6, 7, -12, -1}, {7, 34, -29, -12}, {-12, -29, 34, 7}, {-1, -12, 7, 6}};

void spline_matrices(int64_t size, double h, BandRow *mass, BandRow *stiffness) {
    memset(mass, 0, (size_t)size * sizeof *mass);
    memset(stiffness, 0, (size_t)size * sizeof *stiffness);
    for (int64_t first = 0; first + BAND <= size; first++)
        for (int i = 0; i < BAND; i++)
            for (int j = 0; j <= i; j++) {
                mass[first + i].at[i - j] += MASS[i][j] * h / 5040;
                stiffness[first + i].at[i - j] += STIFFNESS[i][j] / (120 * h);
            }
}

FourierSymbols spline_symbols(double phase, double h) {
    FourierSymbols symbols = {0, 0};
    for (int d = 0; d < BAND; d++) {
        const double versine = 2 * square(sin(d * phase / 2)), both_sides = d ? 2 : 1;
        for (int j = 0; j + d < BAND; j++) {
            symbols.mass += both_sides * MASS[j + d][j] * (1 - versine) * h / 5040;
            symbols.stiffness -= both_sides * STIFFNESS[j + d][j] * versine / (120 * h);
        }
    }
    return symbols;
}

void band_add_end(BandRow *rows, int64_t first, double weight) {
    static const double AT_NODE[3] = {1. / 6, 2. / 3, 1. / 6};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            rows[first + i].at[i - j] += weight * AT_NODE[i] * AT_NODE[j];
}

void band_lump(BandRow *rows, int64_t size) {
    for (int64_t j = 0; j < size; j++)
        for (int d = 1; d < BAND && d <= j; d++) {
            rows[j].at[0] += rows[j].at[d];
            rows[j - d].at[0] += rows[j].at[d];
            rows[j].at[d] = 0;
        }
}

// Equality to a few roundings, since a converged recurrence may still alternate in its last bit.
static bool rows_equal(const BandRow *a, const BandRow *b) {
    bool equal = true;
    for (int d = 0; d < BAND; d++)
        equal &= fabs(a->at[d] - b->at[d]) <= 1e-15 * fabs(a->at[d]);
    return equal;
}

void band_factor(BandRow *rows, int64_t size) {
    BandRow above[BAND] = {0}; // above[d] is the finished row d places up
    BandRow given = {0};
    for (int64_t i = 0, repeats = 0; i < size; i++) {
        // Where the matrix has equal rows, the factor's rows converge and are then copied.
        if (!rows_equal(&rows[i], &given)) repeats = 0;
        given = rows[i];
        if (repeats >= BAND) {
            rows[i] = above[1];
            continue;
        }
        double scaled[BAND]; // L D
        BandRow row = rows[i];
        for (int d = BAND - 1; d > 0; d--) {
            scaled[d] = row.at[d];
            for (int e = d + 1; e < BAND; e++)
                scaled[d] -= scaled[e] * above[d].at[e - d];
            row.at[d] = scaled[d] * above[d].at[0];
            row.at[0] -= scaled[d] * row.at[d];
        }
        row.at[0] = 1 / row.at[0];
        repeats = rows_equal(&row, &above[1]) ? repeats + 1 : 0;
        above[3] = above[2];
        above[2] = above[1];
        rows[i] = above[1] = row;
    }
}

double band_inverse_form(const BandRow *factors, int64_t size, Complex *b) {
    double form = 0;
    for (int64_t i = 0; i < size; i++) {
        Complex value = b[i];
        for (int d = BAND - 1; d > 0; d--)
            if (d <= i) value -= factors[i].at[d] * b[i - d];
        form += modulus_squared(value) * factors[i].at[0];
        b[i] = value;
    }
    return form;
}

void band_solve(const BandRow *factors, int64_t size, Complex *b) {
    band_inverse_form(factors, size, b); // leaves L⁻¹ b
    for (int64_t i = size; i-- > 0;) {
        b[i] *= factors[i].at[0];
        for (int d = 1; d < BAND && i + d < size; d++)
            b[i] -= factors[i + d].at[d] * b[i + d];
    }
}
