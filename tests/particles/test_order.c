// The sort against qsort, and the curve against what makes it a Hilbert curve.
#include <string.h>

#include "particles/hilbert.h"
#include "support/unit.h"

enum { MOST = 300000, SIDE = 128 };
static SortKey keys[MOST], scratch[MOST], expected[MOST];

static int compare_keys(const void *a, const void *b) {
    return (*(const SortKey *)a > *(const SortKey *)b) -
           (*(const SortKey *)a < *(const SortKey *)b);
}

static void any_keys_come_out_as_from_qsort(void **state) {
    (void)state;
    static const uint64_t MASKS[] = {0xfffffffff, 0x0000000ff, 0xfff000000, 0x800000001, 0};
    uint64_t seed = 0;
    for (int trial = 0; trial < 60; trial++) {
        const int count = trial < 5 ? MOST : (int)pow(10, seeded_uniform(&seed, 0, 4.7)) - 1;
        for (int i = 0; i < count; i++)
            keys[i] =
                sort_key((uint64_t)(0x1p36 * pow(seeded_uniform(&seed, 0, 1), 1 + trial % 7)) &
                             MASKS[trial % 5],
                         i);
        memcpy(expected, keys, count * sizeof *keys);
        qsort(expected, count, sizeof *expected, compare_keys);
        sort_keys(keys, scratch, count, NULL, NULL);
        assert_memory_equal(keys, expected, count * sizeof *keys);
    }
}

static bool later_first(uint32_t a, uint32_t b, const void *context) {
    (void)context;
    return a > b;
}

static void ties_go_by_the_given_order(void **state) {
    (void)state;
    for (int i = 0; i < 3000; i++)
        keys[i] = sort_key(i % 3, i);
    sort_keys(keys, scratch, 3000, later_first, NULL);
    for (int i = 0; i < 3000; i++)
        assert_int_equal(key_index(keys[i]), 2997 - 3 * (i % 1000) + i / 1000);
}

static void the_curve_steps_from_each_cell_to_a_neighbour(void **state) {
    (void)state;
    static double x1[SIDE * SIDE], x2[SIDE * SIDE];
    for (int coarse = 0; coarse < 2; coarse++) {
        for (int i = 0; i < SIDE * SIDE; i++) {
            const int row = i / SIDE;
            x1[i] = i % SIDE + 0.5;
            x2[i] = -row - 0.5;
        }
        const HilbertCurve curve = {0, 0, coarse ? (double)SIDE / HILBERT_SIDE : 1};
        hilbert_keys(curve, x1, x2, COUNT_OF(x1), keys);
        sort_keys(keys, scratch, COUNT_OF(x1), NULL, NULL);
        for (int i = 1; i < SIDE * SIDE; i++) {
            const uint32_t a = key_index(keys[i - 1]), b = key_index(keys[i]);
            assert_within(fabs(x1[a] - x1[b]) + fabs(x2[a] - x2[b]), 1, 0);
        }
    }
}

MAIN_WITH_MPI(cmocka_unit_test(any_keys_come_out_as_from_qsort),
              cmocka_unit_test(ties_go_by_the_given_order),
              cmocka_unit_test(the_curve_steps_from_each_cell_to_a_neighbour))
