#include "input/column_names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "input/text.h"
#include "input/units.h"

// In small letters, and without blanks or any of _ - : . #. Each is between spaces.
static const struct {
    const char *title, *names[2]; // by remoteness
} NAMES[MEANS_NOTHING] = {
    [MEANS_X1] = {"x1",
                  {" x1 x ", " xx xc xp xpos posx xposition positionx xcoord coordx xcoordinate "
                             "coordinatex points0 "}},
    [MEANS_X2] = {"x2",
                  {" x2 y ", " yy yc yp ypos posy yposition positiony ycoord coordy ycoordinate "
                             "coordinatey points1 "}},
    [MEANS_TIME] = {"time", {" time times t ", ""}},
    [MEANS_CIRCULATION] = {"circulation", {" circulation gamma Γ γ circ strength ", ""}},
    [MEANS_VORTICITY] =
        {"vorticity",
         {" omega omega0 vorticity vort ω ",
          " omegaz omega3 ωz zeta ζ vor vorz vortz vorticityz zvorticity vorticity2 "
          "curl curlz rotz wz "}},
    [MEANS_U1] = {"u1",
                  {" u1 u ", " uu ux vx u01 velx xvel velocityx xvelocity velocityu uvelocity uvel "
                             "velocity0 ucomponent "}},
    [MEANS_U2] = {"u2",
                  {" u2 v ", " vv uy vy u02 v0 vely yvel velocityy yvelocity velocityv vvelocity "
                             "vvel velocity1 vcomponent "}},
    [MEANS_PSI] = {"psi", {" psi psi0 ψ streamfunction ", " strf streamfn "}},
    [MEANS_MASK] = {"mask", {" mask masked ", ""}},
    [MEANS_VALID] = {"valid", {" valid isvalid vectortype typevector chc ", ""}},
    [MEANS_U0] = {"u0", {" u0 ", ""}}};

const char *meaning_name(Meaning meaning) {
    return NAMES[meaning].title;
}

static Caption look_up(const char *text, size_t length) {
    char word[40] = " ";
    size_t used = 1;
    for (const char *c = text; c < text + length && used + 2 < sizeof word; c++)
        if (!text_is_any(*c, " _-:.#")) word[used++] = (char)tolower((unsigned char)*c);
    word[used] = ' ';
    for (int remoteness = 0; remoteness < 2; remoteness++)
        for (Meaning meaning = 0; meaning < MEANS_NOTHING; meaning++)
            if (strstr(NAMES[meaning].names[remoteness], word))
                return (Caption){meaning, remoteness, ""};
    return (Caption){MEANS_NOTHING, 0, ""};
}

// A name may follow its column's number, as in "3:omega". Its unit stands in brackets, after a
// slash, or as a last word.
Caption caption_read(const char *text) {
    const size_t digits = strspn(text, "0123456789");
    if (digits > 0 && text[digits] == ':') text += digits + 1;
    size_t length = strcspn(text, "([/");
    Caption caption = look_up(text, length);
    for (size_t cut = length; caption.meaning == MEANS_NOTHING && cut-- > 1;)
        if (text_is_any(text[cut], " _") &&
            (unit_length(text + cut + 1) != 0 || strncmp(text + cut + 1, "1/", 2) == 0))
            caption = look_up(text, length = cut);
    const char *unit = text + length + strspn(text + length, "([/ _");
    snprintf(caption.unit, sizeof caption.unit, "%.*s", (int)strcspn(unit, ")]"), unit);
    return caption;
}

const char *choice_prefix(FileSelection choice) {
    return choice.wants_velocity ? "-u0" : "-omega0";
}

// The slack allows for times that were stored in single precision.
Status choice_check_time(FileSelection choice, double nearest, Error *error) {
    if (isnan(choice.time) || fabs(nearest - choice.time) <= 1e-6 * fabs(choice.time)) return OK;
    return fail(error, BAD_INPUT, "no frame at %s_time %g; the nearest is at %.9g",
                choice_prefix(choice), choice.time, nearest);
}

bool choice_name(FileSelection choice, int index, char name[LONGEST_DATASET_PATH],
                 Meaning *meaning) {
    const char *comma = choice.names && choice.wants_velocity ? strchr(choice.names, ',') : NULL;
    if (!choice.names || index > (comma != NULL)) return false;
    const char *start = index > 0 ? comma + 1 + strspn(comma + 1, " ") : choice.names;
    snprintf(name, LONGEST_DATASET_PATH, "%.*s",
             (int)(comma && index == 0 ? (size_t)(comma - start) : strlen(start)), start);
    const char *slash = strrchr(name, '/');
    const bool is_psi =
        choice.wants_velocity || caption_read(slash ? slash + 1 : name).meaning == MEANS_PSI;
    *meaning = comma ? (Meaning)(MEANS_U1 + index) : is_psi ? MEANS_PSI : MEANS_VORTICITY;
    return true;
}

void catalogue_add(Catalogue *catalogue, int index, const char *name, Caption caption) {
    Candidate *best = &catalogue->of[caption.meaning];
    if (best->count > 0 && caption.remoteness > best->caption.remoteness) return;
    if (best->count == 0 || caption.remoteness < best->caption.remoteness)
        *best = (Candidate){.index = index, .caption = caption};
    if (++best->count <= 2)
        snprintf(best->count == 1 ? best->name : best->rival, LONGEST_DATASET_PATH, "%s", name);
}

// Beside u0, the component u1 is the second.
static void count_from_zero(Catalogue *catalogue) {
    Candidate *of = catalogue->of;
    if (!catalogue_has(catalogue, MEANS_U0)) return;
    if (strchr(of[MEANS_U1].name, '1') && of[MEANS_U1].index == of[MEANS_U0].index + 1)
        of[MEANS_U2] = of[MEANS_U1], of[MEANS_U1].count = 0;
    if (!catalogue_has(catalogue, MEANS_U1)) of[MEANS_U1] = of[MEANS_U0];
    of[MEANS_U0].count = 0;
}

FileContent catalogue_content(Catalogue *catalogue, FileSelection choice) {
    static const FileContent ORDER[] = {CONTENT_VORTICES, CONTENT_VORTICITY, CONTENT_VELOCITY,
                                        CONTENT_PSI};
    count_from_zero(catalogue);
    for (int i = choice.wants_velocity ? 2 : 0; i < COUNT_OF(ORDER); i++)
        if (catalogue_has(catalogue, (Meaning)ORDER[i]) &&
            (ORDER[i] != CONTENT_VELOCITY || catalogue_has(catalogue, MEANS_U2)))
            return ORDER[i];
    return CONTENT_NONE;
}

Status catalogue_check(const Catalogue *catalogue, FileContent content, FileSelection choice,
                       Error *error) {
    if (content != CONTENT_NONE) return OK;
    for (Meaning half = MEANS_U1; half <= MEANS_U2; half++)
        if (catalogue_has(catalogue, half))
            return fail(error, BAD_INPUT,
                        "%s seems to be one component of a velocity, without the other; store both "
                        "as u and v, or say what is meant with %s_dataset",
                        catalogue->of[half].name, choice_prefix(choice));
    for (Meaning other = MEANS_CIRCULATION; other <= MEANS_VORTICITY; other++)
        if (catalogue_has(catalogue, other))
            return fail(error, BAD_INPUT, "it has %s and no velocity; give it as -omega0_file",
                        meaning_name(other));
    return OK;
}
