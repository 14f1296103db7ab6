#include "velocity/tree/gathered_points.h"

#include "velocity/images.h"

// A home holds an index in a batch, and above that the number of the batch.
enum { BATCH_SHIFT = 48 };

typedef struct {
    uint64_t key;
    double x1, x2, gamma;
} Point;

typedef struct {
    Point point;
    int64_t home;
} OwnPoint;

static bool goes_before(const Point *a, const Point *b) {
    if (a->key != b->key) return a->key < b->key;
    if (a->x1 != b->x1) return a->x1 < b->x1;
    return a->x2 != b->x2 ? a->x2 < b->x2 : a->gamma < b->gamma;
}

static bool index_goes_before(uint32_t a, uint32_t b, const void *points) {
    return goes_before(&((const OwnPoint *)points)[a].point, &((const OwnPoint *)points)[b].point);
}

// Puts a zero between each two bits.
static uint64_t spread_bits(uint64_t bits) {
    bits = (bits | bits << 16) & 0x0000ffff0000ffffU;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0fU;
    bits = (bits | bits << 2) & 0x3333333333333333U;
    return (bits | bits << 1) & 0x5555555555555555U;
}

static uint64_t key_of(double x1, double x2, Bounds bounds, double scale) {
    return spread_bits((uint32_t)((x1 - bounds.low1) * scale)) << 1 |
           spread_bits((uint32_t)((bounds.high2 - x2) * scale));
}

// Lists the points of this rank that take part, and returns how many there are.
static int64_t select_points(const GatheredPoints *gathered, double period, Bounds bounds,
                             int64_t repeats, OwnPoint *points) {
    const Selection selection = gathered->selection;
    const double scale =
        (0x1p32 - 2) / max(max(bounds_width(bounds), bounds_height(bounds)), 1e-280);
    int64_t count = 0;
    for (int64_t b = 0; b < gathered->batches.count; b++) {
        const Batch batch = gathered->batches.batch[b];
        for (int64_t i = 0; i < batch.count; i++) {
            const double x1 = wrap(batch.x1[i], period), x2 = batch.x2[i];
            const int64_t home = b << BATCH_SHIFT | i;
            double gamma = batch_circulation(&batch, i);
            bool is_target = batch.u1 != NULL;
            if (selection.pairs != ALL_PAIRS) {
                const bool in_core = bounds_hold(selection.core, x1, x2);
                if (selection.pairs == STRAYS_ON_CORE && in_core) gamma = 0;
                is_target = is_target && in_core == (selection.pairs == STRAYS_ON_CORE);
            }
            for (int64_t r = 0; r < (gamma != 0 ? repeats : is_target); r++) {
                const double shifted = x1 + (double)r * period;
                points[count++] =
                    (OwnPoint){{key_of(shifted, x2, bounds, scale), shifted, x2, gamma},
                               is_target && r == 0 ? home : NOT_MINE};
            }
        }
    }
    return count;
}

// The sorted run of one rank, as it is merged with the others.
typedef struct {
    const Point *next, *end;
} SortedRun;

static void sift_down(SortedRun *heap, int count, int at) {
    for (int child; (child = 2 * at + 1) < count; at = child) {
        if (child + 1 < count && goes_before(heap[child + 1].next, heap[child].next)) child++;
        if (!goes_before(heap[child].next, heap[at].next)) return;
        const SortedRun run = heap[at];
        heap[at] = heap[child];
        heap[child] = run;
    }
}

// `homes` belongs to this rank's run, `own`.
static void merge_runs(GatheredPoints *gathered, SortedRun *heap, int runs, SortedRun own,
                       const int64_t *homes) {
    for (int at = runs / 2; at-- > 0;)
        sift_down(heap, runs, at);
    for (int64_t i = 0; runs > 0; i++) {
        const Point *point = heap[0].next++;
        gathered->key[i] = point->key;
        gathered->x1[i] = point->x1;
        gathered->x2[i] = point->x2;
        gathered->gamma[i] = point->gamma;
        gathered->home[i] = heap[0].end == own.end ? homes[point - own.next] : NOT_MINE;
        if (heap[0].next == heap[0].end) heap[0] = heap[--runs];
        sift_down(heap, runs, 0);
    }
}

static Status make_room(Team *team, GatheredPoints *gathered) {
    const int64_t count = gathered->count;
    double *storage = buffer_reserve(&team->error, &gathered->storage, 5 * count, sizeof(double));
    buffer_reserve(&team->error, &gathered->sorted_runs, count, sizeof(Point));
    TRY(team_agree(team));
    gathered->key = (uint64_t *)storage;
    gathered->x1 = storage + count;
    gathered->x2 = storage + 2 * count;
    gathered->gamma = storage + 3 * count;
    gathered->home = (int64_t *)(storage + 4 * count);
    return OK;
}

// Each rank sorts its own points, and all of them merge the sorted runs.
static Status share_sorted(Team *team, GatheredPoints *gathered, const OwnPoint *points,
                           const Range *ranges, SortedRun *heap) {
    TRY(make_room(team, gathered));
    const Range mine = ranges[team->rank];
    SortKey *keys = gathered->own_keys;
    for (int64_t i = 0; i < mine.count; i++)
        keys[i] = sort_key(points[i].point.key >> (64 - KEY_BITS), i);
    sort_keys(keys, gathered->spare_keys, mine.count, index_goes_before, points);

    Point *all = gathered->sorted_runs.data;
    int64_t *sorted_homes = gathered->home + gathered->count -
                            mine.count; // the merge reads each before it overwrites it
    for (int64_t i = 0; i < mine.count; i++) {
        __builtin_prefetch(&points[key_index(keys[min(i + 16, mine.count - 1)])]);
        all[mine.first + i] = points[key_index(keys[i])].point;
        sorted_homes[i] = points[key_index(keys[i])].home;
    }
    TRY(team_complete(team, all, ranges, sizeof *all));

    int runs = 0;
    SortedRun own = {NULL, NULL};
    for (int rank = 0; rank < team->size; rank++) {
        if (ranges[rank].count == 0) continue;
        heap[runs++] =
            (SortedRun){all + ranges[rank].first, all + ranges[rank].first + ranges[rank].count};
        if (rank == team->rank) own = heap[runs - 1];
    }
    merge_runs(gathered, heap, runs, own, sorted_homes);
    return OK;
}

Status points_gather(const Sum *sum, Selection selection, GatheredPoints *gathered) {
    Team *team = sum->team;
    const BiotSavart *law = sum->law;
    const Batches batches = sum->batches;
    Bounds bounds = sum->stats->all;
    const int64_t repeats = law->period > 0 ? (int64_t)ceil(4 * law->blob / law->period) : 1;
    gathered->law = *law;
    gathered->law.period *= (double)repeats;
    gathered->batches = batches;
    gathered->selection = selection;
    bounds.high1 += gathered->law.period - law->period;

    int64_t most = 0;
    for (int b = 0; b < batches.count; b++)
        most += repeats * batches.batch[b].count;
    check_sortable(most, &team->error);
    OwnPoint *points = buffer_reserve(&team->error, &gathered->unsorted, most, sizeof *points);
    Range *ranges = allocate(&team->error, team->size, sizeof *ranges);
    SortedRun *heap = allocate(&team->error, team->size, sizeof *heap);
    if (team_agree(team) == OK) {
        const Range mine = {0, select_points(gathered, law->period, bounds, repeats, points)};
        team_gather_each(team, &mine, ranges, sizeof mine);
        gathered->count = 0;
        for (int rank = 0; rank < team->size; gathered->count += ranges[rank++].count)
            ranges[rank].first = gathered->count;
        team_count_work(team, 200.0 * (double)mine.count + 50.0 * (double)gathered->count);
        share_sorted(team, gathered, points, ranges, heap);
    }
    free(ranges);
    free(heap);
    return team->error.status;
}

void gathered_deliver(const GatheredPoints *gathered, int64_t point, Complex field,
                      Complex mirrored) {
    const int64_t home = gathered->home[point], i = home & ((INT64_C(1) << BATCH_SHIFT) - 1);
    const Batch *batch = &gathered->batches.batch[home >> BATCH_SHIFT];
    Complex u = images_velocity(&gathered->law, field, mirrored);
    if (gathered->selection.pairs == STRAYS_ON_CORE) u += complex_of(batch->u1[i], batch->u2[i]);
    batch->u1[i] = creal(u) + 0; // never -0
    batch->u2[i] = cimag(u) + 0;
}

void gathered_release(GatheredPoints *gathered) {
    buffer_release(&gathered->storage);
    buffer_release(&gathered->unsorted);
    buffer_release(&gathered->sorted_runs);
}
