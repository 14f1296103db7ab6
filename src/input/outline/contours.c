#include "input/outline/contours.h"

#include "base/numeric.h"

Status contours_begin(Contours *contours, int line, bool is_closed, Error *error) {
    Contour *list = buffer_reserve(error, &contours->list, contours->count + 1, sizeof *list);
    if (list) list[contours->count++] = (Contour){contours->point_count, 0, line, is_closed};
    return error->status;
}

Status contours_add_point(Contours *contours, Complex point, Error *error) {
    if (!isfinite(modulus_squared(point)))
        return fail(error, BAD_INPUT, "a point is too far away; correct its coordinates");
    Complex *points =
        buffer_reserve(error, &contours->points, contours->point_count + 1, sizeof *points);
    if (points) points[contours->point_count++] = point, contour_latest(contours)->count++;
    return error->status;
}

void contours_bounds(const Contours *contours, Complex *low, Complex *high) {
    const Complex *points = contours->points.data;
    *low = *high = contours->point_count > 0 ? points[0] : 0;
    for (const Complex *p = points; points && p < points + contours->point_count; p++) {
        *low = complex_of(min(creal(*low), creal(*p)), min(cimag(*low), cimag(*p)));
        *high = complex_of(max(creal(*high), creal(*p)), max(cimag(*high), cimag(*p)));
    }
}

void contours_release(Contours *contours) {
    buffer_release(&contours->points);
    buffer_release(&contours->list);
    *contours = (Contours){0};
}

// The ends of contour c are numbered 2c for its first point, and 2c + 1 for its last.
static Complex end_point(const Contours *pieces, int64_t end) {
    const Contour *piece = contour_at(pieces, end / 2);
    return contour_points(pieces, piece)[end % 2 ? piece->count - 1 : 0];
}

static bool is_lone_point(const Contours *pieces, const Contour *piece, double tolerance) {
    const Complex *points = contour_points(pieces, piece);
    for (int64_t i = 1; i < piece->count; i++)
        if (cabs(points[i] - points[0]) > tolerance) return false;
    return true;
}

typedef struct {
    double key; // its position along a direction that no drawing is likely to follow
    int64_t end;
} SortedEnd;

enum { NO_END = -1 };

// Sets partners[e] to the end that coincides with end e, by a sweep along one direction.
static Status pair_ends(const Contours *pieces, double tolerance, SortedEnd *sorted,
                        int64_t *partners, Error *error) {
    int64_t count = 0;
    for (int64_t end = 0; end < 2 * pieces->count; end++) {
        const Contour *piece = contour_at(pieces, end / 2);
        partners[end] = NO_END;
        if (piece->count == 0 || piece->is_closed) continue;
        sorted[count++] = (SortedEnd){dot(end_point(pieces, end), complex_of(cos(1), sin(1))), end};
    }
    qsort(sorted, (size_t)count, sizeof *sorted, compare_reals);
    for (int64_t i = 0; i < count; i++)
        for (int64_t j = i + 1; j < count && sorted[j].key - sorted[i].key <= tolerance; j++) {
            const int64_t a = sorted[i].end, b = sorted[j].end;
            if (cabs(end_point(pieces, a) - end_point(pieces, b)) > tolerance) continue;
            if (partners[a] != NO_END || partners[b] != NO_END)
                return fail(error, BAD_INPUT,
                            "line %d: three or more lines meet at (%g, %g); delete those that are "
                            "doubled or are not on the outline",
                            contour_at(pieces, b / 2)->line, creal(end_point(pieces, a)),
                            0 + cimag(end_point(pieces, a)));
            partners[a] = b, partners[b] = a;
        }
    return OK;
}

// Copies the chain of pieces that begins with piece `start` to `loops`, and empties those pieces.
static Status copy_loop(Contours *pieces, int64_t start, const int64_t *partners, Contours *loops,
                        Warnings *warnings, Error *error) {
    Contour *first = contour_at(pieces, start);
    if (!first->is_closed && first->count >= 3 && partners[2 * start] == NO_END &&
        partners[2 * start + 1] == NO_END) {
        first->is_closed = true;
        warnings_add(warnings,
                     "line %d: an open polyline was closed by a straight line; close it in the "
                     "drawing, or delete it",
                     first->line);
    }
    TRY(contours_begin(loops, first->line, true, error));
    int64_t entry = 2 * start;
    do {
        Contour *piece = contour_at(pieces, entry / 2);
        const Complex *points = contour_points(pieces, piece), last = end_point(pieces, entry ^ 1);
        // The last point of an open piece is the first of the next.
        for (int64_t i = 0; i < piece->count - !piece->is_closed; i++)
            TRY(contours_add_point(loops, points[entry % 2 ? piece->count - 1 - i : i], error));
        piece->count = 0;
        if (!piece->is_closed) entry = partners[entry ^ 1];
        if (entry == NO_END)
            return fail(error, BAD_INPUT,
                        "line %d: a line ends at (%g, %g), where no other begins; close the "
                        "outline, or delete that line",
                        piece->line, creal(last), 0 + cimag(last));
    } while (entry != 2 * start);
    return OK;
}

Status contours_close(Contours *contours, Warnings *warnings, Error *error) {
    Complex low, high;
    contours_bounds(contours, &low, &high);
    const double tolerance = 1e-6 * cabs(high - low);
    for (int64_t c = 0; c < contours->count; c++) {
        Contour *piece = contour_at(contours, c);
        if (piece->count > 0 && is_lone_point(contours, piece, tolerance)) piece->count = 0;
    }
    Contours loops = {0};
    SortedEnd *sorted = allocate(error, 2 * contours->count, sizeof *sorted);
    int64_t *partners = allocate(error, 2 * contours->count, sizeof *partners);
    if (sorted && partners && pair_ends(contours, tolerance, sorted, partners, error) == OK)
        for (int64_t c = 0; c < contours->count && error->status == OK; c++)
            if (contour_at(contours, c)->count > 0)
                copy_loop(contours, c, partners, &loops, warnings, error);
    free(sorted);
    free(partners);
    contours_release(contours);
    *contours = loops;
    if (loops.count > 0) return error->status;
    return fail(error, BAD_INPUT, "it has no visible outline; draw one as a closed polyline");
}
