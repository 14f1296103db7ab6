// Compiles, evaluates and differentiates the formulas of x1, x2 and t that users write.
//
// The lexer puts a formula in canonical form, which is parsed once into a syntax tree. The tree
// gives the variables, the derivatives, the time factors, and the code that muparser evaluates.
//
// An Expression owns its evaluator, its arguments and the values of its constants, so two of them
// share no mutable state. Evaluation writes to the Expression: give each replica or thread its own
// copy. Nothing here is collective.
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "input/field.h"
#include "input/formula/lexer.h"

typedef struct Expression Expression;

// Compiles `text`, and keeps no pointer to it or to `constants`. Refuses a syntax error, Variables
// other than `allowed`, and a constant formula that is not finite. On failure `*expression` is
// NULL.
Status expression_create(const char *text, unsigned allowed, const Constants *constants,
                         Expression **expression, Error *error);

// Compiles an independent copy of `formula`, whose named numbers and random fields are those of
// `constants`.
Status expression_copy(const Expression *formula, const Constants *constants, Expression **copy,
                       Error *error);

// Compiles `sign` (1 or -1) times the partial derivative of `formula` with respect to `variable`.
Status expression_differentiate(const Expression *formula, unsigned variable, int sign,
                                const Constants *constants, Expression **derivative, Error *error);

void expression_destroy(Expression *expression);

// Evaluates a formula without variables, such as "2*pi".
Status expression_constant(const char *text, const Constants *constants, double *value,
                           Error *error);

double expression_at(Expression *expression, double x1, double x2, double t);

// Returns the Variables that occur in the formula, or 0 if `expression` is NULL.
unsigned expression_variables(const Expression *expression);

// Returns the number of distinct random fields in the formula, or 0 if `expression` is NULL.
int expression_random_fields(const Expression *expression);

// Returns whether the formula is the constant 0. NULL counts as 0.
bool expression_is_zero(Expression *expression);

// Returns the canonical form, in which two spellings of one formula compare equal.
const char *expression_text(const Expression *expression);

// Returns a Field that borrows `expression` and `name`. Copies of the Field use the same
// Expression.
Field expression_field(Expression *expression, const char *name);
