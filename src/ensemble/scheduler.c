#include "ensemble/scheduler.h"

#include "base/numeric.h"

Status task_table_create(int groups, TaskTable *table, Error *error) {
    const int64_t length = (MAX_OUTSTANDING + 1) * (int64_t)groups;
    double *numbers = allocate(error, length + groups + 1, sizeof *numbers);
    *table = (TaskTable){groups,
                         length,
                         numbers,
                         numbers ? numbers + length : NULL,
                         allocate(error, groups, sizeof(int)),
                         allocate(error, 2 * (int64_t)groups, sizeof(SortKey))};
    return error->status;
}

void task_table_release(TaskTable *table) {
    free(table->states);
    free(table->loads);
    free(table->order);
}

typedef struct {
    const TaskTable *table;
    int64_t first, next, end;
    int group;
    Assignment assignment;
} Scheduler;

static bool has_more(Scheduler *scheduler) {
    const TaskTable *table = scheduler->table;
    const int64_t end = min(scheduler->end, table->length);
    while (scheduler->next < end && table->states[scheduler->next] != UNSTARTED)
        scheduler->next++;
    return scheduler->next < end;
}

static bool assign_to(Scheduler *scheduler, int group, bool is_idle) {
    int *load = &scheduler->table->loads[group];
    if (!has_more(scheduler)) return false;
    if (*load >= MAX_OUTSTANDING && !(is_idle && scheduler->next == scheduler->first)) return false;
    if (group == scheduler->group)
        scheduler->assignment.places[scheduler->assignment.count++] = scheduler->next;
    scheduler->next++, ++*load;
    return true;
}

// The lowest replicas go to the groups that will start them soonest: first the idle groups, and
// then those that are closest to finishing.
Assignment task_table_assign(const TaskTable *table, int64_t first, int64_t end, int group) {
    Scheduler scheduler = {table, first, first, end, group, {0}};
    for (int g = 0; g < table->groups; g++) {
        table->loads[g] = table->progress[g] > 0;
        table->order[g] = sort_key((uint64_t)(1e6 * (3 - table->progress[g])), g);
    }
    for (int64_t place = first; place < table->length; place++)
        if (task_table_holder(table, place) >= 0) table->loads[task_table_holder(table, place)]++;
    for (int g = 0; g < table->groups; g++)
        if (table->progress[g] == 0 && !assign_to(&scheduler, g, true))
            scheduler.assignment.some_wait |= scheduler.next < end;
    has_more(&scheduler);
    scheduler.assignment.some_remain = scheduler.next < end;
    sort_keys(table->order, table->order + table->groups, table->groups, NULL, NULL);
    for (int g = 0; table->groups > 1 && g < table->groups; g++)
        assign_to(&scheduler, (int)key_index(table->order[g]), false);
    return scheduler.assignment;
}
