// The symbol tables of formulas: variables, built-in functions with their derivatives, and
// constants.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_NAME_LENGTH = 63, MAX_CONSTANTS = 128 };

// A set of variables, as a bit mask.
typedef enum { USES_X1 = 1, USES_X2 = 2, USES_T = 4, USES_ALL = 7 } Variables;

// Returns the length of the identifier at the start of `text`, or 0 if there is none.
size_t name_length(const char *text);

// The names x1, x, x2, y and t, followed by NULL. Entry i names the variable of bit i / 2.
extern const char *const VARIABLE_NAMES[];

// Returns the variable that the `length` characters at `name` stand for, or 0 if there is none.
unsigned variable_named(const char *name, size_t length);

typedef struct {
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
    // The partial derivatives, as formulas in which @ is the first argument and $ the second.
    const char *partials[2];
} Function;

// The table ends with an entry whose name is NULL.
extern const Function FUNCTIONS[];

// Returns the function with the `length` characters at `name` as its name, or NULL.
const Function *function_named(const char *name, size_t length);

// A name that stands for a number, or for a formula of the variables.
typedef struct {
    char name[MAX_NAME_LENGTH + 1];
    double value;
    char *formula;      // the canonical form, or NULL for a number
    unsigned variables; // the Variables that occur in the formula
} Constant;

// What a formula's random fields depend on, beside their lengths and their numbers.
typedef struct {
    uint64_t seed, replica;
    double period;
    int numbered; // how many calls of random_field() earlier formulas may have numbered
} FieldContext;

// A table of constants, which owns their formulas.
typedef struct {
    Constant list[MAX_CONSTANTS];
    int count;
    FieldContext fields;
} Constants;

extern const Constants BUILT_IN_CONSTANTS;

// Returns the constant of that name, or NULL.
const Constant *constant_named(const Constants *constants, const char *name);
void constants_release(Constants *constants);

// Returns whether a variable, a function or a built-in constant has this name.
bool name_is_reserved(const char *name);
