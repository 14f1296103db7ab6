// The calls of random fields in a formula. Nothing here is collective.
//
// The lexer gives each random_field(L) a number, and writes it as random_field_N(L). Calls with one
// number are one field, and random_field_N_x(L) and random_field_N_y(L) are its derivatives.
// muparser's functions cannot hold a state, so it sees each call as a variable, which is set before
// the formula is evaluated.
#pragma once

#include <stdbool.h>

#include "random/random_field.h"

#define FIELD_FUNCTION "random_field"

// The variable that stands for a call has the function's name and this suffix.
#define FIELD_VARIABLE_SUFFIX "_value"

// The lexer's numbers begin here, so that users may choose lower ones.
enum { FIRST_AUTOMATIC_FIELD = 101, MAX_FIELD_CALLS = 32, MAX_FIELD_NAME = 40 };

typedef struct {
    char name[MAX_FIELD_NAME]; // of the function
    uint64_t number;
    FieldDerivative derivative;
    double length, value; // `value` is the variable
    RandomField *field;
} FieldCall;

// The distinct calls in one formula. It owns their fields. Zeroed, it is empty.
typedef struct {
    FieldCall calls[MAX_FIELD_CALLS];
    int count;
} FieldCalls;

// Returns whether `text` starts with a call of a numbered field. If so, and `call` is not NULL, it
// sets the call's name, number and derivative.
bool field_call_parse(const char *text, FieldCall *call);

// Lists the distinct calls in a canonical text, without making their fields.
Status field_calls_find(const char *text, FieldCalls *calls, Error *error);

// Returns the entry for the call with which `text` starts, or NULL if it starts with none.
FieldCall *field_calls_lookup(FieldCalls *calls, const char *text);

// Sets the variables to the fields' values at a point.
void field_calls_evaluate(FieldCalls *calls, double x1, double x2);

void field_calls_release(FieldCalls *calls);
