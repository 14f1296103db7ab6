#include "setup/truncation.h"

enum { TRIALS = 1 << 14, SEAM_SHARE = 16, MAX_IMAGES = 64, STRIPS = 56, PIECES = 32 };
enum { SMOOTH_STRIDE = 4 }; // so many strips and pieces are taken as one for a smooth flow
static const double NOTICEABLE = 0.01;

// Term i of a Kronecker sequence in [0, 1).
static double kronecker(int64_t i, double step) {
    return fmod(0.5 + (double)i * step, 1);
}

// Sums of |f| and of its differences over trial points. They are NaN if f is NaN at any point.
typedef struct {
    double near, near_change; // Σ|f| in the box, and Σ|f(x1 + period) - f(x1)|
    double far, far_change;   // the same two sums many periods away
    double remainder_sum;     // Σ|f - its far value| in the box
} Periodicity;

static void add_trials(const Field *f, Bounds box, double period, double far, double t, int trials,
                       Periodicity *sums) {
    for (int i = 0; i < trials; i++) {
        const double x1 =
            box.low1 + (bounds_width(box) - period) * kronecker(i, 0.7548776662466927);
        const double x2 = box.low2 + bounds_height(box) * kronecker(i, 0.5698402909980532);
        const double here = field_at(f, x1, x2, t), next = field_at(f, x1 + period, x2, t);
        sums->near += fabs(here) + fabs(next);
        sums->near_change += fabs(next - here);
        if (!f->is_total) continue;
        const double there = field_at(f, x1 + far, x2, t);
        sums->far += 2 * fabs(there);
        sums->far_change += fabs(field_at(f, x1 + far * 2, x2, t) - there);
        sums->remainder_sum += fabs(here - there) + fabs(next - there);
    }
}

// Whether a field is significant on the two ends of the window and equal on both, as it is if its
// formula already includes the periodic images. Unless `far` is 0, the field's values at that
// distance are subtracted first.
static bool is_periodic_on_window(const Flow *flow, const VorticityField *field, double far,
                                  double t) {
    const int trials = flow_search_count(flow, TRIALS), on_seams = trials / SEAM_SHARE;
    const Bounds w = field->window;
    const Field *components[2];
    double size = 0, gap = 0, peak = 0;
    for (int c = vorticity_components(field, components); c-- > 0;)
        for (int i = 0; i < trials; i++) {
            const bool on_seam = i < on_seams;
            const double x1 =
                w.low1 + (on_seam ? 0 : bounds_width(w) * kronecker(i, 0.7548776662466927));
            const double x2 = w.low2 + bounds_height(w) * kronecker(i, 0.5698402909980532);
            const double periodic = far != 0 ? field_at(components[c], x1 + far, x2, t) : 0;
            const double value = field_at(components[c], x1, x2, t) - periodic;
            peak = max(peak, fabs(value));
            if (!on_seam) continue;
            size = max(size, fabs(value));
            gap = max(gap, fabs(field_at(components[c], w.high1, x2, t) - periodic - value));
        }
    return size > NOTICEABLE * peak && gap < NOTICEABLE * size;
}

void truncation_choose_images(const Flow *flow, VorticityField *field, const double *times,
                              int count, Warnings *warnings) {
    const double period = flow->domain.period;
    field->period = period;
    field->solids = flow->domain.solids;
    field->counted = field->window = box_bounds(flow);
    if (period == 0 || bounds_width(flow->box) <= period * (1 + 1e-6) ||
        !vorticity_varies_along(field, 0))
        return;
    const double far = period * ceil(30 * bounds_width(flow->box) / period);
    const Field *components[2];
    Periodicity sums = {0};
    for (int c = vorticity_components(field, components); c-- > 0;)
        for (int i = 0; i < count; i++)
            add_trials(components[c], flow->box, period, far, times[i],
                       flow_search_count(flow, TRIALS), &sums);
    if (sums.near_change < 1e-6 * sums.near) return;
    const bool decays =
        sums.far <= 1e-3 * sums.near ||
        (!field->density.at && sums.far < 0.1 * sums.near && sums.far_change > 1e-3 * sums.far);
    const bool leaves_periodic_part = !decays && sums.far_change < 1e-3 * sums.far;
    const double shift = leaves_periodic_part ? far : 0;
    if (!(decays || leaves_periodic_part) || bounds_width(flow->box) > MAX_IMAGES * period ||
        is_periodic_on_window(flow, field, shift, times[0])) {
        warnings_add(warnings,
                     "%s is not periodic, and only its part from x1 = %g to %g is used; give a "
                     "-box that is one -period wide",
                     field->name, field->window.low1, field->window.high1);
        return;
    }
    field->counted = flow->box;
    field->periodic_shift = shift;
}

typedef enum { LEFT, RIGHT, BELOW, ABOVE, SIDE_COUNT } BoxSide;

// One of `pieces` rectangles in a strip parallel to a side of the box, between two distances from
// it.
static Bounds piece_of(Bounds box, BoxSide side, Span distances, int piece, int pieces) {
    const double from = (double)piece / pieces, to = (double)(piece + 1) / pieces;
    const double width = bounds_width(box), height = bounds_height(box);
    if (side == LEFT || side == RIGHT)
        return (Bounds){side == LEFT ? box.low1 - distances.high : box.high1 + distances.low,
                        side == LEFT ? box.low1 - distances.low : box.high1 + distances.high,
                        box.low2 + from * height, box.low2 + to * height};
    return (Bounds){box.low1 + from * width, box.low1 + to * width,
                    side == BELOW ? box.low2 - distances.high : box.high2 + distances.low,
                    side == BELOW ? box.low2 - distances.low : box.high2 + distances.high};
}

// The vorticity beyond one side of the box, out to a hundred times the box's size.
typedef struct {
    double l1_norm;  // Σ|Γ|
    bool is_endless; // it has not decayed by that distance, or is not finite
    bool is_layer;   // it extends along the whole side
} Outside;

static Outside integrate_outside(const VorticityField *unbounded, Bounds box, BoxSide side,
                                 double t, int stride) {
    const int pieces = PIECES / stride;
    const double size = side == LEFT || side == RIGHT ? bounds_width(box) : bounds_height(box);
    double of_piece[PIECES] = {0}, farthest = 0;
    Outside outside = {0};
    Error not_finite = {0};
    for (int strip = stride - 1; strip < STRIPS && not_finite.status == OK; strip += stride) {
        const Span distances = {strip >= stride ? 1e-3 * size * exp(0.21 * (strip - stride))
                                                : 1e-6 * size,
                                1e-3 * size * exp(0.21 * strip)};
        for (int piece = 0; piece < pieces; piece++) {
            const double l1_norm = fabs(vorticity_integral(
                unbounded, piece_of(box, side, distances, piece, pieces), t, &not_finite));
            of_piece[piece] += l1_norm;
            outside.l1_norm += l1_norm;
            if (distances.low > 30 * size) farthest += l1_norm;
        }
    }
    int filled = 0;
    for (int piece = 0; piece < pieces; piece++)
        filled += of_piece[piece] > 0.05 * outside.l1_norm / pieces;
    outside.is_endless = not_finite.status != OK || farthest > 0.1 * outside.l1_norm;
    outside.is_layer = filled > 0.7 * pieces;
    return outside;
}

// Whether the wall removes vorticity that the user meant to give. A formula for a wall layer is
// often symmetric about the wall, and one for a velocity may include its images, and neither is a
// loss.
static bool loses_to_wall(const VorticityField *field, Outside beyond, double l1_norm) {
    if (!field->density.at) return beyond.l1_norm > 3 * l1_norm;
    return beyond.l1_norm > (beyond.is_layer ? 1.05 : NOTICEABLE) * l1_norm;
}

static bool lies_on_boundary(const Domain *domain, Bounds box, BoxSide side) {
    const Bounds fluid = domain_bounds(domain);
    if (side == LEFT || side == RIGHT)
        return domain_has_enclosure(domain) &&
               (side == LEFT ? box.low1 <= fluid.low1 : box.high1 >= fluid.high1);
    return side == BELOW ? box.low2 <= fluid.low2 : box.high2 >= fluid.high2;
}

// Estimates ∫|ω| over the solids in the window by quasi-Monte Carlo. It is 0 for a field that is
// given as a curl.
static double l1_norm_in_solids(const VorticityField *field, double time, int trials) {
    const Bounds w = field->window;
    double sum = 0;
    for (int i = 0; field->solids && field->density.at && i < trials; i++) {
        const double x1 = w.low1 + bounds_width(w) * kronecker(i, 0.7548776662466927);
        const double x2 = w.low2 + bounds_height(w) * kronecker(i, 0.5698402909980532);
        if (solids_cover(field->solids, complex_of(x1, x2)))
            sum += fabs(field_at(&field->density, x1, x2, time));
    }
    return sum * bounds_area(w) / trials;
}

static bool warn_of_solid(const Flow *flow, const VorticityField *field, double lost,
                          double l1_norm, Warnings *warnings) {
    if (domain_is_half_plane(&flow->domain))
        warnings_add(warnings,
                     "%.3g %% of %s lies beyond the wall, and is left out; the fluid is in %s, "
                     "unless you give -fluid %s",
                     100 * lost / (lost + l1_norm), field->name, domain_side_name(&flow->domain),
                     domain_other_side(&flow->domain));
    else
        warnings_add(warnings,
                     "%.3g %% of %s lies in a solid, and is left out; move it into the fluid",
                     100 * lost / (lost + l1_norm), field->name);
    return true;
}

bool truncation_check(const Flow *flow, const VorticityField *field, double time, double l1_norm,
                      Warnings *warnings) {
    const Field *components[2];
    if (vorticity_components(field, components) == 0 || !components[0]->is_total) return false;
    VorticityField unbounded = *field;
    unbounded.period = unbounded.periodic_shift = 0;
    unbounded.counted = EVERYWHERE;
    unbounded.solids = NULL;
    const Bounds box = field->counted;
    const bool spans_period =
        flow->domain.period > 0 && bounds_width(box) >= flow->domain.period * (1 - 1e-6);
    const bool has_sides = !(spans_period && (bounds_width(flow->box) > bounds_width(box) ||
                                              is_periodic_on_window(flow, field, 0, time)));
    double truncated = 0;
    bool is_endless = false;
    for (BoxSide side = has_sides ? LEFT : BELOW; side < SIDE_COUNT; side++) {
        const Outside outside =
            integrate_outside(&unbounded, box, side, time, flow->is_smooth ? SMOOTH_STRIDE : 1);
        is_endless |= outside.is_endless;
        if (outside.is_endless) continue;
        if (!lies_on_boundary(&flow->domain, box, side))
            truncated += outside.l1_norm;
        else if (loses_to_wall(field, outside, l1_norm))
            return warn_of_solid(flow, field, outside.l1_norm, l1_norm, warnings);
    }
    const double lost = is_endless || field->is_gridded
                            ? 0
                            : l1_norm_in_solids(field, time, flow_search_count(flow, 4 * TRIALS));
    if (lost > NOTICEABLE * l1_norm && isfinite(lost))
        return warn_of_solid(flow, field, lost, l1_norm, warnings);
    if (truncated <= NOTICEABLE * l1_norm) return false;
    warnings_add(warnings, "-box cuts off %.3g %% of the vorticity of %s; widen or deepen it",
                 100 * truncated / (truncated + l1_norm), field->name);
    return true;
}
