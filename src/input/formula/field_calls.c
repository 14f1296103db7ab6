#include "input/formula/field_calls.h"

#include <stdlib.h>
#include <string.h>

#include "input/formula/symbols.h"

bool field_call_parse(const char *text, FieldCall *call) {
    static const char *const ENDINGS[] = {
        [FIELD_VALUE] = "(", [FIELD_SLOPE_X1] = "_x(", [FIELD_SLOPE_X2] = "_y("};
    static const char PREFIX[] = FIELD_FUNCTION "_";
    if (strncmp(text, PREFIX, strlen(PREFIX)) != 0) return false;
    const char *digits = text + strlen(PREFIX), *ending = digits + strspn(digits, "0123456789");
    if (ending == digits || ending - digits > 9) return false;
    for (FieldDerivative d = FIELD_VALUE; d <= FIELD_SLOPE_X2; d++) {
        if (strncmp(ending, ENDINGS[d], strlen(ENDINGS[d])) != 0) continue;
        if (!call) return true;
        *call = (FieldCall){.number = strtoull(digits, NULL, 10), .derivative = d};
        memcpy(call->name, text, name_length(text));
        return true;
    }
    return false;
}

static FieldCall *call_named(FieldCalls *calls, const char *name) {
    for (FieldCall *call = calls->calls; call < calls->calls + calls->count; call++)
        if (strcmp(call->name, name) == 0) return call;
    return NULL;
}

Status field_calls_find(const char *text, FieldCalls *calls, Error *error) {
    for (FieldCall found; (text = strstr(text, FIELD_FUNCTION)); text++) {
        if (!field_call_parse(text, &found) || call_named(calls, found.name)) continue;
        if (calls->count == MAX_FIELD_CALLS)
            return fail(error, BAD_INPUT, "more than the limit of %d random fields",
                        MAX_FIELD_CALLS);
        calls->calls[calls->count++] = found;
    }
    return OK;
}

FieldCall *field_calls_lookup(FieldCalls *calls, const char *text) {
    FieldCall found;
    return field_call_parse(text, &found) ? call_named(calls, found.name) : NULL;
}

void field_calls_evaluate(FieldCalls *calls, double x1, double x2) {
    for (FieldCall *call = calls->calls; call < calls->calls + calls->count; call++)
        call->value = random_field_at(call->field, x1, x2, call->derivative);
}

void field_calls_release(FieldCalls *calls) {
    for (int c = 0; c < calls->count; c++)
        free(calls->calls[c].field);
    calls->count = 0;
}
