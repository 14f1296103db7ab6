#include "input/formula/lexer.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/numeric.h"
#include "input/text.h"

typedef struct {
    const char *from, *to;
} Alias;

// A name from -define comes before all of these.
static const Alias NAME_ALIASES[] = {
    {"PI", "pi"}, {"Pi", "pi"}, {"M_PI", "pi"}, {"x_1", "x1"}, {"x_2", "x2"},
    {"X", "x"},   {"Y", "y"},   {"X1", "x1"},   {"X2", "x2"},  {"M_E", "_e"},
    {0}};
static const Alias FUNCTION_ALIASES[] = {{"arcsin", "asin"},
                                         {"arccos", "acos"},
                                         {"arctan", "atan"},
                                         {"arctan2", "atan2"},
                                         {"arcsinh", "asinh"},
                                         {"arccosh", "acosh"},
                                         {"arctanh", "atanh"},
                                         {"power", "pow"},
                                         {"fabs", "abs"},
                                         {"absolute", "abs"},
                                         {"maximum", "max"},
                                         {"minimum", "min"},
                                         {"fmax", "max"},
                                         {"fmin", "min"},
                                         {"sgn", "sign"},
                                         {"ceiling", "ceil"},
                                         {0}};
static const Alias OPERATOR_ALIASES[] = {{"**", "^"},  {".^", "^"},  {".*", "*"},  {"./", "/"},
                                         {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="},
                                         {"~=", "!="}, {"&&", "&&"}, {"||", "||"}, {"&", "&&"},
                                         {"|", "||"},  {0}};
static const char *const MODULES[] = {"np.",      "numpy.", "math.", "Math.", "scipy.special.",
                                      "special.", "sp.",    "std::", "\\"};

// A call that is written another way: what stands before, between and after its arguments.
typedef struct {
    const char *name, *pieces[5];
} Rewriting;

static const Rewriting REWRITINGS[] = {{"where", {"((", ")?(", "):(", "))"}},
                                       {"heaviside", {"((", ")>0)"}},
                                       {"square", {"((", ")^2)"}}};

// An open bracket.
typedef struct {
    char closing;
    const Rewriting *rewriting; // or NULL
    int commas;
} Bracket;

typedef struct {
    const char *in, *latest; // the next token, and the one before
    FILE *out;
    const Constants *constants;
    unsigned allowed, uses;
    bool after_operand; // the latest token was a number, a constant, a variable or ")"
    Bracket brackets[DEEPEST_PARENTHESES];
    int depth;
    const Rewriting *called; // whose bracket comes next
    Error *error;
} Speller;

static const char *skip_blanks(const char *text) {
    return text + strspn(text, " \t\n");
}

static const char *alias_of(const char *name, const Alias *aliases) {
    for (; aliases->from; aliases++)
        if (strcmp(name, aliases->from) == 0) return aliases->to;
    return name;
}

static size_t module_length(const char *text) {
    for (int i = 0; i < COUNT_OF(MODULES); i++)
        if (strncmp(text, MODULES[i], strlen(MODULES[i])) == 0 &&
            name_length(text + strlen(MODULES[i])) > 0)
            return strlen(MODULES[i]);
    return 0;
}

static Status spell_number(Speller *speller, size_t length) {
    for (; length > 0; length--, speller->in++)
        fputc(isalpha((unsigned char)*speller->in) ? 'e' : *speller->in, speller->out);
    speller->after_operand = true;
    return OK;
}

static Status refuse_name(const Speller *speller, const char *name) {
    const Constants *constants = speller->constants;
    for (const Constant *known = constants->list; known < constants->list + constants->count;
         known++)
        if (strcasecmp(name, known->name) == 0)
            return fail(speller->error, BAD_INPUT, "unknown name '%s'; did you mean %s?", name,
                        known->name);
    if (strcasecmp(name, "e") == 0)
        return fail(speller->error, BAD_INPUT,
                    "unknown name '%s'; write exp(1), or give its value with -define", name);
    return fail(speller->error, BAD_INPUT,
                "unknown name '%s'; check its spelling, or give its value or formula with -define",
                name);
}

static Status spell_call(Speller *speller, const char *typed) {
    char lower[LONGEST_NAME + 2] = "";
    for (int i = 0; typed[i]; i++)
        lower[i] = (char)tolower((unsigned char)typed[i]);
    const char *name = alias_of(lower, FUNCTION_ALIASES);
    for (int i = 0; i < COUNT_OF(REWRITINGS); i++)
        if (strcmp(name, REWRITINGS[i].name) == 0) speller->called = &REWRITINGS[i];
    if (speller->called) return OK;
    if (!function_named(name, strlen(name)))
        return fail(speller->error, BAD_INPUT, "unknown function '%s'; -help lists them", typed);
    fputs(name, speller->out);
    return OK;
}

// `is_qualified` if it had a module before it. A bare e could be a name that was never defined, so
// it counts only as a base.
static Status spell_name(Speller *speller, const char *typed, bool is_qualified) {
    const char *next = skip_blanks(speller->in);
    const Constant *defined = is_qualified ? NULL : constant_named(speller->constants, typed);
    const bool is_base = *next == '^' || strncmp(next, "**", 2) == 0 || strncmp(next, ".^", 2) == 0;
    const char *name = defined ? typed
                       : strcasecmp(typed, "e") == 0 && (is_base || is_qualified)
                           ? "_e"
                           : alias_of(typed, NAME_ALIASES);
    if (!defined) defined = constant_named(speller->constants, name);
    const unsigned variable = variable_named(name, strlen(name));
    speller->after_operand = defined || variable || constant_named(&BUILT_IN_CONSTANTS, name);
    if (!speller->after_operand && strcmp(name, "not") == 0)
        return fail(speller->error, BAD_INPUT, "there is no 'not'; write (...) == 0");
    if (!speller->after_operand && text_is_any(*next, "([{")) return spell_call(speller, name);
    if (function_named(name, strlen(name)))
        return fail(speller->error, BAD_INPUT, "%s is a function; write %s(...)", name, name);
    if (!speller->after_operand) return refuse_name(speller, name);
    speller->uses |= variable | (defined ? defined->uses : 0);
    if (speller->uses & ~speller->allowed)
        return fail(speller->error, BAD_INPUT, "this value cannot depend on %s", typed);
    const bool is_formula = defined && defined->formula;
    fprintf(speller->out, is_formula ? "(%s)" : "%s", is_formula ? defined->formula : name);
    return OK;
}

static Status spell_word(Speller *speller) {
    const size_t module = module_length(speller->in), length = name_length(speller->in + module);
    char name[LONGEST_NAME + 2] = "";
    memcpy(name, speller->in + module, (size_t)min((int64_t)length, LONGEST_NAME + 1));
    speller->in += module + length;
    return spell_name(speller, name, module > 0);
}

static Status open_bracket(Speller *speller, char c) {
    if (speller->depth == DEEPEST_PARENTHESES)
        return fail(speller->error, BAD_INPUT, "parentheses are nested more than %d deep",
                    DEEPEST_PARENTHESES);
    speller->brackets[speller->depth++] = (Bracket){strchr("()[]{}", c)[1], speller->called, 0};
    fputs(speller->called ? speller->called->pieces[0] : "(", speller->out);
    speller->called = NULL;
    return OK;
}

// A comma, or a closing bracket.
static Status end_argument(Speller *speller, char c) {
    if (speller->depth == 0)
        return fail(speller->error, BAD_INPUT,
                    c == ',' ? "stray comma; write decimals with a point, and thousands with no "
                               "separator"
                             : "a '(' is missing");
    Bracket *open = &speller->brackets[speller->depth - 1];
    if (c != ',' && c != open->closing)
        return fail(speller->error, BAD_INPUT, "a '%c' is missing before '%c'", open->closing, c);
    speller->depth -= c != ',';
    if (!open->rewriting) {
        fputc(c == ',' ? ',' : ')', speller->out);
        return OK;
    }
    const char *const *piece = &open->rewriting->pieces[++open->commas];
    if ((c == ',') != (piece[1] != NULL))
        return fail(speller->error, BAD_INPUT, "%s has too %s arguments", open->rewriting->name,
                    c == ',' ? "many" : "few");
    fputs(*piece, speller->out);
    return OK;
}

static Status refuse_sign(const Speller *speller, const char *at) {
    const char *cure = *at == '='               ? "to compare, write '=='"
                       : *at == '|'             ? "write abs(...) for |...|"
                       : *at == '%'             ? "write mod(a, b) for a remainder"
                       : text_is_any(*at, "!~") ? "write (...) == 0 for a negation"
                                                : "use numbers, names, + - * / ^ and parentheses";
    if (*at == '=') return fail(speller->error, BAD_INPUT, "'=' would assign; %s", cure);
    return fail(speller->error, BAD_INPUT, "cannot read on from '%.20s'; %s", at, cure);
}

static Status spell_operator(Speller *speller) {
    const char *at = speller->in++;
    const bool is_binary = speller->after_operand;
    speller->after_operand = text_is_any(*at, ")]}");
    if (text_is_any(*at, "([{")) return open_bracket(speller, *at);
    if (text_is_any(*at, ",)]}")) return end_argument(speller, *at);
    for (const Alias *alias = OPERATOR_ALIASES; is_binary && alias->from; alias++)
        if (strncmp(at, alias->from, strlen(alias->from)) == 0) {
            fputs(alias->to, speller->out);
            speller->in = at + strlen(alias->from);
            return OK;
        }
    if (!text_is_any(*at, "+-*/^<>?:")) return refuse_sign(speller, at);
    fputc(*at, speller->out);
    return OK;
}

// What may follow an operand without an operator between them.
static Status spell_conjunction(Speller *speller, size_t length) {
    const char *word = speller->in;
    const bool is_and = length == 3 && strncasecmp(word, "and", 3) == 0;
    if (is_and || (length == 2 && strncasecmp(word, "or", 2) == 0)) {
        fputs(is_and ? "&&" : "||", speller->out);
        speller->in += length;
        speller->after_operand = false;
        return OK;
    }
    if (length == 2 && strncmp(word, "if", 2) == 0)
        return fail(speller->error, BAD_INPUT, "there is no 'if'; write condition ? a : b");
    if (isdigit((unsigned char)*word))
        return fail(speller->error, BAD_INPUT, "an operator such as * is missing before '%.20s'",
                    word);
    const int64_t latest = min((int64_t)strcspn(speller->latest, " \t\n"), word - speller->latest);
    return fail(speller->error, BAD_INPUT, "an operator such as * is missing; write %.*s*%.20s",
                (int)latest, speller->latest, word);
}

static Status spell_token(Speller *speller) {
    const size_t number = text_number_length(speller->in), name = name_length(speller->in);
    const bool is_word = name || module_length(speller->in);
    if (speller->after_operand && (number || is_word || text_is_any(*speller->in, "([{")))
        return spell_conjunction(speller, name);
    speller->latest = speller->in;
    return number    ? spell_number(speller, number)
           : is_word ? spell_word(speller)
                     : spell_operator(speller);
}

Status spell_plainly(const char *text, unsigned allowed, const Constants *constants, FILE *stream,
                     unsigned *uses, Error *error) {
    Speller speller = {text, text, stream, constants, allowed, .error = error};
    while (*(speller.in = skip_blanks(speller.in))) {
        TRY(spell_token(&speller));
        if (ftell(stream) > MAX_EXPRESSION_LENGTH)
            return fail(error, BAD_INPUT,
                        "longer than the limit of %d characters, with its names written out",
                        MAX_EXPRESSION_LENGTH);
    }
    *uses = speller.uses;
    if (speller.depth == 0) return OK;
    return fail(error, BAD_INPUT, "a '%c' is missing", speller.brackets[speller.depth - 1].closing);
}
