// Tests B-spline spreading against a plain loop, and its independence of the points' order.
#include "grid/spline.h"
#include "support/unit.h"

enum { COUNT = 3000, SIDE = 9, NODES = SIDE * SIDE };
static const double SCALE = 0x1p38;

static double spline_at(double distance) {
    const double d = fabs(distance);
    return d < 1 ? 2. / 3 - d * d + d * d * d / 2 : pow(max(2 - d, 0), 3) / 6;
}

// Up to 200 consecutive points lie in one cell, which exercises both of the deposition loops.
static void the_order_of_the_points_changes_no_bit(void **state) {
    (void)state;
    static double x1[2][COUNT], x2[2][COUNT], gamma[2][COUNT];
    uint64_t seed = 0;
    for (int i = 0; i < COUNT;) {
        const double column = floor(seeded_uniform(&seed, 1, 7)),
                     row = floor(seeded_uniform(&seed, 1, 7));
        for (int left = (int)pow(200, seeded_uniform(&seed, 0, 1)); left > 0 && i < COUNT;
             left--, i++) {
            const int other = i * 1237 % COUNT;
            x1[0][i] = x1[1][other] = column + (i % 5 ? seeded_uniform(&seed, 0, 0.999) : 0.5);
            x2[0][i] = x2[1][other] = row + seeded_uniform(&seed, 0, 0.999);
            gamma[0][i] = gamma[1][other] = seeded_uniform(&seed, -1, 1);
        }
    }
    const Grid grid = {.h1 = 1, .h2 = 1, .n1 = SIDE, .n2 = SIDE};
    double nodes[2][NODES] = {{0}};
    for (int order = 0; order < 2; order++) {
        const Batch batch = sources_at(COUNT, x1[order], x2[order], gamma[order]);
        spline_spread(&grid, (Bounds){1, 6.9999, 1, 6.9999}, &batch, SCALE, nodes[order]);
    }
    for (int node = 0; node < NODES; node++) {
        const int column = node % SIDE, row = node / SIDE;
        double plain = 0;
        for (int i = 0; i < COUNT; i++)
            plain += gamma[0][i] * spline_at(x1[0][i] - column) * spline_at(x2[0][i] - row);
        assert_within(nodes[0][node] / SCALE, plain, COUNT / SCALE);
        assert_true(nodes[0][node] == nodes[1][node]);
    }
}

MAIN_WITH_MPI(cmocka_unit_test(the_order_of_the_points_changes_no_bit))
