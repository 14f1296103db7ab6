#include "input/array/cf_encoding.h"

#include <strings.h>

#include "base/numeric.h"

// Returns the value that netCDF gives to data that were never written. Bytes have none, since they
// have too few values to spare one.
static double default_fill(StoredType type) {
    if (!type.is_netcdf || type.bits <= 8) return NAN;
    if (!type.is_integer) return 0x1.ep122;
    return type.is_signed ? 1 - ldexp(1, type.bits - 1) : ldexp(1, type.bits) - 1;
}

static double first_or(const NumericAttribute *attribute, double absent) {
    return attribute->count > 0 ? attribute->values[0] : absent;
}

// One end of the valid range.
typedef struct {
    double value;
    bool is_unpacked; // it bounds the physical value, not the stored one
} Limit;

// A limit should have the stored type. Many files of packed integers give a real one instead, which
// is then in physical units.
static Limit limit_of(const CfEncoding *encoding, bool is_upper) {
    const bool has_range = encoding->valid_range.count == 2;
    const NumericAttribute *given = has_range  ? &encoding->valid_range
                                    : is_upper ? &encoding->valid_max
                                               : &encoding->valid_min;
    if (given->count == 0) return (Limit){is_upper ? INFINITY : -INFINITY, false};
    return (Limit){given->values[has_range && is_upper],
                   encoding->type.is_integer && !given->is_integer};
}

// Older files mark unsigned integers by a valid range that only they could fill.
static bool is_unsigned(const CfEncoding *encoding, Limit low, Limit high) {
    if (*encoding->is_unsigned) return strcasecmp(encoding->is_unsigned, "true") == 0;
    const double half = ldexp(1, encoding->type.bits - 1);
    return !encoding->type.is_signed ||
           (!high.is_unpacked && low.value >= 0 && high.value >= half && high.value < 2 * half);
}

// Returns the stored number that a value or an attribute stands for: an integer with the intended
// sign, or a real in the stored precision.
static double as_stored(double value, StoredType type, bool wants_unsigned) {
    if (!type.is_integer)
        return type.bits == 32 && fabs(value) < 0x1.fffffep127 ? (float)value : value;
    const double half = ldexp(1, type.bits - 1);
    if (type.is_signed && wants_unsigned && value < 0 && value >= -half) return value + 2 * half;
    if (!type.is_signed && !wants_unsigned && value >= half) return value - 2 * half;
    return value;
}

void cf_decode(CfEncoding encoding, double *values, int64_t count) {
    const StoredType type = encoding.type;
    const double scale = first_or(&encoding.scale_factor, 1),
                 offset = first_or(&encoding.add_offset, 0);
    Limit limits[2] = {limit_of(&encoding, false), limit_of(&encoding, true)};
    const bool wants_unsigned = is_unsigned(&encoding, limits[0], limits[1]);
    for (Limit *limit = limits; limit < limits + 2; limit++)
        if (limit->is_unpacked) // packing may have rounded a valid value outwards
            limit->value += (limit == limits ? -0.5 : 0.5) * fabs(scale);
        else
            limit->value = as_stored(limit->value, type, wants_unsigned);
    double missing[MAX_ATTRIBUTE_VALUES + 1] = {
        as_stored(first_or(&encoding.fill_value, default_fill(type)), type, wants_unsigned)};
    for (int m = 0; m < encoding.missing_value.count; m++)
        missing[m + 1] = as_stored(encoding.missing_value.values[m], type, wants_unsigned);

    for (int64_t i = 0; i < count; i++) {
        const double stored = as_stored(values[i], type, wants_unsigned);
        const double physical = stored * scale + offset;
        bool is_missing = (limits[0].is_unpacked ? physical : stored) < limits[0].value ||
                          (limits[1].is_unpacked ? physical : stored) > limits[1].value;
        for (int m = 0; m <= encoding.missing_value.count; m++)
            is_missing |= stored == missing[m];
        values[i] = is_missing ? NAN : physical;
    }
}
