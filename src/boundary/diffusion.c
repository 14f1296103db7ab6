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
