#include "particles/sort.h"

#include <string.h>

#include "base/numeric.h"

enum { MAX_DIGIT_BITS = 12, MAX_INSERTION_SORT = 24, FITS_CACHE = 1 << 18 };

typedef struct {
    uint32_t starts[(1 << MAX_DIGIT_BITS) + 1];
} Buckets;

enum { MAX_DIGITS = 3 };

// A radix digit: `bits` bits of a key's value, from bit `low` up.
typedef struct {
    int low, bits;
} Digit;

static inline uint64_t digit_of(SortKey key, Digit digit) {
    return key >> (INDEX_BITS + digit.low) & ((1U << digit.bits) - 1);
}

// Builds the digits' histograms. Neighbouring keys often share a bucket, so the two halves of the
// array are counted alternately, which shortens the chain of dependent increments.
static inline void count_digits(const SortKey *keys, int64_t count, const Digit *digits,
                                int digit_count, Buckets *buckets) {
    for (int d = 0; d < digit_count; d++) {
        memset(buckets[d].starts, 0, ((1U << digits[d].bits) + 1) * sizeof(uint32_t));
        buckets[d].starts[digit_of(keys[count - 1], digits[d]) + 1] = count % 2;
    }
    for (int64_t i = 0, half = count / 2; i < half; i++)
        for (int d = 0; d < digit_count; d++) {
            buckets[d].starts[digit_of(keys[i], digits[d]) + 1]++;
            buckets[d].starts[digit_of(keys[i + half], digits[d]) + 1]++;
        }
}

// A stable counting sort on a digit that has been counted. Bucket b then ends at starts[b].
static inline void distribute(const SortKey *from, SortKey *to, int64_t count, Digit digit,
                              Buckets *buckets) {
    uint32_t *starts = buckets->starts;
    for (uint32_t b = 1, prefix_sum = 0; b < 1U << digit.bits; b++)
        starts[b] = prefix_sum += starts[b];
#pragma GCC unroll 4
    for (int64_t i = 0; i < count; i++)
        to[starts[digit_of(from[i], digit)]++] = from[i];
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

// An LSD radix sort on the bits in `varying`. Up to three digits are counted in one pass.
HOT_LOOP static void sort_by_digits(SortKey *from, SortKey *other, SortKey *result, int64_t count,
                                    Digit varying) {
    const int widest = (int)min(MAX_DIGIT_BITS, bit_length((uint64_t)count));
    Buckets buckets[MAX_DIGITS];
    for (int passes = (varying.bits + widest - 1) / widest; passes > 0;) {
        Digit digits[MAX_DIGITS];
        const int digit_count = (int)min(passes, MAX_DIGITS);
        for (int d = 0; d < digit_count; d++, passes--) {
            digits[d] = (Digit){varying.low, varying.bits / passes};
            varying = (Digit){varying.low + digits[d].bits, varying.bits - digits[d].bits};
        }
        if (digit_count == MAX_DIGITS)
            count_digits(from, count, digits, MAX_DIGITS, buckets);
        else
            count_digits(from, count, digits, digit_count, buckets);
        for (int d = 0; d < digit_count; d++) {
            SortKey *const sorted = other;
            distribute(from, sorted, count, digits[d], &buckets[d]);
            other = from;
            from = sorted;
        }
    }
    if (from != result) memcpy(result, from, (size_t)count * sizeof *result);
}

// Sorts `from` into `result`, which is either `from` or `other`. A long array is split by its
// leading digit (MSD), which streams well if it is nearly sorted. The parts that fit in cache are
// sorted by LSD passes.
static void radix_sort(SortKey *from, SortKey *other, SortKey *result, int64_t count) {
    if (count <= MAX_INSERTION_SORT) {
        insertion_sort(from, result, count);
        return;
    }
    const SortKey differing = differing_bits(from, count);
    const int high = bit_length(key_value(differing));
    const int low = high ? __builtin_ctzll(key_value(differing)) : 0;
    Buckets buckets;
    if (count > FITS_CACHE && high - low > MAX_DIGIT_BITS) {
        const int bits = (int)min(MAX_DIGIT_BITS, bit_length((uint64_t)count / FITS_CACHE) + 7);
        const Digit leading = {high - bits, bits};
        count_digits(from, count, &leading, 1, &buckets);
        distribute(from, other, count, leading, &buckets);
        for (int64_t b = 0, first = 0; b < 1 << bits; first = buckets.starts[b++])
            radix_sort(other + first, from + first, result + first, buckets.starts[b] - first);
        return;
    }
    sort_by_digits(from, other, result, count, (Digit){low, high - low});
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

enum { TIE_CHUNK = 16 };

// Returns whether any of TIE_CHUNK consecutive keys has the same value as its successor.
static inline bool has_tie(const SortKey *keys) {
    SortKey borrows = 0;
    for (int i = 0; i < TIE_CHUNK; i++)
        borrows |= key_value(keys[i] ^ keys[i + 1]) - 1;
    return borrows >> 63;
}

void sort_keys(SortKey *keys, SortKey *scratch, int64_t count, Precedes *precedes,
               const void *context) {
    radix_sort(keys, scratch, keys, count);
    for (int64_t first = 0, end = 1; precedes && first < count; first = end++) {
        while (end + TIE_CHUNK <= count && !has_tie(keys + first))
            first += TIE_CHUNK, end += TIE_CHUNK;
        while (end < count && key_value(keys[end]) == key_value(keys[first]))
            end++;
        if (end - first == 2) { // the commonest tie, settled without a branch
            const SortKey pair[2] = {keys[first], keys[first + 1]};
            const bool swaps = precedes(key_index(pair[1]), key_index(pair[0]), context);
            keys[first] = pair[swaps], keys[first + 1] = pair[!swaps];
        }
        if (end - first > 2) merge_sort(keys + first, scratch, end - first, precedes, context);
    }
}

Status check_sortable(int64_t count, Error *error) {
    if (count <= MAX_SORTED) return OK;
    return fail(error, FAILED,
                "a rank can sort %.3g particles or cells, and has %.3g; use more ranks, or a "
                "coarser lattice",
                (double)MAX_SORTED, (double)count);
}
