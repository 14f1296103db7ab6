#include "cli/json_writer.h"

#include <inttypes.h>
#include <math.h>

#include "options/value_writer.h"

// Containers that are nested more deeply are written on one line.
enum { MAX_INDENTED_DEPTH = 2 };

// Returns the length of the well-formed UTF-8 sequence (RFC 3629) that starts `text`, or 0.
static int utf8_length(const unsigned char *text) {
    static const uint32_t MIN_CODE_POINT[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    if (*text < 0x80) return 1;
    if (*text < 0xC0 || *text >= 0xF8) return 0;
    const int length = *text < 0xE0 ? 2 : *text < 0xF0 ? 3 : 4;
    uint32_t code_point = *text & (0x7FU >> length);
    for (int i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80) return 0;
        code_point = code_point << 6 | (text[i] & 0x3FU);
    }
    const bool is_surrogate = code_point >= 0xD800 && code_point <= 0xDFFF;
    return code_point < MIN_CODE_POINT[length] || code_point > 0x10FFFF || is_surrogate ? 0
                                                                                        : length;
}

static void write_quoted(const char *text, FILE *stream) {
    fputc('"', stream);
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        const int length = utf8_length(c);
        if (length == 0)
            fputs("\\ufffd", stream);
        else if (*c < ' ')
            fprintf(stream, "\\u%04x", *c);
        else if (*c == '"' || *c == '\\')
            fprintf(stream, "\\%c", *c);
        else
            fwrite(c, 1, (size_t)length, stream);
        c += length ? length : 1;
    }
    fputc('"', stream);
}

static void begin_value(JsonWriter *json, const char *key) {
    const bool is_indented = json->depth > 0 && json->depth <= MAX_INDENTED_DEPTH;
    if (json->needs_comma) fputs(is_indented ? "," : ", ", json->stream);
    if (is_indented) fprintf(json->stream, "\n%*s", 2 * json->depth, "");
    json->needs_comma = true;
    if (!key) return;
    write_quoted(key, json->stream);
    fputs(": ", json->stream);
}

static void begin_container(JsonWriter *json, const char *key, char bracket) {
    begin_value(json, key);
    fputc(bracket, json->stream);
    json->depth++;
    json->needs_comma = false;
}

static void end_container(JsonWriter *json, char bracket) {
    json->depth--;
    if (json->needs_comma && json->depth < MAX_INDENTED_DEPTH)
        fprintf(json->stream, "\n%*s", 2 * json->depth, "");
    fprintf(json->stream, "%c%s", bracket, json->depth == 0 ? "\n" : "");
    json->needs_comma = true;
}

void json_begin_object(JsonWriter *json, const char *key) {
    begin_container(json, key, '{');
}

void json_end_object(JsonWriter *json) {
    end_container(json, '}');
}

void json_begin_array(JsonWriter *json, const char *key) {
    begin_container(json, key, '[');
}

void json_end_array(JsonWriter *json) {
    end_container(json, ']');
}

void json_null(JsonWriter *json, const char *key) {
    begin_value(json, key);
    fputs("null", json->stream);
}

void json_boolean(JsonWriter *json, const char *key, bool value) {
    begin_value(json, key);
    fputs(value ? "true" : "false", json->stream);
}

void json_integer(JsonWriter *json, const char *key, int64_t value) {
    begin_value(json, key);
    fprintf(json->stream, "%" PRId64, value);
}

void json_real(JsonWriter *json, const char *key, double value) {
    begin_value(json, key);
    if (!isfinite(value))
        fputs("null", json->stream);
    else if (value == floor(value) && fabs(value) < 1e17)
        fprintf(json->stream, "%.1f", value);
    else
        value_write_real(value, json->stream);
}

void json_string(JsonWriter *json, const char *key, const char *text) {
    begin_value(json, key);
    if (text)
        write_quoted(text, json->stream);
    else
        fputs("null", json->stream);
}
