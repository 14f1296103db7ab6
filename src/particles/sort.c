#include "particles/sort.h"

#include <string.h>

#include "base/numeric.h"

enum { MOST_DIGIT_BITS = 12, FEW = 24, FITS_CACHE = 1 << 17 };

typedef struct {
    uint32_t starts[(1 << MOST_DIGIT_BITS) + 1];
} Buckets;

// A stable counting sort on `bits` bits of the key, from bit `low` up. Bucket b then ends at
// starts[b].
static void distribute(const SortKey *from, SortKey *to, int64_t count, int low, int bits,
                       Buckets *buckets) {
    const uint64_t mask = (1U << bits) - 1;
    const int shift = INDEX_BITS + low;
    uint32_t *starts = buckets->starts;
    memset(starts, 0, (mask + 2) * sizeof *starts);
    // Neighbours often share a bucket, so counting runs through the two halves side by side.
    for (int64_t i = 0, half = count / 2; i < half; i++) {
        starts[(from[i] >> shift & mask) + 1]++;
        starts[(from[i + half] >> shift & mask) + 1]++;
    }
    starts[(from[count - 1] >> shift & mask) + 1] += count % 2;
    for (uint32_t b = 1, passed = 0; b <= mask; b++)
        starts[b] = passed += starts[b];
    for (int64_t i = 0; i < count; i++)
        to[starts[from[i] >> shift & mask]++] = from[i];
}

static int bit_length(uint64_t value) {
    return value ? 64 - __builtin_clzll(value) : 0;
}

static void insertion_sort(const SortKey *from, SortKey *to, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        const SortKey key = from[i];
        int64_t j = i;
        for (; j > 0 && to[j - 1] > key; j--)
            to[j] = to[j - 1];
        to[j] = key;
    }
}

HOT_LOOP static SortKey differing_bits(const SortKey *keys, int64_t count) {
    SortKey differing = 0;
    for (int64_t i = 0; i < count; i++)
        differing |= keys[i] ^ keys[0];
    return differing;
}

// Sorts `from` into `home`, which is either `from` or `other`. Long runs are split by their leading
// digit, which streams well when they are nearly in order; the rest go digit by digit in cache.
static void radix_sort(SortKey *from, SortKey *other, SortKey *home, int64_t count) {
    if (count <= FEW) {
        insertion_sort(from, home, count);
        return;
    }
    const SortKey differing = differing_bits(from, count);
    const int high = bit_length(key_value(differing));
    const int low = high ? __builtin_ctzll(key_value(differing)) : 0;
    Buckets buckets;
    if (count > FITS_CACHE && high - low > MOST_DIGIT_BITS) {
        const int bits = (int)min(MOST_DIGIT_BITS, bit_length((uint64_t)count / FITS_CACHE) + 7);
        distribute(from, other, count, high - bits, bits, &buckets);
        for (int64_t b = 0, first = 0; b < 1 << bits; first = buckets.starts[b++])
            radix_sort(other + first, from + first, home + first, buckets.starts[b] - first);
        return;
    }
    const int widest = (int)min(MOST_DIGIT_BITS, bit_length((uint64_t)count));
    for (int done = low, passes = (high - low + widest - 1) / widest; passes > 0; passes--) {
        const int bits = (high - done) / passes;
        distribute(from, other, count, done, bits, &buckets);
        SortKey *const sorted = other;
        other = from;
        from = sorted;
        done += bits;
    }
    if (from != home) memcpy(home, from, (size_t)count * sizeof *home);
}

static void merge_sort(SortKey *keys, SortKey *scratch, int64_t count, Precedes *precedes,
                       const void *context) {
    if (count < 2) return;
    const int64_t half = count / 2;
    merge_sort(keys, scratch, half, precedes, context);
    merge_sort(keys + half, scratch, count - half, precedes, context);
    if (!precedes(key_index(keys[half]), key_index(keys[half - 1]), context)) return;
    memcpy(scratch, keys, (size_t)half * sizeof *scratch);
    for (int64_t left = 0, right = half, out = 0; left < half; out++) {
        const bool take_right =
            right < count && precedes(key_index(keys[right]), key_index(scratch[left]), context);
        keys[out] = take_right ? keys[right++] : scratch[left++];
    }
}

void sort_keys(SortKey *keys, SortKey *scratch, int64_t count, Precedes *precedes,
               const void *context) {
    radix_sort(keys, scratch, keys, count);
    for (int64_t first = 0, end = 1; precedes && first < count; first = end++) {
        while (end < count && key_value(keys[end]) == key_value(keys[first]))
            end++;
        if (end - first > 1) merge_sort(keys + first, scratch, end - first, precedes, context);
    }
}

Status check_sortable(int64_t count, Error *error) {
    if (count <= MOST_SORTED) return OK;
    return fail(error, FAILED,
                "a rank can sort %.3g particles or cells, and has %.3g; use more ranks, or a "
                "coarser lattice",
                (double)MOST_SORTED, (double)count);
}
