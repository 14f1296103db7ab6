#include "setup/scales.h"

void scales_add(const Flow *flow, const FieldMoments *moments, double peak, Scales *scales) {
    if (moments->square_integral == 0) return;
    const double width = bounds_width(moments->support), period = flow->domain.period;
    const bool endless = period > 0 && width > 0.99 * period;
    const double along = min(sqrt(moments->square_integral / moments->gradient_squares[0]),
                             endless ? INFINITY : width / 2);
    // Much weaker vorticity does not set the resolution.
    if (peak > 20 * scales->vorticity) scales->length = scales->length_along = INFINITY;
    if (peak > scales->vorticity / 20) {
        scales->length = min(scales->length, min(moments_length(moments), along));
        scales->length_along = min(scales->length_along, along);
    }
    for (int axis = 0; axis < 2; axis++)
        scales->finest[axis] = min(scales->finest[axis], moments->raw_lengths[axis]);
    scales->vorticity = max(scales->vorticity, peak);
    scales->area = max(scales->area, square(moments->l1_norm) / moments->square_integral);
    scales->support = bounds_union(scales->support, moments->support);
}
