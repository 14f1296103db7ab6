// Decoding and normalising text files.
#include "support/input.h"

#include "input/text.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
    static const struct {
        const char *bytes;
        size_t size;
    } FORMS[] = {{BYTES("1 é\n")},
                 {BYTES("1 é\r\n")},
                 {BYTES("1 é\r")},
                 {BYTES("1\u00a0é\n\x1a")},
                 {BYTES("\ufeff1 é\n")},
                 {BYTES("1 \xe9\n")},
                 {BYTES("\ufeff1 \xe9\n")},
                 {BYTES("\xff\xfe\x31\0 \0\xe9\0\r\0\n\0")},
                 {BYTES("\xfe\xff\0\x31\0 \0\xe9\0\n")},
                 {BYTES("1\0 \0\xe9\0\n\0")},
                 {BYTES("\0\x31\0 \0\xe9\0\n")},
                 {BYTES("\xff\xfe\0\0\x31\0\0\0 \0\0\0\xe9\0\0\0\n\0\0\0")}};
    for (int i = 0; i < COUNT_OF(FORMS); i++) {
        Error error = {0};
        char *text;
        assert_int_equal(text_decode(FORMS[i].bytes, FORMS[i].size, &text, &error), OK);
        assert_string_equal(text, "1 é\n");
        free(text);
    }
}

static void a_windows_dash_becomes_a_minus(void **state) {
    (void)state;
    Error error = {0};
    char *text;
    assert_int_equal(text_decode(BYTES("\x96x\xb2"), &text, &error), OK);
    text_normalise(text);
    assert_string_equal(text, "-x^2");
    free(text);
}

static void what_is_not_a_small_text_is_refused(void **state) {
    (void)state;
    char *text;
    Error binary = {0}, missing = {0}, directory = {0}, large = {0};
    text_decode(BYTES("PK\3\4\0\0"), &text, &binary);
    assert_refused("a zip file", &binary, "not a text file");
    text_read("m", 100, &text, &missing);
    assert_refused("a missing file", &missing, "cannot open m");
    text_read(".", 1 << 20, &text, &directory);
    assert_refused("a directory", &directory, "directory");
    write_text("a", "eleven byte");
    text_read("a", 10, &text, &large);
    assert_refused("a large file", &large, "limit");
    assert_null(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_encoding_gives_the_same_text),
                                       cmocka_unit_test(a_windows_dash_becomes_a_minus),
                                       cmocka_unit_test(what_is_not_a_small_text_is_refused)};
    return cmocka_run_group_tests(tests, enter_scratch_directory, leave_scratch_directory);
}
