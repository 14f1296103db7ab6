// The attribute conventions of netCDF, on stored numbers whose physical values are known.
#include "input/array/cf_encoding.h"

#include "support/unit.h"

#define BYTE                                                                                       \
    { 8, true, true, true }
#define SHORT                                                                                      \
    { 16, true, true, true }
#define FLOAT                                                                                      \
    { 32, false, true, true }
#define INTEGERS(count, ...)                                                                       \
    {                                                                                              \
        count, true, {                                                                             \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }
#define REALS(count, ...)                                                                          \
    {                                                                                              \
        count, false, {                                                                            \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

static const struct {
    CfEncoding encoding;
    double stored[3], physical[3];
} CASES[] = {
    {{SHORT, .scale_factor = REALS(1, 2)}, {-32767, -32766, 3}, {NAN, -65532, 6}},
    {{SHORT, .fill_value = INTEGERS(1, 3)}, {-32767, 2, 3}, {-32767, 2, NAN}},
    {{.type = {16, true, true, false}}, {-32767, 2, 3}, {-32767, 2, 3}},
    {{.type = {16, true, false, true}}, {65535, 40000, 3}, {NAN, 40000, 3}},
    {{.type = BYTE}, {-127, -1, 3}, {-127, -1, 3}},
    {{.type = FLOAT}, {9.9692099683868690e+36, -1, 3}, {NAN, -1, 3}},
    {{FLOAT, .missing_value = REALS(2, -7, 0.1)}, {-7, 0.1F, 3}, {NAN, NAN, 3}},
    {{FLOAT, .valid_range = REALS(2, -1, 0.1)}, {-2, 0.1F, 3}, {NAN, 0.1F, NAN}},
    {{FLOAT, .valid_min = INTEGERS(1, 0)}, {-2, 0, 3}, {NAN, 0, 3}},
    {{SHORT, .valid_max = INTEGERS(1, 10), .scale_factor = REALS(1, 2)},
     {-2, 10, 11},
     {-4, 20, NAN}},
    {{SHORT, .valid_range = REALS(2, 0, 2), .scale_factor = REALS(1, 0.25),
      .add_offset = REALS(1, 1)},
     {-5, 4, 5},
     {NAN, 2, NAN}},
    {{BYTE, "true", .fill_value = INTEGERS(1, -1)}, {-1, -2, 3}, {NAN, 254, 3}},
    {{BYTE, "True", .valid_range = INTEGERS(2, 0, -6)}, {-5, -6, 3}, {NAN, 250, 3}},
    {{BYTE, .valid_range = INTEGERS(2, 0, 255)}, {-1, -128, 3}, {255, 128, 3}},
    {{.type = {8, true, false, true}, .is_unsigned = "false"}, {255, 128, 3}, {-1, -128, 3}}};

static void stored_numbers_are_decoded(void **state) {
    (void)state;
    for (int c = 0; c < COUNT_OF(CASES); c++) {
        double values[3];
        memcpy(values, CASES[c].stored, sizeof values);
        cf_decode(CASES[c].encoding, values, COUNT_OF(values));
        for (int i = 0; i < COUNT_OF(values); i++)
            if (isnan(CASES[c].physical[i]) ? !isnan(values[i]) : values[i] != CASES[c].physical[i])
                fail_msg("case %d gives %g for %g", c, values[i], CASES[c].stored[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(stored_numbers_are_decoded)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
