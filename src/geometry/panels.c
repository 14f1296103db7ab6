#include "geometry/panels.h"

Span panel_sticking_part(const Domain *domain, Panels panels, int64_t panel) {
    const double centre = panel_centre(panels, panel), half = panels.width / 2;
    if (!domain_has_plate(domain)) return (Span){centre - half, centre + half};
    const double middle =
        centre - wrap(centre - (domain->plate[0] + domain->plate[1]) / 2, domain->period);
    const double half_plate = plate_length(domain) / 2;
    const double low = max(centre - half, middle - half_plate);
    return (Span){low, max(low, min(centre + half, middle + half_plate))};
}

double panel_sticking_share(const Domain *domain, Panels panels, int64_t panel) {
    const Span part = panel_sticking_part(domain, panels, panel);
    return (part.high - part.low) / panels.width;
}

double panels_value(Panels panels, const double *values, double period, double x1) {
    if (panels.count == 0) return 0;
    const double length = panels.width * (double)panels.count, middle = panels.start + length / 2;
    const double offset = wrap(x1 - middle, period);
    if (fabs(offset) > length / 2 * (1 + 1e-12)) return 0;
    const double place = (offset + length / 2) / panels.width - 0.5, part = place - floor(place);
    double ends[2];
    for (int e = 0; e < 2; e++) {
        const int64_t i = (int64_t)floor(place) + e;
        ends[e] = values[period > 0 ? cyclic(i, panels.count) : max(0, min(i, panels.count - 1))];
    }
    return ends[0] + part * (ends[1] - ends[0]);
}
