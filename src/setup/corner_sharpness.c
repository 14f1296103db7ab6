#include "setup/corner_sharpness.h"

#include "geometry/corner_grading.h"

// A trailing edge turns by at least this angle, and the stream stays within that of its bisector.
static const double MIN_EDGE_ANGLE = 2.3, MAX_INCIDENCE = 0.4;

static bool points_downstream(const Flow *flow, Complex direction) {
    enum { TIMES = 64 };
    for (int i = 0; i < TIMES; i++) {
        const double time = (i + 0.5) * flow->t_end / TIMES;
        const Complex stream = flow->initial_stream + flow_given_stream(flow, time);
        if (stream == 0 || fabs(angle_between(direction, stream)) > MAX_INCIDENCE) return false;
    }
    return true;
}

double corner_sharpness(const Flow *flow, double reach) {
    const Segments *outlines = &flow->domain.solids->segments;
    const Segment *all = outlines->segment;
    double sharpest = 0;
    // A curve that is drawn with many points is sampled at a tenth of the reach.
    double skipped = 0;
    for (int64_t i = 0; i < outlines->count; i++) {
        skipped += all[all[i].previous].length;
        if (skipped < reach / 10 && segment_turning_angle(all, i) < SHARP_CORNER_ANGLE) continue;
        skipped = 0;
        const Bend bend = segments_bend(outlines, i, reach);
        const Complex bisector = all[bend.before].tangent - all[bend.after].tangent;
        if (bend.angle > sharpest &&
            !(bend.angle > MIN_EDGE_ANGLE && points_downstream(flow, bisector)))
            sharpest = bend.angle;
    }
    return min(sharpest, PI);
}
