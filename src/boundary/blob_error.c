#include "boundary/blob_error.h"

#include "velocity/biot_savart.h"

// Returns the integral of max(y - d, 0) weighted by the blob, for a distance d in units of δ. It
// uses the midpoint rule over rings; a ring's weight is the change in the blob's enclosed
// circulation f across it.
static double error_at(double d) {
    enum { RINGS = 200 };
    double error = 0;
    for (int ring = 0; ring < RINGS; ring++) {
        const double width = (1 - d) / RINGS, r = d + (ring + 0.5) * width;
        const double inner = square(r - width / 2), outer = square(r + width / 2);
        error += (outer * blob_over_q(outer) - inner * blob_over_q(inner)) *
                 (sqrt(r * r - d * d) - d * acos(d / r)) / PI;
    }
    return error;
}

void blob_error_tabulate(BlobError *table) {
    const double boundary_error = error_at(0);
    *table = (BlobError){.along = {1}};
    for (int i = 1; i < BLOB_ERROR_POINTS; i++) {
        table->along[i] = error_at((double)i / BLOB_ERROR_POINTS) / boundary_error;
        table->integral[i] = table->integral[i - 1] +
                             (table->along[i - 1] + table->along[i]) / (2 * BLOB_ERROR_POINTS);
    }
}
