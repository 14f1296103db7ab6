// Which group of ranks runs which replicas next. Nothing here is collective.
//
// Replicas join the summary in order, so one that finishes early is held by its group. At a meeting
// the groups post what they run and hold on a board, and all deal out the rest from it alike.
#pragma once

#include "base/memory.h"
#include "particles/sort.h"

// A group holds and runs at most so many, and one more if that one is the summary's next.
enum { MAX_OUTSTANDING = 8 };

enum { UNSTARTED, RUNNING, HELD };

// Each number is 0 but at the group that it concerns, so the greatest over the ranks is the board.
typedef struct {
    int groups;
    int64_t length;   // of `states`, which begin with the summary's next replica
    double *states;   // UNSTARTED, RUNNING, or HELD plus the group
    double *progress; // of each group: 0 if it is idle, and else 1 plus the share that it has run
    int *loads;
    SortKey *order;
} TaskTable;

// `states` is followed by `progress`, and that by one spare number. Release it whatever the
// outcome.
Status task_table_create(int groups, TaskTable *table, Error *error);
void task_table_release(TaskTable *table);

static inline int task_table_holder(const TaskTable *table, int64_t place) {
    return place < table->length && table->states[place] >= HELD ? (int)table->states[place] - HELD
                                                                 : -1;
}

// A group's next replicas: one if it is idle, and one in reserve.
typedef struct {
    int count;
    int64_t places[2]; // on the board
    bool some_wait;    // a group is idle since it holds too many
    bool some_remain;  // a replica may yet go to another group than it has been dealt to
} Assignment;

// Deals the unstarted replicas among those from `first` up to `end`.
Assignment task_table_assign(const TaskTable *table, int64_t first, int64_t end, int group);
