// Tests the sort against qsort, and that consecutive cells of the Hilbert curve are adjacent.
#include <string.h>

#include "particles/hilbert.h"
#include "support/unit.h"

enum { MAX_KEYS = 300000, SIDE = 128 };
static SortKey keys[MAX_KEYS], scratch[MAX_KEYS], expected[MAX_KEYS];

static int compare_keys(const void *a, const void *b) {
    return (*(const SortKey *)a > *(const SortKey *)b) -
           (*(const SortKey *)a < *(const SortKey *)b);
}

static void the_sort_agrees_with_qsort(void **state) {
    (void)state;
    static const uint64_t MASKS[] = {0xfffffffff, 0x0000000ff, 0xfff000000, 0x800000001, 0};
    uint64_t seed = 0;
    for (int trial = 0; trial < 60; trial++) {
        const int count = trial < 5 ? MAX_KEYS : (int)pow(10, seeded_uniform(&seed, 0, 4.7)) - 1;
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

static void ties_are_broken_by_the_comparison(void **state) {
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

MAIN_WITH_MPI(cmocka_unit_test(the_sort_agrees_with_qsort),
              cmocka_unit_test(ties_are_broken_by_the_comparison),
              cmocka_unit_test(the_curve_steps_from_each_cell_to_a_neighbour))
