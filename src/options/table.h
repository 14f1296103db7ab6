// Each option, described once. Reading, -help, provenance and docs/options.md all follow from this.
#pragma once

#include <stddef.h>

#include "driver/job.h"

typedef enum { GROUP_FLOW, GROUP_METHOD, GROUP_OUTPUT, GROUP_RUN, GROUP_COUNT } Group;

typedef enum {
    // Plain values, stored in the Job:
    TYPE_FLAG,   // bool
    TYPE_CHOICE, // an enumeration
    TYPE_REAL,   // `count` doubles
    TYPE_WHOLE,  // `count` 64-bit integers
    TYPE_AXIS,   // Axis
    TYPE_BOX,    // Bounds: three numbers from the wall into the fluid, or four
    TYPE_SPAN,   // two doubles, in rising order
    TYPE_POINTS, // Probes
    TYPE_OUTPUT, // the path of a file to write
    // What the flow's fields are made from:
    TYPE_FORMULA,
    TYPE_DEFINITIONS,
    TYPE_SHAPES,
    TYPE_INPUT,    // the path of a file to read
    TYPE_SELECTOR, // which part of that file
    TYPE_REPORT,   // the path of the JSON report, which results do not record
    // Acted on at once:
    TYPE_OPTIONS_FILE,
    TYPE_YAML_FILE,
    TYPE_REQUEST
} Type;

// Ways to give one quantity. Forms of the same quantity exclude each other.
typedef enum {
    FORM_NONE,
    FORM_OMEGA0,
    FORM_U0,
    FORM_PSI0,
    FORM_OMEGA0_FILE,
    FORM_U0_FILE,
    FORM_SOURCE,
    FORM_FORCE
} Form;

typedef struct {
    const char *name, *argument; // as in "-period P"
    Group group;
    Role role;
    Type type;
    size_t offset;              // in the Job
    int count;                  // of the numbers in a list; 0 for a single one
    double least, most;         // the range of each number, ends included
    const char *const *choices; // indexed by value; "default" stands for the choice left open
    unsigned variables;         // that a formula may use
    Form form;
    bool required;
    bool zero_is_value;    // of a real, which is then NaN unless it is given
    bool is_wall_time;     // in seconds, or as H:MM:SS
    const char *preset;    // the text that is read when the option is not given,
    const char *otherwise; // or else what happens then, in words
    const char *help;
} Option;

enum { OPTION_COUNT = 69 };
extern const Option OPTIONS[OPTION_COUNT];
extern const char *const GROUP_NAMES[GROUP_COUNT];

// The option with this name, in either case and with '-' for '_' if need be; NULL if there is none.
const Option *option_named(const char *name);

// The option whose name is the fewest typing errors away.
const Option *option_nearest(const char *name);

// What both options would set in different forms, such as "the initial state"; NULL if nothing.
const char *option_conflict(const Option *a, const Option *b);

static inline bool option_is_plain(const Option *option) {
    return option->type <= TYPE_OUTPUT;
}

static inline bool option_reads_file(const Option *option) {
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
