#include "geometry/airfoil.h"

#include "geometry/shapes.h"

// The chord line, which runs from `nose` to `nose + span`.
typedef struct {
    Complex nose, span;
} Chord;

static int64_t farthest_from(const Outline *points, Complex origin) {
    int64_t farthest = 0;
    for (int64_t i = 1; i < points->count; i++)
        if (cabs(points->point[i] - origin) > cabs(points->point[farthest] - origin)) farthest = i;
    return farthest;
}

// Returns the end of a blunt trailing edge: from point `at`, it follows in direction `step` the
// segments that lie across the chord.
static Complex end_of_base(const Outline *points, int64_t at, int64_t step, Complex along) {
    for (int64_t taken = 0; taken < points->count / 2; taken++) {
        const int64_t next = cyclic(at + step, points->count);
        const Complex segment = points->point[next] - points->point[at];
        if (fabs(cross(along, segment)) < 2 * fabs(dot(along, segment))) break;
        at = next;
    }
    return points->point[at];
}

// The trailing edge is the middle of the base at the right end of the longest diameter, and the
// leading edge is the point farthest from it.
static Chord geometric_chord(const Outline *points) {
    const int64_t a = farthest_from(points, points->point[0]),
                  b = farthest_from(points, points->point[a]);
    const int64_t right = creal(points->point[a]) > creal(points->point[b]) ? a : b;
    const Complex along = points->point[a] - points->point[b];
    const Complex tail =
        (end_of_base(points, right, 1, along) + end_of_base(points, right, -1, along)) / 2;
    const Complex nose = points->point[farthest_from(points, tail)];
    return (Chord){nose, tail - nose};
}

// Published sections have their reference chord along x, from which the geometric one may differ by
// a degree or two, and by more if they are thick and cambered. Those end at x = 1 or x = 100.
static bool is_tilted(const Outline *points, Chord chord) {
    const double end = outline_bounds(points).high1;
    const bool is_normalised = fabs(end - 1) < 2e-4 || fabs(end - 100) < 2e-2;
    return fabs(carg(chord.span)) > (is_normalised ? 5 : 2) * PI / 180;
}

// Replaces the points by a smooth outline from 0 to 1 along x1, and gives the chord to which that
// interval corresponds.
static Status smooth_element(Outline *element, Chord *chord, Error *error) {
    *chord = geometric_chord(element);
    const bool turns = is_tilted(element, *chord);
    const Complex direction = turns ? chord->span / cabs(chord->span) : 1;
    if (turns) outline_place(element, conj(direction), 0);
    const Bounds bounds = outline_bounds(element);
    double nose = 0, tips = 0;
    for (int64_t i = 0; i < element->count; i++)
        if (creal(element->point[i]) == bounds.low1) nose += cimag(element->point[i]), tips++;
    *chord = (Chord){times(direction, complex_of(bounds.low1, nose / tips)),
                     direction * bounds_width(bounds)};
    Outline smooth = {0};
    shape_airfoil(element, &smooth, error);
    outline_release(element);
    *element = smooth;
    return error->status;
}

Status airfoil_make(Outline *elements, int count, Warnings *warnings, Error *error) {
    Chord *chords = allocate(error, count, sizeof *chords);
    if (!chords) return error->status;
    int longest = 0;
    for (int e = 0; e < count && smooth_element(&elements[e], &chords[e], error) == OK; e++)
        if (cabs(chords[e].span) > cabs(chords[longest].span)) longest = e;
    const Chord reference = chords[longest];
    const double length = cabs(reference.span);
    for (int e = 0; e < count && error->status == OK; e++)
        if (e != longest || cimag(reference.span) != 0)
            outline_place(&elements[e], chords[e].span / length,
                          (chords[e].nose - reference.nose) / length);
    free(chords);
    if (count > 1)
        warnings_add(warnings,
                     "it has %d elements; the position and the chord that you give are taken as "
                     "those of the longest, number %d, whose stored chord is %.4g; outline(PATH) "
                     "keeps the file's own coordinates",
                     count, longest + 1, length);
    if (cimag(reference.span) != 0)
        warnings_add(
            warnings,
            "its chord is stored at an angle of attack of %.3g degrees, which is kept and "
            "adds to the angle that you give; subtract it from that for a true angle of attack",
            -carg(reference.span) * 180 / PI);
    return error->status;
}
