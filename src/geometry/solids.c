#include "geometry/solids.h"

#include <stdio.h>

SolidName solids_name(const Solids *solids, int outline) {
    SolidName name;
    snprintf(name.text, sizeof name.text,
             outline < 0                    ? "the wall"
             : outline < solids->body_count ? "body %d"
                                            : "the enclosure",
             outline);
    return name;
}

double solids_size(const Solids *solids, int outline) {
    const Outline *own = &solids->outline[outline];
    return outline < solids->body_count ? outline_diameter(own)
                                        : -4 * outline_area(own) / outline_length(own);
}

static Status take_outline(Solids *solids, int index, const Outline *given, Error *error) {
    Outline *outline = &solids->outline[index];
    const SolidName name = solids_name(solids, index);
    if (given->count > MAX_OUTLINE_POINTS)
        return fail(error, BAD_INPUT, "%s has more than the limit of %d points; thin them out",
                    name.text, MAX_OUTLINE_POINTS);
    TRY(outline_allocate(outline, given->count, error));
    for (int64_t i = 0; i < given->count; i++) {
        outline->point[i] = solids->side < 0 ? conj(given->point[i]) : given->point[i];
        if (!(cabs(given->point[i]) < 1e30))
            return fail(error, BAD_INPUT, "%s has a point that is not finite; correct it",
                        name.text);
    }
    outline_drop_repeats(outline);
    const Bounds bounds = outline_bounds(outline);
    if (outline->count < 3 || bounds_extent(bounds) < 1e-30)
        return fail(error, BAD_INPUT, "%s has no extent; give three or more points that lie apart",
                    name.text);
    if (bounds_extent(bounds) < 1e-8 * cabs(bounds_centre(bounds)))
        return fail(error, BAD_INPUT,
                    "%s lies over 1e8 times its size from the origin, where rounding spoils its "
                    "outline; move the origin nearer",
                    name.text);
    if ((outline_area(outline) > 0) != (index < solids->body_count)) outline_reverse(outline);
    solids->bounding_box = bounds_union(solids->bounding_box, bounds);
    return segments_add_loop(&solids->segments, outline, 0, error);
}

static Status check_crossings(const Solids *solids, Error *error) {
    ClosestApproach crossing;
    Segments alone = solids->segments;
    alone.period = 0;
    const bool crosses = segments_find_crossing(&alone, &crossing);
    if (!crosses && !segments_find_crossing(&solids->segments, &crossing)) return OK;
    const double x1 = creal(crossing.place), x2 = solids->side * cimag(crossing.place);
    const SolidName first = solids_name(solids, crossing.loops[0]),
                    second = solids_name(solids, crossing.loops[1]);
    if (!crosses)
        return fail(error, BAD_INPUT,
                    "%s meets a periodic image of %s at (%.4g, %.4g); use a longer -period",
                    first.text, second.text, x1, x2);
    if (crossing.loops[0] == crossing.loops[1])
        return fail(
            error, BAD_INPUT,
            "the outline of %s crosses itself at (%.4g, %.4g); give its points in order, once "
            "round it",
            first.text, x1, x2);
    return fail(
        error, BAD_INPUT,
        "%s and %s overlap or touch at (%.4g, %.4g); move them apart, or give them as one outline",
        first.text, second.text, x1, x2);
}

// No outlines cross, so one point beside a body shows whether the whole body is in the fluid.
static Status check_place(const Solids *solids, int body, const Segment *first, Surroundings around,
                          Error *error) {
    const Bounds bounds = outline_bounds(&solids->outline[body]);
    if (bounds.high2 >= around.fluid.high || bounds.low2 <= around.fluid.low)
        return fail(
            error, BAD_INPUT,
            "body %d touches or lies beyond the wall at x2 = %g; move it into the fluid, which is "
            "%s x2 = 0, or change -fluid",
            body, bounds.high2 >= around.fluid.high ? 0 : around.side * around.fluid.low,
            around.side < 0 ? "above" : "below");
    if (solids_cover(solids, segment_middle(first) + 1e-6 * first->length * segment_normal(first)))
        return fail(error, BAD_INPUT, "body %d lies inside another%s; move it into the fluid", body,
                    solids->count > solids->body_count ? ", or outside the enclosure" : "");
    return OK;
}

static void find_gap(Solids *solids, Surroundings around) {
    solids->gap = segments_narrowest_gap(&solids->segments, solids->smallest / 3);
    for (const Segment *s = solids->segments.segment;
         s < solids->segments.segment + solids->segments.count; s++) {
        const double gap =
            min(around.fluid.high - cimag(s->start), cimag(s->start) - around.fluid.low);
        if (gap < solids->gap.distance)
            solids->gap = (ClosestApproach){gap, s->start, {s->loop, -1}};
    }
}

Status solids_build(const Shapes *shapes, Surroundings around, Solids *solids, Error *error) {
    *solids = (Solids){.body_count = shapes->body_count,
                       .outline = allocate(error, shapes_count(shapes), sizeof(Outline)),
                       .segments.period = around.period,
                       .bounding_box = NO_BOUNDS,
                       .smallest = INFINITY,
                       .side = around.side};
    if (!solids->outline) return error->status;
    solids->count = shapes_count(shapes);
    for (int i = 0; i < solids->count; i++)
        TRY(take_outline(solids, i,
                         i < shapes->body_count ? &shapes->bodies[i] : &shapes->enclosure, error));
    if (around.period > 0 && bounds_width(solids->bounding_box) > 100 * around.period)
        return fail(error, BAD_INPUT, "the bodies span over 100 periods; use a longer -period");
    TRY(segments_index(&solids->segments, error));
    TRY(check_crossings(solids, error));
    const Segment *first = solids->segments.segment;
    for (int i = 0; i < solids->count; first += solids->outline[i++].count) {
        const Outline *outline = &solids->outline[i];
        if (fabs(outline_area(outline)) < 1e-6 * square(outline_length(outline) / 2))
            return fail(error, BAD_INPUT,
                        "%s is under a millionth as thick as it is long; thicken it",
                        solids_name(solids, i).text);
        if (i < solids->body_count) TRY(check_place(solids, i, first, around, error));
        solids->smallest = min(solids->smallest, solids_size(solids, i));
        solids->largest = max(solids->largest, solids_size(solids, i));
    }
    find_gap(solids, around);
    return OK;
}

void solids_release(Solids *solids) {
    for (int i = 0; i < solids->count; i++)
        outline_release(&solids->outline[i]);
    free(solids->outline);
    segments_release(&solids->segments);
    *solids = (Solids){0};
}
