#include "velocity/tree.h"

// Where the leading bit that differs between the keys flips: that halves a box of the Z curve.
static int64_t first_of_second_half(const uint64_t *key, Range points) {
    int64_t low = points.first, high = points.first + points.count - 1;
    if (key[low] == key[high]) return low + points.count / 2;
    const uint64_t bit = UINT64_C(1) << (63 - __builtin_clzll(key[low] ^ key[high]));
    while (high - low > 1) {
        const int64_t middle = low + (high - low) / 2;
        *(key[middle] & bit ? &high : &low) = middle;
    }
    return high;
}

static void centre_on_bounds(Node *node, double blob) {
    const Bounds b = node->bounds;
    node->centre = complex_of((b.low1 + b.high1) / 2, (b.low2 + b.high2) / 2);
    node->radius =
        greater(sqrt(square(bounds_width(b)) + square(bounds_height(b))) / 2, blob / 1e3);
}

static Node leaf_of(const Cloud *cloud, Range points) {
    Node leaf = {.points = points, .bounds = NO_BOUNDS};
    const int64_t end = points.first + points.count;
    for (int64_t i = points.first; i < end; i++) {
        leaf.bounds = bounds_add(leaf.bounds, cloud->x1[i], cloud->x2[i]);
        leaf.has_sources |= cloud->gamma[i] != 0;
        leaf.has_targets |= cloud->home[i] != NOT_MINE;
    }
    centre_on_bounds(&leaf, cloud->law.blob);
    return leaf;
}

// Appends the subtree over `points`. A few points beside a crowd are split down to single ones,
// since one wide leaf would have to meet the whole crowd pair by pair.
static bool grow(Tree *tree, Range points, int leaf_size, bool beside_crowd, Error *error) {
    const Law *law = &tree->cloud->law;
    const int64_t at = tree->count++;
    tree->nodes = buffer_reserve(error, &tree->node_storage, tree->count, sizeof(Node));
    if (!tree->nodes) return false;
    if (points.count <= (beside_crowd ? 1 : leaf_size)) {
        tree->nodes[at] = leaf_of(tree->cloud, points);
        if (law->period == 0 || tree->nodes[at].radius <= law->period / 4) return true;
    }
    const int64_t middle = first_of_second_half(tree->cloud->key, points);
    const Range halves[2] = {{points.first, middle - points.first},
                             {middle, points.first + points.count - middle}};
    Node node = {.points = points, .bounds = NO_BOUNDS};
    for (int h = 0; h < 2; h++) {
        const bool outnumbered =
            halves[h].count <= leaf_size && halves[1 - h].count > 64 * (int64_t)leaf_size;
        node.second = tree->count;
        if (!grow(tree, halves[h], leaf_size, beside_crowd || outnumbered, error)) return false;
        const Node *child = &tree->nodes[node.second];
        node.bounds = bounds_join(node.bounds, child->bounds);
        node.has_sources |= child->has_sources;
        node.has_targets |= child->has_targets;
    }
    centre_on_bounds(&node, law->blob);
    tree->nodes[at] = node;
    return true;
}

static int tile_stride(const Tree *tree) {
    return tree->periodic_tiles ? PERIODIC_STRIDE : OPEN_STRIDE;
}

Status tree_build(Tree *tree, const Cloud *cloud, int leaf_size, bool periodic_tiles,
                  Error *error) {
    tree->cloud = cloud;
    tree->periodic_tiles = periodic_tiles;
    tree->count = 0;
    if (cloud->count > 0 && !grow(tree, (Range){0, cloud->count}, leaf_size, false, error))
        return error->status;
    // Each leaf has room for its points and one more.
    buffer_reserve(error, &tree->tile_storage, (cloud->count + tree->count) * tile_stride(tree),
                   sizeof(double));
    return error->status;
}

void tree_release(Tree *tree) {
    buffer_release(&tree->node_storage);
    buffer_release(&tree->tile_storage);
}

// Rounding a position moves it by 6e-8 of the tile's radius, and the field varies over δ/5.
static bool single_precision_suffices(const Law *law, double radius) {
    return 3e-7 * (radius / law->blob + 4) <= law->tolerance / 2;
}

static void store_source(Tile *tile, void *data, const double *values, int stride) {
    const int64_t at = (int64_t)tile->count++ * stride;
    for (int v = 0; v < stride; v++)
        if (tile->single)
            ((float *)data)[at + v] = (float)values[v];
        else
            ((double *)data)[at + v] = values[v];
}

void tree_pack(const Tree *tree, Node *leaf) {
    const Cloud *cloud = tree->cloud;
    const int stride = tile_stride(tree);
    const int64_t first = leaf->points.first, end = first + leaf->points.count;
    void *data = (double *)tree->tile_storage.data + (first + (leaf - tree->nodes)) * stride;
    Tile tile = {.centre = leaf->centre,
                 .strength = 1e-290,
                 .single = single_precision_suffices(&cloud->law, leaf->radius),
                 .data = data};
    for (int64_t i = first; i < end; i++)
        tile.strength = greater(tile.strength, fabs(cloud->gamma[i]));

    const double per_blob = 1 / cloud->law.blob, per_strength = 1 / tile.strength;
    double values[PERIODIC_STRIDE] = {0};
    for (int64_t i = first; i < end; i++) {
        const double gamma = cloud->gamma[i] * per_strength;
        if (fabs(gamma) < 1e-18) continue; // it would vanish in the sum, and slowly if subnormal
        const Complex y = complex_of(cloud->x1[i], cloud->x2[i]) - tile.centre;
        values[0] = creal(y) * per_blob;
        values[1] = cimag(y) * per_blob;
        values[2] = gamma;
        if (tree->periodic_tiles) {
            const Complex zeta =
                cexp(complex_of(-cimag(y), creal(y)) * (2 * PI / cloud->law.period));
            values[3] = creal(zeta) - 1;
            values[4] = cimag(zeta);
            values[5] = gamma * creal(zeta);
            values[6] = gamma * cimag(zeta);
        }
        tile.circulation += cloud->gamma[i];
        store_source(&tile, data, values, stride);
    }
    values[2] = values[5] = values[6] = 0;
    if (tile.count % 2) store_source(&tile, data, values, stride);
    leaf->tile = tile;
}

void chunk_load(Chunk *chunk, const Cloud *cloud, const int64_t *points, int count, bool mirrored) {
    chunk->count = count;
    for (int t = 0; t < count || t % WIDEST_VECTOR; t++) {
        const int64_t point = points[t < count ? t : 0];
        chunk->x1[t] = cloud->x1[point];
        chunk->x2[t] = mirrored ? -cloud->x2[point] : cloud->x2[point];
        chunk->real[t] = chunk->imaginary[t] = 0;
    }
}

void chunk_deliver(const Chunk chunks[2], const Cloud *cloud, const int64_t *points) {
    for (int t = 0; t < chunks[0].count; t++)
        cloud_deliver(cloud, points[t], complex_of(chunks[0].real[t], chunks[0].imaginary[t]),
                      complex_of(chunks[1].real[t], chunks[1].imaginary[t]));
}
