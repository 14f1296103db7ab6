#include "input/formula/time_factors.h"

#include "input/formula/symbols.h"

// Writes the operands of a product or a conjunction that do not depend on position, as one factor.
static void write_joint_factor(const SyntaxNode *node, FILE *stream) {
    bool has_factor = false;
    for (const SyntaxNode *operand = node->operands; operand; operand = operand->next)
        has_factor |= operand->variables == USES_T;
    if (!has_factor) return;
    fputs("1", stream);
    for (const SyntaxNode *operand = node->operands; operand; operand = operand->next) {
        if (operand->variables & (USES_X1 | USES_X2)) continue;
        fputs(node->kind == SYNTAX_AND ? "&&(" : operand->infix == '/' ? "/(" : "*(", stream);
        write_span(operand->start, operand->end, stream);
        fputs(")", stream);
    }
    fputc('\0', stream);
}

// The power that follows any signs at the start of `node`, or NULL if there is none.
static const SyntaxNode *signed_power(const SyntaxNode *node) {
    while (node->kind == SYNTAX_SIGN)
        node = node->operands;
    return node->kind == SYNTAX_POWER ? node : NULL;
}

// Searches each of -a, -b and c in -a^-b^c on its own.
static void search_powers(const SyntaxNode *node, FILE *stream) {
    for (const SyntaxNode *power; (power = signed_power(node)); node = power->operands->next) {
        SyntaxNode signed_base = *power->operands;
        signed_base.start = node->start;
        time_factors_write(&signed_base, stream);
    }
    time_factors_write(node, stream);
}

static bool search_operands(const SyntaxNode *node, FILE *stream) {
    const SyntaxKind kind = node->kind;
    const bool is_product = kind == SYNTAX_PRODUCT || kind == SYNTAX_AND;
    bool is_separable =
        is_product || kind == SYNTAX_SUM || kind == SYNTAX_SIGN || kind == SYNTAX_PARENTHESES;
    if (is_product) write_joint_factor(node, stream);
    for (const SyntaxNode *operand = node->operands; operand; operand = operand->next) {
        if (!(operand->variables & USES_T) || (is_product && operand->variables == USES_T))
            continue;
        // A conditional that is a function's argument is split, even if it depends on t alone.
        if (kind == SYNTAX_CALL && operand->kind == SYNTAX_CONDITIONAL)
            search_operands(operand, stream);
        else
            is_separable &= time_factors_write(operand, stream) && !is_product;
    }
    return is_separable;
}

bool time_factors_write(const SyntaxNode *node, FILE *stream) {
    if (!(node->variables & USES_T)) return true;
    if (node->variables == USES_T) {
        write_span(node->start, node->end, stream);
        fputc('\0', stream);
        return true;
    }
    if (!signed_power(node)) return search_operands(node, stream);
    search_powers(node, stream);
    return false;
}
