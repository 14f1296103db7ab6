#include "input/formula/lexer.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/numeric.h"
#include "input/formula/field_calls.h"
#include "input/text.h"

typedef struct {
    const char *from, *to;
} Alias;

// A name from -define takes precedence over these aliases.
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
static const char *const MODULE_PREFIXES[] = {
    "np.", "numpy.", "math.", "Math.", "scipy.special.", "special.", "sp.", "std::", "\\"};

// A function that expands to other syntax. Its pieces are the text before, between and after its
// arguments.
typedef struct {
    const char *name, *pieces[5];
} Macro;

static const Macro MACROS[] = {{"where", {"((", ")?(", "):(", "))"}},
                               {"heaviside", {"((", ")>0)"}},
                               {"square", {"((", ")^2)"}}};

// An entry in the stack of brackets that are still open.
typedef struct {
    char closing;
    const Macro *macro; // NULL unless the bracket holds a macro's arguments
    int commas;
} Bracket;

typedef struct {
    const char *in, *previous; // the start of the next token, and of the one before it
    FILE *out;
    const Constants *constants;
    unsigned allowed;   // the Variables that may occur
    bool after_operand; // the previous token was a number, a constant, a variable or ")"
    Bracket brackets[MAX_NESTING_DEPTH];
    int depth;
    const Macro *pending_macro; // the macro whose opening bracket is the next token, or NULL
    int fields;                 // the calls of random_field() that have been numbered
    Error *error;
} Lexer;

static const char *skip_blanks(const char *text) {
    return text + strspn(text, " \t\n");
}

static const char *alias_of(const char *name, const Alias *aliases) {
    for (; aliases->from; aliases++)
        if (strcmp(name, aliases->from) == 0) return aliases->to;
    return name;
}

static size_t prefix_length(const char *text) {
    for (int i = 0; i < COUNT_OF(MODULE_PREFIXES); i++)
        if (strncmp(text, MODULE_PREFIXES[i], strlen(MODULE_PREFIXES[i])) == 0 &&
            name_length(text + strlen(MODULE_PREFIXES[i])) > 0)
            return strlen(MODULE_PREFIXES[i]);
    return 0;
}

// Copies a number, with an exponent letter such as Fortran's d replaced by e.
static Status scan_number(Lexer *lexer, size_t length) {
    for (; length > 0; length--, lexer->in++)
        fputc(isalpha((unsigned char)*lexer->in) ? 'e' : *lexer->in, lexer->out);
    lexer->after_operand = true;
    return OK;
}

static Status refuse_name(const Lexer *lexer, const char *name) {
    const Constants *constants = lexer->constants;
    for (const Constant *known = constants->list; known < constants->list + constants->count;
         known++)
        if (strcasecmp(name, known->name) == 0)
            return fail(lexer->error, BAD_INPUT, "unknown name '%s'; did you mean %s?", name,
                        known->name);
    if (strcasecmp(name, "e") == 0)
        return fail(lexer->error, BAD_INPUT,
                    "unknown name '%s'; write exp(1), or give its value with -define", name);
    return fail(lexer->error, BAD_INPUT,
                "unknown name '%s'; check its spelling, or give its value or formula with -define",
                name);
}

static bool is_random_field(const char *name) {
    char call[MAX_NAME_LENGTH + 3];
    snprintf(call, sizeof call, "%s(", name);
    return strcmp(name, FIELD_FUNCTION) == 0 || field_call_parse(call, NULL);
}

static Status scan_random_field(Lexer *lexer, const char *name) {
    if ((USES_X1 | USES_X2) & ~lexer->allowed)
        return fail(lexer->error, BAD_INPUT,
                    "this value cannot depend on x1 and x2, as " FIELD_FUNCTION
                    " does; draw a number with -random");
    fputs(name, lexer->out);
    if (strcmp(name, FIELD_FUNCTION) == 0)
        fprintf(lexer->out, "_%d",
                FIRST_AUTOMATIC_FIELD + lexer->constants->fields.numbered + lexer->fields++);
    return OK;
}

static Status scan_function(Lexer *lexer, const char *source) {
    char lower[MAX_NAME_LENGTH + 2] = "";
    for (int i = 0; source[i]; i++)
        lower[i] = (char)tolower((unsigned char)source[i]);
    const char *name = alias_of(lower, FUNCTION_ALIASES);
    for (int i = 0; i < COUNT_OF(MACROS); i++)
        if (strcmp(name, MACROS[i].name) == 0) lexer->pending_macro = &MACROS[i];
    if (lexer->pending_macro) return OK;
    if (is_random_field(name)) return scan_random_field(lexer, name);
    if (!function_named(name, strlen(name)))
        return fail(lexer->error, BAD_INPUT, "unknown function '%s'; -help lists them", source);
    fputs(name, lexer->out);
    return OK;
}

// A qualified name had a prefix such as "np.". A bare e could be a name that the user forgot to
// define, so it means Euler's number only as the base of a power.
static Status resolve_name(Lexer *lexer, const char *source, bool is_qualified) {
    const char *next = skip_blanks(lexer->in);
    const Constant *defined = is_qualified ? NULL : constant_named(lexer->constants, source);
    const bool is_base = *next == '^' || strncmp(next, "**", 2) == 0 || strncmp(next, ".^", 2) == 0;
    const char *name = defined ? source
                       : strcasecmp(source, "e") == 0 && (is_base || is_qualified)
                           ? "_e"
                           : alias_of(source, NAME_ALIASES);
    if (!defined) defined = constant_named(lexer->constants, name);
    const unsigned variable = variable_named(name, strlen(name));
    lexer->after_operand = defined || variable || constant_named(&BUILT_IN_CONSTANTS, name);
    if (!lexer->after_operand && strcmp(name, "not") == 0)
        return fail(lexer->error, BAD_INPUT, "there is no 'not'; write (...) == 0");
    if (!lexer->after_operand && text_is_any(*next, "([{")) return scan_function(lexer, name);
    if (function_named(name, strlen(name)) || (!defined && is_random_field(name)))
        return fail(lexer->error, BAD_INPUT, "%s is a function; write %s(...)", name, name);
    if (!lexer->after_operand) return refuse_name(lexer, name);
    if ((variable | (defined ? defined->variables : 0)) & ~lexer->allowed)
        return fail(lexer->error, BAD_INPUT, "this value cannot depend on %s", source);
    const bool is_formula = defined && defined->formula;
    fprintf(lexer->out, is_formula ? "(%s)" : "%s", is_formula ? defined->formula : name);
    return OK;
}

static Status scan_name(Lexer *lexer) {
    const size_t prefix = prefix_length(lexer->in), length = name_length(lexer->in + prefix);
    char name[MAX_NAME_LENGTH + 2] = "";
    memcpy(name, lexer->in + prefix, (size_t)min((int64_t)length, MAX_NAME_LENGTH + 1));
    lexer->in += prefix + length;
    return resolve_name(lexer, name, prefix > 0);
}

static Status open_bracket(Lexer *lexer, char c) {
    if (lexer->depth == MAX_NESTING_DEPTH)
        return fail(lexer->error, BAD_INPUT, "parentheses are nested more than %d deep",
                    MAX_NESTING_DEPTH);
    lexer->brackets[lexer->depth++] = (Bracket){strchr("()[]{}", c)[1], lexer->pending_macro, 0};
    fputs(lexer->pending_macro ? lexer->pending_macro->pieces[0] : "(", lexer->out);
    lexer->pending_macro = NULL;
    return OK;
}

// Scans a comma or a closing bracket.
static Status end_argument(Lexer *lexer, char c) {
    if (lexer->depth == 0)
        return fail(lexer->error, BAD_INPUT,
                    c == ',' ? "stray comma; write decimals with a point, and thousands with no "
                               "separator"
                             : "a '(' is missing");
    Bracket *open = &lexer->brackets[lexer->depth - 1];
    if (c != ',' && c != open->closing)
        return fail(lexer->error, BAD_INPUT, "a '%c' is missing before '%c'", open->closing, c);
    lexer->depth -= c != ',';
    if (!open->macro) {
        fputc(c == ',' ? ',' : ')', lexer->out);
        return OK;
    }
    const char *const *piece = &open->macro->pieces[++open->commas];
    if ((c == ',') != (piece[1] != NULL))
        return fail(lexer->error, BAD_INPUT, "%s has too %s arguments", open->macro->name,
                    c == ',' ? "many" : "few");
    fputs(*piece, lexer->out);
    return OK;
}

static Status refuse_character(const Lexer *lexer, const char *at) {
    const char *cure = *at == '='               ? "to compare, write '=='"
                       : *at == '|'             ? "write abs(...) for |...|"
                       : *at == '%'             ? "write mod(a, b) for a remainder"
                       : text_is_any(*at, "!~") ? "write (...) == 0 for a negation"
                                                : "use numbers, names, + - * / ^ and parentheses";
    if (*at == '=') return fail(lexer->error, BAD_INPUT, "'=' would assign; %s", cure);
    return fail(lexer->error, BAD_INPUT, "cannot read on from '%.20s'; %s", at, cure);
}

static Status scan_operator(Lexer *lexer) {
    const char *at = lexer->in++;
    const bool is_binary = lexer->after_operand;
    lexer->after_operand = text_is_any(*at, ")]}");
    if (text_is_any(*at, "([{")) return open_bracket(lexer, *at);
    if (text_is_any(*at, ",)]}")) return end_argument(lexer, *at);
    for (const Alias *alias = OPERATOR_ALIASES; is_binary && alias->from; alias++)
        if (strncmp(at, alias->from, strlen(alias->from)) == 0) {
            fputs(alias->to, lexer->out);
            lexer->in = at + strlen(alias->from);
            return OK;
        }
    if (!text_is_any(*at, "+-*/^<>?:")) return refuse_character(lexer, at);
    fputc(*at, lexer->out);
    return OK;
}

// Scans a token that follows an operand with no operator between them. Only "and" and "or" may.
static Status scan_after_operand(Lexer *lexer, size_t length) {
    const char *word = lexer->in;
    const bool is_and = length == 3 && strncasecmp(word, "and", 3) == 0;
    if (is_and || (length == 2 && strncasecmp(word, "or", 2) == 0)) {
        fputs(is_and ? "&&" : "||", lexer->out);
        lexer->in += length;
        lexer->after_operand = false;
        return OK;
    }
    if (length == 2 && strncmp(word, "if", 2) == 0)
        return fail(lexer->error, BAD_INPUT, "there is no 'if'; write condition ? a : b");
    if (isdigit((unsigned char)*word))
        return fail(lexer->error, BAD_INPUT, "an operator such as * is missing before '%.20s'",
                    word);
    const int64_t previous =
        min((int64_t)strcspn(lexer->previous, " \t\n"), word - lexer->previous);
    return fail(lexer->error, BAD_INPUT, "an operator such as * is missing; write %.*s*%.20s",
                (int)previous, lexer->previous, word);
}

static Status scan_token(Lexer *lexer) {
    const size_t number = text_number_length(lexer->in), name = name_length(lexer->in);
    const bool is_word = name || prefix_length(lexer->in);
    if (lexer->after_operand && (number || is_word || text_is_any(*lexer->in, "([{")))
        return scan_after_operand(lexer, name);
    lexer->previous = lexer->in;
    return number ? scan_number(lexer, number) : is_word ? scan_name(lexer) : scan_operator(lexer);
}

Status lexer_write_canonical(const char *text, unsigned allowed, const Constants *constants,
                             FILE *stream, Error *error) {
    Lexer lexer = {text, text, stream, constants, allowed, .error = error};
    while (*(lexer.in = skip_blanks(lexer.in))) {
        TRY(scan_token(&lexer));
        if (ftell(stream) > MAX_EXPRESSION_LENGTH)
            return fail(error, BAD_INPUT,
                        "longer than the limit of %d characters, with its names written out",
                        MAX_EXPRESSION_LENGTH);
    }
    if (lexer.depth == 0) return OK;
    return fail(error, BAD_INPUT, "a '%c' is missing", lexer.brackets[lexer.depth - 1].closing);
}
