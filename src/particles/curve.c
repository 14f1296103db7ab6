#include "particles/curve.h"

enum { BLOCK = 256 };

static inline uint32_t interleave_zeros(uint32_t bits) {
    bits = (bits | bits << 8) & 0x00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0fU;
    bits = (bits | bits << 2) & 0x33333333U;
    return (bits | bits << 1) & 0x55555555U;
}

// The curve visits a square's quarters in the order (0,0), (0,1), (1,1), (1,0). In the first it
// runs transposed, and in the last transposed and reversed. Undoing those turns in the lower bits,
// level by level, leaves each level's quarter in that level's bits.
static inline __attribute__((always_inline)) void undo_turns(uint16_t *restrict x,
                                                             uint16_t *restrict y) {
    for (uint16_t bit = CURVE_SIDE / 2; bit > 1; bit /= 2)
        for (int i = 0; i < BLOCK; i++) {
            const uint16_t turned = y[i] & bit ? 0 : bit - 1, reversed = x[i] & bit ? turned : 0;
            const uint16_t change = ((x[i] ^ y[i]) & turned) ^ reversed;
            x[i] ^= change;
            y[i] ^= change;
        }
}

HOT_LOOP static void key_block(Curve curve, const double *x1, const double *x2, int64_t first,
                               int count, Ticket *tickets) {
    uint16_t x[BLOCK] = {0}, y[BLOCK] = {0};
    const double per_unit = 1 / curve.unit;
    for (int i = 0; i < count; i++) {
        x[i] = (uint16_t)(int32_t)clamp((x1[first + i] - curve.left) * per_unit, 0, CURVE_SIDE - 1);
        y[i] = (uint16_t)(int32_t)clamp((curve.top - x2[first + i]) * per_unit, 0, CURVE_SIDE - 1);
    }
    undo_turns(x, y);
    for (int i = 0; i < count; i++)
        tickets[first + i] =
            ticket_of(interleave_zeros(x[i]) << 1 | interleave_zeros(x[i] ^ y[i]), first + i);
}

void curve_tickets(Curve curve, const double *x1, const double *x2, int64_t count,
                   Ticket *tickets) {
    for (int64_t first = 0; first < count; first += BLOCK)
        key_block(curve, x1, x2, first, (int)fewer(BLOCK, count - first), tickets);
}
