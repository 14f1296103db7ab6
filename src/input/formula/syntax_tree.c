#include "input/formula/syntax_tree.h"

#include <string.h>

#include "base/memory.h"
#include "input/formula/field_calls.h"
#include "input/formula/symbols.h"
#include "input/text.h"

// The first characters of the operators of each n-ary kind.
static const char *const OPERATORS[SYNTAX_SIGN] = {"?:", "|", "&", "<>=!", "+-", "*/"};

typedef struct {
    const char *at;     // the next character to read
    SyntaxNode *unused; // the next free node
} Parser;

static SyntaxNode *parse(Parser *parser, SyntaxKind lowest);

// Makes a node that spans the text from `start` to the parser's position.
static SyntaxNode *new_node(Parser *parser, SyntaxKind kind, const char *start,
                            SyntaxNode *operands) {
    SyntaxNode *node = parser->unused++;
    *node = (SyntaxNode){kind, start, parser->at, .operands = operands};
    if (kind == SYNTAX_LEAF) node->variables = variable_named(start, (size_t)(parser->at - start));
    if (kind == SYNTAX_CALL && field_call_parse(start, NULL)) node->variables = USES_X1 | USES_X2;
    for (const SyntaxNode *operand = operands; operand; operand = operand->next)
        node->variables |= operand->variables;
    return node;
}

// Parses a list of operands that are separated by any of `operators`, and returns the first.
static SyntaxNode *parse_list(Parser *parser, const char *operators, SyntaxKind lowest) {
    SyntaxNode *first = parse(parser, lowest);
    for (SyntaxNode *last = first; text_is_any(*parser->at, operators); last = last->next) {
        const char infix = *parser->at++;
        parser->at += text_is_any(*parser->at, "=&|"); // the rest of <=, >=, ==, !=, && or ||
        last->next = parse(parser, lowest);
        last->next->infix = infix;
    }
    return first;
}

static SyntaxNode *parse_primary(Parser *parser) {
    const char *start = parser->at;
    parser->at += text_number_length(start) + name_length(start);
    if (*parser->at != '(') return new_node(parser, SYNTAX_LEAF, start, NULL);
    const SyntaxKind kind = parser->at++ == start ? SYNTAX_PARENTHESES : SYNTAX_CALL;
    SyntaxNode *arguments = parse_list(parser, ",", SYNTAX_CONDITIONAL);
    parser->at += *parser->at == ')';
    return new_node(parser, kind, start, arguments);
}

// Parses the longest expression whose operators have at least the precedence of `lowest`. A power
// is right-associative and binds tighter than a sign: -a^-b^c is -(a^(-(b^c))).
static SyntaxNode *parse(Parser *parser, SyntaxKind lowest) {
    const char *start = parser->at;
    if (lowest < SYNTAX_SIGN) {
        SyntaxNode *first = parse_list(parser, OPERATORS[lowest], lowest + 1);
        return first->next ? new_node(parser, lowest, start, first) : first;
    }
    if (text_is_any(*start, "+-")) {
        parser->at++;
        return new_node(parser, SYNTAX_SIGN, start, parse(parser, SYNTAX_SIGN));
    }
    SyntaxNode *base = parse_primary(parser);
    if (*parser->at != '^') return base;
    parser->at++;
    base->next = parse(parser, SYNTAX_SIGN);
    return new_node(parser, SYNTAX_POWER, start, base);
}

// The root is copied to the front of the array, which has room for one leaf after every character.
SyntaxNode *syntax_tree_parse(const char *text, Error *error) {
    SyntaxNode *nodes = allocate(error, 2 * (int64_t)strlen(text) + 2, sizeof *nodes);
    if (nodes) *nodes = *parse(&(Parser){text, nodes + 1}, SYNTAX_CONDITIONAL);
    return nodes;
}
