#include "geometry/thin_parts.h"

#include "geometry/corner_grading.h"

// In panel lengths: the greatest thickness of a thin part, and the spacing of the nodes on its
// first side. That is below 1 because the opposite side may be longer.
static const double MAX_THICKNESS = 0.75, SPACING = 0.95;

// The tangents of the two sides must be opposite to within about 30°.
static const double MIN_OPPOSITION = 0.85;

// The search for the point that faces a node across the solid.
typedef struct {
    const Segments *outlines;
    const Segment *side;
    Complex point;
    double least_cost;
    OutlineNode found;
} Search;

// Two points face each other if the line between them is perpendicular to the bisector of the two
// sides.
static bool try_segment(void *context, int64_t index, double shift) {
    Search *search = context;
    const Segment *side = search->side, *other = &search->outlines->segment[index];
    if (shift != 0 || other->loop != side->loop ||
        -dot(side->tangent, other->tangent) < MIN_OPPOSITION)
        return true;
    const Complex bisector = (side->tangent - other->tangent) / 2;
    const double part = clamp(dot(search->point - other->start, bisector) /
                                  dot(other->end - other->start, bisector),
                              0, 1);
    const OutlineNode node = {index, part, false};
    const Complex across = node_point(search->outlines, node) - search->point;
    const double cost = cabs(across) + 10 * fabs(dot(across, bisector));
    if (cross(bisector, across) > 0 && cost < search->least_cost)
        search->least_cost = cost, search->found = node;
    return true;
}

static bool find_facing(const Segments *outlines, OutlineNode node, double thickest,
                        OutlineNode *facing) {
    const Complex point = node_point(outlines, node);
    Search search = {outlines, &outlines->segment[node.segment], point, .least_cost = thickest};
    segments_visit_near(outlines, point, thickest, try_segment, &search);
    *facing = search.found;
    return search.least_cost < thickest;
}

static bool has_thin_part(const Segments *outlines, const OutlineNodes *nodes, double width) {
    OutlineNode facing;
    for (int64_t n = 0; n < nodes->count; n++)
        if (find_facing(outlines, ((const OutlineNode *)nodes->buffer.data)[n],
                        MAX_THICKNESS * width, &facing))
            return true;
    return false;
}

double thin_parts_length(const Segments *outlines, double thickest) {
    enum { MAX_SAMPLES = 256 }; // on one segment
    double greatest = 0, length = 0, skipped = 0;
    for (int64_t i = 0; i < outlines->count; i++) {
        const Segment *segment = &outlines->segment[i];
        if (i > 0 && segment->loop != segment[-1].loop) length = skipped = 0;
        skipped += segment->length;
        const int samples = (int)min(skipped / thickest, MAX_SAMPLES);
        OutlineNode facing;
        for (int k = 0; k < samples; k++)
            if (find_facing(outlines, (OutlineNode){i, (k + 0.5) / samples, false}, thickest,
                            &facing))
                length += skipped / samples;
        if (samples > 0) skipped = 0;
        greatest = max(greatest, length);
    }
    return greatest;
}

// When two candidate nodes are too close, the one with the higher priority is kept.
typedef enum { FREE, FACING, FIXED } Priority;

typedef struct {
    OutlineNode node;
    double arc;       // arc length from the first node
    double clearance; // least distance to its neighbours
    Priority priority;
    double clearance_from_fixed; // the same, if either of the two is fixed
} Candidate;

static int by_arc(const void *a, const void *b) {
    const Candidate *first = a, *second = b;
    if (first->arc != second->arc) return first->arc < second->arc ? -1 : 1;
    return (int)second->priority - (int)first->priority;
}

typedef struct {
    const Segments *outlines;
    Range own;
    double width;
    bool is_graded;
    double length;
    double *arcs; // arc length to the start of each of the outline's segments
    Candidate *candidates;
    int64_t count;
} Alignment;

static double arc_of(const Alignment *a, OutlineNode node) {
    return a->arcs[node.segment - a->own.first] +
           node.part * a->outlines->segment[node.segment].length;
}

static void measure_arcs(Alignment *a, int64_t start) {
    const Segment *segments = a->outlines->segment;
    for (int64_t n = 0, i = start; n < a->own.count; n++, i = segments[i].next) {
        a->arcs[i - a->own.first] = a->length;
        a->length += segments[i].length;
    }
}

// Lists the candidate nodes. The side that comes first keeps its nodes, as does a corner, and each
// gets a facing node.
static void list_candidates(Alignment *a, const OutlineNode *nodes, int64_t count) {
    for (int64_t n = 0; n < count; n++) {
        const double arc = arc_of(a, nodes[n]),
                     clearance =
                         0.4 * ((n + 1 < count ? arc_of(a, nodes[n + 1]) : a->length) - arc);
        const bool is_fixed = nodes[n].is_corner || n == 0;
        OutlineNode facing;
        const bool is_thin = find_facing(a->outlines, nodes[n], MAX_THICKNESS * a->width, &facing);
        if (is_thin && !is_fixed && arc_of(a, facing) < arc) continue;
        a->candidates[a->count++] =
            (Candidate){nodes[n], arc, clearance, is_fixed ? FIXED : FREE, clearance};
        if (!is_thin) continue;
        const Complex across = node_point(a->outlines, facing) - node_point(a->outlines, nodes[n]),
                      tangent = a->outlines->segment[nodes[n].segment].tangent;
        // A sharp tip finds the outline's last point before it, which would make a sliver.
        if (is_fixed && fabs(dot(across, tangent)) > fabs(cross(across, tangent))) continue;
        // Two corners that almost face each other each keep a facing node, unless they are
        // staggered by less than the thickness.
        const double thickness = cabs(across);
        a->candidates[a->count++] =
            (Candidate){facing, arc_of(a, facing), clearance, FACING,
                        is_fixed && a->is_graded ? clamp(thickness / 2, 1e-3 * clearance, clearance)
                                                 : clearance};
    }
}

// Sorts the candidates and drops those that are too close. The first is repeated at the end to
// close the loop.
static void drop_close_candidates(Alignment *a) {
    Candidate *all = a->candidates;
    qsort(all, (size_t)a->count, sizeof *all, by_arc);
    all[a->count] = all[0];
    all[a->count].arc = a->length;
    int64_t last = 0;
    for (int64_t c = 1; c <= a->count; c++) {
        const double clearance =
            all[c].priority == FIXED || all[last].priority == FIXED
                ? min(all[c].clearance_from_fixed, all[last].clearance_from_fixed)
                : min(all[c].clearance, all[last].clearance);
        const bool is_too_close = all[c].arc - all[last].arc < clearance &&
                                  (all[c].priority == FACING || all[last].priority == FACING);
        if (!is_too_close || all[c].priority > all[last].priority)
            all[last += !is_too_close] = all[c];
    }
    a->count = last;
}

static Status fill_gaps(const Alignment *a, OutlineNodes *nodes, Error *error) {
    nodes->count = 0;
    for (const Candidate *c = a->candidates; c < a->candidates + a->count; c++) {
        const double gap = c[1].arc - c->arc, parts = ceil(gap / a->width);
        TRY(panel_nodes_add(nodes, c->node, error));
        for (int p = 1; p < parts; p++)
            TRY(panel_nodes_add(nodes, node_further(a->outlines, c->node, gap * p / parts), error));
    }
    return OK;
}

Status thin_parts_align(const Segments *outlines, Range own, PanelLengths lengths,
                        OutlineNodes *nodes, Error *error) {
    const double width = lengths.longest;
    const bool is_graded = lengths.at_corner < width;
    if (!has_thin_part(outlines, nodes, width)) return OK;
    TRY(panel_nodes_place(outlines, own, SPACING * width, nodes, error));
    if (is_graded) TRY(corner_grading_apply(outlines, lengths.at_corner, nodes, error));
    Alignment a = {outlines,
                   own,
                   width,
                   is_graded,
                   .arcs = allocate(error, own.count, sizeof(double)),
                   .candidates = allocate(error, 2 * nodes->count + 1, sizeof(Candidate))};
    const OutlineNode *laid = nodes->buffer.data;
    if (a.arcs && a.candidates) {
        measure_arcs(&a, laid[0].segment);
        list_candidates(&a, laid, nodes->count);
        drop_close_candidates(&a);
        fill_gaps(&a, nodes, error);
    }
    free(a.arcs);
    free(a.candidates);
    return error->status;
}
