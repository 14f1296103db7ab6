#include "input/column_names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "input/text.h"
#include "input/units.h"

// The names of each role, in lower case and without blanks or any of _ - : . # ?. A space stands on
// either side of each, so that strstr matches only a full name.
static const struct {
    const char *display_name, *names[2]; // the standard names, and the rarer synonyms
} NAMES[INPUT_NONE] = {
    [INPUT_X1] = {"x1",
                  {" x1 x ", " xx xc xp xpos posx xposition positionx xcoord coordx xcoordinate "
                             "coordinatex points0 "}},
    [INPUT_X2] = {"x2",
                  {" x2 y ", " yy yc yp ypos posy yposition positiony ycoord coordy ycoordinate "
                             "coordinatey points1 "}},
    [INPUT_TIME] = {"time", {" time times t ", ""}},
    [INPUT_CIRCULATION] = {"circulation", {" circulation gamma Γ γ circ strength ", ""}},
    [INPUT_VORTICITY] =
        {"vorticity",
         {" omega omega0 vorticity vort ω ",
          " omegaz omega3 ωz zeta ζ vor vorz vortz vorticityz zvorticity vorticity2 "
          "curl curlz rotz wz "}},
    [INPUT_U1] = {"u1",
                  {" u1 u ", " uu ux vx u01 velx xvel velocityx xvelocity velocityu uvelocity uvel "
                             "velocity0 ucomponent "}},
    [INPUT_U2] = {"u2",
                  {" u2 v ", " vv uy vy u02 v0 vely yvel velocityy yvelocity velocityv vvelocity "
                             "vvel velocity1 vcomponent "}},
    [INPUT_PSI] = {"psi", {" psi psi0 ψ streamfunction ", " strf streamfn "}},
    [INPUT_MASK] = {"mask",
                    {" mask masked ", " isnan ismasked invalid isinvalid status vectorstatus "}},
    [INPUT_VALID] = {"valid", {" valid isvalid vectortype typevector chc ", " vtkvalidpointmask "}},
    [INPUT_U0] = {"u0", {" u0 ", ""}}};

const char *input_role_name(InputRole role) {
    return NAMES[role].display_name;
}

static ColumnLabel look_up(const char *text, size_t length) {
    char word[40] = " ";
    size_t used = 1;
    for (const char *c = text; c < text + length && used + 2 < sizeof word; c++)
        if (!text_is_any(*c, " _-:.#?")) word[used++] = (char)tolower((unsigned char)*c);
    word[used] = ' ';
    for (int penalty = 0; penalty < 2; penalty++)
        for (InputRole role = 0; role < INPUT_NONE; role++)
            if (strstr(NAMES[role].names[penalty], word)) return (ColumnLabel){role, penalty, ""};
    return (ColumnLabel){INPUT_NONE, 0, ""};
}

// A name may follow its column's number, as in "3:omega". Its unit stands in brackets, after a
// slash, or as a last word.
ColumnLabel column_label_parse(const char *text) {
    const size_t digits = strspn(text, "0123456789");
    if (digits > 0 && text[digits] == ':') text += digits + 1;
    size_t length = strcspn(text, "([/");
    ColumnLabel label = look_up(text, length);
    for (size_t split = length; label.role == INPUT_NONE && split-- > 1;)
        if (text_is_any(text[split], " _") &&
            (unit_length(text + split + 1) != 0 || strncmp(text + split + 1, "1/", 2) == 0))
            label = look_up(text, length = split);
    const char *unit = text + length + strspn(text + length, "([/ _");
    // A divisor that is no unit, as in x/D, keeps its slash to show that it is a reference scale.
    if (text[length] == '/' && unit_length(unit) == 0) unit = text + length;
    snprintf(label.unit, sizeof label.unit, "%.*s", (int)strcspn(unit, ")]"), unit);
    return label;
}

const char *selection_option_prefix(FileSelection selection) {
    return selection.wants_velocity ? "-u0" : "-omega0";
}

// The tolerance allows for times that were stored in single precision.
Status selection_check_time(FileSelection selection, double nearest, Error *error) {
    if (isnan(selection.time) || fabs(nearest - selection.time) <= 1e-6 * fabs(selection.time))
        return OK;
    return fail(error, BAD_INPUT, "no frame at %s_time %g; the nearest is at %.9g",
                selection_option_prefix(selection), selection.time, nearest);
}

bool selection_name(FileSelection selection, int index, char name[MAX_PATH_LENGTH],
                    InputRole *role) {
    const char *comma =
        selection.names && selection.wants_velocity ? strchr(selection.names, ',') : NULL;
    if (!selection.names || index > (comma != NULL)) return false;
    const char *start = index > 0 ? comma + 1 + strspn(comma + 1, " ") : selection.names;
    snprintf(name, MAX_PATH_LENGTH, "%.*s",
             (int)(comma && index == 0 ? (size_t)(comma - start) : strlen(start)), start);
    const char *slash = strrchr(name, '/');
    const bool is_psi =
        selection.wants_velocity || column_label_parse(slash ? slash + 1 : name).role == INPUT_PSI;
    *role = comma ? (InputRole)(INPUT_U1 + index) : is_psi ? INPUT_PSI : INPUT_VORTICITY;
    return true;
}

// Returns a number that is lower for a better match. Among equally good names, one with a physical
// length wins, since Dantec writes each coordinate as an index, in pixels and in millimetres.
static int rank_of(ColumnLabel label) {
    return 2 * label.penalty + (label.role == INPUT_NONE || unit_length(label.unit) <= 0);
}

void column_map_add(ColumnMap *map, int index, const char *name, ColumnLabel label) {
    ColumnMatch *best = &map->by_role[label.role];
    if (best->count > 0 && rank_of(label) > rank_of(best->label)) return;
    if (best->count == 0 || rank_of(label) < rank_of(best->label))
        *best = (ColumnMatch){.index = index, .label = label};
    if (++best->count <= 2)
        snprintf(best->count == 1 ? best->name : best->second_name, MAX_PATH_LENGTH, "%s", name);
}

// In a file that counts components from 0, u0 is the first component and u1 is the second.
static void shift_zero_based_components(ColumnMap *map) {
    ColumnMatch *by_role = map->by_role;
    if (!column_map_has(map, INPUT_U0)) return;
    if (strchr(by_role[INPUT_U1].name, '1') &&
        by_role[INPUT_U1].index == by_role[INPUT_U0].index + 1)
        by_role[INPUT_U2] = by_role[INPUT_U1], by_role[INPUT_U1].count = 0;
    if (!column_map_has(map, INPUT_U1)) by_role[INPUT_U1] = by_role[INPUT_U0];
    by_role[INPUT_U0].count = 0;
}

FileContent column_map_content(ColumnMap *map, FileSelection selection) {
    static const FileContent ORDER[] = {CONTENT_VORTICES, CONTENT_VORTICITY, CONTENT_VELOCITY,
                                        CONTENT_PSI};
    shift_zero_based_components(map);
    for (int i = selection.wants_velocity ? 2 : 0; i < COUNT_OF(ORDER); i++)
        if (column_map_has(map, (InputRole)ORDER[i]) &&
            (ORDER[i] != CONTENT_VELOCITY || column_map_has(map, INPUT_U2)))
            return ORDER[i];
    return CONTENT_NONE;
}

Status column_map_check(const ColumnMap *map, FileContent content, FileSelection selection,
                        Error *error) {
    if (content != CONTENT_NONE) return OK;
    for (InputRole component = INPUT_U1; component <= INPUT_U2; component++)
        if (column_map_has(map, component))
            return fail(error, BAD_INPUT,
                        "%s seems to be one component of a velocity, without the other; store both "
                        "as u and v, or say what is meant with %s_dataset",
                        map->by_role[component].name, selection_option_prefix(selection));
    for (InputRole other = INPUT_CIRCULATION; other <= INPUT_VORTICITY; other++)
        if (column_map_has(map, other))
            return fail(error, BAD_INPUT, "it has %s and no velocity; give it as -omega0_file",
                        input_role_name(other));
    return OK;
}
