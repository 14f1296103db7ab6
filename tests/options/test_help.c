// Tests that -help and docs/options.md agree with the option table.
// To renew the reference page: BUILD/tests/test-options.help print >docs/options.md
#include "support/input.h"

#include "input/text.h"
#include "options/help.h"
#include "options/table.h"

static char *capture(void (*print)(FILE *)) {
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    print(stream);
    fclose(stream);
    return text;
}

static void the_reference_page_is_current(void **state) {
    (void)state;
    char *stored, *fresh = capture(options_print_reference);
    Error error = {0};
    assert_int_equal(text_read(SOURCE_DIR "/docs/options.md", 1 << 20, &stored, &error), OK);
    if (strcmp(stored, fresh) != 0) fail_msg("docs/options.md is stale; see %s", __FILE__);
    free(stored);
    free(fresh);
}

static void help_lists_every_option(void **state) {
    (void)state;
    char *help = capture(options_print_help);
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        assert_ptr_equal(option_named(option->name), option);
        assert_non_null(strstr(help, option->help));
    }
    assert_non_null(strstr(help, "-integrator euler|heun|ab2|ab4  [chosen]"));
    free(help);
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "print") == 0) {
        options_print_reference(stdout);
        return 0;
    }
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_reference_page_is_current),
                                       cmocka_unit_test(help_lists_every_option)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
