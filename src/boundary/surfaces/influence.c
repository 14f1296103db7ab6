#include "boundary/surfaces/influence.h"

// LAPACK.
void dgetrf_(const int *rows, const int *columns, double *a, const int *stride, int *pivots,
             int *info);
void dgetrs_(const char *transposed, const int *size, const int *sides, const double *a,
             const int *stride, const int *pivots, double *b, const int *b_stride, int *info,
             size_t letters);

// OpenBLAS rounds differently with the number of its threads, which depends on how ranks are bound.
__attribute__((weak, visibility("default"))) int openblas_get_num_threads(void);
__attribute__((weak, visibility("default"))) void openblas_set_num_threads(int count);

// Returns the number that it had.
static int use_threads(int count) {
    if (!openblas_get_num_threads || !openblas_set_num_threads) return count;
    const int before = openblas_get_num_threads();
    openblas_set_num_threads(count);
    return before;
}

double influence_bytes(const Surfaces *surfaces) {
    return square((double)(surfaces->panels.count + surfaces->count)) * sizeof(double);
}

// ∫ arg(z - y) ds over the source, less a constant. With ζ = z - y in its axes, that is Im ζ log ζ.
static double integral_of_argument(const Segment *source, Complex z) {
    const double along = dot(source->tangent, z - source->start),
                 across = cross(source->tangent, z - source->start);
    double integral = 0;
    for (int end = 0; end < 2; end++) {
        const double x = along - end * source->length;
        integral += (end ? -1 : 1) *
                    (x * atan2(across, x) + across * log(max(x * x + across * across, 1e-300)) / 2);
    }
    return integral;
}

// ∫ α ds over the source: the circulation along the target from a unit sheet, times 2π.
static double integral_of_angle(const Segment *target, const Segment *source) {
    const Complex middle = segment_middle(source);
    if (modulus_squared(segment_middle(target) - middle) >
        square(6 * max(target->length, source->length))) {
        double sum = 0;
        for (int g = 0; g < 4; g++) {
            const Complex d = gauss_point(target, g % 2) - gauss_point(source, g / 2);
            sum += cross(d, target->tangent) / modulus_squared(d);
        }
        return sum * target->length * source->length / 4;
    }
    // The angle in the middle picks the branch.
    const double mean =
        (integral_of_argument(source, target->end) - integral_of_argument(source, target->start)) /
        source->length;
    const double central = angle_between(target->start - middle, target->end - middle);
    return (central + wrap(mean - central, 2 * PI)) * source->length;
}

// The nearest periodic image is taken exactly, and the others by the midpoint rule.
static double with_period(const Segment *target, Segment source, double period, bool is_self) {
    const Complex apart = segment_middle(target) - segment_middle(&source);
    const double shift = creal(apart) - wrap(creal(apart), period);
    source.start += shift, source.end += shift;
    const double nearest = is_self ? -PI * source.length : integral_of_angle(target, &source);
    if (period == 0) return nearest;
    const Complex field = other_shifts(period, apart - shift);
    return nearest + dot(complex_of(cimag(field), creal(field)), target->tangent) * target->length *
                         source.length;
}

// The matrix is stored by columns.
static void fill(const Surfaces *surfaces, const BiotSavart *law, int64_t size, double *matrix) {
    const Segment *panels = surfaces->panels.segment;
    const int64_t count = surfaces->panels.count;
    for (int64_t j = 0; j < count; j++) {
        Segment image = panels[j];
        image.start = conj(image.start), image.end = conj(image.end),
        image.tangent = conj(image.tangent);
        for (int64_t i = 0; i < count; i++)
            matrix[j * size + i] =
                (with_period(&panels[i], panels[j], law->period, i == j) -
                 (law_sides(law) > 1 ? with_period(&panels[i], image, law->period, false) : 0)) /
                (2 * PI * panels[i].length);
        const int64_t extra = count + panels[j].loop;
        if (surfaces->surface[panels[j].loop].role == SURFACE_ENCLOSURE) {
            matrix[extra * size + extra] = 1;
            continue;
        }
        matrix[extra * size + j] = 1;
        matrix[j * size + extra] = panels[j].length;
    }
}

Status influence_factor(const Team *team, const Surfaces *surfaces, const BiotSavart *law,
                        Influence *influence, Error *error) {
    const int size = influence->size = (int)surfaces->panels.count + surfaces->count;
    if (team->rank != 0) return OK;
    influence->factors = allocate(error, (int64_t)size * size, sizeof(double));
    influence->pivots = allocate(error, size, sizeof(int));
    if (!influence->factors || !influence->pivots) return error->status;
    fill(surfaces, law, size, influence->factors);
    int info;
    const int threads = use_threads(1);
    dgetrf_(&size, &size, influence->factors, &size, influence->pivots, &info);
    use_threads(threads);
    return info == 0 ? OK
                     : fail(error, BAD_INPUT,
                            "the panels' equations are singular; thicken the thinnest body");
}

void influence_solve(Team *team, const Influence *influence, double *values) {
    if (team->rank == 0) {
        int info;
        const int threads = use_threads(1);
        dgetrs_("N", &influence->size, &(int){1}, influence->factors, &influence->size,
                influence->pivots, values, &influence->size, &info, 1);
        use_threads(threads);
        team_count_work(team, 2 * square(influence->size));
    }
    team_broadcast(team, values, influence->size);
}

void influence_release(Influence *influence) {
    free(influence->factors);
    free(influence->pivots);
    *influence = (Influence){0};
}
