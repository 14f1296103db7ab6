#include "boundary/surfaces/panel_operator.h"

#include <string.h>

#include "base/cost_model.h"

// LAPACK.
void dgetrf_(const int *rows, const int *columns, double *a, const int *stride, int *pivots,
             int *info);
void dgetri_(const int *size, double *a, const int *stride, const int *pivots, double *work,
             const int *work_size, int *info);

// OpenBLAS rounds differently with the number of its threads, which depends on how ranks are bound.
__attribute__((weak, visibility("default"))) int openblas_get_num_threads(void);
__attribute__((weak, visibility("default"))) void openblas_set_num_threads(int count);

// Sets the number of OpenBLAS threads, and returns the previous number.
static int set_blas_threads(int count) {
    if (!openblas_get_num_threads || !openblas_set_num_threads) return count;
    const int before = openblas_get_num_threads();
    openblas_set_num_threads(count);
    return before;
}

double panel_operator_bytes(const Surfaces *surfaces) {
    return square((double)(surfaces->panels.count + surfaces->count)) * sizeof(double);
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

static void fill_row(const Surfaces *surfaces, const BiotSavart *kernel, int64_t i, double *row) {
    const Segments *panels = &surfaces->panels;
    memset(row, 0, (size_t)(panels->count + surfaces->count) * sizeof *row);
    if (i < panels->count) {
        fill_panel_row(surfaces, kernel, &panels->segment[i], row);
        return;
    }
    const Surface *surface = &surfaces->surface[i - panels->count];
    row[i] = surface->role == SURFACE_ENCLOSURE;
    for (int64_t j = 0; row[i] == 0 && j < surface->panels.count; j++)
        row[surface->panels.first + j] = panels->segment[surface->panels.first + j].length;
}

// Inverts in place. LAPACK sees the transpose, whose inverse is the transpose of the inverse.
static void invert(int size, double *matrix, Error *error) {
    const int work_size = 64 * size, threads = set_blas_threads(1);
    int *pivots = allocate(error, size, sizeof *pivots), info = 0;
    double *work = allocate(error, work_size, sizeof *work);
    if (pivots && work) dgetrf_(&size, &size, matrix, &size, pivots, &info);
    if (pivots && work && info == 0) dgetri_(&size, matrix, &size, pivots, work, &work_size, &info);
    if (info != 0)
        fail(error, BAD_INPUT, "the panels' equations are singular; thicken the thinnest body");
    set_blas_threads(threads);
    free(pivots);
    free(work);
}

// Each rank assembles its own rows. Rank 0 gathers them, inverts the matrix, and scatters the rows
// of the inverse.
Status panel_operator_update(Comm *comm, const Surfaces *surfaces, const BiotSavart *kernel,
                             PanelOperator *op) {
    panel_operator_release(op);
    const int size = op->size = (int)surfaces->panels.count + surfaces->count;
    const Range local = comm_local_range(comm, size);
    Error *error = &comm->error;
    ExchangeBuffer gathered = {0};
    op->solution = allocate(error, size, sizeof(double));
    double *rows = exchange_buffer_add(&op->rows, 0, local.count * size, sizeof *rows, error);
    for (int64_t i = 0; rows && i < local.count; i++)
        fill_row(surfaces, kernel, local.first + i, rows + i * size);
    for (int rank = 0; comm->rank == 0 && comm->size > 1 && rank < comm->size; rank++)
        exchange_buffer_add(&gathered, rank, block_range(size, rank, comm->size).count * size,
                            sizeof *rows, error);
    if (comm_check_error(comm) == OK) {
        if (comm->size > 1) exchange_planned(comm, &op->rows, &gathered);
        if (comm->rank == 0) invert(size, comm->size > 1 ? (double *)gathered.data : rows, error);
        if (comm->size > 1) exchange_planned(comm, &gathered, &op->rows);
    }
    exchange_buffer_release(&gathered);
    return comm_check_error(comm);
}

// The order of the sum is fixed, so that it does not depend on the row's address.
HOT_LOOP static double dot_product(const double *a, const double *b, int64_t count) {
    enum { LANES = 16 };
    double sums[LANES] = {0}, sum = 0;
    int64_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int l = 0; l < LANES; l++)
            sums[l] += a[i + l] * b[i + l];
    for (; i < count; i++)
        sum += a[i] * b[i];
    for (int l = 0; l < LANES; l++)
        sum += sums[l];
    return sum;
}

void panel_operator_solve(Comm *comm, const PanelOperator *op, double *values) {
    const int64_t size = op->size;
    const Range local = comm_local_range(comm, size);
    for (int64_t i = 0; i < local.count; i++)
        op->solution[local.first + i] =
            dot_product((const double *)op->rows.data + i * size, values, size);
    comm_log_work(comm, WORK_PANEL_SOLVE_PER_ENTRY * (double)(local.count * size));
    comm_allgather_blocks(comm, op->solution, size);
    memcpy(values, op->solution, (size_t)size * sizeof *values);
}

void panel_operator_release(PanelOperator *op) {
    exchange_buffer_release(&op->rows);
    free(op->solution);
    *op = (PanelOperator){0};
}
