#include "input/formula/syntax.h"

#include <string.h>

#include "input/formula/slice.h"
#include "input/formula/symbols.h"
#include "input/text.h"

static Status spell_out(Slice slice, FILE *stream, Error *error);

static Status spell_out_comparisons(Slice chain, FILE *stream, Error *error) {
    enum { LONGEST_SPELLING = 1 << 16 }; // a middle operand is written twice, at every depth
    Term term = first_term(chain, COMPARISON);
    bool has_equality = false;
    int count = 0;
    for (Slice left = term.operand; next_term(chain, COMPARISON, &term); left = term.operand) {
        has_equality |= text_is_any(*term.operator.start, "=!");
        if (count++ > 0) fputs("&&", stream);
        if (count > 1 && has_equality)
            return fail(error, BAD_INPUT,
                        "a chain of comparisons with == or != is unclear; add parentheses");
        if (ftell(stream) > LONGEST_SPELLING)
            return fail(error, BAD_INPUT, "too many chains of comparisons; join them with &&");
        TRY(spell_out(left, stream, error));
        slice_put(term.operator, stream);
        TRY(spell_out(term.operand, stream, error));
    }
    return OK;
}

static bool is_square(Slice chain, Term term) {
    return term.operand.end == chain.end && term.operator.start + 2 == chain.end &&
                                                strncmp(term.operator.start, "^2", 2) == 0;
}

static Status spell_out(Slice slice, FILE *stream, Error *error) {
    const Level level = slice_level(slice);
    if (level == COMPARISON) return spell_out_comparisons(slice, stream, error);
    if (level == LEVEL_COUNT) {
        const Slice inside = slice_inside(slice);
        slice_put((Slice){slice.start, inside.start}, stream);
        if (inside.start < inside.end) TRY(spell_out(inside, stream, error));
        slice_put((Slice){inside.end, slice.end}, stream);
        return OK;
    }
    Term term = first_term(slice, level);
    do {
        // muparser rounds the constant operands of && and || to whole numbers.
        const bool needs_test =
            (level == OR || level == AND) && slice_level(term.operand) > COMPARISON;
        if (is_square(slice, term)) {
            fputs(SQUARED, stream);
            break;
        }
        slice_put(term.operator, stream);
        TRY(spell_out(term.operand, stream, error));
        if (needs_test) fputs("!=0", stream);
    } while (next_term(slice, level, &term));
    return OK;
}

Status syntax_spell_out(const char *text, FILE *stream, Error *error) {
    return spell_out(slice_of(text), stream, error);
}

// Writes the operands of a product or conjunction that have no place in them, as one factor.
static void put_joint_factor(Slice chain, Level level, FILE *stream) {
    bool has_factor = false;
    Term term = first_term(chain, level);
    do
        has_factor |= slice_variables(term.operand) == USES_T;
    while (next_term(chain, level, &term));
    if (!has_factor) return;
    fputs("1", stream);
    term = first_term(chain, level);
    do {
        if (slice_variables(term.operand) & ~(unsigned)USES_T) continue;
        fputs(level == AND ? "&&(" : term.operator.start[0] == '/' ? "/(" : "*(", stream);
        slice_put(term.operand, stream);
        fputs(")", stream);
    } while (next_term(chain, level, &term));
    fputc('\0', stream);
}

static bool put_time_factors(Slice slice, FILE *stream) {
    const unsigned variables = slice_variables(slice);
    if (!(variables & USES_T)) return true;
    if (variables == USES_T) {
        slice_put(slice, stream);
        fputc('\0', stream);
        return true;
    }
    const Level level = slice_level(slice);
    if (level == LEVEL_COUNT) {
        const Slice inside = slice_inside(slice);
        const bool is_call = slice.start + strspn(slice.start, "+-") < inside.start - 1;
        return put_time_factors(inside, stream) && !is_call;
    }
    const bool multiplies = level == PRODUCT || level == AND;
    bool is_separable = multiplies || level == SUM;
    if (multiplies) put_joint_factor(slice, level, stream);
    Term term = first_term(slice, level);
    do {
        const unsigned own = slice_variables(term.operand);
        if (!(own & USES_T) || (multiplies && own == USES_T)) continue;
        is_separable &= put_time_factors(term.operand, stream) && !multiplies;
    } while (next_term(slice, level, &term));
    return is_separable;
}

bool syntax_time_factors(const char *text, FILE *stream) {
    return put_time_factors(slice_of(text), stream);
}
