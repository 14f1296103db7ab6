// Writes a setting as JSON, with a value whose type follows from the option table. Not collective.
#pragma once

#include "base/error.h"
#include "cli/json_writer.h"
#include "store/setting.h"

// Adds the member NAME: {"value", "text", "role", "given"} to the open object.
void setting_write_json(JsonWriter *json, const Setting *setting, Error *error);
