#include "wall/panels.h"

#include "velocity/census.h"
#include "velocity/spline.h"

// The slip under a vortex falls as the square of the distance, in depths.
static const double MARGIN = 6, MOST_PANELS = 1 << 16, MOST_OPEN_PANELS = 4096;

Panels panels_across(double low, double high, double width) {
    const int64_t count =
        convenient_length((int64_t)lesser(ceil((high - low) / width), MOST_PANELS));
    return (Panels){low, (high - low) / (double)count, count};
}

// Sums of w, w x1, w x1² and w |x2|, where w = |Γ x2| is small in the wall's own layer. Otherwise
// the panels would chase the particles that they emit. Lengths are from `origin`, over `size`.
typedef struct {
    double origin, size, sums[4];
    Bounds deep;
} Spread;

static Spread spread_of(Team *team, Batches batches, const Census *census, double layer_depth) {
    Spread spread = {
        census->all.low1, bounds_width(census->all) - census->all.low2, {0}, NO_BOUNDS};
    const double scale = fixed_point_scale(census->circulation_bound), per_size = 1 / spread.size;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            const double x = (batch->x1[i] - spread.origin) * per_size;
            const double depth = -batch->x2[i] * per_size;
            const double weight = fabs(batch_source(batch, i)) * depth * scale;
            const double terms[4] = {weight, weight * x, weight * x * x, weight * depth};
            for (int s = 0; s < 4; s++)
                spread.sums[s] += nearest_whole(terms[s]);
            if (weight >= 1e3 && batch->x2[i] < -layer_depth)
                spread.deep = bounds_add(spread.deep, batch->x1[i], batch->x2[i]);
        }
    team_reduce(team, spread.sums, 4, MPI_DOUBLE, MPI_SUM);
    spread.deep = bounds_share(team, spread.deep);
    return spread;
}

Panels panels_under(Team *team, Batches batches, double layer_depth, double width) {
    Census census;
    if (census_take(team, 0, batches, &census) != OK || !(census.all.low2 < 0)) return (Panels){0};
    const Spread spread = spread_of(team, batches, &census, layer_depth);
    if (spread.sums[0] == 0) return (Panels){0};
    const double mean = spread.sums[1] / spread.sums[0];
    const double centre = spread.origin + mean * spread.size;
    const double deviation =
        sqrt(greater(0, spread.sums[2] / spread.sums[0] - square(mean))) * spread.size;
    const double depth = spread.sums[3] / spread.sums[0] * spread.size;
    const double reach = 3 * deviation + MARGIN * depth + 4 * width;
    const double low = lesser(centre - reach, spread.deep.low1 - 2 * depth);
    const double high = greater(centre + reach, spread.deep.high1 + 2 * depth);

    width = ldexp(width, (int)more(0, ilogb((high - low) / width / MOST_OPEN_PANELS) + 1));
    const int64_t count = convenient_length((int64_t)((high - low) / width) + 2);
    return (Panels){width * round((low + high) / 2 / width - (double)count / 2), width, count};
}

double panels_value(Panels panels, const double *values, double period, double x1) {
    if (panels.count == 0) return 0;
    const double length = panels.width * (double)panels.count, middle = panels.start + length / 2;
    const double offset = wrap(x1 - middle, period);
    if (fabs(offset) > length / 2 * (1 + 1e-12)) return 0;
    const double place = (offset + length / 2) / panels.width - 0.5, part = place - floor(place);
    double ends[2];
    for (int e = 0; e < 2; e++) {
        const int64_t i = (int64_t)floor(place) + e;
        ends[e] =
            values[period > 0 ? cyclic(i, panels.count) : more(0, fewer(i, panels.count - 1))];
    }
    return ends[0] + part * (ends[1] - ends[0]);
}
