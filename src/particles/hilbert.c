#include "particles/hilbert.h"

#include <string.h>

enum { BLOCK = 256, CHAINS = 2, AT_ONCE = 16 * CHAINS };

static inline uint32_t interleave_zeros(uint32_t bits) {
    bits = (bits | bits << 8) & 0x00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0fU;
    bits = (bits | bits << 2) & 0x33333333U;
    return (bits | bits << 1) & 0x55555555U;
}

// The curve visits a square's quarters in the order (0,0), (0,1), (1,1), (1,0). In the first it
// runs transposed, and in the last transposed and reversed. Undoing those turns in the lower bits,
// level by level, leaves each level's quarter in that level's bits.
static inline __attribute__((always_inline)) void undo_turns(uint16_t *xs, uint16_t *ys) {
    typedef int16_t Lanes __attribute__((vector_size(32)));
    Lanes x[CHAINS], y[CHAINS];
    memcpy(x, xs, sizeof x);
    memcpy(y, ys, sizeof y);
    for (int level = 15; level > 0; level--) {
        const int16_t bit = (int16_t)(1 << level), below = (int16_t)((1 << level) - 1);
        for (int c = 0; c < CHAINS; c++) {
            const Lanes turned = ((y[c] & bit) == 0) & below;
            const Lanes change = (x[c] ^ y[c] ^ ((x[c] & bit) != 0)) & turned;
            x[c] ^= change;
            y[c] ^= change;
        }
    }
    memcpy(xs, x, sizeof x);
    memcpy(ys, y, sizeof y);
}

HOT_LOOP static void key_block(HilbertCurve curve, const double *x1, const double *x2,
                               int64_t first, int count, SortKey *keys) {
    uint16_t x[BLOCK] = {0}, y[BLOCK] = {0};
    uint32_t within[BLOCK]; // which sixteenth of its cell
    const double scale = 4 / curve.unit, last = 4. * HILBERT_SIDE - 1;
    for (int i = 0; i < count; i++) {
        const int32_t along = (int32_t)clamp((x1[first + i] - curve.left) * scale, 0, last);
        const int32_t down = (int32_t)min(fabs(curve.top - x2[first + i]) * scale, last);
        x[i] = (uint16_t)(along >> 2);
        y[i] = (uint16_t)(down >> 2);
        within[i] = (along & 3) << 2 | (down & 3);
    }
    for (int i = 0; i < count; i += AT_ONCE)
        undo_turns(x + i, y + i);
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
