#include "input/outline/aerodyn.h"

#include <stdlib.h>
#include <string.h>

#include "input/table/csv.h"
#include "input/text.h"

static const char *skip_padding(const char *line) {
    return line + strspn(line, " \t\"");
}

// Returns the line that has the word NumCoords before any comment, or NULL.
static const char *find_count_line(const char *text) {
    for (const char *line = text; line; line = text_next_line(line))
        for (const char *c = line; *c && !text_is_any(*c, "\n!#"); c++)
            if (text_starts_with(c, "NumCoords")) return line;
    return NULL;
}

bool aerodyn_detect(const char *text) {
    return find_count_line(text);
}

static bool is_skipped(const char *line) {
    return csv_is_blank(line) || text_is_any(*skip_padding(line), "!#%");
}

// The settings that may follow the points have one number, and then a name.
static bool has_two_numbers(const char *line) {
    for (int i = 0; i < 2; i++) {
        line += strspn(line, " \t\",;|");
        line += text_is_any(*line, "+-");
        if (text_number_length(line) == 0) return false;
        line += strcspn(line, " \t\n,;|");
    }
    return true;
}

Status aerodyn_isolate_table(char *text, Error *error) {
    const char *count_line = skip_padding(find_count_line(text));
    if (*count_line == '@')
        return fail(error, BAD_INPUT,
                    "this AeroDyn file has its shape in %.*s; give that file instead",
                    (int)strcspn(count_line + 1, " \t\n"), count_line + 1);
    const long announced = strtol(count_line, NULL, 10);
    if (announced <= 0)
        return fail(error, BAD_INPUT,
                    "this AeroDyn file has no shape, since NumCoords is not positive; give a file "
                    "of coordinates");
    long found = 0;
    const char *line = text_next_line(count_line);
    for (; line && (is_skipped(line) || has_two_numbers(line)); line = text_next_line(line))
        if (!is_skipped(line) && found++ == 0) text_blank(text, line + strcspn(line, "\n"));
    if (line) text[line - text] = '\0';
    if (found == announced) return OK;
    return fail(error, BAD_INPUT,
                "its NumCoords announces %ld points, the reference point among them, but %ld "
                "follow; complete it, or correct that line",
                announced, found);
}
