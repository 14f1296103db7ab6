// The names that a formula may use: variables, functions and constants.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { LONGEST_NAME = 63, MAX_CONSTANTS = 128 };

typedef enum { USES_X1 = 1, USES_X2 = 2, USES_T = 4, USES_ALL = 7 } Variables;

// The length of the name that starts `text`; 0 if there is none.
size_t name_length(const char *text);

// Ends with NULL.
extern const char *const VARIABLE_NAMES[];

// The variable that the `length` characters at `name` stand for; 0 if none.
unsigned variable_named(const char *name, size_t length);

typedef struct {
    const char *name;
    double (*of_one)(double);
    double (*of_two)(double, double);
    const char *partials[2]; // by each argument, with @ for the first and $ for the second
} Function;

// Ends with one that has no name.
extern const Function FUNCTIONS[];

// NULL if there is none.
const Function *function_named(const char *name, size_t length);

// A name for a number, or for a formula of the variables.
typedef struct {
    char name[LONGEST_NAME + 1];
    double value;
    char *formula; // in its plain spelling; NULL for a number
    unsigned uses;
} Constant;

// It owns their formulas.
typedef struct {
    Constant list[MAX_CONSTANTS];
    int count;
} Constants;

extern const Constants BUILT_IN_CONSTANTS;

// NULL if there is none.
const Constant *constant_named(const Constants *constants, const char *name);
void constants_release(Constants *constants);

// Whether a name is taken by a variable, a function or pi.
bool name_is_reserved(const char *name);
