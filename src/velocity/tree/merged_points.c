#include "velocity/tree/merged_points.h"

#include "velocity/images.h"

typedef struct {
    const Point *next, *end;
    bool is_own;
} SortedRun;

static void sift_down(SortedRun *heap, int count, int at) {
    for (int child; (child = 2 * at + 1) < count; at = child) {
        if (child + 1 < count && point_goes_before(heap[child + 1].next, heap[child].next)) child++;
        if (!point_goes_before(heap[child].next, heap[at].next)) return;
        const SortedRun run = heap[at];
        heap[at] = heap[child];
        heap[child] = run;
    }
}

static int64_t guest_home(int64_t guest) {
    return NO_HOME - 1 - guest;
}

static void merge_runs(MergedPoints *merged, const Guests *guests, SortedRun *heap, int runs) {
    for (int at = runs / 2; at-- > 0;)
        sift_down(heap, runs, at);
    for (int64_t i = 0; runs > 0; i++) {
        const Point *point = heap[0].next++;
        merged->key[i] = point->key;
        merged->x1[i] = point->x1;
        merged->x2[i] = point->x2;
        merged->gamma[i] = point->gamma;
        merged->home[i] = heap[0].is_own ? merged->own.home[point - merged->own.point]
                          : guests->answers && point_is_target(point)
                              ? guest_home(point - guests->points)
                              : NO_HOME;
        if (heap[0].next == heap[0].end) heap[0] = heap[--runs];
        sift_down(heap, runs, 0);
    }
}

void merged_complete(MergedPoints *merged, const Guests *guests, Error *error) {
    SortedRun *heap = buffer_reserve(error, &merged->runs, guests->count + 1, sizeof *heap);
    merged->count = 0;
    if (!heap) return;
    const OwnPoints *own = &merged->own;
    int runs = 0;
    int64_t count = 0;
    for (int r = 0; r < guests->count; r++) {
        const Range run = guests->run(guests->runs, r);
        if (run.count == 0) continue;
        const Point *first = guests->points + run.first;
        heap[runs++] = (SortedRun){first, first + run.count, false};
        count += run.count;
    }
    if (own->count > 0) heap[runs++] = (SortedRun){own->point, own->point + own->count, true};
    count += own->count;
    double *storage = buffer_reserve(error, &merged->storage, 5 * count, sizeof *storage);
    if (!storage) return;
    merged->count = count;
    merged->key = (uint64_t *)storage;
    merged->x1 = storage + count;
    merged->x2 = storage + 2 * count;
    merged->gamma = storage + 3 * count;
    merged->home = (int64_t *)(storage + 4 * count);
    merged->answers = guests->answers;
    merge_runs(merged, guests, heap, runs);
}

void merged_deliver(const MergedPoints *merged, int64_t point, Complex field, Complex mirrored) {
    const int64_t home = merged->home[point];
    const Complex velocity = images_velocity(&merged->own.kernel, field, mirrored);
    if (home > NO_HOME)
        own_points_deliver(&merged->own, home, velocity);
    else
        merged->answers[guest_home(home)] = velocity;
}

void merged_release(MergedPoints *merged) {
    buffer_release(&merged->own.storage);
    buffer_release(&merged->storage);
    buffer_release(&merged->runs);
}
