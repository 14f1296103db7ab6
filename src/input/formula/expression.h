// Formulas of x1, x2 and t as people write them, compiled by muparser.
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "input/field.h"
#include "input/formula/lexer.h"

typedef struct Expression Expression;

// Refuses text that does not parse, uses other variables than `allowed`, or is a constant that is
// not finite. The constants' values are copied.
Status expression_create(const char *text, unsigned allowed, const Constants *constants,
                         Expression **expression, Error *error);

// The derivative of `formula` by one variable, times `sign`.
Status expression_derive(const Expression *formula, unsigned variable, int sign,
                         const Constants *constants, Expression **derivative, Error *error);
void expression_destroy(Expression *expression);

// The value of a text without variables, such as "2*pi".
Status expression_constant(const char *text, const Constants *constants, double *value,
                           Error *error);

double expression_at(Expression *expression, double x1, double x2, double t);

// The Variables that occur in it; none for NULL.
unsigned expression_uses(const Expression *expression);

// True for NULL too.
bool expression_is_zero(Expression *expression);

// The text in its plain spelling, so that two spellings of one formula compare equal.
const char *expression_text(const Expression *expression);

// Borrows the expression and the name.
Field expression_field(Expression *expression, const char *name);
