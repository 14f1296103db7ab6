// The parts of a formula that is well formed and in its plain spelling.
#pragma once

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    const char *start, *end;
} Slice;

// Binary operators, from the loosest binding to the tightest.
typedef enum { LIST, OR, AND, COMPARISON, SUM, PRODUCT, POWER, LEVEL_COUNT } Level;

Slice slice_of(const char *text);
void slice_put(Slice slice, FILE *stream);

// The Variables that occur in it.
unsigned slice_variables(Slice slice);

// That of its loosest operator outside parentheses; LEVEL_COUNT if there is none.
Level slice_level(Slice slice);

// What stands in the parentheses of a slice that has no operator outside them; empty if none.
Slice slice_inside(Slice slice);

// One operand of a chain, and the operator before it, which is empty for the first.
typedef struct {
    Slice operator, operand;
} Term;

Term first_term(Slice chain, Level level);

// Moves on to the next term; false if there is none.
bool next_term(Slice chain, Level level, Term *term);
