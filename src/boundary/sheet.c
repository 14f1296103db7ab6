#include "boundary/sheet.h"

#include <string.h>

#include "boundary/diffusion.h"

Status sheet_begin(Sheet *sheet, const BoundaryStep *step, const WallState *state, Error *error) {
    const int64_t count = state->panels.count + 1;
    sheet->mean = buffer_reserve(error, &sheet->storage, 3 * count, sizeof(double));
    if (!sheet->mean) return error->status;
    sheet->at_end = sheet->mean + count;
    sheet->stretch = sheet->at_end + count;
    sheet->emission =
        step->step > 0 ? (Span){step->time - step->dt, step->time} : (Span){0, step->dt};
    return OK;
}

// In proportion to the sheet's Σ|Γ|.
static double mass_of(const double *means, int64_t count, Span emission) {
    double sum = 0;
    for (int64_t p = 0; p < count; p++)
        sum += fabs(means[p]);
    return sum * sqrt(emission.high - emission.low);
}

// A very short step that emits much more than the last has met a real jump, such as in the stream.
static bool is_short_step(const Sheet *sheet, const WallState *state) {
    const Span last = state->emission;
    const int64_t count = state->panels.count;
    return sheet->emission.high - last.high < (last.high - last.low) / 8 &&
           mass_of(sheet->mean, count, sheet->emission) <=
               2 * mass_of(state->theta_mean, count, last);
}

void sheet_complete(Sheet *sheet, const WallState *state) {
    const bool has_last = state->emission.high > 0;
    sheet->is_short_step = has_last && is_short_step(sheet, state);
    const ThetaFactors factors = has_last && !sheet->is_short_step
                                     ? theta_factors(state->emission, sheet->emission)
                                     : (ThetaFactors){0, 0};
    for (int64_t p = 0; p <= state->panels.count; p++) {
        const double mean = sheet->mean[p], change = has_last ? mean - state->theta_mean[p] : 0;
        sheet->at_end[p] = mean + factors.at_end * change;
        // With no slip, diffusion carries an error in ∫x2² ω on for ever, so that is the moment to
        // get right. A sheet that is all released at the step's start has 1.5 times that of a
        // steady θ.
        sheet->stretch[p] =
            mean != 0 ? sqrt(1 + clamp(factors.by_spread * change / mean, -0.75, 0.75)) : 1;
    }
}

void sheet_remember(const Sheet *sheet, WallState *state) {
    if (sheet->is_short_step) return;
    memcpy(state->theta_mean, sheet->mean, (size_t)(state->panels.count + 1) * sizeof(double));
    state->emission = sheet->emission;
}

void sheet_release(Sheet *sheet) {
    buffer_release(&sheet->storage);
}
