#include "particles/hilbert.h"

enum { BLOCK = 256 };

static inline uint32_t interleave_zeros(uint32_t bits) {
    bits = (bits | bits << 8) & 0x00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0fU;
    bits = (bits | bits << 2) & 0x33333333U;
    return (bits | bits << 1) & 0x55555555U;
}

// The curve visits a square's quadrants in the order (0,0), (0,1), (1,1), (1,0). In the first it is
// transposed, and in the last it is transposed and reversed. Undoing those transformations in the
// lower bits, level by level, leaves each level's quadrant in that level's bits.
HOT_LOOP static void undo_rotations(uint16_t *restrict x, uint16_t *restrict y) {
    for (uint16_t bit = 1 << 15; bit > 1; bit /= 2) {
        const uint16_t below = (uint16_t)(bit - 1);
#pragma omp simd
        for (int i = 0; i < BLOCK; i++) {
            const uint16_t transposed = (uint16_t)(y[i] & bit) ? 0 : below;
            const uint16_t reversed = (uint16_t)(x[i] & bit) ? below : 0;
            const uint16_t change = (x[i] ^ y[i] ^ reversed) & transposed;
            x[i] ^= change;
            y[i] ^= change;
        }
    }
}

// A point's distances from the curve's corner, in quarters of a cell.
typedef struct {
    int32_t along, down;
} Place;

ALWAYS_INLINE Place place_of(HilbertCurve curve, double x1, double x2) {
    const double scale = 4 / curve.unit, last = 4. * HILBERT_SIDE - 1;
    return (Place){(int32_t)clamp((x1 - curve.left) * scale, 0, last),
                   (int32_t)min(fabs(curve.top - x2) * scale, last)};
}

HOT_LOOP static void key_block(HilbertCurve curve, const double *x1, const double *x2,
                               int64_t first, int count, SortKey *keys) {
    uint16_t x[BLOCK] = {0}, y[BLOCK] = {0};
    uint32_t within[BLOCK]; // which sixteenth of its cell each point is in
    for (int i = 0; i < count; i++) {
        const Place place = place_of(curve, x1[first + i], x2[first + i]);
        x[i] = (uint16_t)(place.along >> 2);
        y[i] = (uint16_t)(place.down >> 2);
        within[i] = (place.along & 3) << 2 | (place.down & 3);
    }
    undo_rotations(x, y);
    for (int i = 0; i < count; i++) {
        const uint64_t cell = interleave_zeros(x[i]) << 1 | interleave_zeros(x[i] ^ y[i]);
        keys[first + i] = sort_key(cell << WITHIN_CELL_BITS | within[i], first + i);
    }
}

void hilbert_keys(HilbertCurve curve, const double *x1, const double *x2, int64_t count,
                  SortKey *keys) {
    for (int64_t first = 0; first < count; first += BLOCK)
        key_block(curve, x1, x2, first, (int)min(BLOCK, count - first), keys);
}

void hilbert_keys_again(HilbertCurve curve, const double *x1, const double *x2, int64_t count,
                        SortKey *keys) {
    for (int64_t first = 0; first < count; first += BLOCK) {
        const int length = (int)min(BLOCK, count - first);
        SortKey *block = keys + first;
        double gathered[2][BLOCK];
        SortKey found[BLOCK];
        for (int i = 0; i < length; i++)
            gathered[0][i] = x1[key_index(block[i])], gathered[1][i] = x2[key_index(block[i])];
        key_block(curve, gathered[0], gathered[1], 0, length, found);
        for (int i = 0; i < length; i++)
            block[i] = sort_key(key_value(found[i]), key_index(block[i]));
    }
}

HilbertCurve hilbert_curve_in_cell(HilbertCurve curve, double x1, double x2) {
    const Place place = place_of(curve, x1, x2);
    return (HilbertCurve){curve.left + (place.along >> 2) * curve.unit,
                          curve.top - (place.down >> 2) * curve.unit, curve.unit / HILBERT_SIDE};
}
