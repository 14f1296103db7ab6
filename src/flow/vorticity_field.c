#include "flow/vorticity_field.h"

#include "flow/checked_evaluation.h"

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
} FieldView;

static double value_at(const FieldView *view, double x1, double x2) {
    return field_in_box(view->field, view->box, x1, x2, view->t, view->error);
}

// The values at a cell's 3 x 3 Simpson nodes, by row from low2 up, and then by column.
typedef struct {
    double at[3][3];
} SimpsonNodes;

static SimpsonNodes nodes_of(const FieldView *view, Bounds cell) {
    const double x1[3] = {cell.low1, (cell.low1 + cell.high1) / 2, cell.high1};
    const double x2[3] = {cell.low2, (cell.low2 + cell.high2) / 2, cell.high2};
    const bool *constant = view->field->constant_along;
    SimpsonNodes nodes;
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            nodes.at[j][i] = i > 0 && constant[0]   ? nodes.at[j][0]
                             : j > 0 && constant[1] ? nodes.at[0][i]
                                                    : value_at(view, x1[i], x2[j]);
    return nodes;
}

static double simpson(double first, double middle, double last) {
    return (first + 4 * middle + last) / 6;
}

static double change_along(double first, double middle, double last) {
    return fabs(middle - first) + fabs(last - middle);
}

static CellEstimate estimate_density(const FieldView *view, Bounds cell) {
    static const double WEIGHTS[3] = {1. / 6, 2. / 3, 1. / 6};
    const SimpsonNodes f = nodes_of(view, cell);
    CellEstimate estimate = {0};
    for (int k = 0; k < 3; k++) {
        const double *row = f.at[k], weight = WEIGHTS[k] * bounds_area(cell);
        estimate.integral += weight * simpson(row[0], row[1], row[2]);
        estimate.l1_norm += weight * simpson(fabs(row[0]), fabs(row[1]), fabs(row[2]));
        estimate.variation[0] += weight * change_along(row[0], row[1], row[2]);
        estimate.variation[1] += weight * change_along(f.at[0][k], f.at[1][k], f.at[2][k]);
    }
    return estimate;
}

// Whether three values along a line are too far from straight for Simpson's rule.
static bool is_rough(double first, double middle, double last) {
    const double second_difference = fabs(first - 2 * middle + last);
    return second_difference > 0.25 * change_along(first, middle, last) &&
           second_difference > 1e-5 * (fabs(first) + fabs(last));
}

// A component of a vector field along a line in its own direction.
typedef struct {
    FieldView view;
    int axis;
    double across; // the other coordinate
} Line;

static double value_on(const Line *line, double along) {
    return line->axis == 0 ? value_at(&line->view, along, line->across)
                           : value_at(&line->view, line->across, along);
}

// Adaptive Simpson quadrature. Twenty bisections locate a jump to a millionth of the line.
static double integral_between(const Line *line, Span span, double first, double last, int depth) {
    const double centre = (span.low + span.high) / 2, middle = value_on(line, centre);
    if (depth == 20 || !is_rough(first, middle, last))
        return (span.high - span.low) * simpson(first, middle, last);
    return integral_between(line, (Span){span.low, centre}, first, middle, depth + 1) +
           integral_between(line, (Span){centre, span.high}, middle, last, depth + 1);
}

static double line_integral(FieldView view, int axis, Span span, double across) {
    const Line line = {view, axis, across};
    return integral_between(&line, span, value_on(&line, span.low), value_on(&line, span.high), 0);
}

// Adds one component's contribution to the circulation around a cell, and around each of its
// quarters.
static void add_component(FieldView view, int axis, Bounds cell, bool is_exact,
                          CellEstimate *estimate, double quarters[2][2]) {
    const SimpsonNodes nodes = nodes_of(&view, cell);
    const Span spans[2] = {{cell.low1, cell.high1}, {cell.low2, cell.high2}};
    const double length = spans[axis].high - spans[axis].low, sign = axis == 0 ? -1 : 1;
    double f[3][3]; // by the place across the component's direction, and then along it
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            f[j][i] = axis == 0 ? nodes.at[j][i] : nodes.at[i][j];
    for (int side = 0; side < 2; side++) {
        const double *line = f[2 * side], across = side ? spans[!axis].high : spans[!axis].low;
        const bool rough = is_rough(line[0], line[1], line[2]);
        const double integral = rough && is_exact ? line_integral(view, axis, spans[axis], across)
                                                  : length * simpson(line[0], line[1], line[2]);
        estimate->integral += (side ? sign : -sign) * integral;
        estimate->boundary_norm += length * simpson(fabs(line[0]), fabs(line[1]), fabs(line[2]));
        estimate->is_rough |= rough;
        for (int half = 0; half < 2; half++)
            *(axis == 0 ? &quarters[side][half] : &quarters[half][side]) +=
                sign * length / 4 *
                ((f[side + 1][half] - f[side][half]) + (f[side + 1][half + 1] - f[side][half + 1]));
    }
}

static CellEstimate estimate_curl(const VorticityField *field, FieldView view, Bounds cell,
                                  bool is_exact) {
    CellEstimate estimate = {0};
    double q[2][2] = {{0}}; // by row, and then by column
    for (int axis = 0; axis < 2; axis++) {
        view.field = &field->vector[axis];
        if (field_varies_along(view.field, !axis))
            add_component(view, axis, cell, is_exact, &estimate, q);
    }
    // Rounding error must not be taken for vorticity, or particles would be spent on it.
    if (fabs(estimate.integral) < 1e-13 * estimate.boundary_norm) estimate.integral = 0;
    estimate.variation[0] = 4 * (fabs(q[0][1] - q[0][0]) + fabs(q[1][1] - q[1][0]));
    estimate.variation[1] = 4 * (fabs(q[1][0] - q[0][0]) + fabs(q[1][1] - q[0][1]));
    estimate.l1_norm =
        max(fabs(estimate.integral), fabs(q[0][0]) + fabs(q[0][1]) + fabs(q[1][0]) + fabs(q[1][1]));
    return estimate;
}

static Bounds shifted(Bounds cell, double by) {
    return (Bounds){cell.low1 + by, cell.high1 + by, cell.low2, cell.high2};
}

static void add_estimate(const VorticityField *field, FieldView view, Bounds cell, double weight,
                         bool is_exact, CellEstimate *sum) {
    const CellEstimate estimate = field->density.at ? estimate_density(&view, cell)
                                                    : estimate_curl(field, view, cell, is_exact);
    sum->integral += weight * estimate.integral;
    sum->l1_norm += estimate.l1_norm;
    sum->boundary_norm += estimate.boundary_norm;
    sum->is_rough |= estimate.is_rough;
    for (int axis = 0; axis < 2; axis++)
        sum->variation[axis] += estimate.variation[axis];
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
    const FieldView view = {&field->density, field->counted, t, error};
    const double far = field->periodic_shift;
    const Range images = images_of(field, cell.low1, cell.high1);
    CellEstimate sum = {0};
    if (field->solids && !segments_intersect(&field->solids->segments, cell) &&
        solids_cover(field->solids, bounds_centre(cell)))
        return sum;
    for (int64_t k = images.first; k < images.first + images.count; k++) {
        const Bounds part =
            bounds_intersect(shifted(cell, (double)k * field->period), field->counted);
        if (!(bounds_width(part) > 0 && bounds_height(part) > 0)) continue;
        add_estimate(field, view, part, 1, is_exact, &sum);
        if (far != 0) add_estimate(field, view, shifted(part, far), -1, is_exact, &sum);
    }
    if (far != 0) add_estimate(field, view, shifted(cell, far), 1, is_exact, &sum);
    return sum;
}

CellEstimate vorticity_estimate(const VorticityField *field, Bounds cell, double t, Error *error) {
    return sum_images(field, cell, t, false, error);
}

double vorticity_integral(const VorticityField *field, Bounds cell, double t, Error *error) {
    return sum_images(field, cell, t, true, error).integral;
}

static double density_at(const VorticityField *field, double x1, double x2, double t,
                         Error *error) {
    const FieldView view = {&field->density, field->counted, t, error};
    const double far = field->periodic_shift, rounding = 1e-12 * bounds_width(field->window);
    if (fabs(x2 - clamp(x2, field->counted.low2, field->counted.high2)) >
        1e-12 * bounds_height(field->window))
        return 0;
    double sum = far != 0 ? value_at(&view, x1 + far, x2) : 0;
    // The region includes its left edge but not its right, so that no image counts twice.
    const Range images = images_of(field, x1 + rounding, x1 + rounding);
    for (int64_t k = images.first; k < images.first + images.count; k++) {
        const double along = x1 + (double)k * field->period;
        if (along < field->counted.low1 - rounding || along > field->counted.high1 + rounding)
            continue;
        sum += value_at(&view, along, x2) - (far != 0 ? value_at(&view, along + far, x2) : 0);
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
    const FieldView view = {field, EVERYWHERE, t, error};
    if (!field_varies_along(view.field, 0)) return value_at(&view, along.low, x2);
    const double length = along.high - along.low;
    double sum = 0;
    for (int p = 0; p < PIECES; p++)
        sum += line_integral(
            view, 0, (Span){along.low + length * p / PIECES, along.low + length * (p + 1) / PIECES},
            x2);
    return sum / length;
}
