#include "geometry/surfaces.h"

#include "geometry/corner_grading.h"
#include "geometry/thin_parts.h"

// A panel is near a corner if one lies within this many of the longest panels along the surface. A
// curve counts as a corner where it turns by this many radians within one of them to each side.
static const double CORNER_ZONE = 2.6, SHARP_BEND = 0.7;

// Appends a surface whose panels join `points`. `nodes` marks the corners, and is NULL if there are
// none.
static Status add_surface(Surfaces *surfaces, SurfaceRole role, const Outline *points,
                          const OutlineNode *nodes, double shift, Error *error) {
    const int64_t first = surfaces->panels.count, count = points->count;
    if (first + count > MAX_PANELS) return BAD_INPUT;
    TRY(segments_add_loop(&surfaces->panels, points, shift, error));
    if (!reallocate(error, &surfaces->shape, first + count, sizeof(PanelShape))) return FAILED;
    const Segment *panels = surfaces->panels.segment;
    PanelShape *shape = surfaces->shape;
    double arc = 0;
    for (int64_t p = first; p < first + count; p++) {
        shape[p] = (PanelShape){arc, segment_turning_angle(panels, p),
                                nodes && nodes[p - first].is_corner, 0, false};
        arc += panels[p].length;
    }
    for (int64_t p = first; p < first + count; p++) {
        const int64_t next = panels[p].next;
        const double bend =
            shape[p].has_corner
                ? 0
                : shape[p].turning_angle / (panels[p].length + panels[panels[p].previous].length);
        shape[p].curvature =
            bend + (shape[next].has_corner
                        ? 0
                        : shape[next].turning_angle / (panels[p].length + panels[next].length));
    }
    surfaces->surface[surfaces->count++] = (Surface){role, {first, count}, arc};
    return OK;
}

void surfaces_mark_corner(Surfaces *surfaces, int64_t panel, double width) {
    const Segment *panels = surfaces->panels.segment;
    surfaces->has_corners = true;
    for (int is_ahead = 0; is_ahead < 2; is_ahead++) {
        int64_t p = is_ahead ? panel : panels[panel].previous;
        for (double arc = 0; arc + panels[p].length / 2 < CORNER_ZONE * width;) {
            surfaces->shape[p].is_near_corner = true;
            arc += panels[p].length;
            p = is_ahead ? panels[p].next : panels[p].previous;
        }
    }
}

static Status discretise_outline(const Solids *solids, int s, Range own, PanelLengths lengths,
                                 Surfaces *surfaces, Error *error) {
    const Segments *outlines = &solids->segments;
    const int64_t first = surfaces->panels.count;
    OutlineNodes nodes = {0};
    Outline points = {0};
    const double refinement = lengths.longest / lengths.at_corner;
    lengths.longest = min(lengths.longest, outline_length(&solids->outline[s]) / 32);
    lengths.at_corner = lengths.longest / refinement;
    Status status = panel_nodes_place(outlines, own, lengths.longest, &nodes, error);
    if (status == OK && refinement > 1)
        status = corner_grading_apply(outlines, lengths.at_corner, &nodes, error);
    if (status == OK) status = thin_parts_align(outlines, own, lengths, &nodes, error);
    if (status == OK) status = outline_allocate(&points, nodes.count, error);
    if (status == OK) {
        const OutlineNode *node = nodes.buffer.data;
        for (int64_t n = 0; n < nodes.count; n++)
            points.point[n] = node_point(outlines, node[n]);
        status = add_surface(surfaces, s < solids->body_count ? SURFACE_BODY : SURFACE_ENCLOSURE,
                             &points, node, 0, error);
    }
    for (int64_t p = first; status == OK && p < surfaces->panels.count; p++)
        if (surfaces->shape[p].has_corner ||
            fabs(segments_bend(&surfaces->panels, p, lengths.longest).angle) > SHARP_BEND)
            surfaces_mark_corner(surfaces, p, lengths.longest);
    outline_release(&points);
    buffer_release(&nodes.buffer);
    return status;
}

// The fluid is above the second wall, so its panels run towards -x1.
static Status discretise_second_wall(const Domain *domain, double width, Surfaces *surfaces,
                                     Error *error) {
    Outline points = {0};
    TRY(outline_allocate(&points, (int64_t)max(ceil(domain->period / width), 8), error));
    for (int64_t p = 0; p < points.count; p++)
        points.point[p] =
            complex_of(domain->period * (0.5 - (double)p / (double)points.count), -domain->channel);
    const Status status =
        add_surface(surfaces, SURFACE_SECOND_WALL, &points, NULL, -domain->period, error);
    outline_release(&points);
    return status;
}

static Status discretise_all(const Domain *domain, PanelLengths lengths, Surfaces *surfaces,
                             Error *error) {
    const double width = lengths.longest;
    const Solids *solids = domain->solids;
    double length = domain->channel > 0 ? domain->period : 0;
    for (int s = 0; solids && s < solids->count; s++)
        length += outline_length(&solids->outline[s]);
    if (length / width > MAX_PANELS) return BAD_INPUT;
    Range own = {0};
    for (int s = 0; solids && s < solids->count; s++) {
        own = (Range){own.first + own.count, solids->outline[s].count};
        TRY(discretise_outline(solids, s, own, lengths, surfaces, error));
    }
    if (domain->channel > 0) TRY(discretise_second_wall(domain, width, surfaces, error));
    return segments_index(&surfaces->panels, error);
}

Status surfaces_build(const Domain *domain, PanelLengths lengths, Surfaces *surfaces,
                      Error *error) {
    *surfaces =
        (Surfaces){.body_count = domain->shapes.body_count,
                   .surface = allocate(error, shapes_count(&domain->shapes) + 1, sizeof(Surface)),
                   .panels.period = domain->period};
    if (surfaces->surface && discretise_all(domain, lengths, surfaces, error) == BAD_INPUT)
        fail(error, BAD_INPUT,
             "at a blob of %g the boundaries need more than the limit of %d panels; use a larger "
             "-blob, or fewer bodies and corners",
             2 * lengths.longest, MAX_PANELS);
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

double surfaces_smooth(const Surfaces *surfaces, const double *values, int64_t panel,
                       double reach) {
    const Segment *panels = surfaces->panels.segment;
    double weights = panels[panel].length, sum = weights * values[panel];
    for (int direction = 0; direction < 2; direction++) {
        double distance = 0;
        for (int64_t last = panel, p; distance < reach; last = p) {
            p = direction ? panels[last].next : panels[last].previous;
            if (surfaces->shape[direction ? p : last].has_corner) break;
            distance += (panels[last].length + panels[p].length) / 2;
            const double weight = panels[p].length * max(1 - distance / reach, 0);
            sum += weight * values[p], weights += weight;
        }
    }
    return sum / weights;
}
