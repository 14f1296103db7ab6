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

HOT_LOOP static void key_block(HilbertCurve curve, const double *x1, const double *x2,
                               int64_t first, int count, SortKey *keys) {
    uint16_t x[BLOCK] = {0}, y[BLOCK] = {0};
    uint32_t within[BLOCK]; // which sixteenth of its cell each point is in
    const double scale = 4 / curve.unit, last = 4. * HILBERT_SIDE - 1;
    for (int i = 0; i < count; i++) {
        const int32_t along = (int32_t)clamp((x1[first + i] - curve.left) * scale, 0, last);
        const int32_t down = (int32_t)min(fabs(curve.top - x2[first + i]) * scale, last);
        x[i] = (uint16_t)(along >> 2);
        y[i] = (uint16_t)(down >> 2);
        within[i] = (along & 3) << 2 | (down & 3);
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
