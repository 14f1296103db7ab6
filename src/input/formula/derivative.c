#include "input/formula/derivative.h"

#include <string.h>

#include "input/formula/lexer.h"
#include "input/formula/slice.h"

typedef struct {
    unsigned variable;
    FILE *out;
} Deriver;

static void derive(const Deriver *deriver, Slice slice);

static void put_bracketed(Slice slice, FILE *out) {
    fputc('(', out), slice_put(slice, out), fputc(')', out);
}

static void derive_bracketed(const Deriver *deriver, Slice slice) {
    fputc('(', deriver->out), derive(deriver, slice), fputc(')', deriver->out);
}

// Work stops once the result is too long.
static bool varies(const Deriver *deriver, Slice slice) {
    return ftell(deriver->out) <= MAX_EXPRESSION_LENGTH &&
           slice_variables(slice) & deriver->variable;
}

// A sum, or the branches of a choice. Its conditions stay as they are.
static void derive_each(const Deriver *deriver, Slice chain, Level level) {
    Term term = first_term(chain, level);
    do {
        slice_put(term.operator, deriver->out);
        if (term.operand.end < chain.end && *term.operand.end == '?')
            slice_put(term.operand, deriver->out);
        else
            derive_bracketed(deriver, term.operand);
    } while (next_term(chain, level, &term));
}

// (a f b)' = a f' b + ..., and (a / f b)' = a (-f' / f²) b + ...
static void derive_product(const Deriver *deriver, Slice chain) {
    FILE *out = deriver->out;
    Term term = first_term(chain, PRODUCT);
    fputc('0', out);
    do {
        if (!varies(deriver, term.operand)) continue;
        const bool is_first = term.operand.start == chain.start;
        const bool divides = !is_first && *term.operator.start == '/';
        fputs(divides ? "-(" : "+(", out);
        slice_put((Slice){chain.start, term.operator.start}, out);
        if (!is_first) fputc('*', out);
        derive_bracketed(deriver, term.operand);
        if (divides) fputc('/', out), put_bracketed(term.operand, out), fputs("^2", out);
        slice_put((Slice){term.operand.end, chain.end}, out);
        fputc(')', out);
    } while (next_term(chain, PRODUCT, &term));
}

// The chain rule.
static void derive_call(const Deriver *deriver, const Function *function, Slice first,
                        Slice second) {
    FILE *out = deriver->out;
    fputc('0', out);
    for (int argument = 0; argument < 2; argument++) {
        if (!varies(deriver, argument ? second : first)) continue;
        fputs("+(", out);
        for (const char *c = function->partials[argument]; *c; c++)
            if (*c == '@' || *c == '$')
                put_bracketed(*c == '@' ? first : second, out);
            else
                fputc(*c, out);
        fputs(")*", out);
        derive_bracketed(deriver, argument ? second : first);
    }
}

// A variable, a call, or a formula in parentheses.
static void derive_operand(const Deriver *deriver, Slice slice) {
    const Slice inside = slice_inside(slice);
    const Function *function = function_named(slice.start, name_length(slice.start));
    if (inside.start == inside.end) {
        fputc('1', deriver->out);
    } else if (!function) {
        derive(deriver, inside);
    } else {
        Term term = first_term(inside, LIST);
        while (term.operand.end < inside.end && *term.operand.end != ',')
            next_term(inside, LIST, &term);
        const char *comma = term.operand.end;
        derive_call(deriver, function, (Slice){inside.start, comma},
                    (Slice){comma + (comma < inside.end), inside.end});
    }
}

static void derive(const Deriver *deriver, Slice slice) {
    const Level level = slice_level(slice);
    if (!varies(deriver, slice) || level == OR || level == AND || level == COMPARISON) {
        fputc('0', deriver->out);
    } else if (level == LIST || level == SUM) {
        derive_each(deriver, slice, level);
    } else if (level == PRODUCT) {
        derive_product(deriver, slice);
    } else if (*slice.start == '-' || *slice.start == '+') { // a sign binds looser than a power
        fputc(*slice.start, deriver->out);
        derive_bracketed(deriver, (Slice){slice.start + 1, slice.end});
    } else if (level == POWER) {
        const Slice base = first_term(slice, POWER).operand;
        derive_call(deriver, function_named("pow", 3), base, (Slice){base.end + 1, slice.end});
    } else {
        derive_operand(deriver, slice);
    }
}

Status derivative_write(const char *text, unsigned variable, FILE *stream, Error *error) {
    derive(&(Deriver){variable, stream}, slice_of(text));
    if (ftell(stream) <= MAX_EXPRESSION_LENGTH) return OK;
    return fail(error, BAD_INPUT, "its derivative is longer than the limit of %d characters",
                MAX_EXPRESSION_LENGTH);
}
