#include "flow/grid_velocity.h"

#include "flow/missing_values.h"

// The slope at node `at` of the polynomial through the nodes from `first` to `last`.
static double lagrange_derivative(const double *nodes, const double *values, int64_t stride,
                                  int64_t first, int64_t at, int64_t last) {
    double slope = 0;
    for (int64_t i = first; i <= last; i++) {
        if (i == at) continue;
        double weight = 1 / (nodes[i] - nodes[at]);
        for (int64_t j = first; j <= last; j++)
            if (j != i && j != at) weight *= (nodes[at] - nodes[j]) / (nodes[i] - nodes[j]);
        slope += weight * (values[i * stride] - values[at * stride]);
    }
    return slope;
}

// A finite difference on five nodes. A one-sided stencil has four, since more would amplify noise.
static double derivative_at(const GridField *grid, const bool *is_fluid, int axis, int64_t node) {
    const int64_t stride = axis == 0 ? 1 : grid->count[0], at = node / stride % grid->count[axis];
    int64_t reach[2] = {0};
    for (int direction = 0; direction < 2; direction++)
        for (; reach[direction] < 3; reach[direction]++) {
            const int64_t offset = (direction ? 1 : -1) * (reach[direction] + 1),
                          next = node + offset * stride;
            if (at + offset < 0 || at + offset >= grid->count[axis] ||
                is_fluid[next] != is_fluid[node] || !isfinite(grid->values[next]))
                break;
        }
    if (reach[0] + reach[1] == 0) return NAN;
    const int64_t max_reach = min(reach[0], reach[1]) > 0 ? 2 : 3;
    return lagrange_derivative(grid->nodes[axis], grid->values + node - at * stride, stride,
                               at - min(reach[0], max_reach), at, at + min(reach[1], max_reach));
}

static bool *find_fluid(const GridField *grid, const Domain *domain, Error *error) {
    bool *is_fluid = allocate(error, grid_size(grid), sizeof *is_fluid);
    for (int64_t node = 0; is_fluid && node < grid_size(grid); node++)
        is_fluid[node] = node_is_in_fluid(grid, node, domain);
    return is_fluid;
}

Status grid_velocity_of(const GridField *psi, const Domain *domain, GridField velocity[2],
                        Error *error) {
    TRY(grid_allocate_like(&velocity[0], psi, error));
    TRY(grid_allocate_like(&velocity[1], psi, error));
    bool *is_fluid = find_fluid(psi, domain, error);
    for (int64_t node = 0; is_fluid && node < grid_size(psi); node++) {
        velocity[0].values[node] = derivative_at(psi, is_fluid, 1, node);
        velocity[1].values[node] = -derivative_at(psi, is_fluid, 0, node);
    }
    free(is_fluid);
    return error->status;
}

Status grid_curl_of(const GridField velocity[2], const Domain *domain, GridField *vorticity,
                    Error *error) {
    TRY(grid_allocate_like(vorticity, velocity, error));
    bool *is_fluid = find_fluid(velocity, domain, error);
    double curl = 0, shear = 0;
    for (int64_t node = 0; is_fluid && node < grid_size(vorticity); node++) {
        const double du2_dx1 = derivative_at(&velocity[1], is_fluid, 0, node),
                     du1_dx2 = derivative_at(&velocity[0], is_fluid, 1, node);
        // Values inside a solid are not part of the flow.
        const bool is_solid = !is_fluid[node] && domain_has_surfaces(domain);
        vorticity->values[node] = is_solid ? NAN : du2_dx1 - du1_dx2;
        if (is_fluid[node] && isfinite(du2_dx1 - du1_dx2))
            curl += fabs(du2_dx1 - du1_dx2), shear += fabs(du2_dx1) + fabs(du1_dx2);
    }
    // The curl of a potential flow is only truncation error, and is set to 0.
    for (int64_t node = 0; curl < 1e-3 * shear && node < grid_size(vorticity); node++)
        vorticity->values[node] = 0;
    free(is_fluid);
    return error->status;
}

static Complex position_at(const GridField *grid, int64_t node) {
    return complex_of(grid->nodes[0][node % grid->count[0]], grid->nodes[1][node / grid->count[0]]);
}

static Complex velocity_at(const GridField velocity[2], int64_t node) {
    return complex_of(velocity[0].values[node], velocity[1].values[node]);
}

// The mean velocity of a row over one period, or over as much of it as the grid covers.
static Complex mean_of_row(const GridField velocity[2], int64_t row, double period) {
    const double *x1 = velocity->nodes[0];
    const int64_t count = velocity->count[0];
    Complex sum = 0;
    double length = 0;
    for (int64_t i = 0; i < count && length < period * (1 - 1e-6); i++) {
        const double width = i + 1 < count ? x1[i + 1] - x1[i] : x1[i] - x1[i - 1];
        sum += width * velocity_at(velocity, row * count + i);
        length += width;
    }
    return sum / length;
}

// By Cauchy's integral formula, the part of u1 - i u2 at z0 that the grid's vorticity does not
// induce is ∮ (u1 - i u2) dz / 2πi (z - z0) around the grid. With a flat wall, the contour also
// encloses the grid's mirror image.
static Complex cauchy_part(const GridField velocity[2], bool has_wall, double *peak) {
    const int64_t across = velocity->count[0], size = grid_size(velocity);
    const int64_t corners[5] = {size - across, 0, across - 1, size - 1, size - across},
                  strides[4] = {-across, 1, across, -1};
    const Complex middle = (position_at(velocity, 0) + position_at(velocity, size - 1)) / 2;
    const Complex centre = has_wall ? creal(middle) : middle;
    Complex sum = 0, total_weight = 0;
    for (int side = 0; side < (has_wall ? 3 : 4); side++)
        for (int64_t node = corners[side]; node != corners[side + 1]; node += strides[side]) {
            const int64_t next = node + strides[side];
            const Complex weight = clog((position_at(velocity, next) - centre) /
                                        (position_at(velocity, node) - centre));
            sum += weight * conj(velocity_at(velocity, node) + velocity_at(velocity, next)) / 2;
            total_weight += weight;
            *peak = max(*peak, cabs(velocity_at(velocity, node)));
        }
    return has_wall ? cimag(sum) / cimag(total_weight) : conj(sum / total_weight);
}

Complex grid_uniform_part(const GridField velocity[2], const Domain *domain) {
    const bool has_wall = domain_has_wall(domain);
    if (domain->period > 0) {
        const Complex below = mean_of_row(velocity, 0, domain->period);
        return has_wall
                   ? below
                   : (below + mean_of_row(velocity, velocity->count[1] - 1, domain->period)) / 2;
    }
    if (domain_has_endless_wall(domain)) return 0;
    double peak = 0;
    const Complex uniform = cauchy_part(velocity, has_wall, &peak);
    return cabs(uniform) > 0.02 * peak ? uniform : 0; // less is quadrature error
}
