#include "support/yardstick.h"

#include <time.h>

#include "base/numeric.h"

#if !defined(__x86_64__) || !defined(__GNUC__) || defined(__clang__)
#define WIDEST
#elif __GNUC__ >= 12
#define WIDEST __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else // Earlier versions can dispatch on an instruction set, but not on a level of x86-64.
#define WIDEST __attribute__((target_clones("avx512f", "fma", "default")))
#endif

enum { COUNT = 1024 };

typedef struct {
    _Alignas(64) float x1[COUNT];
    float x2[COUNT], gamma[COUNT], u1[COUNT], u2[COUNT];
} Points;

WIDEST static void sources_in_lanes(Points *p) {
    for (int t = 0; t < COUNT; t++) {
        float u1 = 0, u2 = 0;
#pragma omp simd simdlen(32) reduction(+ : u1, u2)
        for (int s = 0; s < COUNT; s++) {
            const float d1 = p->x1[t] - p->x1[s], d2 = p->x2[t] - p->x2[s];
            const float weight = p->gamma[s] / (d1 * d1 + (d2 * d2 + 1e-3F));
            u1 -= weight * d2;
            u2 += weight * d1;
        }
        p->u1[t] = u1;
        p->u2[t] = u2;
    }
}

WIDEST static void targets_in_lanes(Points *p) {
    for (int s = 0; s < COUNT; s += 2)
#pragma omp simd
        for (int t = 0; t < COUNT; t++)
            for (int k = 0; k < 2; k++) {
                const float d1 = p->x1[t] - p->x1[s + k], d2 = p->x2[t] - p->x2[s + k];
                const float weight = p->gamma[s + k] / (d1 * d1 + (d2 * d2 + 1e-3F));
                p->u1[t] -= weight * d2;
                p->u2[t] += weight * d1;
            }
}

double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double measure_tau(void) {
    enum { REPEATS = 50 };
    static Points points;
    for (int i = 0; i < COUNT; i++) {
        points.x1[i] = (float)sin(i);
        points.x2[i] = (float)cos(3 * i);
        points.gamma[i] = 1;
    }
    double best = INFINITY;
    for (int order = 0; order < 2; order++)
        for (const double start = processor_seconds(); processor_seconds() < start + 0.25;) {
            const double before = processor_seconds();
            for (int r = 0; r < REPEATS; r++)
                (order ? targets_in_lanes : sources_in_lanes)(&points);
            best = min(best, (processor_seconds() - before) / (REPEATS * square(COUNT)));
        }
    return best;
}
