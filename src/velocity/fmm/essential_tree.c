#include "velocity/fmm/essential_tree.h"

#include <string.h>

#include "base/cost_model.h"

// A node in a message. It is followed by its multipole expansion, if it has sources. If it is open,
// its children follow, or for a leaf its tile and the tile's data.
typedef struct {
    Disc disc;
    int32_t subtree; // the index of its subtree among all the roots
    bool is_leaf, has_sources, is_open;
} PackedNode;

// The root of a subtree, as every rank receives it. Space for its multipole expansion follows.
typedef struct {
    PackedNode node;
    Bounds bounds;
    bool has_targets;
    int32_t index; // its index in this rank's ExpansionTree
} SubtreeRoot;

typedef struct {
    Comm *comm;
    const GlobalTree *global;
    EssentialTree *essential;
    ExpansionTree *tree;
    Range *ranges;         // each rank's range of the roots
    int32_t *root_indices; // for each leaf of the global tree, its index among the roots
} Builder;

static size_t multipole_size(const Builder *b) {
    return (size_t)b->tree->order.terms * sizeof(Complex);
}

static SubtreeRoot *root_at(const Builder *b, int64_t r) {
    return (SubtreeRoot *)((char *)b->essential->roots.data +
                           (size_t)r * (sizeof(SubtreeRoot) + multipole_size(b)));
}

static PackedNode pack_node(const ExpansionNode *node, int32_t subtree, bool is_open) {
    return (PackedNode){node->disc, subtree, node->is_leaf, node->multipole != NULL, is_open};
}

// Numbers the subtrees by owner, so that each rank's roots are contiguous for the allgather.
static void number_subtrees(const Builder *b) {
    const GlobalTree *global = b->global;
    memset(b->ranges, 0, (size_t)b->comm->size * sizeof *b->ranges);
    for (int64_t index = 0; index < global->count; index++)
        if (!global->node[index].second_child)
            b->root_indices[index] = (int32_t)b->ranges[global->node[index].owner].count++;
    for (int rank = 1; rank < b->comm->size; rank++)
        b->ranges[rank].first = b->ranges[rank - 1].first + b->ranges[rank - 1].count;
    for (int64_t index = 0; index < global->count; index++)
        if (!global->node[index].second_child)
            b->root_indices[index] += (int32_t)b->ranges[global->node[index].owner].first;
}

static Status build_local_subtrees(const Builder *b, const MergedPoints *merged, int leaf_size) {
    ExpansionTree *tree = b->tree;
    Error *error = &b->comm->error;
    Range points = {0, 0};
    tree_begin(&tree->local_tree, merged, false);
    for (int64_t index = 0; index < b->global->count; index++) {
        const GlobalNode *subtree = &b->global->node[index];
        if (subtree->second_child || subtree->owner != b->comm->rank) continue;
        SubtreeRoot *root = root_at(b, b->root_indices[index]);
        root->index = (int32_t)tree->local_tree.count;
        points = (Range){points.first + points.count, subtree->points};
        TRY(tree_add_subtree(&tree->local_tree, points, leaf_size, subtree->split_fully,
                             &root->bounds, error));
    }
    TRY(upward_pass(tree, b->global->count, error));
    const Range local_roots = b->ranges[b->comm->rank];
    for (int64_t r = local_roots.first; r < local_roots.first + local_roots.count; r++) {
        SubtreeRoot *root = root_at(b, r);
        const ExpansionNode *node = &tree->node[root->index];
        root->node = pack_node(node, (int32_t)r, false);
        root->has_targets = node->has_targets;
        if (node->multipole) memcpy(root + 1, node->multipole, multipole_size(b));
    }
    return OK;
}

static ExpansionNode unpack_node(const PackedNode *node, void *multipole) {
    return (ExpansionNode){node->disc, node->has_sources ? multipole : NULL,
                           .children = {NOT_RECEIVED, NOT_RECEIVED}, .is_leaf = node->is_leaf};
}

static int32_t build_global_tree(const Builder *b, int64_t index, Bounds *bounds) {
    const GlobalNode *node = &b->global->node[index];
    ExpansionTree *tree = b->tree;
    if (!node->second_child) {
        SubtreeRoot *root = root_at(b, b->root_indices[index]);
        *bounds = root->bounds;
        if (node->owner != b->comm->rank)
            tree->node[root->index = tree->count++] = unpack_node(&root->node, root + 1);
        return root->index;
    }
    Bounds parts[2];
    int32_t children[2];
    for (int c = 0; c < 2; c++)
        children[c] = build_global_tree(b, c ? node->second_child : index + 1, &parts[c]);
    *bounds = bounds_union(parts[0], parts[1]);
    return expansion_tree_join(
        tree, (Disc){bounds_centre(*bounds), enclosing_radius(*bounds, tree->kernel->blob)},
        children);
}

// Whether any target node in or above the subtree `targets` may open `source`. An interior node
// opens only sources wider than itself, and a leaf only those near its box. If the source is wider
// than the subtree, the node that opens it may be an ancestor of the subtree, so the reach grows.
static bool may_open(const BiotSavart *kernel, const SubtreeRoot *targets, Disc source) {
    const double half_size[2] = {bounds_width(targets->bounds) / 2,
                                 bounds_height(targets->bounds) / 2};
    const double r = source.radius,
                 above = square(r) > square(half_size[0]) + square(half_size[1]) ? r : 0,
                 reach = 1.001 * (max(r / OPENING_RATIO, r + kernel->blob) + r + above);
    const Complex offset = source.centre - bounds_centre(targets->bounds);
    return targets->has_targets &&
           squared_gap(complex_of(wrap(creal(offset), kernel->period), cimag(offset)), half_size) <
               square(reach);
}

static bool is_opened_by(const Builder *b, int rank, const ExpansionNode *node) {
    const Range range = b->ranges[rank];
    for (int64_t r = range.first; node->multipole && r < range.first + range.count; r++)
        if (may_open(b->tree->kernel, root_at(b, r), node->disc)) return true;
    return false;
}

static void append_to_message(const Builder *b, int rank, const void *data, size_t size) {
    void *space = exchange_buffer_add(&b->essential->out, rank, 1, size, &b->comm->error);
    if (space) memcpy(space, data, size);
}

static size_t data_size(const Tile *tile) {
    return (size_t)tile->count * OPEN_STRIDE * (tile->single ? sizeof(float) : sizeof(double));
}

static void pack_subtree(const Builder *b, int rank, int32_t index, int32_t subtree) {
    const ExpansionNode *node = &b->tree->node[index];
    const PackedNode header = pack_node(node, subtree, is_opened_by(b, rank, node));
    append_to_message(b, rank, &header, sizeof header);
    if (node->multipole) append_to_message(b, rank, node->multipole, multipole_size(b));
    for (int c = 0; c < 2 && header.is_open && !node->is_leaf; c++)
        pack_subtree(b, rank, node->children[c], subtree);
    if (!header.is_open || !node->is_leaf) return;
    const Tile *tile = tree_tile(&b->tree->local_tree, &b->tree->local_tree.nodes[index]);
    append_to_message(b, rank, tile, sizeof *tile);
    append_to_message(b, rank, tile->data, data_size(tile));
}

static void pack_essential_nodes(const Builder *b) {
    const Range local_roots = b->ranges[b->comm->rank];
    exchange_buffer_clear(&b->essential->out);
    for (int rank = 0; rank < b->comm->size; rank++)
        for (int64_t r = local_roots.first;
             rank != b->comm->rank && r < local_roots.first + local_roots.count; r++) {
            const int32_t index = root_at(b, r)->index;
            if (is_opened_by(b, rank, &b->tree->node[index]))
                pack_subtree(b, rank, index, (int32_t)r);
        }
}

// Attaches the subtree at `*data` to the node `index`, and advances `*data` past it. Expansions and
// tiles stay in the receive buffer. Returns false if memory runs out.
static bool unpack_subtree(const Builder *b, char **data, int32_t index) {
    ExpansionTree *tree = b->tree;
    const PackedNode *header = (const PackedNode *)*data;
    tree->node[index] = unpack_node(header, *data += sizeof *header);
    *data += header->has_sources ? multipole_size(b) : 0;
    if (header->is_open && header->is_leaf) {
        Tile *tile = (Tile *)*data;
        tile->data = tile + 1;
        tree->node[index].tile = tile;
        *data += sizeof *tile + data_size(tile);
    }
    for (int c = 0; c < 2 && header->is_open && !header->is_leaf; c++) {
        tree->node =
            buffer_reserve(&b->comm->error, &tree->nodes, tree->count + 1, sizeof(ExpansionNode));
        if (!tree->node || !unpack_subtree(b, data, tree->node[index].children[c] = tree->count++))
            return false;
    }
    return true;
}

Status essential_tree_build(Comm *comm, const GlobalTree *global, const MergedPoints *merged,
                            int leaf_size, EssentialTree *essential, ExpansionTree *tree) {
    Error *error = &comm->error;
    const Builder b = {
        comm,
        global,
        essential,
        tree,
        buffer_reserve(error, &essential->ranges, comm->size, sizeof(Range)),
        buffer_reserve(error, &essential->root_indices, global->count, sizeof(int32_t))};
    const size_t root_size = sizeof(SubtreeRoot) + multipole_size(&b);
    buffer_reserve(error, &essential->roots, global->count / 2 + 1, root_size);
    if (error->status == OK) {
        number_subtrees(&b);
        build_local_subtrees(&b, merged, leaf_size);
    }
    TRY(comm_check_error(comm));
    TRY(comm_allgatherv_in_place(comm, essential->roots.data, b.ranges, root_size));
    tree->root = build_global_tree(&b, 0, &(Bounds){0});
    pack_essential_nodes(&b);
    TRY(sparse_exchange(comm, &essential->out, &essential->in));
    const ExchangeBuffer *in = &essential->in;
    for (char *data = in->data; in->bytes > 0 && data < in->data + in->bytes;)
        if (!unpack_subtree(&b, &data, root_at(&b, ((const PackedNode *)data)->subtree)->index))
            break;
    comm_log_work(comm, WORK_FMM_UPWARD_PER_POINT * (double)merged->count +
                            WORK_FMM_PER_GLOBAL_NODE * (double)global->count);
    return OK;
}

void essential_tree_release(EssentialTree *essential) {
    buffer_release(&essential->roots);
    buffer_release(&essential->ranges);
    buffer_release(&essential->root_indices);
    exchange_buffer_release(&essential->out);
    exchange_buffer_release(&essential->in);
}
