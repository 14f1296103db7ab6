#include "velocity/cloud.h"

#include "particles/sort.h"

// A home holds an index in a batch, the batch, and where the point lies: 0, 1 or 2 for below the
// wall, on it and above it. With that, delivering a velocity reads nothing from far-off memory.
enum { BATCH_SHIFT = 48, SIDE_SHIFT = 56 };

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
static int64_t select_points(const Cloud *cloud, double period, Bounds bounds, int64_t repeats,
                             OwnPoint *points) {
    const Selection selection = cloud->selection;
    const double scale =
        (0x1p32 - 2) / greater(greater(bounds_width(bounds), bounds_height(bounds)), 1e-280);
    int64_t count = 0;
    for (int64_t b = 0; b < cloud->batches.count; b++) {
        const Batch batch = cloud->batches.batch[b];
        for (int64_t i = 0; i < batch.count; i++) {
            const double x1 = wrap(batch.x1[i], period), x2 = -fabs(batch.x2[i]);
            const int64_t side = (batch.x2[i] >= 0) + (batch.x2[i] > 0);
            const int64_t home = side << SIDE_SHIFT | b << BATCH_SHIFT | i;
            double gamma = batch_source(&batch, i);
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
} Run;

static void sift_down(Run *heap, int count, int at) {
    for (int child; (child = 2 * at + 1) < count; at = child) {
        if (child + 1 < count && goes_before(heap[child + 1].next, heap[child].next)) child++;
        if (!goes_before(heap[child].next, heap[at].next)) return;
        const Run run = heap[at];
        heap[at] = heap[child];
        heap[child] = run;
    }
}

// `homes` belongs to this rank's run, `own`.
static void merge_runs(Cloud *cloud, Run *heap, int runs, Run own, const int64_t *homes) {
    for (int at = runs / 2; at-- > 0;)
        sift_down(heap, runs, at);
    for (int64_t i = 0; runs > 0; i++) {
        const Point *point = heap[0].next++;
        cloud->key[i] = point->key;
        cloud->x1[i] = point->x1;
        cloud->x2[i] = point->x2;
        cloud->gamma[i] = point->gamma;
        cloud->home[i] = heap[0].end == own.end ? homes[point - own.next] : NOT_MINE;
        if (heap[0].next == heap[0].end) heap[0] = heap[--runs];
        sift_down(heap, runs, 0);
    }
}

static Status make_room(Team *team, Cloud *cloud) {
    const int64_t count = cloud->count;
    double *storage = buffer_reserve(&team->error, &cloud->storage, 5 * count, sizeof(double));
    buffer_reserve(&team->error, &cloud->gathered, count, sizeof(Point));
    TRY(team_agree(team));
    cloud->key = (uint64_t *)storage;
    cloud->x1 = storage + count;
    cloud->x2 = storage + 2 * count;
    cloud->gamma = storage + 3 * count;
    cloud->home = (int64_t *)(storage + 4 * count);
    return OK;
}

// Each rank sorts its own points, and all of them merge the sorted runs.
static Status share_sorted(Team *team, Cloud *cloud, const OwnPoint *points, const Range *ranges,
                           Run *heap) {
    TRY(make_room(team, cloud));
    const Range mine = ranges[team->rank];
    Ticket *tickets = cloud->key; // free until the merge
    for (int64_t i = 0; i < mine.count; i++)
        tickets[i] = ticket_of(points[i].point.key >> (64 - KEY_BITS), i);
    sort_tickets(tickets, (Ticket *)cloud->home, mine.count, index_goes_before, points);

    Point *all = cloud->gathered.data;
    int64_t *sorted_homes = cloud->home + cloud->count - mine.count; // the merge stays behind them
    for (int64_t i = 0; i < mine.count; i++) {
        __builtin_prefetch(&points[ticket_index(tickets[fewer(i + 16, mine.count - 1)])]);
        all[mine.first + i] = points[ticket_index(tickets[i])].point;
        sorted_homes[i] = points[ticket_index(tickets[i])].home;
    }
    TRY(team_complete(team, all, ranges, sizeof *all));

    int runs = 0;
    Run own = {NULL, NULL};
    for (int rank = 0; rank < team->size; rank++) {
        if (ranges[rank].count == 0) continue;
        heap[runs++] =
            (Run){all + ranges[rank].first, all + ranges[rank].first + ranges[rank].count};
        if (rank == team->rank) own = heap[runs - 1];
    }
    merge_runs(cloud, heap, runs, own, sorted_homes);
    return OK;
}

Status cloud_gather(Team *team, Cloud *cloud, const Law *law, Batches batches, Bounds bounds,
                    Selection selection) {
    const int64_t repeats = law->period > 0 ? (int64_t)ceil(4 * law->blob / law->period) : 1;
    cloud->law = *law;
    cloud->law.period *= (double)repeats;
    cloud->batches = batches;
    cloud->selection = selection;
    bounds.high1 += cloud->law.period - law->period;

    int64_t most = 0;
    for (int b = 0; b < batches.count; b++)
        most += repeats * batches.batch[b].count;
    check_ticket_count(most, &team->error);
    OwnPoint *points = buffer_reserve(&team->error, &cloud->unsorted, most, sizeof *points);
    Range *ranges = allocate(&team->error, team->size, sizeof *ranges);
    Run *heap = allocate(&team->error, team->size, sizeof *heap);
    if (team_agree(team) == OK) {
        const Range mine = {0, select_points(cloud, law->period, bounds, repeats, points)};
        team_gather_each(team, &mine, ranges, sizeof mine);
        cloud->count = 0;
        for (int rank = 0; rank < team->size; cloud->count += ranges[rank++].count)
            ranges[rank].first = cloud->count;
        team_book_work(team, 200.0 * (double)mine.count + 50.0 * (double)cloud->count);
        share_sorted(team, cloud, points, ranges, heap);
    }
    free(ranges);
    free(heap);
    return team->error.status;
}

void cloud_deliver(const Cloud *cloud, int64_t point, Complex field, Complex mirrored) {
    const int64_t home = cloud->home[point], i = home & ((INT64_C(1) << BATCH_SHIFT) - 1);
    const Batch *batch = &cloud->batches.batch[(home >> BATCH_SHIFT) % MOST_BATCHES];
    Complex u = law_reflect(&cloud->law, (double)(home >> SIDE_SHIFT) - 1,
                            law_velocity(&cloud->law, field, mirrored));
    if (cloud->selection.pairs == STRAYS_ON_CORE) u += complex_of(batch->u1[i], batch->u2[i]);
    batch->u1[i] = creal(u) + 0; // never -0
    batch->u2[i] = cimag(u) + 0;
}

void cloud_release(Cloud *cloud) {
    buffer_release(&cloud->storage);
    buffer_release(&cloud->unsorted);
    buffer_release(&cloud->gathered);
}
