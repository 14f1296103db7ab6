#include "grid/fourier.h"

#include <fftw3.h>
#include <limits.h>

#include "base/numeric.h"

Status fourier_prepare(Fourier *fourier, int64_t length, bool real, Error *error) {
    if (fourier->length == length) return OK;
    fourier_release(fourier);
    const size_t capacity = length <= INT_MAX ? (size_t)length : 0;
    if (real)
        fourier->real = fftw_alloc_real(capacity);
    else
        fourier->values = fftw_alloc_complex(capacity);
    fourier->modes = fftw_alloc_complex(real ? capacity / 2 + 1 : capacity);
    if (capacity == 0 || !fourier->modes || !(fourier->real || fourier->values))
        return fail(error, FAILED, "out of memory for a Fourier transform; use a larger -blob");
    const int n = (int)length;
    if (real) {
        fourier->plans[0] = fftw_plan_dft_r2c_1d(n, fourier->real, fourier->modes, FFTW_ESTIMATE);
        fourier->plans[1] = fftw_plan_dft_c2r_1d(n, fourier->modes, fourier->real, FFTW_ESTIMATE);
    } else {
        fourier->plans[0] =
            fftw_plan_dft_1d(n, fourier->values, fourier->modes, FFTW_FORWARD, FFTW_ESTIMATE);
        fourier->plans[1] =
            fftw_plan_dft_1d(n, fourier->modes, fourier->values, FFTW_BACKWARD, FFTW_ESTIMATE);
    }
    fourier->length = length;
    return OK;
}

void fourier_forward(const Fourier *fourier) {
    fftw_execute(fourier->plans[0]);
}

void fourier_backward(const Fourier *fourier) {
    fftw_execute(fourier->plans[1]);
}

void fourier_release(Fourier *fourier) {
    for (int p = 0; p < 2; p++)
        if (fourier->plans[p]) fftw_destroy_plan(fourier->plans[p]);
    fftw_free(fourier->real);
    fftw_free(fourier->values);
    fftw_free(fourier->modes);
    *fourier = (Fourier){0};
}

double fourier_phase(int64_t mode, int64_t length) {
    return 2 * PI * (double)(2 * mode <= length ? mode : mode - length) / (double)length;
}
