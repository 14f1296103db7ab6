// Recognises the columns of a table, or the datasets of a file, by their names: maps synonyms such
// as "omega" and "vort" to physical quantities, and decides which form of the flow the file holds.
#pragma once

#include <stdbool.h>

#include "base/error.h"
#include "base/warnings.h"

// What a column or a dataset holds. The readers rely on the order: coordinates come first, then the
// variables of the flow, and then masks.
typedef enum {
    INPUT_X1,
    INPUT_X2,
    INPUT_TIME,
    INPUT_CIRCULATION,
    INPUT_VORTICITY,
    INPUT_U1,
    INPUT_U2,
    INPUT_PSI,
    INPUT_MASK,  // nonzero where a value is missing
    INPUT_VALID, // zero or negative where a value is missing
    INPUT_U0,    // the first velocity component, in files that count components from 0
    INPUT_NONE,
    INPUT_ROLE_COUNT
} InputRole;

// Returns the role's name for use in messages.
const char *input_role_name(InputRole role);

enum { MAX_UNIT_LENGTH = 32, MAX_PATH_LENGTH = 512 };

// The parsed form of a name such as "Velocity u [m/s]".
typedef struct {
    InputRole role;
    int penalty; // 0 for a standard name, and more for a rarer synonym; the lowest wins
    char unit[MAX_UNIT_LENGTH];
} ColumnLabel;

ColumnLabel column_label_parse(const char *text);

// The user's selection of what to read from a file.
typedef struct {
    bool wants_velocity; // true for -u0_file, false for -omega0_file
    const char *names;   // one field's name, two components' as "U,V", or NULL to detect them
    double time;         // the time of the frame to read, or NAN for the last frame
    bool has_wall;       // x2 = 0 is a wall, where a zero velocity is no missing vector
} FileSelection;

// Returns "-omega0" or "-u0", the prefix of the options that concern this file.
const char *selection_option_prefix(FileSelection selection);

// Refuses the selected time, if there is one, unless it matches that of the `nearest` frame.
Status selection_check_time(FileSelection selection, double nearest, Error *error);

// Gives the selected name with this index, and its role. Returns false if there is no such name.
bool selection_name(FileSelection selection, int index, char name[MAX_PATH_LENGTH],
                    InputRole *role);

// The column or dataset that best matches a role.
typedef struct {
    int count; // how many match equally well; above 1, `second_name` names another of them
    int index;
    ColumnLabel label;
    char name[MAX_PATH_LENGTH], second_name[MAX_PATH_LENGTH];
} ColumnMatch;

// The best match for each role. A zeroed map is empty.
typedef struct {
    ColumnMatch by_role[INPUT_ROLE_COUNT];
} ColumnMap;

// Records a column, unless its role already has a better match.
void column_map_add(ColumnMap *map, int index, const char *name, ColumnLabel label);

static inline bool column_map_has(const ColumnMap *map, InputRole role) {
    return map->by_role[role].count > 0;
}

// The form in which a file gives the flow. Each value equals the role of the form's first array.
typedef enum {
    CONTENT_NONE = INPUT_NONE,
    CONTENT_VORTICES = INPUT_CIRCULATION,
    CONTENT_VORTICITY = INPUT_VORTICITY,
    CONTENT_VELOCITY = INPUT_U1,
    CONTENT_PSI = INPUT_PSI
} FileContent;

static inline int content_components(FileContent content) {
    return content == CONTENT_VELOCITY ? 2 : 1;
}

// Returns the content that best suits the selection. Call it after all columns have been added.
FileContent column_map_content(ColumnMap *map, FileSelection selection);

// If `content` is CONTENT_NONE, refuses a map that has only one velocity component, or that has
// vorticity or circulation where a velocity is wanted. Accepts any other map.
Status column_map_check(const ColumnMap *map, FileContent content, FileSelection selection,
                        Error *error);
