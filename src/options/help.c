#include "options/help.h"

#include <string.h>

#include "input/formula/symbols.h"
#include "options/value_writer.h"

static const char USAGE[] =
    "Usage: [mpirun -n RANKS] eddywalk [-options_file CASE.opts] [options]\n"
    "\n"
    "Solves two-dimensional viscous flow by the random vortex method. The fluid lies below a wall\n"
    "at x2 = 0, unless -fluid, -body or -enclosure says otherwise.\n"
    "A later option overrides an earlier one. Defaults are in brackets; those marked\n"
    "[chosen] follow from the flow, and -dry_run prints them.\n";

static const char NOTES[] =
    "An EXPR is a formula of x1, x2 (or x, y), t, nu, pi and the names from -define, with\n"
    "+ - * / ^, comparisons and 'a ? b : c'. A number may be a formula too, such as 2*pi.\n"
    "random_field(L) is a Gaussian field of variance 1 and correlation exp(-r^2/L^2), drawn anew\n"
    "for each call and each replica.\n"
    "Functions: ";

static const char EXIT_STATUS[] =
    "Exit status: 0 finished, 2 bad input, 75 stopped early with a checkpoint, 1 other failure.\n";

static const char INTRODUCTION[] =
    "# Options\n"
    "\n"
    "<!-- Written from src/options/table.c; tests/options/test_help.c says how to renew it. -->\n"
    "\n"
    "`eddywalk -help` prints this list. A later option overrides an earlier one. Defaults marked\n"
    "*chosen* follow from the flow, and `-dry_run` prints them. [Input](input.md) describes\n"
    "formulas (`EXPR`), files and limits, and [results](results.md#what-a-run-prints) the exit "
    "statuses.\n"
    "\n"
    "The last column says whether an option may change when a run is continued with `-restart`.\n";

static void write_synopsis(const Option *option, const char *separator, FILE *stream) {
    fprintf(stream, "-%s%s", option->name, option->argument || option->choices ? " " : "");
    if (option->argument) fputs(option->argument, stream);
    if (option->choices) value_write_choices(option, separator, stream);
}

static const char *default_of(const Option *option) {
    return option->required       ? "required"
           : option->default_text ? option->default_text
                                  : option->default_note;
}

static void write_help_entry(const Option *option, FILE *stream) {
    fputs("  ", stream);
    write_synopsis(option, "|", stream);
    if (default_of(option)) fprintf(stream, "  [%s]", default_of(option));
    fprintf(stream, "\n      %s\n", option->help);
}

static void write_functions(FILE *stream) {
    for (int i = 0; FUNCTIONS[i].name; i++)
        fprintf(stream, "%s%s", i == 0 ? "" : i % 14 ? " " : "\n  ", FUNCTIONS[i].name);
}

void options_print_help(FILE *stream) {
    fputs(USAGE, stream);
    for (OptionGroup group = 0; group < GROUP_COUNT; group++) {
        fprintf(stream, "\n%s:\n", GROUP_NAMES[group]);
        for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++)
            if (option->group == group) write_help_entry(option, stream);
    }
    fprintf(stream, "\n%s", NOTES);
    write_functions(stream);
    fprintf(stream, "\n\n%s", EXIT_STATUS);
}

static void write_reference_row(const Option *option, FILE *stream) {
    // On a restart an input file may move, but its content must not change.
    const bool is_fixed = (option->role <= ROLE_LAYOUT && option != option_named("dt")) ||
                          option_selects_input_file(option);
    fputs("| `", stream);
    write_synopsis(option, "\\|", stream);
    fprintf(stream, "` | %s | %s | ", option->help, default_of(option) ? default_of(option) : "");
    if (option->type == TYPE_REAL || option->type == TYPE_INTEGER)
        fprintf(stream, "%g to %g", option->minimum, option->maximum);
    fprintf(stream, " | %s |\n", is_fixed ? "fixed" : "");
}

void options_print_reference(FILE *stream) {
    fputs(INTRODUCTION, stream);
    for (OptionGroup group = 0; group < GROUP_COUNT; group++) {
        fprintf(stream, "\n## %s\n\n", GROUP_NAMES[group]);
        fputs("| Option | Meaning | Default | Range | On restart |\n|---|---|---|---|---|\n",
              stream);
        for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++)
            if (option->group == group) write_reference_row(option, stream);
    }
}
