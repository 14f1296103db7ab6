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

// Returns a value proportional to the sheet's Σ|Γ|.
static double total_strength(const double *means, int64_t count, Span emission) {
    double sum = 0;
    for (int64_t p = 0; p < count; p++)
        sum += fabs(means[p]);
    return sum * sqrt(emission.high - emission.low);
}

// A step under an eighth of the previous one cannot tell θ from the noise in the slip. The slip
// that a step leaves also depends on its length, so a change of length gives an impulse. That
// swamps the force if it is divided by a step under 0.4 of the previous one.
static const double SHORT_STEP = 1. / 8, SHORTENED_STEP = 0.4;

// A step that emits over twice as much as the previous one never counts as shorter: it has met a
// real jump, such as one in the stream.
static bool is_shorter_than(double fraction, const Sheet *sheet, const WallState *state) {
    const Span previous = state->emission;
    const int64_t count = state->panels.count;
    return sheet->emission.high - previous.high < fraction * (previous.high - previous.low) &&
           total_strength(sheet->mean, count, sheet->emission) <=
               2 * total_strength(state->theta_mean, count, previous);
}

void sheet_complete(Sheet *sheet, const WallState *state) {
    const bool has_previous = state->emission.high > 0;
    sheet->is_short_step = has_previous && is_shorter_than(SHORT_STEP, sheet, state);
    sheet->is_shortened = has_previous && is_shorter_than(SHORTENED_STEP, sheet, state);
    const ThetaFactors factors = has_previous && !sheet->is_short_step
                                     ? theta_factors(state->emission, sheet->emission)
                                     : (ThetaFactors){0, 0};
    for (int64_t p = 0; p <= state->panels.count; p++) {
        const double mean = sheet->mean[p], change = has_previous ? mean - state->theta_mean[p] : 0;
        sheet->at_end[p] = mean + factors.at_end * change;
        // With no slip, diffusion preserves an error in ∫x2² ω for ever, so the depths are
        // stretched to get that moment right. The clamp leaves room for a sheet that is all
        // released at the step's start, whose moment is 1.5 times that of a steady θ.
        sheet->stretch[p] =
            mean != 0 ? sqrt(1 + clamp(factors.second_moment * change / mean, -0.75, 0.75)) : 1;
    }
}

void sheet_record(const Sheet *sheet, WallState *state) {
    if (sheet->is_short_step) return;
    memcpy(state->theta_mean, sheet->mean, (size_t)(state->panels.count + 1) * sizeof(double));
    state->emission = sheet->emission;
}

void sheet_release(Sheet *sheet) {
    buffer_release(&sheet->storage);
}
