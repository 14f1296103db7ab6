#include "velocity/mesh.h"

#include <string.h>

enum { COARSEST = 4, FINEST = 32 };
static const double MOST_NODES = 0x1p24, COST_PER_POINT = 150;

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
    return COST_PER_POINT * points + 250 * nodes + 1e5;
}

static Status spread_to_slabs(Team *team, Mesh *mesh, const Grid *grid, Batches batches,
                              Bounds mine, double bound) {
    const Window window = spline_window(grid, mine);
    const int64_t slab_size = team_share(team, grid->n2).count * grid->n1;
    double *nodes =
        buffer_reserve(&team->error, &mesh->window, window_size(window), 2 * sizeof *nodes);
    double *slab = buffer_reserve(&team->error, &mesh->circulation, slab_size, sizeof *slab);
    buffer_reserve(&team->error, &mesh->velocity, slab_size, 2 * sizeof(double));
    TRY(slabs_announce(team, &mesh->slabs, window));

    const double scale = fixed_point_scale(bound);
    memset(nodes, 0, (size_t)window_size(window) * sizeof *nodes);
    for (int b = 0; b < batches.count; b++) {
        spline_spread(grid, mine, &batches.batch[b], scale, nodes);
        team_book_work(team, COST_PER_POINT * (double)batches.batch[b].count);
    }
    TRY(slabs_reduce(team, &mesh->slabs, grid, nodes, slab));
    for (int64_t i = 0; i < slab_size; i++)
        slab[i] *= 1 / scale;
    return OK;
}

Status mesh_sum(Team *team, Mesh *mesh, const Law *law, Batches batches, const Census *census,
                Bounds core, MeshShape *shape) {
    const Grid grid = grid_over(law, core, shape);
    shape->columns = grid.wraps ? 0 : grid.n1;
    shape->rows = grid.n2;
    const Bounds mine = bounds_meet(census->mine, core);
    double roughness;
    TRY(spread_to_slabs(team, mesh, &grid, batches, mine, census->circulation_bound));
    TRY(convolution_apply(team, &mesh->convolution, law, &grid, mesh->circulation.data,
                          mesh->velocity.data, &roughness));
    // Coarsening needs more headroom than refining gives, so the level does not flicker.
    if (refinement_for(law, roughness, 1) > shape->refinement) {
        shape->refinement = refinement_for(law, roughness, 1.1);
        return OK;
    }
    shape->refinement = fewer(shape->refinement, refinement_for(law, roughness, 1.4));
    TRY(slabs_fetch_pairs(team, &mesh->slabs, &grid, mesh->velocity.data, mesh->window.data));
    for (int b = 0; b < batches.count; b++)
        spline_interpolate(&grid, mine, law, mesh->window.data, &batches.batch[b]);
    return OK;
}

void mesh_release(Mesh *mesh) {
    slabs_release(&mesh->slabs);
    convolution_release(&mesh->convolution);
    buffer_release(&mesh->window);
    buffer_release(&mesh->circulation);
    buffer_release(&mesh->velocity);
}
