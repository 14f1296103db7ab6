// Dynamic load balancing of an ensemble: decides which group of ranks runs which replicas next.
// Nothing here is collective.
//
// Replicas enter the statistics in order, so a group holds any replica that finishes early. When
// the groups synchronize, they assemble a table of what they run and hold, and each computes the
// same assignment of the remaining replicas from it.
#pragma once

#include "base/memory.h"
#include "particles/sort.h"

// A group holds or runs at most this many replicas, and one more if the statistics need that one
// next.
enum { MAX_OUTSTANDING = 8 };

enum { UNSTARTED, RUNNING, HELD };

// Each group fills in its own entries and leaves the rest 0, so an MPI_MAX reduction assembles the
// table.
typedef struct {
    int groups;
    int64_t length;   // the length of `states`, which begins with the next replica that is needed
    double *states;   // UNSTARTED, RUNNING, or HELD plus the group
    double *progress; // by group: 0 if it is idle, or else 1 plus the fraction of its replica done
    int *loads;
    SortKey *order;
} TaskTable;

// `states`, `progress` and one spare number are contiguous, so one reduction covers them. Release
// the table whatever the outcome.
Status task_table_create(int groups, TaskTable *table, Error *error);
void task_table_release(TaskTable *table);

// Returns the group that holds the finished replica at `place`, or -1 if none does.
static inline int task_table_holder(const TaskTable *table, int64_t place) {
    return place < table->length && table->states[place] >= HELD ? (int)table->states[place] - HELD
                                                                 : -1;
}

// A group's next replicas: one if it is idle, and one in reserve.
typedef struct {
    int count;
    int64_t places[2]; // indices into the task table
    bool some_wait;    // some group is idle because it holds too many replicas
    bool some_remain;  // some replica may still be assigned to another group
} Assignment;

// Assigns the unstarted replicas at the indices from `first` up to `end`, and returns those of
// `group`.
Assignment task_table_assign(const TaskTable *table, int64_t first, int64_t end, int group);
