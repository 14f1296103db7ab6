#include "driver/memory_budget.h"

#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "store/files.h"

enum { BY_NODE, BY_CONTROL_GROUP, BY_ADDRESS_SPACE, LIMIT_COUNT };
static const char *const LIMIT_NAMES[LIMIT_COUNT] = {"the node's memory", "the job's memory limit",
                                                     "ulimit -v"};

// Returns the number in a column of a file's first line, or `otherwise` if there is none.
static double number_in(const char *path, int column, double otherwise) {
    char line[256] = "", *start = line, *end = line;
    FILE *file = fopen(path, "r");
    if (!file) return otherwise;
    const bool has_line = fgets(line, sizeof line, file);
    fclose(file);
    double number = 0;
    for (int i = 0; i <= column; i++) {
        start = end;
        number = strtod(start, &end);
    }
    return has_line && end != start ? number : otherwise;
}

// A cgroup is also bound by the limits of all its ancestors.
static double limit_along(const char *root, char *group, const char *file) {
    double limit = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        Path path;
        snprintf(path.text, sizeof path.text, "%s%s/%s", root, group, file);
        limit = min(limit, number_in(path.text, 0, INFINITY));
    }
    return limit;
}

static double control_group_limit(void) {
    double limit = INFINITY;
    FILE *groups = fopen("/proc/self/cgroup", "r");
    if (!groups) return limit;
    for (char line[1024]; fgets(line, sizeof line, groups);) {
        line[strcspn(line, "\n")] = '\0';
        char *group = strchr(line, '/');
        if (group && strncmp(line, "0::", 3) == 0)
            limit = min(limit, limit_along("/sys/fs/cgroup", group, "memory.max"));
        else if (group && strstr(line, ":memory:"))
            limit =
                min(limit, limit_along("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
    }
    fclose(groups);
    return limit;
}

static double address_space_limit(void) {
    struct rlimit limit;
    const bool is_set = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return is_set ? (double)limit.rlim_cur : INFINITY;
}

static int ranks_on_this_node(const Comm *comm) {
    MPI_Comm node;
    int ranks;
    MPI_Comm_split_type(comm->mpi_comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &ranks);
    MPI_Comm_free(&node);
    return ranks;
}

MemoryBudget memory_budget(Comm *comm) {
    const double page = (double)sysconf(_SC_PAGESIZE), ranks = ranks_on_this_node(comm);
    const double mapped = page * number_in("/proc/self/statm", 0, 0);
    const double resident = page * number_in("/proc/self/statm", 1, 0);
    double room[LIMIT_COUNT] = {[BY_NODE] =
                                    page * (double)sysconf(_SC_PHYS_PAGES) / ranks - resident,
                                [BY_CONTROL_GROUP] = control_group_limit() / ranks - resident,
                                [BY_ADDRESS_SPACE] = address_space_limit() - mapped};
    comm_allreduce(comm, room, LIMIT_COUNT, MPI_DOUBLE, MPI_MIN);
    int tightest = BY_NODE;
    for (int limit = 0; limit < LIMIT_COUNT; limit++)
        if (room[limit] < room[tightest]) tightest = limit;
    return (MemoryBudget){comm_max(comm, resident), max(room[tightest], 0), LIMIT_NAMES[tightest]};
}
