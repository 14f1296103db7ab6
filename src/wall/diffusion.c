#include "wall/diffusion.h"

// Solves exp(-z²) - √π z erfc z = share by Newton's method on its logarithm.
double sheet_depth(double share) {
    const double root_pi = sqrt(PI), target = log(share);
    double z = sqrt(PI / 4 - target) - root_pi / 2;
    for (int iteration = 0; iteration < 2; iteration++) {
        const double slope = root_pi * erfc(z), below = exp(-square(z)) - z * slope;
        z += (log(below) - target) * below / slope;
    }
    return greater(z, 1e-17);
}
