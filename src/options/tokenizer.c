#include "options/tokenizer.h"

#include <ctype.h>
#include <string.h>

#include "input/text.h"

static const char BLANKS[] = " \t\f\v";

static Status append(Words *words, Word word, Error *error) {
    Word *list = buffer_reserve(error, &words->storage, words->count + 1, sizeof word);
    if (!list) return error->status;
    list[words->count++] = word;
    words->list = list;
    return OK;
}

void words_release(Words *words) {
    buffer_release(&words->storage);
    *words = (Words){0};
}

Status words_from_arguments(int argc, char **argv, Words *words, Error *error) {
    for (int i = 1; i < argc; i++)
        TRY(append(words, (Word){.text = argv[i]}, error));
    return OK;
}

Heading word_heading(const char *word) {
    Heading heading = {0};
    char plain[sizeof heading.name] = "";
    size_t length = 0;
    while (length < sizeof plain && word[length] && word[length] != '=')
        length++;
    if (length >= sizeof plain) return heading;
    memcpy(plain, word, length);
    text_normalise(plain);
    const char *name = text_trim(plain);
    heading.has_dash = *name == '-';
    name += strspn(name, "-");
    if (!isalpha((unsigned char)*name)) return heading;
    for (const char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !text_is_any(*c, "_-")) return heading;
    memcpy(heading.name, name, strlen(name));
    heading.value = word[length] ? word + length + 1 : NULL;
    heading.option = option_named(strcmp(name, "h") == 0 ? "help" : name);
    return heading;
}

// The length of the quotation mark that starts `text`, straight or curly; 0 if there is none.
static size_t mark_length(const char *text, bool is_double) {
    static const char *const MARKS[2][4] = {{"'", "‘", "’", "‚"}, {"\"", "“", "”", "„"}};
    for (int i = 0; i < COUNT_OF(MARKS[0]); i++)
        if (strncmp(text, MARKS[is_double][i], strlen(MARKS[is_double][i])) == 0)
            return strlen(MARKS[is_double][i]);
    return 0;
}

// Moves what stands between the quotation marks at `*in` to `*out`, and advances both.
static Status unquote(char **in, char **out, Error *error) {
    const bool is_double = mark_length(*in, true) > 0;
    for (*in += mark_length(*in, is_double); !mark_length(*in, is_double);) {
        if (!**in) return fail(error, BAD_INPUT, "a closing quotation mark is missing");
        *(*out)++ = *(*in)++;
    }
    *in += mark_length(*in, is_double);
    return OK;
}

// Ends the word at `*rest` and moves `*rest` past it. A '#' starts a comment, unless it is inside
// a path. A quotation mark counts only where a value can start, which lets an apostrophe through.
static Status cut_word(char **rest, bool is_path, Word *word, Error *error) {
    char *in = *rest, *out = *rest;
    word->text = out;
    while (*in && !text_is_any(*in, BLANKS) && (*in != '#' || is_path)) {
        const bool may_open = out == word->text || out[-1] == '=';
        if (may_open && (mark_length(in, true) || mark_length(in, false))) {
            word->is_quoted = out == word->text;
            TRY(unquote(&in, &out, error));
        } else {
            *out++ = *in++;
        }
    }
    *rest = text_is_any(*in, BLANKS) ? in + 1 : in + strlen(in);
    *out = '\0';
    return OK;
}

// `word` carries the place from one line to the next.
static Status cut_line(char *line, Word *word, Words *words, Error *error) {
    bool is_path = false;
    while (*(line += strspn(line, BLANKS)) && *line != '#') {
        const Heading heading = word_heading(line);
        is_path |= heading.option && option_takes_path(heading.option);
        word->is_quoted = false;
        TRY(cut_word(&line, is_path, word, error));
        if (!word->is_quoted && strcmp(word->text, "\\") == 0) return OK;
        TRY(append(words, *word, error));
        word->starts_line = false;
        const Option *option = word_heading(word->text).option;
        if (option) is_path = option_takes_path(option);
    }
    word->starts_line = true;
    return OK;
}

Status words_from_text(char *text, Words *words, Error *error) {
    Word word = {.starts_line = true};
    for (char *line = text, *next; line; line = next) {
        next = strchr(line, '\n');
        if (next) *next++ = '\0';
        word.line++;
        if (text_is_any(line[strspn(line, BLANKS)], "%!")) continue; // PETSc's other comments
        if (cut_line(line, &word, words, error) != OK)
            return text_prefix_error(error, "line %d", word.line);
    }
    return OK;
}
