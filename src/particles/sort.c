#include "particles/sort.h"

#include <string.h>

#include "base/numeric.h"

enum { MAX_DIGIT_BITS = 12, FEW = 24, FITS_CACHE = 1 << 18 };

typedef struct {
    uint32_t starts[(1 << MAX_DIGIT_BITS) + 1];
} Buckets;

enum { MAX_DIGITS = 3 };

// `bits` bits of a key, from bit `low` up.
typedef struct {
    int low, bits;
} Digit;

static inline uint64_t digit_of(SortKey key, Digit digit) {
    return key >> (INDEX_BITS + digit.low) & ((1U << digit.bits) - 1);
}

// Neighbours often share a bucket, so counting runs through the two halves side by side.
static inline void count_digits(const SortKey *keys, int64_t count, const Digit *digits,
                                int how_many, Buckets *buckets) {
    for (int d = 0; d < how_many; d++) {
        memset(buckets[d].starts, 0, ((1U << digits[d].bits) + 1) * sizeof(uint32_t));
        buckets[d].starts[digit_of(keys[count - 1], digits[d]) + 1] = count % 2;
    }
    for (int64_t i = 0, half = count / 2; i < half; i++)
        for (int d = 0; d < how_many; d++) {
            buckets[d].starts[digit_of(keys[i], digits[d]) + 1]++;
            buckets[d].starts[digit_of(keys[i + half], digits[d]) + 1]++;
        }
}

// A stable counting sort on a digit that has been counted. Bucket b then ends at starts[b].
static inline void distribute(const SortKey *from, SortKey *to, int64_t count, Digit digit,
                              Buckets *buckets) {
    uint32_t *starts = buckets->starts;
    for (uint32_t b = 1, passed = 0; b < 1U << digit.bits; b++)
        starts[b] = passed += starts[b];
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

// From the last digit of `varying` to the first. Up to three are counted in one pass.
HOT_LOOP static void sort_by_digits(SortKey *from, SortKey *other, SortKey *home, int64_t count,
                                    Digit varying) {
    const int widest = (int)min(MAX_DIGIT_BITS, bit_length((uint64_t)count));
    Buckets buckets[MAX_DIGITS];
    for (int passes = (varying.bits + widest - 1) / widest; passes > 0;) {
        Digit digits[MAX_DIGITS];
        const int how_many = (int)min(passes, MAX_DIGITS);
        for (int d = 0; d < how_many; d++, passes--) {
            digits[d] = (Digit){varying.low, varying.bits / passes};
            varying = (Digit){varying.low + digits[d].bits, varying.bits - digits[d].bits};
        }
        if (how_many == MAX_DIGITS)
            count_digits(from, count, digits, MAX_DIGITS, buckets);
        else
            count_digits(from, count, digits, how_many, buckets);
        for (int d = 0; d < how_many; d++) {
            SortKey *const sorted = other;
            distribute(from, sorted, count, digits[d], &buckets[d]);
            other = from;
            from = sorted;
        }
    }
    if (from != home) memcpy(home, from, (size_t)count * sizeof *home);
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
    if (count > FITS_CACHE && high - low > MAX_DIGIT_BITS) {
        const int bits = (int)min(MAX_DIGIT_BITS, bit_length((uint64_t)count / FITS_CACHE) + 7);
        const Digit leading = {high - bits, bits};
        count_digits(from, count, &leading, 1, &buckets);
        distribute(from, other, count, leading, &buckets);
        for (int64_t b = 0, first = 0; b < 1 << bits; first = buckets.starts[b++])
            radix_sort(other + first, from + first, home + first, buckets.starts[b] - first);
        return;
    }
    sort_by_digits(from, other, home, count, (Digit){low, high - low});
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

enum { UNTIED_RUN = 16 };

// Whether any of a run of keys has the value of the next.
static inline bool has_tie(const SortKey *keys) {
    SortKey borrows = 0;
    for (int i = 0; i < UNTIED_RUN; i++)
        borrows |= key_value(keys[i] ^ keys[i + 1]) - 1;
    return borrows >> 63;
}

void sort_keys(SortKey *keys, SortKey *scratch, int64_t count, Precedes *precedes,
               const void *context) {
    radix_sort(keys, scratch, keys, count);
    for (int64_t first = 0, end = 1; precedes && first < count; first = end++) {
        while (end + UNTIED_RUN <= count && !has_tie(keys + first))
            first += UNTIED_RUN, end += UNTIED_RUN;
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
