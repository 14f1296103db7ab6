#include "boundary/surfaces/panel_operator.h"

#include "base/cost_model.h"

// The rows that each rank assembles between two checks for an interrupt.
enum { ROWS_PER_CHECK = 128 };

static int64_t equation_count(const Surfaces *surfaces) {
    return surfaces->panels.count + surfaces->count;
}

double panel_operator_bytes(const Surfaces *surfaces) {
    return square((double)equation_count(surfaces)) * sizeof(double);
}

double panel_operator_operations(const Surfaces *surfaces) {
    return 2 * pow((double)equation_count(surfaces), 3);
}

// Returns ∫ arg(z - y) ds over the source panel, up to a constant. With ζ = z - y in the panel's
// coordinates, the antiderivative is Im ζ log ζ.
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

// Returns ∫ α ds over the source, which is 2π times the circulation along the target due to a sheet
// of unit strength. Distant pairs use Gauss quadrature, and near ones the closed form.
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
    // The angle at the source's midpoint selects the branch of the argument.
    const double mean =
        (integral_of_argument(source, target->end) - integral_of_argument(source, target->start)) /
        source->length;
    const double central = angle_between(target->start - middle, target->end - middle);
    return (central + wrap(mean - central, 2 * PI)) * source->length;
}

// Returns that integral summed over the periodic images. The nearest image is integrated as above,
// and the others by the midpoint rule.
static double periodic_influence(const Segment *target, Segment source, double period,
                                 bool is_self) {
    const Complex apart = segment_middle(target) - segment_middle(&source);
    const double shift = creal(apart) - wrap(creal(apart), period);
    source.start += shift, source.end += shift;
    const double nearest = is_self ? -PI * source.length : integral_of_angle(target, &source);
    if (period == 0) return nearest;
    const Complex field = periodic_remainder(period, apart - shift);
    return nearest + dot(complex_of(cimag(field), creal(field)), target->tangent) * target->length *
                         source.length;
}

static void fill_panel_row(const Surfaces *surfaces, const BiotSavart *kernel,
                           const Segment *target, double *row) {
    const Segment *panels = surfaces->panels.segment;
    for (int64_t j = 0; j < surfaces->panels.count; j++) {
        Segment image = panels[j];
        image.start = conj(image.start), image.end = conj(image.end),
        image.tangent = conj(image.tangent);
        row[j] = (periodic_influence(target, panels[j], kernel->period, target == &panels[j]) -
                  (kernel_image_count(kernel) > 1
                       ? periodic_influence(target, image, kernel->period, false)
                       : 0)) /
                 (2 * PI * target->length);
    }
    row[surfaces->panels.count + target->loop] =
        surfaces->surface[target->loop].role != SURFACE_ENCLOSURE;
}

// The row holds zeros on entry.
static void fill_row(const Surfaces *surfaces, const BiotSavart *kernel, int64_t i, double *row) {
    const Segments *panels = &surfaces->panels;
    if (i < panels->count) {
        fill_panel_row(surfaces, kernel, &panels->segment[i], row);
        return;
    }
    const Surface *surface = &surfaces->surface[i - panels->count];
    row[i] = surface->role == SURFACE_ENCLOSURE;
    for (int64_t j = 0; row[i] == 0 && j < surface->panels.count; j++)
        row[surface->panels.first + j] = panels->segment[surface->panels.first + j].length;
}

// All ranks make the same number of checks, although some have one row fewer.
static Status assemble(Comm *comm, const Surfaces *surfaces, const BiotSavart *kernel,
                       const DenseMatrix *matrix) {
    const Range local = matrix->local;
    for (int64_t i = 0; i <= matrix->size / comm->size; i++) {
        if (i % ROWS_PER_CHECK == 0) TRY(comm_check_interrupt(comm));
        if (i < local.count)
            fill_row(surfaces, kernel, local.first + i, matrix_row(matrix, local.first + i));
    }
    return OK;
}

Status panel_operator_update(Comm *comm, const Surfaces *surfaces, const BiotSavart *kernel,
                             PanelOperator *op) {
    panel_operator_release(op);
    TRY(matrix_create(comm, equation_count(surfaces), &op->inverse));
    TRY(assemble(comm, surfaces, kernel, &op->inverse));
    bool is_singular;
    TRY(matrix_invert(comm, &op->inverse, &is_singular));
    if (!is_singular) return OK;
    return fail(&comm->error, BAD_INPUT,
                "the panels' equations are singular; thicken the thinnest body");
}

void panel_operator_solve(Comm *comm, const PanelOperator *op, double *values) {
    const DenseMatrix *inverse = &op->inverse;
    matrix_solve(comm, inverse, values);
    comm_log_work(comm,
                  WORK_PANEL_SOLVE_PER_ENTRY * (double)(inverse->local.count * inverse->size));
}

void panel_operator_release(PanelOperator *op) {
    matrix_release(&op->inverse);
}
