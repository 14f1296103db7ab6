#include "boundary/diffusion.h"

// The root z of exp(-z²) - √π z erfc z = share. It is s for small and for large z, and between them
// a polynomial, fitted to six digits for every share that a uniform draw can give, corrects that.
double sheet_depth(double share) {
    static const double FIT[] = {0.42281855,  -1.34274921, 1.37037677, -0.15070147,
                                 -0.45001091, -0.33093141, 0.48437177, 0.99999985};
    const double tail = -log(share);
    const double s = tail / (sqrt(PI / 4 + tail) + sqrt(PI / 4));
    const double w = s / (s + 2);
    double correction = 0;
    for (int k = 0; k < COUNT_OF(FIT); k++)
        correction = correction * w + FIT[k];
    return max(s * correction, 1e-17);
}

// The mean of 1/√t over a step, with the weight 1/√(time left).
static double mean_by_strength(Span step) {
    return atan2(sqrt(step.high - step.low), sqrt(step.low)) / sqrt(step.high - step.low);
}

ThetaFactors theta_factors(Span earlier, Span step) {
    const double dt = step.high - step.low;
    if (step.low > 200 * dt) { // the closed forms would cancel, and a straight line will do
        const double since = step.high - dt / 3 - (earlier.high - (earlier.high - earlier.low) / 3);
        return (ThetaFactors){dt / 3 / since, (1. / 3 - 3. / 5) * dt / since};
    }
    const double mean = mean_by_strength(step), change = mean - mean_by_strength(earlier);
    const double by_spread = 1.5 * (step.high * mean - sqrt(step.low)) / dt;
    return (ThetaFactors){(1 / sqrt(step.high) - mean) / change, (by_spread - mean) / change};
}
