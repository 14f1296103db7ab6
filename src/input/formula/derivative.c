#include "input/formula/derivative.h"

#include "input/formula/field_calls.h"
#include "input/formula/lexer.h"

static void differentiate(const SyntaxNode *node, unsigned variable, FILE *out);

static void write_enclosed(const SyntaxNode *node, FILE *out) {
    fputc('(', out), write_span(node->start, node->end, out), fputc(')', out);
}

static void differentiate_enclosed(const SyntaxNode *node, unsigned variable, FILE *out) {
    fputc('(', out), differentiate(node, variable, out), fputc(')', out);
}

// Once the output is too long, every node counts as constant, which ends the recursion.
static bool depends_on(const SyntaxNode *node, unsigned variable, FILE *out) {
    return node->variables & variable && ftell(out) <= MAX_EXPRESSION_LENGTH;
}

// Differentiates each term of a sum, or each branch of a conditional. Conditions are copied.
static void apply_sum_rule(const SyntaxNode *node, unsigned variable, FILE *out) {
    for (const SyntaxNode *term = node->operands; term; term = term->next) {
        if (term->infix) fputc(term->infix, out);
        if (term->next && term->next->infix == '?')
            write_span(term->start, term->end, out);
        else
            differentiate_enclosed(term, variable, out);
    }
}

// (a f b)' = a f' b + ..., and (a / f b)' = a (-f' / f²) b + ...
static void apply_product_rule(const SyntaxNode *node, unsigned variable, FILE *out) {
    fputc('0', out);
    for (const SyntaxNode *factor = node->operands; factor; factor = factor->next) {
        if (!depends_on(factor, variable, out)) continue;
        fputs(factor->infix == '/' ? "-(" : "+(", out);
        if (factor->infix) write_span(node->start, factor->start - 1, out), fputc('*', out);
        differentiate_enclosed(factor, variable, out);
        if (factor->infix == '/') fputc('/', out), write_enclosed(factor, out), fputs("^2", out);
        write_span(factor->end, node->end, out);
        fputc(')', out);
    }
}

// f(a, b)' = ∂f/∂a a' + ∂f/∂b b', where f is a function or a power.
static void apply_chain_rule(const SyntaxNode *node, unsigned variable, FILE *out) {
    const char *name = node->kind == SYNTAX_POWER ? "pow" : node->start;
    const Function *function = function_named(name, name_length(name));
    const SyntaxNode *arguments[2] = {node->operands, node->operands->next};
    fputc('0', out);
    for (int i = 0; i < 2 && arguments[i]; i++) {
        if (!depends_on(arguments[i], variable, out)) continue;
        fputs("+(", out);
        for (const char *c = function->partials[i]; *c; c++)
            if (*c == '@' || *c == '$')
                write_enclosed(arguments[*c == '$'], out);
            else
                fputc(*c, out);
        fputs(")*", out);
        differentiate_enclosed(arguments[i], variable, out);
    }
}

// A field's derivative has a name of its own. The lexer refuses that of a second derivative.
static void differentiate_field(const SyntaxNode *node, unsigned variable, FILE *out) {
    const char *bracket = node->start + name_length(node->start);
    write_span(node->start, bracket, out);
    fputs(variable == USES_X1 ? "_x" : "_y", out);
    write_span(bracket, node->end, out);
}

static void differentiate(const SyntaxNode *node, unsigned variable, FILE *out) {
    const SyntaxKind kind = node->kind;
    const bool is_boolean = kind == SYNTAX_OR || kind == SYNTAX_AND || kind == SYNTAX_COMPARISON;
    if (is_boolean || !depends_on(node, variable, out))
        fputc('0', out);
    else if (kind == SYNTAX_LEAF)
        fputc('1', out);
    else if (kind == SYNTAX_PARENTHESES)
        differentiate(node->operands, variable, out);
    else if (kind == SYNTAX_SIGN)
        fputc(*node->start, out), differentiate_enclosed(node->operands, variable, out);
    else if (kind == SYNTAX_SUM || kind == SYNTAX_CONDITIONAL)
        apply_sum_rule(node, variable, out);
    else if (kind == SYNTAX_PRODUCT)
        apply_product_rule(node, variable, out);
    else if (kind == SYNTAX_CALL && field_call_parse(node->start, NULL))
        differentiate_field(node, variable, out);
    else
        apply_chain_rule(node, variable, out);
}

Status derivative_write(const SyntaxNode *root, unsigned variable, FILE *stream, Error *error) {
    differentiate(root, variable, stream);
    if (ftell(stream) <= MAX_EXPRESSION_LENGTH) return OK;
    return fail(error, BAD_INPUT, "its derivative is longer than the limit of %d characters",
                MAX_EXPRESSION_LENGTH);
}
