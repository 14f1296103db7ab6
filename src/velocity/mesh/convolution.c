#include "velocity/mesh/convolution.h"

#include <string.h>

#include "base/cost_model.h"
#include "base/exact_sum.h"
#include "velocity/images.h"

enum { COLUMN_BLOCK = 4 };

// Returns one column's transfer function, from the circulation or its mirror image to u1 or u2.
// Only modes k ≥ 0 are stored. The kernel of u1 is even in x1 and that of u2 is odd, so the value
// at -k is the conjugate for u1, and minus the conjugate for u2.
static Complex *transfer_function(const Convolution *convolution, int64_t column, bool image,
                                  int component) {
    const int64_t sides = 1 + convolution->has_image;
    return (Complex *)convolution->transfer_functions.data +
           ((2 * column + component) * sides + image) * (convolution->column_fft.length / 2 + 1);
}

// The weights of a mode in one direction: the reciprocal of the spline's response, and that times
// the high-pass filter sin²(phase/2).
typedef struct {
    double inverse_response, high_pass;
} ModeWeight;

static ModeWeight mode_weight(int64_t mode, int64_t length) {
    const double phase = fourier_phase(mode, length), inverse_response = 1 / spline_response(phase);
    return (ModeWeight){inverse_response, inverse_response * square(sin(phase / 2))};
}

static int64_t padded(int64_t nodes) {
    return next_fast_length(2 * (nodes + GUARD_NODES));
}

// Samples the velocity of a unit vortex, or of its image, on this rank's rows of the padded grid.
// The image kernel is indexed by the sum of the source's row and the target's. `samples` receives
// all of u1 and then all of u2.
static void sample_kernel(const BiotSavart *kernel, const Grid *grid, RowLayout layout, Range rows,
                          bool image, double *samples) {
    for (int64_t j = rows.first; j < rows.first + rows.count; j++, samples += layout.width) {
        double *u1 = samples, *u2 = samples + rows.count * layout.width;
        const int64_t row =
            j < layout.rows - (image ? GUARD_NODES : layout.rows / 2) ? j : j - layout.rows;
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
    const ModeWeight *weights = convolution->weights.data;
    const Fourier *column_fft = &convolution->column_fft;
    const int64_t length1 = convolution->transpose.row_fft.length, length2 = column_fft->length;
    for (int64_t m = 0; m < modes.count; m++) {
        Complex *column = transfer_function(convolution, m, image, component);
        const double scale =
            mode_weight(modes.first + m, length1).inverse_response / (double)(length1 * length2);
        for (int64_t j = 0; j < length2; j++)
            column_fft->values[j] = rows[j * modes.count + m];
        fourier_forward(column_fft);
        for (int64_t k = 0; k <= length2 / 2; k++)
            column[k] = column_fft->modes[k] * (scale * weights[k].inverse_response);
    }
}

// Collective, although only the ranks that own slabs compute anything.
static Status compute_transfer_functions(Comm *comm, Convolution *convolution,
                                         const BiotSavart *kernel, const Grid *grid) {
    const RowLayout layout = {padded(grid->n2), grid->wraps ? grid->n1 : padded(grid->n1), 1};
    const Subcomm subcomm = slab_owners(comm, grid);
    const Range rows = subcomm_local_range(subcomm, layout.rows, comm->rank);
    const bool is_member = subcomm_member(subcomm, comm->rank) >= 0;
    Error *error = &comm->error;
    transpose_prepare(comm, &convolution->transpose, subcomm, layout.width, layout.rows);
    const Range modes = transpose_modes(comm, &convolution->transpose);
    if (is_member) {
        fourier_prepare(&convolution->column_fft, layout.rows, false, error);
        buffer_reserve(error, &convolution->transfer_functions,
                       modes.count * 2 * kernel_image_count(kernel) * (layout.rows / 2 + 1),
                       sizeof(Complex));
        buffer_reserve(error, &convolution->columns, grid->n2 * 3 * COLUMN_BLOCK + layout.rows + 1,
                       sizeof(Complex));
        buffer_reserve(error, &convolution->result, 2 * modes.count * grid->n2, sizeof(Complex));
        buffer_reserve(error, &convolution->weights, layout.rows, sizeof(ModeWeight));
    }
    double *samples = allocate(error, 2 * rows.count * layout.width, sizeof *samples);
    const bool is_active = comm_check_error(comm) == OK && is_member && samples;
    convolution->has_image = kernel_image_count(kernel) > 1;
    for (int64_t k = 0; is_active && k < layout.rows; k++)
        ((ModeWeight *)convolution->weights.data)[k] = mode_weight(k, layout.rows);
    for (int image = 0; is_active && image < kernel_image_count(kernel); image++) {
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

// Reflection in the wall maps mode k to -k. `spectrum` holds mode 0 at both ends.
HOT_COMPLEX_LOOP static void multiply_with_image(const Complex *direct, const Complex *image,
                                                 double sign, const Complex *spectrum,
                                                 int64_t length, Complex *restrict modes) {
    for (int64_t k = 0; k <= length / 2; k++)
        modes[k] = times(direct[k], spectrum[k]) + times(image[k], spectrum[length - k]);
    for (int64_t k = 1; k < length / 2; k++)
        modes[length - k] = sign * (times(conj(direct[k]), spectrum[length - k]) +
                                    times(conj(image[k]), spectrum[k]));
}

// Convolves this rank's mode m along x2. `column` holds n2 values of the circulation, followed by
// space for as many of u1 and of u2. `norms` receives the squares of the error indicator's
// numerator and denominator.
HOT_COMPLEX_LOOP static void convolve_column(const Convolution *convolution, int64_t m,
                                             ModeWeight x1_weight, Complex *column,
                                             Complex *restrict spectrum, double norms[2]) {
    const Fourier *column_fft = &convolution->column_fft;
    const int64_t length = column_fft->length, n2 = convolution->grid.n2;
    const ModeWeight *weights = convolution->weights.data;
    memcpy(column_fft->values, column, (size_t)n2 * sizeof *column);
    memset(column_fft->values + n2, 0, (size_t)(length - n2) * sizeof *column);
    fourier_forward(column_fft);
    memcpy(spectrum, column_fft->modes, (size_t)length * sizeof *spectrum);
    spectrum[length] = spectrum[0];

    // Each sum has two accumulators, to hide the latency of the additions.
    double total[2] = {0}, high[2] = {0}, velocity[2] = {0};
    for (int64_t k = 0; k < length; k += 2)
        for (int i = 0; i < 2; i++) {
            total[i] += modulus_squared(spectrum[k + i]) * weights[k + i].inverse_response;
            high[i] += modulus_squared(spectrum[k + i]) * weights[k + i].high_pass;
        }
    for (int c = 0; c < 2; c++) {
        const Complex *direct = transfer_function(convolution, m, false, c);
        if (convolution->has_image)
            multiply_with_image(direct, transfer_function(convolution, m, true, c), c ? -1 : 1,
                                spectrum, length, column_fft->modes);
        else
            multiply(direct, c ? -1 : 1, spectrum, length, column_fft->modes);
        fourier_backward(column_fft);
        memcpy(column + (c + 1) * n2, column_fft->values, (size_t)n2 * sizeof *column);
    }
    for (int64_t j = 0; j < n2; j++)
        for (int c = 0; c < 2; c++)
            velocity[c] += modulus_squared(column[(c + 1) * n2 + j]);
    norms[0] = (x1_weight.high_pass * (total[0] + total[1]) +
                x1_weight.inverse_response * (high[0] + high[1])) /
               (double)length;
    norms[1] = (velocity[0] + velocity[1]) / x1_weight.inverse_response;
}

// Processes a block of columns at a time, so that rows are read and written in whole cache lines.
static void convolve_columns(Convolution *convolution, Range modes, const Complex *rows,
                             ExactSum norms[2]) {
    const int64_t n2 = convolution->grid.n2, length1 = convolution->transpose.row_fft.length;
    Complex *columns = convolution->columns.data, *result = convolution->result.data;
    for (int64_t first = 0; first < modes.count; first += COLUMN_BLOCK) {
        const int64_t count = min(COLUMN_BLOCK, modes.count - first);
        for (int64_t j = 0; j < n2; j++)
            for (int64_t m = 0; m < count; m++)
                columns[3 * m * n2 + j] = rows[j * modes.count + first + m];
        for (int64_t m = first; m < first + count; m++) {
            double column_norms[2];
            convolve_column(convolution, m, mode_weight(modes.first + m, length1),
                            columns + 3 * (m - first) * n2, columns + 3 * n2 * COLUMN_BLOCK,
                            column_norms);
            for (int n = 0; n < 2; n++)
                exact_add(&norms[n], (modes.first + m ? 2 : 1) * column_norms[n]);
        }
        for (int64_t j = 0; j < n2; j++)
            for (int64_t c = 0; c < 2; c++)
                for (int64_t m = 0; m < count; m++)
                    result[(2 * j + c) * modes.count + first + m] =
                        columns[(3 * m + c + 1) * n2 + j];
    }
}

static double reduce_error_indicator(Comm *comm, const Grid *grid, ExactSum norms[2]) {
    exact_allreduce(comm, norms, 2);
    const double high = exact_value(norms[0]), velocity = exact_value(norms[1]);
    const int64_t length = grid->wraps ? grid->n1 : padded(grid->n1);
    return high > 0 ? sqrt(high / velocity) / ((double)length * grid->h2) : 0;
}

Status convolution_apply(Comm *comm, Convolution *convolution, const BiotSavart *kernel,
                         const Grid *grid, const double *circulation, double *velocity,
                         double *error_indicator) {
    // The transfer functions stay valid if the grid moves along x1, or in any direction without a
    // wall.
    if (!grids_alike(&convolution->grid, grid) ||
        (kernel_image_count(kernel) > 1 && convolution->grid.x2 != grid->x2))
        TRY(compute_transfer_functions(comm, convolution, kernel, grid));
    const Range modes = transpose_modes(comm, &convolution->transpose);
    ExactSum norms[2] = {0};
    convolve_columns(convolution, modes,
                     transpose_forward(comm, &convolution->transpose,
                                       (RowLayout){grid->n2, grid->n1, 1}, circulation),
                     norms);
    comm_log_work(comm, WORK_CONVOLUTION_PER_MODE *
                            (double)(modes.count * convolution->column_fft.length));
    transpose_backward(comm, &convolution->transpose, (RowLayout){grid->n2, grid->n1, 2},
                       convolution->result.data, velocity);
    if (error_indicator) *error_indicator = reduce_error_indicator(comm, grid, norms);
    return OK;
}

void convolution_release(Convolution *convolution) {
    transpose_release(&convolution->transpose);
    fourier_release(&convolution->column_fft);
    buffer_release(&convolution->transfer_functions);
    buffer_release(&convolution->weights);
    buffer_release(&convolution->columns);
    buffer_release(&convolution->result);
}
