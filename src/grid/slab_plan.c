#include "grid/slab_plan.h"

#include "base/cost_model.h"

enum { MIN_RANKS_TO_AGGREGATE = 16, SMALL_WINDOW = 2048 };

// The number of owners balances the cost of the transforms against that of the messages.
Subcomm slab_owners(const Comm *comm, const Grid *grid) {
    const double best =
        sqrt((double)(grid->n1 * grid->n2) / LOAD_FFT_NODES_PER_MESSAGE + comm->size);
    return (Subcomm){comm->size, (int)min(ldexp(1, ilogb(best) + 1), comm->size)};
}

WindowDescriptor window_descriptor(Window window, unsigned uses) {
    if (window_size(window) == 0 || uses == 0) return (WindowDescriptor){0};
    return (WindowDescriptor){(int32_t)window.columns.first, (int32_t)window.columns.count,
                              (int32_t)window.rows.first, (uint32_t)window.rows.count, uses};
}

static Window window_of(WindowDescriptor descriptor) {
    return (Window){{descriptor.first_column, descriptor.columns},
                    {descriptor.first_row, descriptor.rows}};
}

typedef struct {
    const Comm *comm;
    const Grid *grid;
    const WindowDescriptor *descriptors;
    int per_rank;   // the number of windows on each rank
    int group_size; // the number of ranks in a group
    SlabPlan *plan;
    Error *error;
} Planner;

static WindowDescriptor descriptor_of(const Planner *planner, int rank, int which) {
    return planner->descriptors[rank * planner->per_rank + which];
}

static bool is_aggregated(const Planner *planner, WindowDescriptor descriptor) {
    return planner->group_size > 1 && descriptor.uses &&
           window_size(window_of(descriptor)) <= SMALL_WINDOW;
}

static Range range_hull(Range a, Range b) {
    const int64_t first = min(a.first, b.first);
    return (Range){first, max(a.first + a.count, b.first + b.count) - first};
}

// Returns the bounding window of the small windows with index `which` in the group of `leader`.
static WindowDescriptor aggregate_of(const Planner *planner, int leader, int which) {
    Window aggregate = {{0, 0}, {0, 0}};
    unsigned uses = 0;
    for (int rank = leader; rank < min(leader + planner->group_size, planner->comm->size); rank++) {
        const WindowDescriptor descriptor = descriptor_of(planner, rank, which);
        if (!is_aggregated(planner, descriptor)) continue;
        const Window window = window_of(descriptor);
        aggregate = uses ? (Window){range_hull(aggregate.columns, window.columns),
                                    range_hull(aggregate.rows, window.rows)}
                         : window;
        uses |= descriptor.uses;
    }
    return window_descriptor(aggregate, uses);
}

static void add_transfer(const Planner *planner, TransferList *list, Transfer transfer) {
    if (window_size(transfer.part) == 0) return;
    Transfer *storage =
        buffer_reserve(planner->error, &list->storage, list->count + 1, sizeof *storage);
    if (storage) (list->transfer = storage)[list->count++] = transfer;
}

static void add_leader_transfers(const Planner *planner, int rank, int other, TransferList *list) {
    for (int w = 0; w < planner->per_rank; w++) {
        const WindowDescriptor descriptor = descriptor_of(planner, rank, w);
        if (is_aggregated(planner, descriptor))
            add_transfer(
                planner, list,
                (Transfer){other, w, FIRST_AGGREGATE + w, descriptor.uses, window_of(descriptor)});
    }
}

// The arrays that a rank sends to the slabs: its large windows and, on a leader, its aggregates.
typedef struct {
    int count;
    int arrays[2 * MAX_BATCHES];
    WindowDescriptor descriptors[2 * MAX_BATCHES];
} SlabInputs;

static void find_slab_inputs(const Planner *planner, int rank, SlabInputs *inputs) {
    inputs->count = 0;
    for (int w = 0; w < planner->per_rank; w++) {
        const WindowDescriptor self = descriptor_of(planner, rank, w);
        if (self.uses && !is_aggregated(planner, self))
            inputs->arrays[inputs->count] = w, inputs->descriptors[inputs->count++] = self;
        if (rank % planner->group_size != 0) continue;
        inputs->arrays[inputs->count] = FIRST_AGGREGATE + w;
        inputs->descriptors[inputs->count++] = aggregate_of(planner, rank, w);
    }
}

static void add_slab_transfers(const Planner *planner, const SlabInputs *inputs, Range rows,
                               int other, TransferList *list) {
    for (int i = 0; i < inputs->count; i++) {
        const Window window = window_of(inputs->descriptors[i]);
        add_transfer(planner, list,
                     (Transfer){other, inputs->arrays[i], SLAB, inputs->descriptors[i].uses,
                                (Window){window.columns, range_intersect(window.rows, rows)}});
    }
}

static void plan_sends(const Planner *planner) {
    const int self = planner->comm->rank;
    const Subcomm subcomm = slab_owners(planner->comm, planner->grid);
    SlabPlan *plan = planner->plan;
    SlabInputs inputs;
    add_leader_transfers(planner, self, self - self % planner->group_size,
                         &plan->sends[TO_LEADERS]);
    find_slab_inputs(planner, self, &inputs);
    for (int member = 0; inputs.count > 0 && member < subcomm.members; member++)
        add_slab_transfers(planner, &inputs,
                           block_range(planner->grid->n2, member, subcomm.members),
                           subcomm_parent_rank(subcomm, member), &plan->sends[TO_SLABS]);
    for (int w = 0; w < planner->per_rank; w++)
        plan->arrays[w] = window_of(descriptor_of(planner, self, w));
    for (int i = 0; i < inputs.count; i++)
        plan->arrays[inputs.arrays[i]] = window_of(inputs.descriptors[i]);
}

static void plan_receives(const Planner *planner) {
    const int self = planner->comm->rank, ranks = planner->comm->size;
    SlabPlan *plan = planner->plan;
    const Range rows = plan->arrays[SLAB].rows;
    for (int rank = self + 1;
         self % planner->group_size == 0 && rank < min(self + planner->group_size, ranks); rank++)
        add_leader_transfers(planner, rank, rank, &plan->receives[TO_LEADERS]);
    for (int rank = 0; rows.count > 0 && rank < ranks; rank++) {
        SlabInputs inputs;
        if (rank == self) continue;
        find_slab_inputs(planner, rank, &inputs);
        add_slab_transfers(planner, &inputs, rows, rank, &plan->receives[TO_SLABS]);
    }
}

Status slab_plan_build(const Comm *comm, const Grid *grid, const WindowDescriptor *descriptors,
                       int per_rank, SlabPlan *plan, Error *error) {
    const int group_size = comm->size >= MIN_RANKS_TO_AGGREGATE ? (int)sqrt(comm->size) : 1;
    const Planner planner = {comm, grid, descriptors, per_rank, group_size, plan, error};
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        plan->sends[stage].count = plan->receives[stage].count = 0;
    for (int a = 0; a < SLAB; a++)
        plan->arrays[a] = (Window){{0, 0}, {0, 0}};
    plan->arrays[SLAB] = slab_window(comm, grid);
    plan_sends(&planner);
    plan_receives(&planner);
    return error->status;
}

void slab_plan_release(SlabPlan *plan) {
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        buffer_release(&plan->sends[stage].storage);
        buffer_release(&plan->receives[stage].storage);
    }
}
