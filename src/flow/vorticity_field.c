#include "flow/vorticity_field.h"

#include "flow/sampling.h"

bool vorticity_exists(const VorticityField *field) {
    if (field->is_irrotational) return false;
    return field->density.at || field_varies_along(&field->vector[0], 1) ||
           field_varies_along(&field->vector[1], 0);
}

int vorticity_components(const VorticityField *field, const Field *components[2]) {
    int count = 0;
    if (field->density.at) components[count++] = &field->density;
    for (int c = 0; c < 2 && !field->density.at; c++)
        if (field_varies_along(&field->vector[c], !c)) components[count++] = &field->vector[c];
    return count;
}

bool vorticity_varies_along(const VorticityField *field, int axis) {
    const Field *components[2];
    bool varies = false;
    for (int c = vorticity_components(field, components); c-- > 0;)
        varies |= field_varies_along(components[c], axis);
    return varies;
}

bool vorticity_varies_in_time(const VorticityField *field) {
    const Field *components[2];
    bool varies = false;
    for (int c = vorticity_components(field, components); c-- > 0;)
        varies |= field_varies_in_time(components[c]);
    return varies;
}

// A field at one time, within a box.
typedef struct {
    const Field *field;
    Bounds box;
    double t;
    Error *error;
} Reading;

static double value_at(const Reading *reading, double x1, double x2) {
    return field_in_box(reading->field, reading->box, x1, x2, reading->t, reading->error);
}

// The values at a cell's 3 x 3 Simpson nodes, by row from low2 up, and then by column.
typedef struct {
    double at[3][3];
} Nodes;

static Nodes nodes_of(const Reading *reading, Bounds cell) {
    const double x1[3] = {cell.low1, (cell.low1 + cell.high1) / 2, cell.high1};
    const double x2[3] = {cell.low2, (cell.low2 + cell.high2) / 2, cell.high2};
    const bool *constant = reading->field->constant_along;
    Nodes nodes;
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            nodes.at[j][i] = i > 0 && constant[0]   ? nodes.at[j][0]
                             : j > 0 && constant[1] ? nodes.at[0][i]
                                                    : value_at(reading, x1[i], x2[j]);
    return nodes;
}

static double simpson(double first, double middle, double last) {
    return (first + 4 * middle + last) / 6;
}

static double change_along(double first, double middle, double last) {
    return fabs(middle - first) + fabs(last - middle);
}

static CellEstimate density_patch(const Reading *reading, Bounds cell) {
    static const double WEIGHTS[3] = {1. / 6, 2. / 3, 1. / 6};
    const Nodes f = nodes_of(reading, cell);
    CellEstimate patch = {0};
    for (int k = 0; k < 3; k++) {
        const double *row = f.at[k], weight = WEIGHTS[k] * bounds_area(cell);
        patch.amount += weight * simpson(row[0], row[1], row[2]);
        patch.mass += weight * simpson(fabs(row[0]), fabs(row[1]), fabs(row[2]));
        patch.variation[0] += weight * change_along(row[0], row[1], row[2]);
        patch.variation[1] += weight * change_along(f.at[0][k], f.at[1][k], f.at[2][k]);
    }
    return patch;
}

// Whether three values along a line are too far from straight for Simpson's rule.
static bool is_rough(double first, double middle, double last) {
    const double bend = fabs(first - 2 * middle + last);
    return bend > 0.25 * change_along(first, middle, last) &&
           bend > 1e-5 * (fabs(first) + fabs(last));
}

// A component of a vector field along a line in its own direction.
typedef struct {
    Reading reading;
    int axis;
    double across; // the other coordinate
} Line;

static double value_on(const Line *line, double along) {
    return line->axis == 0 ? value_at(&line->reading, along, line->across)
                           : value_at(&line->reading, line->across, along);
}

// Adaptive Simpson quadrature. Twenty bisections locate a jump to a millionth of the line.
static double integral_between(const Line *line, Span span, double first, double last, int depth) {
    const double centre = (span.low + span.high) / 2, middle = value_on(line, centre);
    if (depth == 20 || !is_rough(first, middle, last))
        return (span.high - span.low) * simpson(first, middle, last);
    return integral_between(line, (Span){span.low, centre}, first, middle, depth + 1) +
           integral_between(line, (Span){centre, span.high}, middle, last, depth + 1);
}

static double line_integral(Reading reading, int axis, Span span, double across) {
    const Line line = {reading, axis, across};
    return integral_between(&line, span, value_on(&line, span.low), value_on(&line, span.high), 0);
}

// Adds one component's contribution to the circulation around a cell, and around each of its
// quarters.
static void add_component(Reading reading, int axis, Bounds cell, bool is_exact,
                          CellEstimate *patch, double quarters[2][2]) {
    const Nodes nodes = nodes_of(&reading, cell);
    const Span spans[2] = {{cell.low1, cell.high1}, {cell.low2, cell.high2}};
    const double length = spans[axis].high - spans[axis].low, sign = axis == 0 ? -1 : 1;
    double f[3][3]; // by the place across the component's direction, and then along it
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            f[j][i] = axis == 0 ? nodes.at[j][i] : nodes.at[i][j];
    for (int side = 0; side < 2; side++) {
        const double *line = f[2 * side], across = side ? spans[!axis].high : spans[!axis].low;
        const bool rough = is_rough(line[0], line[1], line[2]);
        const double integral = rough && is_exact
                                    ? line_integral(reading, axis, spans[axis], across)
                                    : length * simpson(line[0], line[1], line[2]);
        patch->amount += (side ? sign : -sign) * integral;
        patch->flux += length * simpson(fabs(line[0]), fabs(line[1]), fabs(line[2]));
        patch->is_rough |= rough;
        for (int half = 0; half < 2; half++)
            *(axis == 0 ? &quarters[side][half] : &quarters[half][side]) +=
                sign * length / 4 *
                ((f[side + 1][half] - f[side][half]) + (f[side + 1][half + 1] - f[side][half + 1]));
    }
}

static CellEstimate curl_patch(const VorticityField *field, Reading reading, Bounds cell,
                               bool is_exact) {
    CellEstimate patch = {0};
    double q[2][2] = {{0}}; // by row, and then by column
    for (int axis = 0; axis < 2; axis++) {
        reading.field = &field->vector[axis];
        if (field_varies_along(reading.field, !axis))
            add_component(reading, axis, cell, is_exact, &patch, q);
    }
    // Rounding error must not be taken for vorticity, or particles would be spent on it.
    if (fabs(patch.amount) < 1e-13 * patch.flux) patch.amount = 0;
    patch.variation[0] = 4 * (fabs(q[0][1] - q[0][0]) + fabs(q[1][1] - q[1][0]));
    patch.variation[1] = 4 * (fabs(q[1][0] - q[0][0]) + fabs(q[1][1] - q[0][1]));
    patch.mass =
        max(fabs(patch.amount), fabs(q[0][0]) + fabs(q[0][1]) + fabs(q[1][0]) + fabs(q[1][1]));
    return patch;
}

static Bounds shifted(Bounds cell, double by) {
    return (Bounds){cell.low1 + by, cell.high1 + by, cell.low2, cell.high2};
}

static void add_patch(const VorticityField *field, Reading reading, Bounds cell, double weight,
                      bool is_exact, CellEstimate *sum) {
    const CellEstimate patch = field->density.at ? density_patch(&reading, cell)
                                                 : curl_patch(field, reading, cell, is_exact);
    sum->amount += weight * patch.amount;
    sum->mass += patch.mass;
    sum->flux += patch.flux;
    sum->is_rough |= patch.is_rough;
    for (int axis = 0; axis < 2; axis++)
        sum->variation[axis] += patch.variation[axis];
}

// The shifts by whole periods that bring any of [low, high] into the counted region.
static Range images_of(const VorticityField *field, double low, double high) {
    if (field->period == 0) return (Range){0, 1};
    const double first = ceil((field->counted.low1 - high) / field->period);
    return (Range){(int64_t)first,
                   (int64_t)(floor((field->counted.high1 - low) / field->period) - first) + 1};
}

// Sums over the periodic images in the box. A part that is periodic already counts only once.
static CellEstimate sum_images(const VorticityField *field, Bounds cell, double t, bool is_exact,
                               Error *error) {
    const Reading reading = {&field->density, field->counted, t, error};
    const double far = field->periodic_shift;
    const Range images = images_of(field, cell.low1, cell.high1);
    CellEstimate sum = {0};
    if (field->solids && !segments_cut(&field->solids->segments, cell) &&
        solids_cover(field->solids, bounds_centre(cell)))
        return sum;
    for (int64_t k = images.first; k < images.first + images.count; k++) {
        const Bounds part =
            bounds_intersect(shifted(cell, (double)k * field->period), field->counted);
        if (!(bounds_width(part) > 0 && bounds_height(part) > 0)) continue;
        add_patch(field, reading, part, 1, is_exact, &sum);
        if (far != 0) add_patch(field, reading, shifted(part, far), -1, is_exact, &sum);
    }
    if (far != 0) add_patch(field, reading, shifted(cell, far), 1, is_exact, &sum);
    return sum;
}

CellEstimate vorticity_probe(const VorticityField *field, Bounds cell, double t, Error *error) {
    return sum_images(field, cell, t, false, error);
}

double vorticity_integral(const VorticityField *field, Bounds cell, double t, Error *error) {
    return sum_images(field, cell, t, true, error).amount;
}

static double density_at(const VorticityField *field, double x1, double x2, double t,
                         Error *error) {
    const Reading reading = {&field->density, field->counted, t, error};
    const double far = field->periodic_shift, rounding = 1e-12 * bounds_width(field->window);
    if (fabs(x2 - clamp(x2, field->counted.low2, field->counted.high2)) >
        1e-12 * bounds_height(field->window))
        return 0;
    double sum = far != 0 ? value_at(&reading, x1 + far, x2) : 0;
    // The region includes its left edge but not its right, so that no image counts twice.
    const Range images = images_of(field, x1 + rounding, x1 + rounding);
    for (int64_t k = images.first; k < images.first + images.count; k++) {
        const double along = x1 + (double)k * field->period;
        if (along < field->counted.low1 - rounding || along > field->counted.high1 + rounding)
            continue;
        sum += value_at(&reading, along, x2) - (far != 0 ? value_at(&reading, along + far, x2) : 0);
    }
    return sum;
}

double vorticity_at(const VorticityField *field, double x1, double x2, double size, double t,
                    Error *error) {
    if (field->density.at) return density_at(field, x1, x2, t, error);
    if (!vorticity_exists(field)) return 0;
    const double top = min(x2 + size / 2, field->window.high2);
    return vorticity_integral(field, (Bounds){x1 - size / 2, x1 + size / 2, top - size, top}, t,
                              error) /
           square(size);
}

double field_mean(const Field *field, Span along, double x2, double t, Error *error) {
    enum { PIECES = 64 };
    const Reading reading = {field, EVERYWHERE, t, error};
    if (!field_varies_along(reading.field, 0)) return value_at(&reading, along.low, x2);
    const double length = along.high - along.low;
    double sum = 0;
    for (int p = 0; p < PIECES; p++)
        sum += line_integral(
            reading, 0,
            (Span){along.low + length * p / PIECES, along.low + length * (p + 1) / PIECES}, x2);
    return sum / length;
}
