#include "geometry/surfaces.h"

// In radians: the turn that a panel may span, and the least that makes a corner.
static const double PANEL_TURN = 0.05, CORNER_TURN = 0.15;

// Against the widest panel: the shortest where an outline bends, and the least between two corners.
static const double SHORTEST = 1. / 6, CORNERS_APART = 1. / 40;

static double turn_at(const Segment *segments, int64_t i) {
    return angle_between(segments[segments[i].previous].tangent, segments[i].tangent);
}

// One outline on its way to panels.
typedef struct {
    const Segment *segments; // of all the outlines
    Range own;
    double width;
    bool *is_corner; // at the start of each segment
    Buffer nodes, corners;
    int64_t count; // of those
    Error *error;
} Cutting;

// Returns the first corner, or the first segment if there is none.
static int64_t mark_corners(const Cutting *cutting) {
    const Segment *segments = cutting->segments;
    int64_t sharpest = cutting->own.first;
    for (int64_t i = sharpest; i < cutting->own.first + cutting->own.count; i++)
        if (fabs(turn_at(segments, i)) > max(fabs(turn_at(segments, sharpest)) + 1e-9, CORNER_TURN))
            sharpest = i;
    double since = INFINITY, left = 0;
    for (int64_t i = 0; i < cutting->own.count; i++)
        left += segments[cutting->own.first + i].length;
    for (int64_t n = 0, i = sharpest; n < cutting->own.count; n++, i = segments[i].next) {
        cutting->is_corner[i] = fabs(turn_at(segments, i)) > CORNER_TURN &&
                                min(since, left) > CORNERS_APART * cutting->width;
        since = (cutting->is_corner[i] ? 0 : since) + segments[i].length;
        left -= segments[i].length;
    }
    return sharpest;
}

// How many panels a segment deserves.
static double share_of(const Cutting *cutting, int64_t i) {
    const Segment *segment = &cutting->segments[i];
    double turn = 0;
    for (int end = 0; end < 2; end++) {
        const int64_t at = end ? segment->next : i;
        if (!cutting->is_corner[at]) turn += fabs(turn_at(cutting->segments, at)) / 2;
    }
    const double fewest = segment->length / cutting->width;
    return clamp(turn / PANEL_TURN, fewest, fewest / SHORTEST);
}

static Status add_node(Cutting *cutting, Complex node, bool is_corner) {
    Complex *nodes =
        buffer_reserve(cutting->error, &cutting->nodes, cutting->count + 1, sizeof *nodes);
    bool *corners =
        buffer_reserve(cutting->error, &cutting->corners, cutting->count + 1, sizeof *corners);
    if (!nodes || !corners) return cutting->error->status;
    nodes[cutting->count] = node;
    corners[cutting->count++] = is_corner;
    return OK;
}

// Cuts the stretch from segment `*at` to the next corner, or back to `start`, and moves past it.
static Status cut_stretch(Cutting *cutting, int64_t start, int64_t *at) {
    const Segment *segments = cutting->segments;
    int64_t i = *at;
    double total = 0, passed = 0;
    do {
        total += share_of(cutting, *at);
        *at = segments[*at].next;
    } while (*at != start && !cutting->is_corner[*at]);
    const int64_t panels = (int64_t)max(ceil(total - 1e-6), 1);
    for (int64_t p = 0; p < panels; p++) {
        const double wanted = total * (double)p / (double)panels;
        for (; passed + share_of(cutting, i) <= wanted; i = segments[i].next)
            passed += share_of(cutting, i);
        const double part = (wanted - passed) / share_of(cutting, i);
        TRY(add_node(cutting, segments[i].start + part * (segments[i].end - segments[i].start),
                     p == 0 && cutting->is_corner[i]));
    }
    return OK;
}

static Status add_surface(Surfaces *surfaces, SurfaceRole role, const Cutting *cutting,
                          double shift) {
    const int64_t first = surfaces->panels.count, count = cutting->count;
    if (first + count > MOST_PANELS) return BAD_INPUT;
    TRY(segments_add_loop(&surfaces->panels, &(Outline){count, cutting->nodes.data}, shift,
                          cutting->error));
    if (!reallocate(cutting->error, &surfaces->shape, first + count, sizeof(PanelShape)))
        return FAILED;
    const Segment *panels = surfaces->panels.segment;
    PanelShape *shape = surfaces->shape;
    double arc = 0;
    for (int64_t p = first; p < first + count; p++) {
        shape[p] =
            (PanelShape){arc, turn_at(panels, p), ((bool *)cutting->corners.data)[p - first], 0};
        arc += panels[p].length;
    }
    for (int64_t p = first; p < first + count; p++) {
        const int64_t next = panels[p].next;
        const double bend =
            shape[p].has_corner
                ? 0
                : shape[p].turn / (panels[p].length + panels[panels[p].previous].length);
        shape[p].curvature =
            bend + (shape[next].has_corner
                        ? 0
                        : shape[next].turn / (panels[p].length + panels[next].length));
    }
    surfaces->surface[surfaces->count++] = (Surface){role, {first, count}, arc};
    return OK;
}

static Status cut_outlines(const Solids *solids, double width, Cutting *cutting,
                           Surfaces *surfaces) {
    for (int s = 0; s < solids->count; s++) {
        cutting->own = (Range){cutting->own.first + cutting->own.count, solids->outline[s].count};
        cutting->width = min(width, outline_length(&solids->outline[s]) / 32);
        cutting->count = 0;
        const int64_t start = mark_corners(cutting);
        int64_t at = start;
        do
            TRY(cut_stretch(cutting, start, &at));
        while (at != start);
        TRY(add_surface(surfaces, s < solids->body_count ? SURFACE_BODY : SURFACE_ENCLOSURE,
                        cutting, 0));
    }
    return OK;
}

// The fluid is above it, so it runs towards -x1.
static Status cut_second_wall(const Domain *domain, double width, Cutting *cutting,
                              Surfaces *surfaces) {
    const int64_t count = (int64_t)max(ceil(domain->period / width), 8);
    cutting->count = 0;
    for (int64_t p = 0; p < count; p++)
        TRY(add_node(
            cutting,
            complex_of(domain->period * (0.5 - (double)p / (double)count), -domain->channel),
            false));
    return add_surface(surfaces, SURFACE_SECOND_WALL, cutting, -domain->period);
}

static Status cut_all(const Domain *domain, double width, Cutting *cutting, Surfaces *surfaces) {
    double length = domain->channel > 0 ? domain->period : 0;
    for (int s = 0; domain->solids && s < domain->solids->count; s++)
        length += outline_length(&domain->solids->outline[s]);
    if (length / width > MOST_PANELS) return BAD_INPUT;
    if (domain->solids) TRY(cut_outlines(domain->solids, width, cutting, surfaces));
    if (domain->channel > 0) TRY(cut_second_wall(domain, width, cutting, surfaces));
    return segments_index(&surfaces->panels, cutting->error);
}

Status surfaces_build(const Domain *domain, double width, Surfaces *surfaces, Error *error) {
    const Segments *segments = domain->solids ? &domain->solids->segments : &(Segments){0};
    *surfaces =
        (Surfaces){.body_count = domain->shapes.body_count,
                   .surface = allocate(error, shapes_count(&domain->shapes) + 1, sizeof(Surface)),
                   .panels.period = domain->period};
    Cutting cutting = {.segments = segments->segment,
                       .is_corner = allocate(error, segments->count, sizeof(bool)),
                       .error = error};
    if (surfaces->surface && cutting.is_corner &&
        cut_all(domain, width, &cutting, surfaces) == BAD_INPUT)
        fail(error, BAD_INPUT,
             "at a blob of %g the boundaries need more than the limit of %d panels; use a larger "
             "-blob, or "
             "fewer bodies and corners",
             2 * width, MOST_PANELS);
    free(cutting.is_corner);
    buffer_release(&cutting.nodes);
    buffer_release(&cutting.corners);
    return error->status;
}

void surfaces_release(Surfaces *surfaces) {
    free(surfaces->surface);
    free(surfaces->shape);
    segments_release(&surfaces->panels);
    *surfaces = (Surfaces){0};
}

double surfaces_slope(const Surfaces *surfaces, const double *values, int64_t panel) {
    const Segment *panels = surfaces->panels.segment, *own = &panels[panel];
    const int64_t before = surfaces->shape[panel].has_corner ? panel : own->previous,
                  after = surfaces->shape[own->next].has_corner ? panel : own->next;
    const double distance = (before != panel) * (panels[before].length + own->length) / 2 +
                            (after != panel) * (panels[after].length + own->length) / 2;
    return distance > 0 ? (values[after] - values[before]) / distance : 0;
}

Smoothed surfaces_smooth(const Surfaces *surfaces, const double *values, int64_t panel,
                         double reach) {
    const Segment *panels = surfaces->panels.segment;
    double weights = panels[panel].length, sum = weights * values[panel];
    for (int way = 0; way < 2; way++) {
        double distance = 0;
        for (int64_t last = panel, p; distance < reach; last = p) {
            p = way ? panels[last].next : panels[last].previous;
            if (surfaces->shape[way ? p : last].has_corner) break;
            distance += (panels[last].length + panels[p].length) / 2;
            const double weight = panels[p].length * max(1 - distance / reach, 0);
            sum += weight * values[p], weights += weight;
        }
    }
    return (Smoothed){sum / weights, min(weights / reach, 1)};
}

int64_t surfaces_walk(const Surfaces *surfaces, int64_t panel, double along) {
    const Segment *panels = surfaces->panels.segment;
    for (; along > panels[panel].length; panel = panels[panel].next)
        along -= panels[panel].length;
    while (along < 0) {
        panel = panels[panel].previous;
        along += panels[panel].length;
    }
    return panel;
}
