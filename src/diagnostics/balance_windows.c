#include "diagnostics/balance_windows.h"

#include "base/numeric.h"

// Normal noise exceeds this many times its root mean square at most once in 200,000. The worst case
// is noise in one component alone, as behind a body with a long, narrow wake.
static const double NOISE_BOUND = 4.6;

// A scale that has died away counts as this fraction of its mean since the start.
static const double SCALE_FLOOR = 0.1;

void balance_windows_add(BalanceWindows *windows, BalanceIntegrals interval) {
    for (int w = 0; w < BALANCE_WINDOWS; w++) {
        BalanceIntegrals *sum = &windows->window[w];
        if (w + 1 < BALANCE_WINDOWS && windows->intervals % (INT64_C(1) << w) == 0)
            *sum = (BalanceIntegrals){0};
        sum->steps += interval.steps;
        sum->time += interval.time;
        sum->residual[0] += interval.residual[0];
        sum->residual[1] += interval.residual[1];
        sum->scale += interval.scale;
        sum->variance += interval.variance;
    }
    windows->intervals++;
}

double balance_windows_worst(const BalanceWindows *windows, double min_steps, double tolerance) {
    const BalanceIntegrals *whole = &windows->window[BALANCE_WINDOWS - 1];
    double worst = NAN;
    for (const BalanceIntegrals *sum = windows->window; sum <= whole; sum++) {
        if (sum->steps < min_steps) continue;
        const double residual = hypot(sum->residual[0], sum->residual[1]);
        const double scale =
            hypot(max(sum->scale, SCALE_FLOOR * whole->scale / whole->time * sum->time),
                  NOISE_BOUND * sqrt(sum->variance) / tolerance);
        if (!isfinite(residual)) return INFINITY;
        worst = fmax(worst, residual > 0 ? residual / scale : 0);
    }
    return worst;
}

void balance_integrals_serialize(BalanceIntegrals *integrals, int count, Archive *archive) {
    const Striding each = {1, sizeof *integrals / sizeof(double)};
    archive_strided(archive, "steps", &integrals->steps, count, each);
    archive_strided(archive, "time", &integrals->time, count, each);
    archive_strided(archive, "residual", integrals->residual, count, (Striding){2, each.stride});
    archive_strided(archive, "scale", &integrals->scale, count, each);
    archive_strided(archive, "variance", &integrals->variance, count, each);
}

void balance_windows_serialize(BalanceWindows *windows, Archive *archive) {
    const size_t mark = archive_enter(archive, "windows");
    archive_integer(archive, "intervals", &windows->intervals);
    balance_integrals_serialize(windows->window, BALANCE_WINDOWS, archive);
    archive_leave(archive, mark);
}
