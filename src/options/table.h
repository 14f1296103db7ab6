// The option table: each command-line option's name, type, range, default and help text.
//
// Parsing, -help, the settings that results record, the JSON report and docs/options.md are all
// driven by it, so a new option is a new row in table.c. Nothing here is collective.
#pragma once

#include <stddef.h>

#include "driver/job.h"

// The sections of -help.
typedef enum { GROUP_FLOW, GROUP_METHOD, GROUP_OUTPUT, GROUP_RUN, GROUP_COUNT } OptionGroup;

typedef enum {
    // These are converted and stored in the Job, as the type on the right.
    TYPE_FLAG,     // bool
    TYPE_CHOICE,   // an enumeration
    TYPE_REAL,     // `count` doubles
    TYPE_INTEGER,  // `count` 64-bit integers
    TYPE_AXIS,     // Axis
    TYPE_BOX,      // Bounds: an x1 range, and a depth from the wall or an x2 range
    TYPE_INTERVAL, // two doubles, in increasing order
    TYPE_POINTS,   // Probes
    TYPE_OUTPUT,   // the path of a file to write
    // These stay as text, which other modules interpret.
    TYPE_FORMULA,
    TYPE_DEFINITIONS,
    TYPE_LAWS,
    TYPE_SHAPES,
    TYPE_INPUT,    // the path of a file to read
    TYPE_SELECTOR, // the frame or the dataset to read from that file
    TYPE_REPORT,   // the path of the JSON report, which results do not record
    // The parser itself acts on these.
    TYPE_OPTIONS_FILE,
    TYPE_YAML_FILE,
    TYPE_REQUEST // -help or -version
} OptionType;

// The alternative ways to give the initial state, and from FORM_SOURCE on, the source. Two forms of
// the same quantity are mutually exclusive.
typedef enum {
    FORM_NONE,
    FORM_OMEGA0,
    FORM_U0,
    FORM_PSI0,
    FORM_OMEGA0_FILE,
    FORM_U0_FILE,
    FORM_SOURCE,
    FORM_FORCE
} InputForm;

typedef struct {
    const char *name, *argument; // as in "-period P"
    OptionGroup group;
    Role role;
    OptionType type;
    size_t offset;              // of the value in the Job
    int count;                  // the length of a list of numbers; 0 for a single number
    double minimum, maximum;    // the range of each number, ends included
    const char *const *choices; // indexed by value; "default" leaves the choice to the set-up
    unsigned variables;         // the USES_ mask of the variables that a formula may use
    InputForm form;
    bool required;
    bool zero_is_value; // 0 is a valid value, so NaN, or -1 for an integer, marks it as not given
    bool is_wall_time;  // the value may be written as H:MM:SS as well as in seconds
    const char *default_text; // parsed as the value if the option is not given
    const char *default_note; // describes the default in -help if there is no such text
    const char *help;
} Option;

enum { OPTION_COUNT = 75 };
extern const Option OPTIONS[OPTION_COUNT];
extern const char *const GROUP_NAMES[GROUP_COUNT];

// Looks an option up, ignoring letter case and taking '-' for '_'. Returns NULL if there is none.
const Option *option_named(const char *name);

// Returns the option that `name` most likely misspells or abbreviates, or NULL if none is close.
const Option *option_nearest(const char *name);

// If the two options are mutually exclusive, returns the quantity that both give, such as "the
// initial state". Otherwise returns NULL.
const char *option_conflict(const Option *a, const Option *b);

static inline bool option_is_in_job(const Option *option) {
    return option->type <= TYPE_OUTPUT;
}

static inline bool option_defines_names(const Option *option) {
    return option->type == TYPE_DEFINITIONS || option->type == TYPE_LAWS;
}

static inline bool option_selects_input_file(const Option *option) {
    return option->type == TYPE_INPUT || option->type == TYPE_SELECTOR;
}

static inline bool option_takes_input_path(const Option *option) {
    return option->type == TYPE_INPUT || option->type == TYPE_OPTIONS_FILE ||
           option->type == TYPE_YAML_FILE;
}

static inline bool option_takes_path(const Option *option) {
    return option_takes_input_path(option) || option->type == TYPE_OUTPUT ||
           option->type == TYPE_REPORT;
}
