#include "input/table/columns.h"

#include <string.h>
#include <strings.h>

#include "base/numeric.h"

static bool is_value(Meaning meaning) {
    return (meaning >= MEANS_CIRCULATION && meaning <= MEANS_PSI) || meaning == MEANS_U0;
}

void catalogue_add_column(Catalogue *catalogue, int index, const char *name, FileSelection choice) {
    Caption caption = caption_read(name);
    // A capital T is a temperature.
    if ((choice.names && is_value(caption.meaning)) ||
        (caption.meaning == MEANS_TIME && *name == 'T' && !strpbrk(name, "iI")))
        caption.meaning = MEANS_NOTHING;
    char wanted[LONGEST_DATASET_PATH];
    Meaning meaning;
    for (int i = 0; choice_name(choice, i, wanted, &meaning); i++) {
        const size_t length = strlen(wanted);
        if (strncmp(name, wanted, length) == 0 &&
            strchr("([", name[length + strspn(name + length, " ")]))
            caption.meaning = meaning;
    }
    catalogue_add(catalogue, index, name, caption);
}

Status columns_settle(Columns *columns, FileSelection choice, Error *error) {
    Catalogue *catalogue = &columns->catalogue;
    columns->content = catalogue_content(catalogue, choice);
    if (columns->content == CONTENT_NONE && choice.names)
        return fail(error, BAD_INPUT, "no columns %.80s; check %s_dataset", choice.names,
                    choice_prefix(choice));
    TRY(catalogue_check(catalogue, columns->content, choice, error));
    if (columns->content == CONTENT_NONE || !catalogue_has(catalogue, MEANS_X1) ||
        !catalogue_has(catalogue, MEANS_X2))
        return fail(error, BAD_INPUT, "name the columns x1, x2 and %s, in any order",
                    choice.wants_velocity
                        ? "u1 and u2"
                        : "circulation for vortices, or omega, psi, or u1 and u2 for a grid");
    for (Meaning meaning = 0; meaning < MEANS_NOTHING; meaning++)
        if (columns_use(columns, meaning) && catalogue->of[meaning].count > 1)
            return fail(error, BAD_INPUT,
                        "two columns name the same quantity, %.40s and %.40s; rename one",
                        catalogue->of[meaning].name, catalogue->of[meaning].rival);
    return OK;
}

bool columns_use(const Columns *columns, Meaning meaning) {
    const FileContent content = columns->content;
    if (is_value(meaning))
        return (int)meaning >= (int)content &&
               (int)meaning < (int)content + content_components(content);
    return catalogue_has(&columns->catalogue, meaning) &&
           (meaning <= MEANS_X2 || content != CONTENT_VORTICES);
}

static bool is_missing(const char *cell) {
    static const char *const WORDS[] = {"",     "nan",  "na",  "n/a",      "#n/a",    "#num!",
                                        "null", "none", "inf", "nan(ind)", "missing", "-"};
    cell += *cell == '-' || *cell == '+';
    for (int i = 0; i < COUNT_OF(WORDS); i++)
        if (strcasecmp(cell, WORDS[i]) == 0) return true;
    return false;
}

Status columns_read_cell(const Columns *columns, Meaning meaning, const char *cell, double *value,
                         DecimalMark *mark, Error *error) {
    if (csv_number(cell, value, mark)) return OK;
    *mark = MARK_NONE;
    *value = meaning < MEANS_MASK ? NAN : meaning == MEANS_VALID; // an empty mark masks nothing
    if (columns->content != CONTENT_VORTICES && meaning > MEANS_TIME && is_missing(cell)) return OK;
    *value = strcasecmp(cell, "true") == 0;
    if (meaning >= MEANS_MASK && (*value == 1 || strcasecmp(cell, "false") == 0)) return OK;
    if (!*cell) return fail(error, BAD_INPUT, "%s is missing", meaning_name(meaning));
    return fail(error, BAD_INPUT, "%s is '%.40s', which is not a finite number such as -1.5e3",
                meaning_name(meaning), cell);
}

Status columns_add_row(Columns *columns, const double *values, int line, Error *error) {
    const int64_t row = columns->rows;
    if (row == MAX_TABLE_ROWS)
        return fail(error, BAD_INPUT, "more than the limit of %d rows; store a grid as HDF5",
                    MAX_TABLE_ROWS);
    for (Meaning meaning = 0; meaning < MEANS_NOTHING; meaning++) {
        if (!columns_use(columns, meaning)) continue;
        double *column = buffer_reserve(error, &columns->values[meaning], row + 1, sizeof *column);
        if (!column) return error->status;
        column[row] = values[meaning];
    }
    int *lines = buffer_reserve(error, &columns->lines, row + 1, sizeof *lines);
    if (lines) lines[columns->rows++] = line;
    return error->status;
}

void columns_release(Columns *columns) {
    for (Meaning meaning = 0; meaning < MEANS_NOTHING; meaning++)
        buffer_release(&columns->values[meaning]);
    buffer_release(&columns->lines);
}
