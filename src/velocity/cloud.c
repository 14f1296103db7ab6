#include "velocity/cloud.h"

#include "particles/sort.h"

enum { BATCH_SHIFT = 48 }; // a home is a batch and an index in it

typedef struct {
    uint64_t key;
    double x1, x2, gamma;
} Point;

static bool goes_before(const Point *a, const Point *b) {
    if (a->key != b->key) return a->key < b->key;
    if (a->x1 != b->x1) return a->x1 < b->x1;
    return a->x2 != b->x2 ? a->x2 < b->x2 : a->gamma < b->gamma;
}

static bool index_goes_before(uint32_t a, uint32_t b, const void *points) {
    return goes_before((const Point *)points + a, (const Point *)points + b);
}

// Puts a zero between each two bits.
static uint64_t spread_bits(uint64_t bits) {
    bits = (bits | bits << 16) & 0x0000ffff0000ffffU;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0fU;
    bits = (bits | bits << 2) & 0x3333333333333333U;
    return (bits | bits << 1) & 0x5555555555555555U;
}

static void set_keys(Point *points, int64_t count, Bounds bounds) {
    const double side = greater(bounds_width(bounds), bounds_height(bounds));
    const double scale = (0x1p32 - 2) / greater(side, 1e-280);
    for (int64_t i = 0; i < count; i++)
        points[i].key = spread_bits((uint32_t)((points[i].x1 - bounds.low1) * scale)) << 1 |
                        spread_bits((uint32_t)((bounds.high2 - points[i].x2) * scale));
}

// Lists the points of this rank that take part, and returns how many there are.
static int64_t select_points(const Law *law, Batches batches, Selection selection, int64_t repeats,
                             Point *points, int64_t *homes) {
    int64_t count = 0;
    for (int b = 0; b < batches.count; b++) {
        const Batch *batch = &batches.batch[b];
        for (int64_t i = 0; i < batch->count; i++) {
            const double x1 = wrap(batch->x1[i], law->period), x2 = -fabs(batch->x2[i]);
            double gamma = batch_source(batch, i);
            bool is_target = batch->u1 != NULL;
            if (selection.pairs != ALL_PAIRS) {
                const bool in_core = bounds_hold(selection.core, x1, x2);
                if (selection.pairs == STRAYS_ON_CORE && in_core) gamma = 0;
                is_target = is_target && in_core == (selection.pairs == STRAYS_ON_CORE);
            }
            for (int64_t r = 0; r < (gamma != 0 ? repeats : is_target); r++, count++) {
                points[count] = (Point){0, x1 + (double)r * law->period, x2, gamma};
                homes[count] = is_target && r == 0 ? (int64_t)b << BATCH_SHIFT | i : NOT_MINE;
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
static Status share_sorted(Team *team, Cloud *cloud, Point *points, const int64_t *homes,
                           const Range *ranges, Run *heap) {
    TRY(make_room(team, cloud));
    const Range mine = ranges[team->rank];
    Ticket *tickets = cloud->key; // free until the merge
    for (int64_t i = 0; i < mine.count; i++)
        tickets[i] = ticket_of((uint32_t)(points[i].key >> 32), i);
    sort_tickets(tickets, (Ticket *)cloud->home, mine.count, index_goes_before, points);

    Point *all = cloud->gathered.data;
    for (int64_t i = 0; i < mine.count; i++)
        all[mine.first + i] = points[ticket_index(tickets[i])];
    int64_t *sorted_homes = (int64_t *)points;
    for (int64_t i = 0; i < mine.count; i++)
        sorted_homes[i] = homes[ticket_index(tickets[i])];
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
    bounds.high1 += cloud->law.period - law->period;

    int64_t most = 0;
    for (int b = 0; b < batches.count; b++)
        most += repeats * batches.batch[b].count;
    if (most > UINT32_MAX)
        fail(&team->error, FAILED, "a rank holds over 2^32 particles; use more ranks");
    Point *points =
        buffer_reserve(&team->error, &cloud->unsorted, most, sizeof(Point) + sizeof(int64_t));
    Range *ranges = allocate(&team->error, team->size, sizeof *ranges);
    Run *heap = allocate(&team->error, team->size, sizeof *heap);
    if (team_agree(team) == OK) {
        int64_t *homes = (int64_t *)(points + most);
        const Range mine = {0, select_points(law, batches, selection, repeats, points, homes)};
        set_keys(points, mine.count, bounds);
        team_gather_each(team, &mine, ranges, sizeof mine);
        cloud->count = 0;
        for (int rank = 0; rank < team->size; cloud->count += ranges[rank++].count)
            ranges[rank].first = cloud->count;
        team_book_work(team, 200.0 * (double)mine.count + 50.0 * (double)cloud->count);
        share_sorted(team, cloud, points, homes, ranges, heap);
    }
    free(ranges);
    free(heap);
    return team->error.status;
}

void cloud_deliver(const Cloud *cloud, int64_t point, Complex field, Complex mirrored) {
    const Batch *batch = &cloud->batches.batch[cloud->home[point] >> BATCH_SHIFT];
    const int64_t i = cloud->home[point] & ((INT64_C(1) << BATCH_SHIFT) - 1);
    const Complex u =
        law_reflect(&cloud->law, batch->x2[i], law_velocity(&cloud->law, field, mirrored));
    batch->u1[i] += creal(u);
    batch->u2[i] += cimag(u);
}

void cloud_release(Cloud *cloud) {
    buffer_release(&cloud->storage);
    buffer_release(&cloud->unsorted);
    buffer_release(&cloud->gathered);
}
