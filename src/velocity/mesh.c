#include "velocity/mesh.h"

#include <string.h>

enum { COARSEST = 4, FINEST = 32 };
static const double MOST_NODES = 0x1p24, COST_PER_POINT = 120;

static double spacing_of(const Law *law, int64_t refinement) {
    return law->blob * exp2((double)refinement / -4);
}

// The blob has three continuous derivatives, so the error falls a little faster than h⁴. The
// constant is about twice the worst that the sets in the tests need.
static double estimated_error(int64_t refinement, double roughness) {
    return 8 * roughness * exp2(-4.4 * (double)refinement / 4);
}

static int64_t refinement_for(const Law *law, double roughness, double headroom) {
    int64_t refinement = COARSEST;
    while (refinement < FINEST &&
           !(estimated_error(refinement, roughness) * headroom <= law->tolerance))
        refinement++;
    return refinement;
}

int64_t mesh_first_refinement(const Law *law) {
    return refinement_for(law, 0.02, 1);
}

// A count of nodes whose padded length suits the FFT. New kernels cost several sums, so the last
// count is kept while it is not much too large.
static int64_t convenient_nodes(double needed, int64_t last) {
    if (needed <= (double)last && (double)last <= 1.4 * needed) return last;
    return convenient_length(2 * ((int64_t)ceil(needed) + SEAM)) / 2 - SEAM;
}

static bool spans_period(const Law *law, Bounds core, double spacing) {
    return law->period > 0 && 2.4 * (bounds_width(core) + (6 + SEAM) * spacing) > law->period;
}

static Grid grid_over(const Law *law, Bounds core, const MeshShape *shape) {
    const double h = spacing_of(law, shape->refinement);
    Grid grid = {.h1 = h, .h2 = h, .period = law->period, .wraps = spans_period(law, core, h)};
    if (grid.wraps) {
        grid.n1 = convenient_length((int64_t)ceil(law->period / h));
        grid.h1 = law->period / (double)grid.n1;
        grid.x1 = -law->period / 2;
    } else {
        grid.x1 = h * (floor(core.low1 / h) - 2);
        grid.n1 = convenient_nodes((core.high1 - grid.x1) / h + 4, shape->columns);
    }
    // The image's kernel depends on the depth, so the top moves only in large steps.
    const double step = h * ldexp(1, ilogb(bounds_height(core) / h + 32) - 2);
    const double top = step * ceil(core.high2 / step);
    grid.n2 = convenient_nodes((top - core.low2) / h + 6, shape->rows);
    grid.x2 = top - (double)(grid.n2 - 4) * h;
    return grid;
}

double mesh_nodes(const Law *law, Bounds core, int64_t refinement) {
    const double h = spacing_of(law, refinement);
    const double columns =
        spans_period(law, core, h) ? law->period / h + 8 : 2 * (bounds_width(core) / h + 2 * SEAM);
    return columns * (bounds_height(core) / h + 2 * SEAM);
}

double mesh_cost(const Law *law, Bounds core, int64_t refinement, double points) {
    const double nodes = mesh_nodes(law, core, refinement), h = spacing_of(law, refinement);
    const double farthest = greater(greater(-core.low1, core.high1), -core.low2);
    if (nodes > MOST_NODES || farthest > 1e12 * h) return INFINITY;
    return COST_PER_POINT * points + 300 * nodes + 1e5;
}

// One sum's grid, and the part of each batch that it covers. Each batch has a window of its own: a
// rank's sheet may lie far from its carried particles, and one window would take in all between.
typedef struct {
    Grid grid;
    Batches batches;
    Bounds bounds[MOST_BATCHES];
} Cover;

static Status announce_windows(Team *team, Mesh *mesh, const Cover *cover) {
    Window windows[MOST_BATCHES];
    for (int b = 0; b < cover->batches.count; b++) {
        windows[b] = spline_window(&cover->grid, cover->bounds[b]);
        buffer_reserve(&team->error, &mesh->window, window_size(windows[b]), 2 * sizeof(double));
    }
    buffer_reserve(&team->error, &mesh->circulation, slab_size(team, &cover->grid), sizeof(double));
    buffer_reserve(&team->error, &mesh->velocity, slab_size(team, &cover->grid),
                   2 * sizeof(double));
    return slabs_announce(team, &mesh->slabs, windows, cover->batches.count);
}

static Status spread(Team *team, Mesh *mesh, const Cover *cover, double scale) {
    const Grid *grid = &cover->grid;
    const int64_t size = slab_size(team, grid);
    double *nodes = mesh->window.data, *slab = mesh->circulation.data;
    memset(slab, 0, (size_t)size * sizeof *slab);
    for (int b = 0; b < cover->batches.count; b++) {
        const Batch *batch = &cover->batches.batch[b];
        memset(nodes, 0,
               (size_t)window_size(spline_window(grid, cover->bounds[b])) * sizeof *nodes);
        spline_spread(grid, cover->bounds[b], batch, scale, nodes);
        TRY(slabs_add(team, &mesh->slabs, grid, b, nodes, slab));
        team_book_work(team, COST_PER_POINT * (double)batch->count);
    }
    for (int64_t i = 0; i < size; i++)
        slab[i] *= 1 / scale;
    return OK;
}

static Status interpolate(Team *team, Mesh *mesh, const Law *law, const Cover *cover) {
    for (int b = 0; b < cover->batches.count; b++) {
        TRY(slabs_fetch_pairs(team, &mesh->slabs, &cover->grid, b, mesh->velocity.data,
                              mesh->window.data));
        spline_interpolate(&cover->grid, cover->bounds[b], law, mesh->window.data,
                           &cover->batches.batch[b]);
    }
    return OK;
}

Status mesh_sum(Team *team, Mesh *mesh, const Law *law, Batches batches, const Census *census,
                Bounds core, MeshShape *shape) {
    Cover cover = {.grid = grid_over(law, core, shape), .batches = batches};
    for (int b = 0; b < batches.count; b++)
        cover.bounds[b] = bounds_meet(census->of_batch[b], core);
    shape->columns = cover.grid.wraps ? 0 : cover.grid.n1;
    shape->rows = cover.grid.n2;

    double roughness;
    TRY(announce_windows(team, mesh, &cover));
    TRY(spread(team, mesh, &cover, fixed_point_scale(census->circulation_bound)));
    TRY(convolution_apply(team, &mesh->convolution, law, &cover.grid, mesh->circulation.data,
                          mesh->velocity.data, &roughness));
    // Coarsening needs more headroom than refining gives, so the level does not flicker.
    if (refinement_for(law, roughness, 1) > shape->refinement) {
        shape->refinement = refinement_for(law, roughness, 1.1);
        return OK;
    }
    shape->refinement = fewer(shape->refinement, refinement_for(law, roughness, 1.4));
    return interpolate(team, mesh, law, &cover);
}

void mesh_release(Mesh *mesh) {
    slabs_release(&mesh->slabs);
    convolution_release(&mesh->convolution);
    buffer_release(&mesh->window);
    buffer_release(&mesh->circulation);
    buffer_release(&mesh->velocity);
}
