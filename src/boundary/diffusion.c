#include "boundary/diffusion.h"

// Solves exp(-z²) - √π z erfc z = fraction for z. The estimate s is asymptotically right for small
// and for large z. A polynomial factor corrects it in between, and is fitted to six digits for
// every fraction that a uniform draw can give.
double sheet_depth(double fraction) {
    static const double FIT[] = {0.42281855,  -1.34274921, 1.37037677, -0.15070147,
                                 -0.45001091, -0.33093141, 0.48437177, 0.99999985};
    const double tail = -log(fraction);
    const double s = tail / (sqrt(PI / 4 + tail) + sqrt(PI / 4));
    const double w = s / (s + 2);
    double correction = 0;
    for (int k = 0; k < COUNT_OF(FIT); k++)
        correction = correction * w + FIT[k];
    return max(s * correction, 1e-17);
}

// Returns the mean of 1/√t over a step, with the weight 1/√(time left in the step).
static double weighted_mean(Span step) {
    return atan2(sqrt(step.high - step.low), sqrt(step.low)) / sqrt(step.high - step.low);
}

ThetaFactors theta_factors(Span earlier, Span step) {
    const double dt = step.high - step.low;
    if (step.low > 200 * dt) { // the closed forms would cancel, so take θ as linear in t
        const double interval =
            step.high - dt / 3 - (earlier.high - (earlier.high - earlier.low) / 3);
        return (ThetaFactors){dt / 3 / interval, (1. / 3 - 3. / 5) * dt / interval};
    }
    const double mean = weighted_mean(step), change = mean - weighted_mean(earlier);
    const double second_moment = 1.5 * (step.high * mean - sqrt(step.low)) / dt;
    return (ThetaFactors){(1 / sqrt(step.high) - mean) / change, (second_moment - mean) / change};
}
