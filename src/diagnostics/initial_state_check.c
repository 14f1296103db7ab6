#include "diagnostics/initial_state_check.h"

#include "base/exact_sum.h"
#include "scheme/schemes.h"

enum { HAT_NODES = 5, CANDIDATES = 1 << 13, SAMPLES = 128, MIN_SAMPLES = 12 };

// The moments of the circulation against bilinear hat functions on a coarse grid over a field's
// window. The sums are integers in fixed point.
typedef struct {
    const VorticityField *field;
    double scale;
    double sums[HAT_NODES][HAT_NODES];
} HatMoments;

static void add_circulation(HatMoments *moments, double x1, double x2, double amount) {
    const VorticityField *field = moments->field;
    const Bounds w = field->window;
    const double middle = (w.low1 + w.high1) / 2;
    const double places[2] = {
        vorticity_varies_along(field, 0) ? 0.5 + wrap(x1 - middle, field->period) / bounds_width(w)
                                         : 0,
        vorticity_varies_along(field, 1) ? (x2 - w.low2) / bounds_height(w) : 0};
    const double along = clamp(places[0], 0, 1 - 1e-12) * (HAT_NODES - 1),
                 across = clamp(places[1], 0, 1 - 1e-12) * (HAT_NODES - 1);
    const bool closes = field->period > 0 && bounds_width(w) >= field->period * (1 - 1e-9);
    for (int j = (int)across; j <= (int)across + 1; j++)
        for (int i = (int)along; i <= (int)along + 1; i++)
            moments->sums[j][closes ? i % (HAT_NODES - 1) : i] += nearest_integer(
                amount * moments->scale * (1 - fabs(along - i)) * (1 - fabs(across - j)));
}

// Cells that an outline crosses are small, so they are classified by their centres.
static bool is_in_solid(const VorticityField *field, Cell cell) {
    return field->solids && solids_cover(field->solids, complex_of(cell.x1, cell.x2));
}

// Initialises the moments to minus those of the given field, and sets `l1_norm` to its Σ|Γ|.
static Status subtract_field(Comm *comm, const VorticityField *field, double time,
                             HatMoments *moments, double *l1_norm) {
    LeafCells leaves = {0};
    *l1_norm = 0;
    *moments = (HatMoments){.field = field};
    if (quadrature_apply(comm, field, time, (QuadratureTolerance){1e-5, INFINITY, 1e5}, &leaves) ==
        OK) {
        ExactSum sum = {0};
        for (int64_t i = 0; i < leaves.count; i++)
            exact_add(&sum, fabs(leaves.leaf[i].integral));
        exact_allreduce(comm, &sum, 1);
        *l1_norm = exact_value(sum);
        moments->scale = fixed_point_scale(1e3 * *l1_norm);
        for (int64_t i = 0; i < leaves.count; i++) {
            const Cell cell = cell_over(leaves.leaf[i].bounds);
            if (!is_in_solid(field, cell))
                add_circulation(moments, cell.x1, cell.x2, -leaves.leaf[i].integral);
        }
    }
    leaf_cells_release(&leaves);
    return comm->error.status;
}

static double relative_residual(Comm *comm, HatMoments *moments, double l1_norm) {
    double left = 0;
    comm_allreduce(comm, moments->sums, (int64_t)HAT_NODES * HAT_NODES, MPI_DOUBLE, MPI_SUM);
    for (int j = 0; j < HAT_NODES; j++)
        for (int i = 0; i < HAT_NODES; i++)
            left += fabs(moments->sums[j][i]);
    return l1_norm > 0 ? left / moments->scale / l1_norm : 0;
}

static Status check_particles(const Solution *solution, double *missed) {
    const StepContext *context = solution->context;
    HatMoments moments;
    double l1_norm;
    TRY(subtract_field(context->comm, &context->flow->omega0, 0, &moments, &l1_norm));
    // The lifting layer of Theorems 6 and 7 was subtracted from the particles, so it is counted
    // too.
    for (int b = 0; b < VORTICITY_BATCHES; b++) {
        const Batch *batch = &solution->vorticity[b];
        for (int64_t i = 0; b != SHEET && i < batch->count; i++)
            if (domain_wall_distance(&context->flow->domain, batch->x2[i]) > 0)
                add_circulation(&moments, batch->x1[i], batch->x2[i], batch->gamma[i]);
    }
    *missed = relative_residual(context->comm, &moments, l1_norm);
    return OK;
}

static Status check_source_cells(const Solution *solution, double *missed) {
    const StepContext *context = solution->context;
    const Flow *flow = context->flow;
    Comm *comm = context->comm;
    HatMoments moments;
    double l1_norm;
    LeafCells leaves = {0};
    Cells cells = {0};
    TRY(subtract_field(comm, &flow->source, flow->source_peak_time, &moments, &l1_norm));
    if (SCHEMES[context->method->scheme]->sample(
            solution->population, (FieldRequest){&flow->source, flow->source_peak_time, false},
            &leaves, &cells) == OK) {
        for (int64_t c = 0; (cells.is_distributed || comm->rank == 0) && c < cells.count; c++)
            if (!is_in_solid(&flow->source, cells.cell[c]))
                add_circulation(&moments, cells.cell[c].x1, cells.cell[c].x2, cells.amount[c]);
        *missed = relative_residual(comm, &moments, l1_norm);
    }
    leaf_cells_release(&leaves);
    cells_release(&cells);
    return comm->error.status;
}

Status initial_seeding_error(const Solution *solution, double *missed) {
    const Flow *flow = solution->context->flow;
    double of_initial = 0, of_source = 0;
    if (vorticity_exists(&flow->omega0)) TRY(check_particles(solution, &of_initial));
    if (vorticity_exists(&flow->source)) TRY(check_source_cells(solution, &of_source));
    *missed = max(of_initial, of_source);
    return OK;
}

static Complex given_velocity(const Flow *flow, double x1, double x2) {
    const VorticityField *field = &flow->omega0;
    return complex_of(field_at(&field->vector[0], x1, x2, 0),
                      field_at(&field->vector[1], x1, x2, 0));
}

// A point's sampling weight, |u|². It is 0 near a boundary, where the wall's sheet changes the
// velocity, and where the velocity varies within a blob, which smooths it.
static double weight_of(const Solution *solution, double x1, double x2) {
    const Flow *flow = solution->context->flow;
    const double blob = solution->context->method->blob;
    if (domain_distance(&flow->domain, x1, x2) < blob || x2 - blob < flow->box.low2) return 0;
    const Complex u = given_velocity(flow, x1, x2);
    double bend = 0;
    for (double reach = blob; reach > blob / 3; reach /= 2) // NOLINT: it is halved exactly
        bend += cabs(given_velocity(flow, x1 - reach, x2) + given_velocity(flow, x1 + reach, x2) -
                     2 * u) +
                cabs(given_velocity(flow, x1, x2 - reach) + given_velocity(flow, x1, x2 + reach) -
                     2 * u);
    return bend < 0.5 * cabs(u) ? modulus_squared(u) : 0;
}

static Complex candidate(const Flow *flow, int i) {
    const Bounds w = flow->omega0.window;
    return complex_of(w.low1 + bounds_width(w) * fmod(0.5 + i * 0.7548776662466927, 1),
                      w.low2 + bounds_height(w) * fmod(0.5 + i * 0.5698402909980532, 1));
}

// Picks points in proportion to |u|² by systematic sampling, and returns how many.
static int pick_samples(const Solution *solution, double x1[SAMPLES], double x2[SAMPLES]) {
    const Flow *flow = solution->context->flow;
    double total = 0, passed = 0;
    int count = 0;
    for (int i = 0; i < CANDIDATES; i++)
        total += weight_of(solution, creal(candidate(flow, i)), cimag(candidate(flow, i)));
    for (int i = 0; i < CANDIDATES && total > 0 && count < SAMPLES; i++) {
        const Complex at = candidate(flow, i);
        const double before = passed;
        passed += weight_of(solution, creal(at), cimag(at)) / total * SAMPLES;
        if (floor(passed + 0.5) > floor(before + 0.5))
            x1[count] = creal(at), x2[count++] = cimag(at);
    }
    return count;
}

// Whether the given velocity or the stream passes through a body. The body is then meant to deflect
// it, and no comparison is possible.
static bool crosses_bodies(const Flow *flow) {
    double across = 0, peak = 0;
    for (int i = 0; flow->domain.solids && i < CANDIDATES; i++) {
        const Complex at = candidate(flow, i);
        if (domain_is_fluid(&flow->domain, creal(at), cimag(at)))
            peak = max(peak, cabs(given_velocity(flow, creal(at), cimag(at))));
    }
    for (int64_t p = 0; flow->domain.solids && p < flow->surfaces->panels.count; p++) {
        const Segment *panel = &flow->surfaces->panels.segment[p];
        const Complex at = segment_middle(panel);
        if (panel->loop < flow->surfaces->body_count)
            across =
                max(across,
                    fabs(dot(segment_normal(panel), given_velocity(flow, creal(at), cimag(at)))));
    }
    return across > 0.01 * peak || (flow->domain.solids && vector_exists(flow->stream));
}

Status initial_velocity_error(const Solution *solution, double *error) {
    const StepContext *context = solution->context;
    const Flow *flow = context->flow;
    const VorticityField *field = &flow->omega0;
    *error = 0;
    // A velocity that is summed over its periodic images differs from its formula.
    if (!(field->vector[0].at || field->vector[1].at) ||
        bounds_width(field->counted) > bounds_width(field->window))
        return OK;
    if (crosses_bodies(flow)) return OK;
    double x1[SAMPLES], x2[SAMPLES], u1[SAMPLES], u2[SAMPLES], errors[SAMPLES];
    const int count = pick_samples(solution, x1, x2);
    if (count < MIN_SAMPLES) return OK;
    const int local_count = context->comm->rank == 0 ? count : 0;
    TRY(solution_velocity(solution, targets_at(local_count, x1, x2, u1, u2)));
    // -stream overrides the velocity's own uniform part, and the set-up has compared the two.
    double offsets[2] = {0};
    for (int axis = 0; axis < 2; axis++)
        if (flow->stream[axis].at)
            offsets[axis] = field_at(&flow->stream[axis], 0, 0, 0) -
                            flow_uniform_part(flow, field, axis, 0, &(Error){0});
    const Complex offset = complex_of(offsets[0], offsets[1]);
    for (int i = 0; i < local_count; i++) {
        const Complex given = given_velocity(flow, x1[i], x2[i]);
        errors[i] = cabs(complex_of(u1[i], u2[i]) - offset - given) / (cabs(given) + cabs(offset));
    }
    qsort(errors, (size_t)local_count, sizeof *errors, compare_reals);
    *error = comm_max(context->comm, local_count > 0 ? errors[local_count / 2] : 0);
    return OK;
}
