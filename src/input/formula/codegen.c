#include "input/formula/codegen.h"

#include "input/formula/field_calls.h"
#include "input/text.h"

// The middle operand of a chain of comparisons is written twice, so nested chains grow
// exponentially.
enum { MAX_CODE_LENGTH = 1 << 16 };

static Status write_comparisons(const SyntaxNode *chain, FILE *stream, Error *error) {
    for (const SyntaxNode *left = chain->operands; left->next; left = left->next) {
        if (left->infix) fputs("&&", stream);
        if (left->infix && (text_is_any(left->infix, "=!") || text_is_any(left->next->infix, "=!")))
            return fail(error, BAD_INPUT,
                        "a chain of comparisons with == or != is unclear; add parentheses");
        if (ftell(stream) > MAX_CODE_LENGTH)
            return fail(error, BAD_INPUT, "too many chains of comparisons; join them with &&");
        TRY(codegen_write(left, stream, error));
        write_span(left->end, left->next->start, stream);
        TRY(codegen_write(left->next, stream, error));
    }
    return OK;
}

Status codegen_write(const SyntaxNode *node, FILE *stream, Error *error) {
    if (node->kind == SYNTAX_COMPARISON) return write_comparisons(node, stream, error);
    FieldCall call;
    if (node->kind == SYNTAX_CALL && field_call_parse(node->start, &call)) {
        fprintf(stream, "%s" FIELD_VARIABLE_SUFFIX, call.name);
        return OK;
    }
    const bool is_logical = node->kind == SYNTAX_OR || node->kind == SYNTAX_AND;
    const char *copied = node->start; // the text before this has been written
    for (const SyntaxNode *operand = node->operands; operand; operand = operand->next) {
        if (node->kind == SYNTAX_POWER && operand->start == node->end - 1 &&
            *operand->start == '2') {
            fputs(SQUARED, stream);
        } else {
            write_span(copied, operand->start, stream);
            TRY(codegen_write(operand, stream, error));
        }
        // muparser rounds the constant operands of && and || to integers.
        if (is_logical && operand->kind > SYNTAX_COMPARISON) fputs("!=0", stream);
        copied = operand->end;
    }
    write_span(copied, node->end, stream);
    return OK;
}
