#include "velocity/fmm/essential_tree.h"

#include <string.h>

#include "base/cost_model.h"

// A node as it travels. Its multipole follows if it has sources, and then if it is open its
// children, or a leaf's tile and that tile's data.
typedef struct {
    Disc disc;
    int32_t branch; // of a root, among all the roots
    bool is_leaf, has_sources, is_open;
} PackedNode;

// What every rank is told of a branch. Room for its multipole follows.
typedef struct {
    PackedNode node;
    Bounds bounds;
    bool has_targets;
    int32_t at; // in this rank's tree
} Root;

typedef struct {
    Comm *comm;
    const Top *top;
    EssentialTree *essential;
    ExpansionTree *tree;
    Range *runs;     // of each rank's roots
    int32_t *places; // of each branch of the top among them
} Builder;

static size_t multipole_size(const Builder *b) {
    return (size_t)b->tree->order.terms * sizeof(Complex);
}

static Root *root_number(const Builder *b, int64_t place) {
    return (Root *)((char *)b->essential->roots.data +
                    (size_t)place * (sizeof(Root) + multipole_size(b)));
}

static PackedNode packed(const ExpansionNode *node, int32_t branch, bool is_open) {
    return (PackedNode){node->disc, branch, node->is_leaf, node->multipole != NULL, is_open};
}

static void number_branches(const Builder *b) {
    const Top *top = b->top;
    memset(b->runs, 0, (size_t)b->comm->size * sizeof *b->runs);
    for (int64_t at = 0; at < top->count; at++)
        if (!top->node[at].second) b->places[at] = (int32_t)b->runs[top->node[at].owner].count++;
    for (int rank = 1; rank < b->comm->size; rank++)
        b->runs[rank].first = b->runs[rank - 1].first + b->runs[rank - 1].count;
    for (int64_t at = 0; at < top->count; at++)
        if (!top->node[at].second) b->places[at] += (int32_t)b->runs[top->node[at].owner].first;
}

static Status grow_own_branches(const Builder *b, const MergedPoints *merged, int leaf_size) {
    ExpansionTree *tree = b->tree;
    Error *error = &b->comm->error;
    Range points = {0, 0};
    tree_begin(&tree->own, merged, false);
    for (int64_t at = 0; at < b->top->count; at++) {
        const TopNode *branch = &b->top->node[at];
        if (branch->second || branch->owner != b->comm->rank) continue;
        Root *root = root_number(b, b->places[at]);
        root->at = (int32_t)tree->own.count;
        points = (Range){points.first + points.count, branch->points};
        TRY(tree_grow(&tree->own, points, leaf_size, branch->is_beside_crowd, &root->bounds,
                      error));
    }
    TRY(expansion_tree_form(tree, b->top->count, error));
    const Range mine = b->runs[b->comm->rank];
    for (int64_t place = mine.first; place < mine.first + mine.count; place++) {
        Root *root = root_number(b, place);
        const ExpansionNode *node = &tree->node[root->at];
        root->node = packed(node, (int32_t)place, false);
        root->has_targets = node->has_targets;
        if (node->multipole) memcpy(root + 1, node->multipole, multipole_size(b));
    }
    return OK;
}

static ExpansionNode closed_node(const PackedNode *node, void *multipole) {
    return (ExpansionNode){node->disc, node->has_sources ? multipole : NULL,
                           .children = {UNSEEN, UNSEEN}, .is_leaf = node->is_leaf};
}

static int32_t form_top(const Builder *b, int64_t at, Bounds *bounds) {
    const TopNode *node = &b->top->node[at];
    ExpansionTree *tree = b->tree;
    if (!node->second) {
        Root *root = root_number(b, b->places[at]);
        *bounds = root->bounds;
        if (node->owner != b->comm->rank)
            tree->node[root->at = tree->count++] = closed_node(&root->node, root + 1);
        return root->at;
    }
    Bounds parts[2];
    int32_t children[2];
    for (int c = 0; c < 2; c++)
        children[c] = form_top(b, c ? node->second : at + 1, &parts[c]);
    *bounds = bounds_union(parts[0], parts[1]);
    return expansion_tree_join(
        tree, (Disc){bounds_centre(*bounds), radius_around(*bounds, tree->kernel->blob)}, children);
}

// A node of the downward pass opens only sources that are wider than itself, and a leaf only those
// that are near its rectangle. A node that is narrower than the source may lie above the branch.
static bool may_open(const BiotSavart *kernel, const Root *targets, Disc source) {
    const double halves[2] = {bounds_width(targets->bounds) / 2,
                              bounds_height(targets->bounds) / 2};
    const double r = source.radius,
                 above = square(r) > square(halves[0]) + square(halves[1]) ? r : 0,
                 reach = 1.001 * (max(r / OPENING, r + kernel->blob) + r + above);
    const Complex offset = source.centre - bounds_centre(targets->bounds);
    return targets->has_targets &&
           squared_gap(complex_of(wrap(creal(offset), kernel->period), cimag(offset)), halves) <
               square(reach);
}

static bool is_opened_by(const Builder *b, int rank, const ExpansionNode *node) {
    const Range run = b->runs[rank];
    for (int64_t place = run.first; node->multipole && place < run.first + run.count; place++)
        if (may_open(b->tree->kernel, root_number(b, place), node->disc)) return true;
    return false;
}

static void send(const Builder *b, int rank, const void *data, size_t size) {
    void *room = exchange_buffer_add(&b->essential->out, rank, 1, size, &b->comm->error);
    if (room) memcpy(room, data, size);
}

static size_t data_size(const Tile *tile) {
    return (size_t)tile->count * OPEN_STRIDE * (tile->single ? sizeof(float) : sizeof(double));
}

static void send_subtree(const Builder *b, int rank, int32_t at, int32_t branch) {
    const ExpansionNode *node = &b->tree->node[at];
    const PackedNode head = packed(node, branch, is_opened_by(b, rank, node));
    send(b, rank, &head, sizeof head);
    if (node->multipole) send(b, rank, node->multipole, multipole_size(b));
    for (int c = 0; c < 2 && head.is_open && !node->is_leaf; c++)
        send_subtree(b, rank, node->children[c], branch);
    if (!head.is_open || !node->is_leaf) return;
    const Tile *tile = tree_tile(&b->tree->own, &b->tree->own.nodes[at]);
    send(b, rank, tile, sizeof *tile);
    send(b, rank, tile->data, data_size(tile));
}

static void send_essentials(const Builder *b) {
    const Range mine = b->runs[b->comm->rank];
    exchange_buffer_clear(&b->essential->out);
    for (int rank = 0; rank < b->comm->size; rank++)
        for (int64_t place = mine.first; rank != b->comm->rank && place < mine.first + mine.count;
             place++) {
            const int32_t at = root_number(b, place)->at;
            if (is_opened_by(b, rank, &b->tree->node[at]))
                send_subtree(b, rank, at, (int32_t)place);
        }
}

// Makes the subtree at `*data` that of node `at`, and moves on past it. It stays in the mail.
static bool graft(const Builder *b, char **data, int32_t at) {
    ExpansionTree *tree = b->tree;
    const PackedNode *head = (const PackedNode *)*data;
    tree->node[at] = closed_node(head, *data += sizeof *head);
    *data += head->has_sources ? multipole_size(b) : 0;
    if (head->is_open && head->is_leaf) {
        Tile *tile = (Tile *)*data;
        tile->data = tile + 1;
        tree->node[at].tile = tile;
        *data += sizeof *tile + data_size(tile);
    }
    for (int c = 0; c < 2 && head->is_open && !head->is_leaf; c++) {
        tree->node =
            buffer_reserve(&b->comm->error, &tree->nodes, tree->count + 1, sizeof(ExpansionNode));
        if (!tree->node || !graft(b, data, tree->node[at].children[c] = tree->count++))
            return false;
    }
    return true;
}

Status essential_build(Comm *comm, const Top *top, const MergedPoints *merged, int leaf_size,
                       EssentialTree *essential, ExpansionTree *tree) {
    Error *error = &comm->error;
    const Builder b = {comm,
                       top,
                       essential,
                       tree,
                       buffer_reserve(error, &essential->runs, comm->size, sizeof(Range)),
                       buffer_reserve(error, &essential->places, top->count, sizeof(int32_t))};
    const size_t root_size = sizeof(Root) + multipole_size(&b);
    buffer_reserve(error, &essential->roots, top->count / 2 + 1, root_size);
    if (error->status == OK) {
        number_branches(&b);
        grow_own_branches(&b, merged, leaf_size);
    }
    TRY(comm_check_error(comm));
    TRY(comm_allgatherv_in_place(comm, essential->roots.data, b.runs, root_size));
    tree->root = form_top(&b, 0, &(Bounds){0});
    send_essentials(&b);
    TRY(sparse_exchange(comm, &essential->out, &essential->in));
    const ExchangeBuffer *in = &essential->in;
    for (char *data = in->data; in->bytes > 0 && data < in->data + in->bytes;)
        if (!graft(&b, &data, root_number(&b, ((const PackedNode *)data)->branch)->at)) break;
    comm_log_work(comm, WORK_FMM_UPWARD_PER_POINT * (double)merged->count +
                            WORK_FMM_PER_GLOBAL_NODE * (double)top->count);
    return OK;
}

void essential_release(EssentialTree *essential) {
    buffer_release(&essential->roots);
    buffer_release(&essential->runs);
    buffer_release(&essential->places);
    exchange_buffer_release(&essential->out);
    exchange_buffer_release(&essential->in);
}
