// What the columns or the datasets of a file stand for, going by their names.
#pragma once

#include <stdbool.h>

#include "base/error.h"
#include "base/warnings.h"

typedef enum {
    MEANS_X1,
    MEANS_X2,
    MEANS_TIME,
    MEANS_CIRCULATION,
    MEANS_VORTICITY,
    MEANS_U1,
    MEANS_U2,
    MEANS_PSI,
    MEANS_MASK,  // not 0 where there is no value
    MEANS_VALID, // 0 or less there
    MEANS_U0,    // u1, where components are counted from 0
    MEANS_NOTHING,
    MEANING_COUNT
} Meaning;

// For messages.
const char *meaning_name(Meaning meaning);

enum { LONGEST_UNIT = 32, LONGEST_DATASET_PATH = 512 };

// A name such as "Velocity u [m/s]".
typedef struct {
    Meaning meaning;
    int remoteness; // 0 for the usual names, which win over the others
    char unit[LONGEST_UNIT];
} Caption;

Caption caption_read(const char *text);

// What the user asks of a file.
typedef struct {
    bool wants_velocity; // -u0_file, and not -omega0_file
    const char *names;   // of the field, or of two components with a comma between; or NULL
    double time;         // NAN for the last frame
} FileSelection;

// "-omega0" or "-u0", with which the options for this file begin.
const char *choice_prefix(FileSelection choice);

// Refuses a time that was asked for, unless the `nearest` frame is at it.
Status choice_check_time(FileSelection choice, double nearest, Error *error);

// One of the names that were asked for, and what it is then taken as. False if there are no more.
bool choice_name(FileSelection choice, int index, char name[LONGEST_DATASET_PATH],
                 Meaning *meaning);

// The likeliest column or dataset for a meaning.
typedef struct {
    int count; // of those that are as likely
    int index;
    Caption caption;
    char name[LONGEST_DATASET_PATH], rival[LONGEST_DATASET_PATH];
} Candidate;

// Zeroed, it is empty.
typedef struct {
    Candidate of[MEANING_COUNT];
} Catalogue;

void catalogue_add(Catalogue *catalogue, int index, const char *name, Caption caption);

static inline bool catalogue_has(const Catalogue *catalogue, Meaning meaning) {
    return catalogue->of[meaning].count > 0;
}

// What a file gives of a flow. The value is the meaning of its first array.
typedef enum {
    CONTENT_NONE = MEANS_NOTHING,
    CONTENT_VORTICES = MEANS_CIRCULATION,
    CONTENT_VORTICITY = MEANS_VORTICITY,
    CONTENT_VELOCITY = MEANS_U1,
    CONTENT_PSI = MEANS_PSI
} FileContent;

static inline int content_components(FileContent content) {
    return content == CONTENT_VELOCITY ? 2 : 1;
}

// What suits the choice best, once all has been added.
FileContent catalogue_content(Catalogue *catalogue, FileSelection choice);

// Refuses a catalogue that has only half a velocity, or no velocity where one is wanted. Passes any
// other.
Status catalogue_check(const Catalogue *catalogue, FileContent content, FileSelection choice,
                       Error *error);
