#include "input/table/columns.h"

#include <string.h>
#include <strings.h>

#include "base/numeric.h"
#include "input/text.h"

static bool is_flow_variable(InputRole role) {
    return (role >= INPUT_CIRCULATION && role <= INPUT_PSI) || role == INPUT_U0;
}

void column_map_add_header(ColumnMap *map, int index, const char *name, FileSelection selection) {
    ColumnLabel label = column_label_parse(name);
    // A capital T is a temperature.
    if ((selection.names && is_flow_variable(label.role)) ||
        (label.role == INPUT_TIME && *name == 'T' && !strpbrk(name, "iI")))
        label.role = INPUT_NONE;
    char wanted[MAX_PATH_LENGTH];
    InputRole role;
    for (int i = 0; selection_name(selection, i, wanted, &role); i++) {
        const size_t length = strlen(wanted);
        if (strncmp(name, wanted, length) == 0 &&
            strchr("([", name[length + strspn(name + length, " ")]))
            label.role = role;
    }
    column_map_add(map, index, name, label);
}

Status columns_resolve(Columns *columns, FileSelection selection, Error *error) {
    ColumnMap *map = &columns->map;
    columns->content = column_map_content(map, selection);
    columns->has_wall = selection.has_wall;
    if (columns->content == CONTENT_NONE && selection.names)
        return fail(error, BAD_INPUT, "no columns %.80s; check %s_dataset", selection.names,
                    selection_option_prefix(selection));
    TRY(column_map_check(map, columns->content, selection, error));
    if (columns->content == CONTENT_NONE || !column_map_has(map, INPUT_X1) ||
        !column_map_has(map, INPUT_X2))
        return fail(error, BAD_INPUT, "name the columns x1, x2 and %s, in any order",
                    selection.wants_velocity
                        ? "u1 and u2"
                        : "circulation for vortices, or omega, psi, or u1 and u2 for a grid");
    for (InputRole role = 0; role < INPUT_NONE; role++)
        if (columns_use(columns, role) && map->by_role[role].count > 1)
            return fail(error, BAD_INPUT,
                        "two columns name the same quantity, %.40s and %.40s; rename one",
                        map->by_role[role].name, map->by_role[role].second_name);
    return OK;
}

bool columns_use(const Columns *columns, InputRole role) {
    const FileContent content = columns->content;
    if (is_flow_variable(role))
        return (int)role >= (int)content && (int)role < (int)content + content_components(content);
    return column_map_has(&columns->map, role) && (role <= INPUT_X2 || content != CONTENT_VORTICES);
}

static bool is_missing(const char *cell) {
    static const char *const WORDS[] = {"",     "nan",  "na",  "n/a",      "#n/a",    "#num!",
                                        "null", "none", "inf", "nan(ind)", "missing", "-"};
    return text_is_one_of(cell + (*cell == '-' || *cell == '+'), WORDS, COUNT_OF(WORDS));
}

// Reads a mask that is a truth value, or a vector's status as PIV programs name it.
static bool read_mask_word(InputRole role, const char *cell, double *value) {
    static const char *const KEPT[] = {"valid",       "ok",           "good",
                                       "substituted", "interpolated", "replaced"};
    static const char *const DROPPED[] = {"invalid", "rejected", "outside", "disabled",
                                          "masked",  "outlier",  "bad"};
    const bool is_kept = text_is_one_of(cell, KEPT, COUNT_OF(KEPT));
    if (is_kept || text_is_one_of(cell, DROPPED, COUNT_OF(DROPPED))) {
        *value = is_kept == (role == INPUT_VALID);
        return true;
    }
    *value = strcasecmp(cell, "true") == 0;
    return *value == 1 || strcasecmp(cell, "false") == 0;
}

Status columns_read_cell(const Columns *columns, InputRole role, const char *cell, double *value,
                         DecimalMark *mark, Error *error) {
    if (csv_parse_number(cell, value, mark)) return OK;
    *mark = MARK_NONE;
    *value = role < INPUT_MASK ? NAN : role == INPUT_VALID; // an empty mask cell masks nothing
    if (columns->content != CONTENT_VORTICES && role > INPUT_TIME && is_missing(cell)) return OK;
    if (role >= INPUT_MASK && read_mask_word(role, cell, value)) return OK;
    if (role >= INPUT_MASK)
        return fail(error, BAD_INPUT,
                    "%.40s is '%.40s'; write Valid or Rejected, or rename the column to ignore it",
                    columns->map.by_role[role].name, cell);
    if (!*cell) return fail(error, BAD_INPUT, "%s is missing", input_role_name(role));
    return fail(error, BAD_INPUT, "%s is '%.40s', which is not a finite number such as -1.5e3",
                input_role_name(role), cell);
}

Status columns_add_row(Columns *columns, const double *values, int line, Error *error) {
    const int64_t row = columns->rows;
    if (row == MAX_TABLE_ROWS)
        return fail(error, BAD_INPUT, "more than the limit of %d rows; store a grid as HDF5",
                    MAX_TABLE_ROWS);
    for (InputRole role = 0; role < INPUT_NONE; role++) {
        if (!columns_use(columns, role)) continue;
        double *column = buffer_reserve(error, &columns->values[role], row + 1, sizeof *column);
        if (!column) return error->status;
        column[row] = values[role];
    }
    int *lines = buffer_reserve(error, &columns->lines, row + 1, sizeof *lines);
    if (lines) lines[columns->rows++] = line;
    return error->status;
}

void columns_release(Columns *columns) {
    for (InputRole role = 0; role < INPUT_NONE; role++)
        buffer_release(&columns->values[role]);
    buffer_release(&columns->lines);
}
