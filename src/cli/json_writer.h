// A streaming writer of JSON (RFC 8259) whose output is valid for any input. Not collective.
//
// Bytes that are not UTF-8 are written as U+FFFD, and non-finite numbers as null. In every
// function, `key` names the member of the enclosing object, and is NULL in an array and for the
// root.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

// Set `stream` and zero the rest. The caller checks the stream for errors.
typedef struct {
    FILE *stream;
    int depth;
    bool needs_comma;
} JsonWriter;

void json_begin_object(JsonWriter *json, const char *key);
void json_end_object(JsonWriter *json);
void json_begin_array(JsonWriter *json, const char *key);
void json_end_array(JsonWriter *json);

void json_null(JsonWriter *json, const char *key);
void json_boolean(JsonWriter *json, const char *key, bool value);
void json_integer(JsonWriter *json, const char *key, int64_t value);

// Writes a decimal point or an exponent, so that a reader takes the number for a real.
void json_real(JsonWriter *json, const char *key, double value);

// Writes null if `text` is NULL.
void json_string(JsonWriter *json, const char *key, const char *text);
