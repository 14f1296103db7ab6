#include "input/formula/slice.h"

#include <ctype.h>
#include <string.h>

#include "input/formula/symbols.h"
#include "input/text.h"

static const char *const OPERATORS[LEVEL_COUNT] = {",?:", "|", "&", "<>=!", "+-", "*/", "^"};

Slice slice_of(const char *text) {
    return (Slice){text, text + strlen(text)};
}

static size_t token_length(const char *text) {
    const size_t word = text_number_length(text) + name_length(text);
    if (word > 0) return word;
    return text_is_any(text[0], "<>=!&|") && text_is_any(text[1], "=&|") ? 2 : 1;
}

unsigned slice_variables(Slice slice) {
    unsigned variables = 0;
    for (const char *c = slice.start; c < slice.end; c += token_length(c))
        variables |= variable_named(c, token_length(c));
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

Level slice_level(Slice slice) {
    Level level = 0;
    while (level < LEVEL_COUNT && find_operator(slice, level) == slice.end)
        level++;
    return level;
}

Term first_term(Slice chain, Level level) {
    return (Term){{chain.start, chain.start}, {chain.start, find_operator(chain, level)}};
}

bool next_term(Slice chain, Level level, Term *term) {
    const char *at = term->operand.end;
    if (at == chain.end) return false;
    const Slice rest = {at + token_length(at), chain.end};
    *term = (Term){{at, rest.start}, {rest.start, find_operator(rest, level)}};
    return true;
}

Slice slice_inside(Slice slice) {
    const char *open = memchr(slice.start, '(', (size_t)(slice.end - slice.start));
    return open ? (Slice){open + 1, slice.end - 1} : (Slice){slice.end, slice.end};
}

void slice_put(Slice slice, FILE *stream) {
    fwrite(slice.start, 1, (size_t)(slice.end - slice.start), stream);
}
