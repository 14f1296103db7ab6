#include "velocity/mesh/convolution.h"

#include <string.h>

#include "base/cost_model.h"
#include "base/exact_sum.h"
#include "velocity/images.h"

enum { COLUMNS_AT_ONCE = 4 };

// The multipliers of one column: of the circulation, or of its mirror image, for u1 or u2. Only
// the modes k ≥ 0 are kept. u1 is even along the wall and u2 odd, so the multiplier of -k is the
// conjugate for u1, and minus that for u2.
static Complex *multipliers_of(const Convolution *convolution, int64_t column, bool image,
                               int component) {
    const int64_t sides = 1 + convolution->has_image;
    return (Complex *)convolution->transfer_functions.data +
           ((2 * column + component) * sides + image) * (convolution->across.length / 2 + 1);
}

// For a mode in one direction: one over the spline's response, and that times sin²(phase/2).
typedef struct {
    double per_window, fineness;
} Weight;

static Weight weight_of(int64_t mode, int64_t length) {
    const double phase = fourier_phase(mode, length), per_window = 1 / spline_response(phase);
    return (Weight){per_window, per_window * square(sin(phase / 2))};
}

static int64_t padded(int64_t nodes) {
    return next_fast_length(2 * (nodes + SEAM));
}

// Samples the velocity of a unit vortex, or of its image, on this rank's rows of the padded grid.
// The image's rows are numbered by the sum of the source's row and the target's. `samples` gets all
// of u1, and then all of u2.
static void sample_kernel(const BiotSavart *kernel, const Grid *grid, RowLayout layout, Range rows,
                          bool image, double *samples) {
    for (int64_t j = rows.first; j < rows.first + rows.count; j++, samples += layout.width) {
        double *u1 = samples, *u2 = samples + rows.count * layout.width;
        const int64_t row =
            j < layout.rows - (image ? SEAM : layout.rows / 2) ? j : j - layout.rows;
        const double d2 = image ? -2 * grid->x2 - (double)row * grid->h2 : (double)row * grid->h2;
        for (int64_t i = 0; i <= layout.width / 2; i++) {
            const Complex field = biot_savart_field(kernel, (double)i * grid->h1, d2);
            const Complex u =
                image ? images_velocity(kernel, 0, field) : images_velocity(kernel, field, 0);
            const int64_t opposite = (layout.width - i) % layout.width;
            u1[i] = u1[opposite] = creal(u);
            u2[opposite] = -cimag(u);
            u2[i] = i == opposite ? 0 : cimag(u);
        }
    }
}

static void transform_kernel(Convolution *convolution, const Complex *rows, Range modes, bool image,
                             int component) {
    const Weight *weights = convolution->weights.data;
    const Fourier *across = &convolution->across;
    const int64_t length1 = convolution->transpose.along.length, length2 = across->length;
    for (int64_t m = 0; m < modes.count; m++) {
        Complex *column = multipliers_of(convolution, m, image, component);
        const double scale =
            weight_of(modes.first + m, length1).per_window / (double)(length1 * length2);
        for (int64_t j = 0; j < length2; j++)
            across->values[j] = rows[j * modes.count + m];
        fourier_forward(across);
        for (int64_t k = 0; k <= length2 / 2; k++)
            column[k] = across->modes[k] * (scale * weights[k].per_window);
    }
}

// Only the crew has work to do.
static Status make_kernels(Comm *comm, Convolution *convolution, const BiotSavart *kernel,
                           const Grid *grid) {
    const RowLayout layout = {padded(grid->n2), grid->wraps ? grid->n1 : padded(grid->n1), 1};
    const Subcomm subcomm = slab_owners(comm, grid);
    const Range rows = subcomm_local_range(subcomm, layout.rows, comm->rank);
    const bool is_member = subcomm_member(subcomm, comm->rank) >= 0;
    Error *error = &comm->error;
    transpose_prepare(comm, &convolution->transpose, subcomm, layout.width, layout.rows);
    const Range modes = transpose_modes(comm, &convolution->transpose);
    if (is_member) {
        fourier_prepare(&convolution->across, layout.rows, false, error);
        buffer_reserve(error, &convolution->transfer_functions,
                       modes.count * 2 * kernel_image_count(kernel) * (layout.rows / 2 + 1),
                       sizeof(Complex));
        buffer_reserve(error, &convolution->columns,
                       grid->n2 * 3 * COLUMNS_AT_ONCE + layout.rows + 1, sizeof(Complex));
        buffer_reserve(error, &convolution->result, 2 * modes.count * grid->n2, sizeof(Complex));
        buffer_reserve(error, &convolution->weights, layout.rows, sizeof(Weight));
    }
    double *samples = allocate(error, 2 * rows.count * layout.width, sizeof *samples);
    const bool works = comm_check_error(comm) == OK && is_member && samples;
    convolution->has_image = kernel_image_count(kernel) > 1;
    for (int64_t k = 0; works && k < layout.rows; k++)
        ((Weight *)convolution->weights.data)[k] = weight_of(k, layout.rows);
    for (int image = 0; works && image < kernel_image_count(kernel); image++) {
        sample_kernel(kernel, grid, layout, rows, image, samples);
        for (int c = 0; c < 2; c++)
            transform_kernel(convolution,
                             transpose_forward(comm, &convolution->transpose, layout,
                                               samples + c * rows.count * layout.width),
                             modes, image, c);
    }
    free(samples);
    if (error->status == OK) convolution->grid = *grid;
    return error->status;
}

HOT_COMPLEX_LOOP static void multiply(const Complex *direct, double sign, const Complex *spectrum,
                                      int64_t length, Complex *restrict modes) {
    for (int64_t k = 0; k <= length / 2; k++)
        modes[k] = times(direct[k], spectrum[k]);
    for (int64_t k = 1; k < length / 2; k++)
        modes[length - k] = sign * times(conj(direct[k]), spectrum[length - k]);
}

// Mirroring turns mode k into -k. `spectrum` has mode 0 at both ends.
HOT_COMPLEX_LOOP static void multiply_with_image(const Complex *direct, const Complex *image,
                                                 double sign, const Complex *spectrum,
                                                 int64_t length, Complex *restrict modes) {
    for (int64_t k = 0; k <= length / 2; k++)
        modes[k] = times(direct[k], spectrum[k]) + times(image[k], spectrum[length - k]);
    for (int64_t k = 1; k < length / 2; k++)
        modes[length - k] = sign * (times(conj(direct[k]), spectrum[length - k]) +
                                    times(conj(image[k]), spectrum[k]));
}

// Convolves mode m of this rank across the wall. `column` has n2 values of the circulation, then
// room for as many of u1 and of u2. Sets the squared norms of the roughness.
HOT_COMPLEX_LOOP static void convolve_column(const Convolution *convolution, int64_t m,
                                             Weight along, Complex *column,
                                             Complex *restrict spectrum, double norms[2]) {
    const Fourier *across = &convolution->across;
    const int64_t length = across->length, n2 = convolution->grid.n2;
    const Weight *weights = convolution->weights.data;
    memcpy(across->values, column, (size_t)n2 * sizeof *column);
    memset(across->values + n2, 0, (size_t)(length - n2) * sizeof *column);
    fourier_forward(across);
    memcpy(spectrum, across->modes, (size_t)length * sizeof *spectrum);
    spectrum[length] = spectrum[0];

    // Two sums of each kind side by side, since an addition waits for the one before it.
    double plain[2] = {0}, fine[2] = {0}, velocity[2] = {0};
    for (int64_t k = 0; k < length; k += 2)
        for (int i = 0; i < 2; i++) {
            plain[i] += modulus_squared(spectrum[k + i]) * weights[k + i].per_window;
            fine[i] += modulus_squared(spectrum[k + i]) * weights[k + i].fineness;
        }
    for (int c = 0; c < 2; c++) {
        const Complex *direct = multipliers_of(convolution, m, false, c);
        if (convolution->has_image)
            multiply_with_image(direct, multipliers_of(convolution, m, true, c), c ? -1 : 1,
                                spectrum, length, across->modes);
        else
            multiply(direct, c ? -1 : 1, spectrum, length, across->modes);
        fourier_backward(across);
        memcpy(column + (c + 1) * n2, across->values, (size_t)n2 * sizeof *column);
    }
    for (int64_t j = 0; j < n2; j++)
        for (int c = 0; c < 2; c++)
            velocity[c] += modulus_squared(column[(c + 1) * n2 + j]);
    norms[0] = (along.fineness * (plain[0] + plain[1]) + along.per_window * (fine[0] + fine[1])) /
               (double)length;
    norms[1] = (velocity[0] + velocity[1]) / along.per_window;
}

// Takes a few columns at a time, so that the rows are read and written in whole cache lines.
static void convolve_columns(Convolution *convolution, Range modes, const Complex *rows,
                             ExactSum norms[2]) {
    const int64_t n2 = convolution->grid.n2, length1 = convolution->transpose.along.length;
    Complex *columns = convolution->columns.data, *result = convolution->result.data;
    for (int64_t first = 0; first < modes.count; first += COLUMNS_AT_ONCE) {
        const int64_t count = min(COLUMNS_AT_ONCE, modes.count - first);
        for (int64_t j = 0; j < n2; j++)
            for (int64_t m = 0; m < count; m++)
                columns[3 * m * n2 + j] = rows[j * modes.count + first + m];
        for (int64_t m = first; m < first + count; m++) {
            double own[2];
            convolve_column(convolution, m, weight_of(modes.first + m, length1),
                            columns + 3 * (m - first) * n2, columns + 3 * n2 * COLUMNS_AT_ONCE,
                            own);
            for (int n = 0; n < 2; n++)
                exact_add(&norms[n], (modes.first + m ? 2 : 1) * own[n]);
        }
        for (int64_t j = 0; j < n2; j++)
            for (int64_t c = 0; c < 2; c++)
                for (int64_t m = 0; m < count; m++)
                    result[(2 * j + c) * modes.count + first + m] =
                        columns[(3 * m + c + 1) * n2 + j];
    }
}

static double roughness_of(Comm *comm, const Grid *grid, ExactSum norms[2]) {
    exact_allreduce(comm, norms, 2);
    const double fine = exact_value(norms[0]), velocity = exact_value(norms[1]);
    const int64_t length = grid->wraps ? grid->n1 : padded(grid->n1);
    return fine > 0 ? sqrt(fine / velocity) / ((double)length * grid->h2) : 0;
}

Status convolution_apply(Comm *comm, Convolution *convolution, const BiotSavart *kernel,
                         const Grid *grid, const double *circulation, double *velocity,
                         double *roughness) {
    // The kernels do not change when a grid slides along the wall, or anywhere if there is none.
    if (!grids_alike(&convolution->grid, grid) ||
        (kernel_image_count(kernel) > 1 && convolution->grid.x2 != grid->x2))
        TRY(make_kernels(comm, convolution, kernel, grid));
    const Range modes = transpose_modes(comm, &convolution->transpose);
    ExactSum norms[2] = {0};
    convolve_columns(convolution, modes,
                     transpose_forward(comm, &convolution->transpose,
                                       (RowLayout){grid->n2, grid->n1, 1}, circulation),
                     norms);
    comm_log_work(comm,
                  WORK_CONVOLUTION_PER_MODE * (double)(modes.count * convolution->across.length));
    transpose_backward(comm, &convolution->transpose, (RowLayout){grid->n2, grid->n1, 2},
                       convolution->result.data, velocity);
    if (roughness) *roughness = roughness_of(comm, grid, norms);
    return OK;
}

void convolution_release(Convolution *convolution) {
    transpose_release(&convolution->transpose);
    fourier_release(&convolution->across);
    buffer_release(&convolution->transfer_functions);
    buffer_release(&convolution->weights);
    buffer_release(&convolution->columns);
    buffer_release(&convolution->result);
}
