#include "velocity/tree/tree.h"

#include <string.h>

// Returns the first point of the second child. The split is at the highest bit in which the keys
// differ, which bisects a cell of the Morton curve. Equal keys are split in the middle.
static int64_t find_split(const uint64_t *key, Range points) {
    int64_t low = points.first, high = points.first + points.count - 1;
    if (key[low] == key[high]) return low + points.count / 2;
    const uint64_t bit = UINT64_C(1) << (63 - __builtin_clzll(key[low] ^ key[high]));
    while (high - low > 1) {
        const int64_t middle = low + (high - low) / 2;
        *(key[middle] & bit ? &high : &low) = middle;
    }
    return high;
}

static TreeNode make_leaf(const MergedPoints *merged, Range points, Bounds *bounds) {
    const double *x1 = merged->x1 + points.first, *x2 = merged->x2 + points.first;
    TreeNode leaf = {.points = points};
    Bounds b = NO_BOUNDS;
    for (int64_t i = 0; i < points.count; i++) {
        b = bounds_add(b, x1[i], x2[i]);
        leaf.has_sources |= merged->gamma[points.first + i] != 0;
        leaf.has_targets |= merged->origin[points.first + i] != NO_ORIGIN;
    }
    leaf.centre = bounds_centre(*bounds = b);
    double farthest = square(merged->local.kernel.blob / 1e3);
    for (int64_t i = 0; i < points.count; i++)
        farthest = max(farthest, modulus_squared(complex_of(x1[i], x2[i]) - leaf.centre));
    leaf.radius = sqrt(farthest);
    leaf.tile.half_size[0] = bounds_width(b) / (2 * merged->local.kernel.blob);
    leaf.tile.half_size[1] = bounds_height(b) / (2 * merged->local.kernel.blob);
    return leaf;
}

static bool build_subtree(Tree *tree, Range points, int leaf_size, bool split_fully, Bounds *bounds,
                          Error *error) {
    const BiotSavart *kernel = &tree->merged->local.kernel;
    const int64_t at = tree->count++;
    tree->nodes = buffer_reserve(error, &tree->node_storage, tree->count, sizeof(TreeNode));
    if (!tree->nodes) return false;
    if (points.count <= (split_fully ? 1 : leaf_size)) {
        tree->nodes[at] = make_leaf(tree->merged, points, bounds);
        if (kernel->period == 0 || tree->nodes[at].radius <= kernel->period / 4) return true;
    }
    const int64_t middle = find_split(tree->merged->key, points);
    const Range halves[2] = {{points.first, middle - points.first},
                             {middle, points.first + points.count - middle}};
    TreeNode node = {.points = points};
    Bounds parts[2];
    for (int h = 0; h < 2; h++) {
        const bool is_sparse_half =
            is_beside_dense_cluster(halves[h].count, halves[1 - h].count, leaf_size);
        node.second_child = tree->count;
        if (!build_subtree(tree, halves[h], leaf_size, split_fully || is_sparse_half, &parts[h],
                           error))
            return false;
        const TreeNode *child = &tree->nodes[node.second_child];
        node.has_sources |= child->has_sources;
        node.has_targets |= child->has_targets;
    }
    *bounds = bounds_union(parts[0], parts[1]);
    node.centre = bounds_centre(*bounds);
    node.radius = enclosing_radius(*bounds, kernel->blob);
    tree->nodes[at] = node;
    return true;
}

static int tile_stride(const Tree *tree) {
    return tree->periodic_tiles ? PERIODIC_STRIDE : OPEN_STRIDE;
}

void tree_begin(Tree *tree, const MergedPoints *merged, bool periodic_tiles) {
    tree->merged = merged;
    tree->periodic_tiles = periodic_tiles;
    tree->count = 0;
}

Status tree_add_subtree(Tree *tree, Range points, int leaf_size, bool split_fully, Bounds *bounds,
                        Error *error) {
    // Each tile has space for one extra source, which pads an odd count.
    if (build_subtree(tree, points, leaf_size, split_fully, bounds, error))
        buffer_reserve(error, &tree->tile_storage,
                       (tree->merged->count + tree->count) * tile_stride(tree), sizeof(double));
    return error->status;
}

void tree_release(Tree *tree) {
    buffer_release(&tree->node_storage);
    buffer_release(&tree->tile_storage);
}

// Single precision moves a position by 6e-8 of the tile's radius, and the field varies over δ/5.
static bool single_precision_suffices(const BiotSavart *kernel, double radius) {
    return 3e-7 * (radius / kernel->blob + 4) <= kernel->tolerance / 2;
}

// Writes a leaf's sources in the layout of Tile.data, in double precision.
static void list_sources(const Tree *tree, const TreeNode *leaf, Tile *tile, double *values) {
    const MergedPoints *merged = tree->merged;
    const int stride = tile_stride(tree);
    const double inverse_blob = 1 / merged->local.kernel.blob,
                 inverse_strength = 1 / tile->strength;
    for (int64_t i = leaf->points.first; i < leaf->points.first + leaf->points.count; i++) {
        const double gamma = merged->gamma[i] * inverse_strength;
        // So weak a source would not change the sum, and subnormal numbers would slow it down.
        if (fabs(gamma) < 1e-18) continue;
        const Complex y = complex_of(merged->x1[i], merged->x2[i]) - tile->centre;
        values[0] = creal(y) * inverse_blob;
        values[1] = cimag(y) * inverse_blob;
        values[2] = gamma;
        if (tree->periodic_tiles) {
            const Complex zeta =
                cexp(complex_of(-cimag(y), creal(y)) * (2 * PI / merged->local.kernel.period));
            values[3] = creal(zeta) - 1;
            values[4] = cimag(zeta);
            values[5] = gamma * creal(zeta);
            values[6] = gamma * cimag(zeta);
        }
        tile->circulation += merged->gamma[i];
        tile->count++;
        values += stride;
    }
    // Pad an odd count with a copy of the last source that has no circulation.
    if (tile->count % 2 == 0) return;
    memcpy(values, values - stride, (size_t)stride * sizeof *values);
    values[2] = 0;
    if (tree->periodic_tiles) values[5] = values[6] = 0;
    tile->count++;
}

void tree_pack(const Tree *tree, TreeNode *leaf) {
    const int stride = tile_stride(tree);
    void *data =
        (double *)tree->tile_storage.data + (leaf->points.first + (leaf - tree->nodes)) * stride;
    Tile tile = leaf->tile;
    tile.centre = leaf->centre;
    tile.strength = 1e-290;
    tile.single = single_precision_suffices(&tree->merged->local.kernel, leaf->radius);
    tile.data = data;
    for (int64_t i = 0; i < leaf->points.count; i++)
        tile.strength = max(tile.strength, fabs(tree->merged->gamma[leaf->points.first + i]));
    double values[(MAX_LEAF_SIZE + 1) * PERIODIC_STRIDE];
    list_sources(tree, leaf, &tile, tile.single ? values : data);
    for (int v = 0; v < (tile.single ? tile.count * stride : 0); v++)
        ((float *)data)[v] = (float)values[v]; // NOLINT: list_sources() has set them
    leaf->tile = tile;
}

void block_load(PointBlock *block, const MergedPoints *merged, const int64_t *points, int count,
                bool mirrored) {
    block->count = count;
    for (int t = 0; t < count || t % MAX_LANES; t++) {
        const int64_t point = points[t < count ? t : 0];
        block->x1[t] = merged->x1[point];
        block->x2[t] = mirrored ? -merged->x2[point] : merged->x2[point];
        block->real[t] = block->imaginary[t] = 0;
    }
}

void block_store_velocities(const PointBlock blocks[2], const MergedPoints *merged,
                            const int64_t *points) {
    for (int t = 0; t < blocks[0].count; t++)
        merged_set_velocity(merged, points[t],
                            complex_of(blocks[0].real[t], blocks[0].imaginary[t]),
                            kernel_image_count(&merged->local.kernel) > 1
                                ? complex_of(blocks[1].real[t], blocks[1].imaginary[t])
                                : 0);
}
