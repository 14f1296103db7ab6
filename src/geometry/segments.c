#include "geometry/segments.h"

Status segments_add_loop(Segments *segments, const Outline *outline, double shift, Error *error) {
    const int64_t first = segments->count, count = outline->count;
    if (!reallocate(error, &segments->segment, first + count, sizeof(Segment)))
        return error->status;
    for (int64_t i = 0; i < count; i++) {
        const Complex start = outline->point[i];
        const Complex end = i + 1 < count ? outline->point[i + 1] : outline->point[0] + shift;
        const double length = cabs(end - start);
        segments->segment[first + i] = (Segment){start,
                                                 end,
                                                 (end - start) / length,
                                                 length,
                                                 first + cyclic(i - 1, count),
                                                 first + (i + 1) % count,
                                                 segments->loops};
    }
    segments->count += count;
    segments->loops++;
    return OK;
}

// A node of the bounding volume hierarchy, which holds a range of segments. Nodes are stored in
// preorder, so the first child follows its parent.
typedef struct {
    int64_t at;
    Range range;
} BvhNode;

static BvhNode root_of(const Segments *segments) {
    return (BvhNode){0, {0, segments->count}};
}

static BvhNode child_of(BvhNode node, int half) {
    const int64_t first = node.range.count / 2;
    return half ? (BvhNode){node.at + 2 * first,
                            {node.range.first + first, node.range.count - first}}
                : (BvhNode){node.at + 1, {node.range.first, first}};
}

static Bounds fill_boxes(Segments *segments, BvhNode node) {
    return segments->boxes[node.at] = node.range.count == 1
                                          ? segment_bounds(&segments->segment[node.range.first])
                                          : bounds_union(fill_boxes(segments, child_of(node, 0)),
                                                         fill_boxes(segments, child_of(node, 1)));
}

Status segments_index(Segments *segments, Error *error) {
    segments->boxes = allocate(error, 2 * segments->count, sizeof(Bounds));
    if (segments->boxes && segments->count > 0) fill_boxes(segments, root_of(segments));
    return error->status;
}

Bend segments_bend(const Segments *segments, int64_t i, double reach) {
    const Segment *all = segments->segment;
    Bend bend = {segment_turning_angle(all, i), all[i].previous, i};
    double behind = all[bend.before].length, ahead = all[bend.after].length;
    while (behind < reach) {
        bend.angle += segment_turning_angle(all, bend.before);
        behind += all[bend.before = all[bend.before].previous].length;
    }
    while (ahead < reach) {
        ahead += all[bend.after = all[bend.after].next].length;
        bend.angle += segment_turning_angle(all, bend.after);
    }
    return bend;
}

int64_t segments_walk(const Segments *segments, int64_t from, double *along) {
    const Segment *all = segments->segment;
    for (; *along > all[from].length; from = all[from].next)
        *along -= all[from].length;
    while (*along < 0) {
        from = all[from].previous;
        *along += all[from].length;
    }
    return from;
}

void segments_release(Segments *segments) {
    free(segments->segment);
    free(segments->boxes);
    *segments = (Segments){0};
}

// The shifts, in periods, that may bring a segment between x1 = low and x1 = high.
static Range shifts_into(const Segments *segments, double low, double high) {
    if (segments->count == 0 || segments->period == 0) return (Range){0, segments->count > 0};
    const double first = ceil((low - segments->boxes[0].high1) / segments->period);
    const double last = floor((high - segments->boxes[0].low1) / segments->period);
    return (Range){(int64_t)first, (int64_t)(last - first) + 1};
}

typedef struct {
    const Segments *segments;
    Bounds region; // the query box, with the shift subtracted
    double shift;
    SegmentVisitor *visit;
    void *context;
    // Whether a node that meets the box can be left out all the same. It may be NULL.
    bool (*prunes)(const void *context, BvhNode node, double shift);
} BoxQuery;

static bool traverse(const BoxQuery *query, BvhNode node) {
    if (bounds_empty(bounds_intersect(query->segments->boxes[node.at], query->region))) return true;
    if (query->prunes && query->prunes(query->context, node, query->shift)) return true;
    if (node.range.count == 1) return query->visit(query->context, node.range.first, query->shift);
    return traverse(query, child_of(node, 0)) && traverse(query, child_of(node, 1));
}

static bool traverse_images(BoxQuery query) {
    const Bounds region = query.region;
    const Range shifts = shifts_into(query.segments, region.low1, region.high1);
    for (int64_t k = shifts.first; k < shifts.first + shifts.count; k++) {
        query.shift = (double)k * query.segments->period;
        query.region.low1 = region.low1 - query.shift;
        query.region.high1 = region.high1 - query.shift;
        if (!traverse(&query, root_of(query.segments))) return false;
    }
    return true;
}

bool segments_visit(const Segments *segments, Bounds region, SegmentVisitor *visit, void *context) {
    return traverse_images((BoxQuery){segments, region, .visit = visit, .context = context});
}

bool segments_visit_near(const Segments *segments, Complex point, double radius,
                         SegmentVisitor *visit, void *context) {
    const Bounds centre = bounds_add(NO_BOUNDS, creal(point), cimag(point));
    return segments_visit(segments, bounds_expand(centre, radius, radius), visit, context);
}

static Complex nearest_on(const Segment *segment, Complex point) {
    return segment->start + segment->tangent * clamp(dot(point - segment->start, segment->tangent),
                                                     0, segment->length);
}

static double squared_gap(Bounds box, Complex point) {
    return square(creal(point) - clamp(creal(point), box.low1, box.high1)) +
           square(cimag(point) - clamp(cimag(point), box.low2, box.high2));
}

// Returns the least squared distance from a point to a node's segments, or `least` if that is
// smaller, by branch and bound.
static double min_squared_distance(const Segments *segments, BvhNode node, Complex point,
                                   double least) {
    if (squared_gap(segments->boxes[node.at], point) >= least) return least;
    if (node.range.count == 1)
        return min(least, modulus_squared(point -
                                          nearest_on(&segments->segment[node.range.first], point)));
    const int nearer = squared_gap(segments->boxes[child_of(node, 1).at], point) <
                       squared_gap(segments->boxes[child_of(node, 0).at], point);
    least = min_squared_distance(segments, child_of(node, nearer), point, least);
    return min_squared_distance(segments, child_of(node, !nearer), point, least);
}

double segments_distance(const Segments *segments, Complex point) {
    const double period = segments->period;
    const Range shifts = shifts_into(segments, creal(point) - period, creal(point) + period);
    double least = INFINITY;
    for (int64_t k = shifts.first; k < shifts.first + shifts.count; k++)
        least =
            min_squared_distance(segments, root_of(segments), point - (double)k * period, least);
    return sqrt(least);
}

typedef struct {
    const Segments *segments;
    Complex point;
    int winding;
} Ray;

// Counts the signed crossings of a ray that goes up from the point.
static bool count_crossing(void *context, int64_t index, double shift) {
    Ray *ray = context;
    const Segment *segment = &ray->segments->segment[index];
    const Complex start = segment->start - (ray->point - shift),
                  end = segment->end - (ray->point - shift);
    const int direction = (creal(start) > 0) - (creal(end) > 0);
    if (direction * cross(start, end) > 0) ray->winding += direction;
    return true;
}

typedef struct {
    const Segments *segments;
    Complex origin, direction;
    double distance;
} RayCast;

static bool try_ray(void *context, int64_t index, double shift) {
    RayCast *ray = context;
    const Segment *segment = &ray->segments->segment[index];
    const Complex apart = ray->origin - shift - segment->start;
    const double approach = -dot(ray->direction, segment_normal(segment)),
                 distance = dot(apart, segment_normal(segment)) / approach,
                 along = dot(apart + distance * ray->direction, segment->tangent);
    if (approach > 0 && distance > 0 && along >= 0 && along <= segment->length)
        ray->distance = min(ray->distance, distance);
    return true;
}

double segments_cast_ray(const Segments *segments, Complex origin, Complex direction,
                         double range) {
    RayCast ray = {segments, origin, direction, INFINITY};
    segments_visit(segments,
                   segment_bounds(&(Segment){.start = origin, .end = origin + range * direction}),
                   try_ray, &ray);
    return ray.distance <= range ? ray.distance : INFINITY;
}

int segments_winding(const Segments *segments, Complex point) {
    Ray ray = {segments, point, 0};
    segments_visit(segments, (Bounds){creal(point), creal(point), cimag(point), INFINITY},
                   count_crossing, &ray);
    return ray.winding;
}

typedef struct {
    const Segments *segments;
    Bounds region;
} IntersectionTest;

// The separating axis test along a segment's normal. Returns true if the segment misses the box.
static bool misses_box(void *context, int64_t index, double shift) {
    const IntersectionTest *test = context;
    const Segment *segment = &test->segments->segment[index];
    const Bounds region = test->region;
    const double across = cross(segment->tangent, bounds_centre(region) - shift - segment->start);
    return 2 * fabs(across) > fabs(cimag(segment->tangent)) * bounds_width(region) +
                                  fabs(creal(segment->tangent)) * bounds_height(region);
}

bool segments_intersect(const Segments *segments, Bounds region) {
    return !segments_visit(segments, region, misses_box, &(IntersectionTest){segments, region});
}

// The search for the segment that is closest to segment `index`.
typedef struct {
    const Segments *segments;
    int64_t index;
    bool wants_gap;
    ClosestApproach closest;
} PairSearch;

// Returns the shortest vector from segment a to segment b, and sets `from` to its start.
static Complex shortest_line(const Segment *a, const Segment *b, Complex *from) {
    const double sides[2] = {cross(a->tangent, b->start - a->start),
                             cross(a->tangent, b->end - a->start)};
    if (sides[0] * sides[1] < 0 &&
        cross(b->tangent, a->start - b->start) * cross(b->tangent, a->end - b->start) < 0) {
        *from = b->start + (b->end - b->start) * (sides[0] / (sides[0] - sides[1]));
        return 0;
    }
    const Complex ends[4][2] = {{a->start, nearest_on(b, a->start)},
                                {a->end, nearest_on(b, a->end)},
                                {nearest_on(a, b->start), b->start},
                                {nearest_on(a, b->end), b->end}};
    int best = 0;
    for (int e = 1; e < 4; e++)
        if (modulus_squared(ends[e][1] - ends[e][0]) <
            modulus_squared(ends[best][1] - ends[best][0]))
            best = e;
    *from = ends[best][0];
    return ends[best][1] - ends[best][0];
}

// Two segments face each other if the line between them is within about 8 degrees of both normals.
static const double MIN_FACING_COSINE = 0.99;

static bool face_each_other(const Segment *a, const Segment *b, Complex line) {
    const double least = MIN_FACING_COSINE * cabs(line);
    return dot(segment_normal(a), line) > least && -dot(segment_normal(b), line) > least;
}

static bool compare_pair(void *context, int64_t index, double shift) {
    PairSearch *search = context;
    const Segment *a = &search->segments->segment[search->index];
    Segment b = search->segments->segment[index];
    const bool is_same_loop = a->loop == b.loop && shift == 0;
    if (is_same_loop && (index == search->index || index == a->next || index == a->previous))
        return true;
    if (is_same_loop && search->wants_gap && dot(a->tangent, b.tangent) > -0.95) return true;
    b.start += shift, b.end += shift;
    Complex from;
    const Complex line = shortest_line(a, &b, &from);
    if (modulus_squared(line) < square(search->closest.distance) &&
        (!is_same_loop || !search->wants_gap || face_each_other(a, &b, line)))
        search->closest = (ClosestApproach){cabs(line), from + line / 2, {a->loop, b.loop}};
    return true;
}

// Each pair is tried once. Branch and bound leaves out the nodes that are too far away, and in the
// search for a gap those of the segment's own loop that it cannot face. Otherwise every segment of
// a fine outline would meet a fixed fraction of the others.
static bool prunes_pairs(const void *context, BvhNode node, double shift) {
    const PairSearch *search = context;
    const Segment *all = search->segments->segment, *own = &all[search->index];
    const int64_t last = node.range.first + node.range.count - 1;
    if (last < search->index) return true;
    const Bounds box = search->segments->boxes[node.at];
    const double min_distance =
        sqrt(squared_gap(box, segment_middle(own) - shift)) - 0.501 * own->length;
    if (min_distance > search->closest.distance) return true;
    if (!search->wants_gap || shift != 0 || all[node.range.first].loop != own->loop ||
        all[last].loop != own->loop)
        return false;
    const Complex normal = segment_normal(own);
    const double max_height =
        dot(normal, bounds_centre(box) - own->start) +
        (fabs(creal(normal)) * bounds_width(box) + fabs(cimag(normal)) * bounds_height(box)) / 2;
    return min_distance > 0 && max_height < MIN_FACING_COSINE * min_distance;
}

static ClosestApproach closest_pair(const Segments *segments, double widest, bool wants_gap) {
    PairSearch search = {segments, 0, wants_gap, {.distance = widest}};
    for (; search.index < segments->count; search.index++) {
        const double reach = search.closest.distance;
        const Bounds region =
            bounds_expand(segment_bounds(&segments->segment[search.index]), reach, reach);
        traverse_images((BoxQuery){segments, region, 0, compare_pair, &search, prunes_pairs});
    }
    if (search.closest.distance == widest) search.closest.distance = INFINITY;
    return search.closest;
}

bool segments_find_crossing(const Segments *segments, ClosestApproach *crossing) {
    if (segments->count == 0) return false;
    *crossing = closest_pair(segments, 1e-13 * bounds_extent(segments->boxes[0]), false);
    return isfinite(crossing->distance);
}

ClosestApproach segments_narrowest_gap(const Segments *segments, double widest) {
    return closest_pair(segments, widest, true);
}
