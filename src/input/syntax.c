#include "input/syntax.h"

#include <ctype.h>
#include <string.h>

#include "base/numeric.h"
#include "input/text.h"

typedef struct {
    const char *start, *end;
} Slice;

// Binary operators, from the loosest binding to the tightest.
typedef enum { LIST, OR, AND, COMPARISON, SUM, PRODUCT, POWER, LEVEL_COUNT } Level;
static const char *const OPERATORS[LEVEL_COUNT] = {",?:", "|", "&", "<>=!", "+-", "*/", "^"};

size_t syntax_name_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return isdigit((unsigned char)*text) ? 0 : length;
}

unsigned syntax_variable(const char *name, size_t length) {
    static const struct {
        const char *name;
        unsigned variable;
    } VARIABLES[] = {
        {"x1", USES_X1}, {"x", USES_X1}, {"x2", USES_X2}, {"y", USES_X2}, {"t", USES_T}};
    for (int i = 0; i < COUNT_OF(VARIABLES); i++)
        if (strlen(VARIABLES[i].name) == length && strncmp(name, VARIABLES[i].name, length) == 0)
            return VARIABLES[i].variable;
    return 0;
}

static size_t token_length(const char *text) {
    const size_t word = text_number_length(text) + syntax_name_length(text);
    if (word > 0) return word;
    return text_is_any(text[0], "<>=!&|") && text_is_any(text[1], "=&|") ? 2 : 1;
}

static unsigned variables_in(Slice slice) {
    unsigned variables = 0;
    for (const char *c = slice.start; c < slice.end; c += token_length(c))
        variables |= syntax_variable(c, token_length(c));
    return variables;
}

// The first binary operator of a level outside parentheses; the slice's end if there is none.
static const char *find_operator(Slice slice, Level level) {
    int depth = 0;
    bool after_operand = false;
    const char *c = slice.start;
    for (; c < slice.end; c += token_length(c)) {
        if (depth == 0 && after_operand && text_is_any(*c, OPERATORS[level])) break;
        depth += (*c == '(') - (*c == ')');
        after_operand = isalnum((unsigned char)*c) || text_is_any(*c, "._)");
    }
    return c;
}

static Level loosest_level(Slice slice) {
    Level level = 0;
    while (level < LEVEL_COUNT && find_operator(slice, level) == slice.end)
        level++;
    return level;
}

// One operand of a chain, and the operator before it, which is empty for the first.
typedef struct {
    Slice operator, operand;
} Link;

static Link first_link(Slice chain, Level level) {
    return (Link){{chain.start, chain.start}, {chain.start, find_operator(chain, level)}};
}

// Moves on to the next link; false if there is none.
static bool next_link(Slice chain, Level level, Link *link) {
    const char *at = link->operand.end;
    if (at == chain.end) return false;
    const Slice rest = {at + token_length(at), chain.end};
    *link = (Link){{at, rest.start}, {rest.start, find_operator(rest, level)}};
    return true;
}

// What stands in the parentheses of a slice that has no operator outside them; empty if none.
static Slice inside_of(Slice slice) {
    const char *open = memchr(slice.start, '(', (size_t)(slice.end - slice.start));
    return open ? (Slice){open + 1, slice.end - 1} : (Slice){slice.end, slice.end};
}

static void put(Slice slice, FILE *stream) {
    fwrite(slice.start, 1, (size_t)(slice.end - slice.start), stream);
}

static Status spell_out(Slice slice, FILE *stream, Error *error);

static Status spell_out_comparisons(Slice chain, FILE *stream, Error *error) {
    enum { LONGEST_SPELLING = 1 << 16 }; // a middle operand is written twice, at every depth
    Link link = first_link(chain, COMPARISON);
    bool has_equality = false;
    int count = 0;
    for (Slice left = link.operand; next_link(chain, COMPARISON, &link); left = link.operand) {
        has_equality |= text_is_any(*link.operator.start, "=!");
        if (count++ > 0) fputs("&&", stream);
        if (count > 1 && has_equality)
            return fail(error, BAD_INPUT,
                        "a chain of comparisons with == or != is unclear; add parentheses");
        if (ftell(stream) > LONGEST_SPELLING)
            return fail(error, BAD_INPUT, "too many chains of comparisons; join them with &&");
        TRY(spell_out(left, stream, error));
        put(link.operator, stream);
        TRY(spell_out(link.operand, stream, error));
    }
    return OK;
}

static Status spell_out(Slice slice, FILE *stream, Error *error) {
    const Level level = loosest_level(slice);
    if (level == COMPARISON) return spell_out_comparisons(slice, stream, error);
    if (level == LEVEL_COUNT) {
        const Slice inside = inside_of(slice);
        put((Slice){slice.start, inside.start}, stream);
        if (inside.start < inside.end) TRY(spell_out(inside, stream, error));
        put((Slice){inside.end, slice.end}, stream);
        return OK;
    }
    Link link = first_link(slice, level);
    do {
        // muparser rounds the constant operands of && and || to whole numbers.
        const bool needs_test =
            (level == OR || level == AND) && loosest_level(link.operand) > COMPARISON;
        put(link.operator, stream);
        TRY(spell_out(link.operand, stream, error));
        if (needs_test) fputs("!=0", stream);
    } while (next_link(slice, level, &link));
    return OK;
}

Status syntax_spell_out(const char *text, FILE *stream, Error *error) {
    return spell_out((Slice){text, text + strlen(text)}, stream, error);
}

// Writes the operands of a product or conjunction that have no place in them, as one factor.
static void put_joint_factor(Slice chain, Level level, FILE *stream) {
    bool has_factor = false;
    Link link = first_link(chain, level);
    do
        has_factor |= variables_in(link.operand) == USES_T;
    while (next_link(chain, level, &link));
    if (!has_factor) return;
    fputs("1", stream);
    link = first_link(chain, level);
    do {
        if (variables_in(link.operand) & ~(unsigned)USES_T) continue;
        fputs(level == AND ? "&&(" : link.operator.start[0] == '/' ? "/(" : "*(", stream);
        put(link.operand, stream);
        fputs(")", stream);
    } while (next_link(chain, level, &link));
    fputc('\0', stream);
}

static bool put_time_factors(Slice slice, FILE *stream) {
    const unsigned variables = variables_in(slice);
    if (!(variables & USES_T)) return true;
    if (variables == USES_T) {
        put(slice, stream);
        fputc('\0', stream);
        return true;
    }
    const Level level = loosest_level(slice);
    if (level == LEVEL_COUNT) {
        const Slice inside = inside_of(slice);
        const bool is_call = slice.start + strspn(slice.start, "+-") < inside.start - 1;
        return put_time_factors(inside, stream) && !is_call;
    }
    const bool multiplies = level == PRODUCT || level == AND;
    bool is_separable = multiplies || level == SUM;
    if (multiplies) put_joint_factor(slice, level, stream);
    Link link = first_link(slice, level);
    do {
        const unsigned own = variables_in(link.operand);
        if (!(own & USES_T) || (multiplies && own == USES_T)) continue;
        is_separable &= put_time_factors(link.operand, stream) && !multiplies;
    } while (next_link(slice, level, &link));
    return is_separable;
}

bool syntax_time_factors(const char *text, FILE *stream) {
    return put_time_factors((Slice){text, text + strlen(text)}, stream);
}
