// The abstract syntax tree of a formula, built by a recursive-descent parser.
#pragma once

#include <stdio.h>

#include "base/error.h"

// The kinds are in order of rising precedence. Those before SYNTAX_SIGN are n-ary, so a - b + c is
// one node with three operands, and a ? b : c ? d : e is one node with five.
typedef enum {
    SYNTAX_CONDITIONAL,
    SYNTAX_OR,
    SYNTAX_AND,
    SYNTAX_COMPARISON,
    SYNTAX_SUM,
    SYNTAX_PRODUCT,
    SYNTAX_SIGN,
    SYNTAX_POWER,
    SYNTAX_PARENTHESES,
    SYNTAX_CALL,
    SYNTAX_LEAF // a number, a constant or a variable
} SyntaxKind;

typedef struct SyntaxNode {
    SyntaxKind kind;
    const char *start, *end;     // the part of the formula's text that the node spans
    unsigned variables;          // the Variables that occur in that part
    char infix;                  // the first character of the binary operator before it, or '\0'
    struct SyntaxNode *operands; // the first child
    struct SyntaxNode *next;     // the next sibling
} SyntaxNode;

// Parses `text`, which must be in canonical form and free of syntax errors. Returns the root, or
// NULL on failure. The tree borrows `text`, and the caller releases it with free().
SyntaxNode *syntax_tree_parse(const char *text, Error *error);

static inline void write_span(const char *start, const char *end, FILE *stream) {
    fwrite(start, 1, (size_t)(end - start), stream);
}
