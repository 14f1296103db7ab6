#include "cli/setting_json.h"

#include <string.h>

#include "input/text.h"
#include "options/value_parser.h"

static const char *const ROLE_NAMES[] = {[ROLE_PHYSICS] = "physics",
                                         [ROLE_LAYOUT] = "layout",
                                         [ROLE_EXTENT] = "extent",
                                         [ROLE_CONTROL] = "control"};

// A setting's text holds every number to the last bit, so the values are read back from it.
static void write_number(JsonWriter *json, const char *key, const char *text, bool is_integer) {
    if (is_integer)
        json_integer(json, key, strtoll(text, NULL, 10));
    else
        json_real(json, key, strtod(text, NULL));
}

static void write_list(JsonWriter *json, const char *key, char *text, OptionType type) {
    json_begin_array(json, key);
    for (int i = 0; text; i++)
        write_number(json, NULL, value_next_item(&text),
                     type == TYPE_INTEGER || (type == TYPE_AXIS && i == 2));
    json_end_array(json);
}

static void write_points(JsonWriter *json, char *text) {
    json_begin_array(json, "value");
    for (char *rest, *point = strtok_r(text, ";", &rest); point; point = strtok_r(NULL, ";", &rest))
        write_list(json, NULL, point, TYPE_REAL);
    json_end_array(json);
}

// Each name maps to its number, or else to the text of its formula.
static void write_definitions(JsonWriter *json, char *text) {
    json_begin_object(json, "value");
    while (text) {
        char *name = value_next_item(&text), *value = strchr(name, '='), *end;
        if (!value) continue;
        *value++ = '\0';
        const double number = strtod(value, &end);
        if (*end)
            json_string(json, name, value);
        else
            json_real(json, name, number);
    }
    json_end_object(json);
}

// `option` is NULL for a checksum. `text` is overwritten.
static void write_value(JsonWriter *json, const Option *option, char *text) {
    const OptionType type = option ? option->type : TYPE_INPUT;
    if (type == TYPE_FLAG)
        json_boolean(json, "value", strcmp(text, "true") == 0);
    else if (option && option->count > 0)
        write_list(json, "value", text, type);
    else if (type == TYPE_REAL || type == TYPE_INTEGER)
        write_number(json, "value", text, type == TYPE_INTEGER);
    else if (type == TYPE_POINTS)
        write_points(json, text);
    else if (type == TYPE_DEFINITIONS)
        write_definitions(json, text);
    else
        json_string(json, "value", text);
}

void setting_write_json(JsonWriter *json, const Setting *setting, Error *error) {
    char *text = text_copy(setting->text, error);
    if (!text) return;
    json_begin_object(json, setting->name);
    write_value(json, option_named(setting->name), text);
    json_string(json, "text", setting->text);
    json_string(json, "role", ROLE_NAMES[setting->role]);
    json_boolean(json, "given", setting->is_given);
    json_end_object(json);
    free(text);
}
