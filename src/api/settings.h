// The numerical settings of a library user's setup: the method that they ask for, the values that
// the set-up chose, and their record in a saved state.
#pragma once

#include "api/user_flow.h"
#include "base/archive.h"
#include "scheme/method.h"

// These three are not collective. The first refuses (BAD_INPUT) a value that is out of range.
Status settings_check(const eddywalk_setup *setup, Error *error);
Method settings_method(const eddywalk_setup *setup);

// Sets each member of `setup` that can be left to the library, from a resolved method.
void settings_from_method(const Method *method, eddywalk_setup *setup);

// Records a setup in which nothing is left open. It is collective.
void settings_save(const eddywalk_setup *setup, const UserShapes *shapes, Archive *archive);

// Gives what `setup` leaves open its saved value, and refuses (BAD_INPUT), by name, a member that
// has changed. It is collective.
Status settings_load(eddywalk_setup *setup, const UserShapes *shapes, Archive *archive);
