// Simulates groups of unequal speed, which synchronize whenever one of them would request it.
#include "ensemble/scheduler.h"
#include "support/unit.h"

enum { MAX_GROUPS = 12, REPLICAS = 400 };

typedef struct {
    double speed, left; // `left` is the fraction of its replica still to run, or 0 if it is idle
    int64_t running;
    Assignment assignment;
} Worker;

typedef struct {
    int groups;
    Worker workers[MAX_GROUPS];
    double states[REPLICAS];
    int64_t added, origin;
} Ensemble;

static void synchronize(Ensemble *e, const TaskTable *table) {
    e->origin = e->added;
    while (e->added < REPLICAS && e->states[e->added] >= HELD)
        e->added++;
    for (int64_t place = 0; place < table->length; place++)
        table->states[place] = e->origin + place < REPLICAS ? e->states[e->origin + place] : 0;
    for (int g = 0; g < e->groups; g++) {
        int held = 0;
        for (int64_t r = e->origin; r < REPLICAS; r++)
            held += e->states[r] == HELD + g;
        assert_true(held <= MAX_OUTSTANDING + 1);
        table->progress[g] = e->workers[g].left > 0 ? 2 - e->workers[g].left : 0;
    }
    for (int g = 0; g < e->groups; g++)
        e->workers[g].assignment =
            task_table_assign(table, e->added - e->origin, REPLICAS - e->origin, g);
}

// Runs until the next replica ends, and returns the time that took.
static double advance(Ensemble *e, bool *must_sync) {
    double time = INFINITY;
    for (Worker *w = e->workers; w < e->workers + e->groups; w++) {
        if (w->left == 0 && w->assignment.count > 0) {
            w->running = e->origin + w->assignment.places[0], w->left = 1;
            w->assignment.places[0] = w->assignment.places[1], w->assignment.count--;
            assert_true(w->running < REPLICAS && e->states[w->running] == UNSTARTED);
            e->states[w->running] = RUNNING;
        }
        if (w->left > 0) time = min(time, w->left / w->speed);
    }
    *must_sync = isinf(time);
    for (Worker *w = e->workers; w < e->workers + e->groups; w++) {
        if (w->left == 0) continue;
        w->left = w->left / w->speed > time ? max(w->left - w->speed * time, 1e-12) : 0;
        if (w->left > 0) continue;
        e->states[w->running] = HELD + (double)(w - e->workers);
        *must_sync |=
            w->assignment.some_wait || (w->assignment.count == 0 && w->assignment.some_remain);
    }
    return isinf(time) ? 0 : time;
}

// Returns the ratio of the time taken to the time with perfect load balance.
static double slowness(int groups, double slowest, uint64_t seed) {
    Ensemble e = {.groups = groups};
    TaskTable table;
    assert_int_equal(task_table_create(groups, &table, &(Error){0}), OK);
    double time = 0, speed = 0;
    for (int g = 0; g < groups; g++)
        speed += e.workers[g].speed = g == groups / 2 ? slowest : seeded_uniform(&seed, 0.7, 1.3);
    bool must_sync = true;
    for (int events = 0; e.added < REPLICAS; events++) {
        assert_true(events < 3 * REPLICAS);
        if (must_sync) synchronize(&e, &table);
        time += advance(&e, &must_sync);
    }
    task_table_release(&table);
    return (time - 1 / slowest) * speed / REPLICAS;
}

static void no_group_waits_for_a_slow_one(void **state) {
    (void)state;
    for (int groups = 1; groups <= MAX_GROUPS; groups++)
        assert_true(slowness(groups, 0.25, 100 * (uint64_t)groups) < 1.01);
}

static void one_that_nearly_stands_still_overfills_no_other(void **state) {
    (void)state;
    for (int groups = 2; groups <= MAX_GROUPS; groups++)
        assert_true(slowness(groups, 0.01, 100 * (uint64_t)groups) < 20);
}

MAIN_WITH_MPI(cmocka_unit_test(no_group_waits_for_a_slow_one),
              cmocka_unit_test(one_that_nearly_stands_still_overfills_no_other))
