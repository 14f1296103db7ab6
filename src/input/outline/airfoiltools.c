#include "input/outline/airfoiltools.h"

#include <string.h>

#include "input/table/csv.h"
#include "input/text.h"

static const char *skip_padding(const char *line) {
    return line + strspn(line, " \t\n\"',;|");
}

// Returns the first line that begins with this heading and is above the header of a table, or NULL.
static const char *find_heading(const char *text, const char *heading) {
    for (const char *line = text, *next; (next = text_next_line(line)); line = next)
        if (!csv_is_blank(line) && text_starts_with(skip_padding(line), heading) &&
            text_is_any(*skip_padding(next), "Xx"))
            return line;
    return NULL;
}

bool airfoiltools_detect(const char *text) {
    return find_heading(text, "Airfoil surface");
}

Status airfoiltools_isolate_table(char *text, Error *error) {
    const char *surface = find_heading(text, "Airfoil surface");
    text_blank(text, surface);
    for (int i = 0; i < 2; i++) {
        const char *next = find_heading(surface, i == 0 ? "Camber line" : "Chord line");
        if (next) text[next - text] = '\0';
    }
    return error->status;
}
