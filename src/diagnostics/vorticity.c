#include "diagnostics/vorticity.h"

#include "base/cost_model.h"
#include "boundary/surfaces/no_slip_surfaces.h"

enum { SAMPLED = SET_COUNT };

static double strip_width(const Solution *solution) {
    const Solids *solids = solution->context->flow->domain.solids;
    const double blob = solution->context->method->blob;
    return clamp(solids ? solids->gap.distance / 2 : INFINITY, 1.5 * blob, 3 * blob);
}

// Splits the particle sets between the bulk and the strips, and makes `field` the bulk part.
// `field` points to `sets`.
static Status find_bulk(VorticityFit *fit, const Solution *solution, Particles sets[SET_COUNT],
                        FitField *field) {
    Comm *comm = solution->context->comm;
    *field = fit_field_of(solution);
    field->sets = sets;
    field->far = 0;
    strips_build(&fit->strips, solution->context->flow->surfaces, strip_width(solution),
                 &comm->error);
    for (int s = 0; s < SET_COUNT && comm->error.status == OK; s++) {
        Batch *batch = &field->batches[s];
        if (strips_map(&fit->strips, batch, &fit->maps[s], &comm->error) != OK) break;
        sets[s] = solution->population->sets[s];
        sets[s].count = batch->count;
        sets[s].gamma = fit->maps[s].bulk_weights;
        for (int64_t i = 0; i < batch->count; i++)
            sets[s].gamma[i] *= batch->gamma[i];
        *batch = sources_at(batch->count, batch->x1, batch->x2, sets[s].gamma);
        comm_log_work(comm, WORK_STRIP_MAP_PER_PARTICLE * (double)batch->count);
    }
    return comm_check_error(comm);
}

// Copies one strip's points in its own coordinates. Each strength is the point's weight, times its
// `gamma` unless that is NULL.
static Status copy_strip_points(const StripMap *map, int surface, const double *gamma,
                                Particles *mapped, Error *error) {
    TRY(particles_resize(mapped, map->near_count, error));
    mapped->count = 0;
    for (const StripPoint *point = map->near; point < map->near + map->near_count; point++)
        if (point->surface == surface)
            particles_set(mapped, mapped->count++, point->x1, point->x2,
                          point->weight * (gamma ? gamma[point->index] : 1));
    return OK;
}

static Status find_strip(VorticityFit *fit, const Solution *solution, int surface,
                         FitField *field) {
    Comm *comm = solution->context->comm;
    *field = (FitField){
        solution->context, strip_period(&fit->strips, surface), true, 0, fit->strip_points, {{0}}};
    for (int s = 0; s < SET_COUNT; s++) {
        copy_strip_points(&fit->maps[s], surface, solution->vorticity[s].gamma,
                          &fit->strip_points[s], &comm->error);
        field->batches[s] = as_sources(&fit->strip_points[s]);
    }
    return comm_check_error(comm);
}

// With no wall, the energies of two fits differ more through their grids' edges than through their
// spacings. Z (δ/4)² is the right energy for scales between δ/2 and δ, and so gives their
// difference.
static void take_energy_from_enstrophy(const Solution *solution, VorticityIntegrals *integrals) {
    integrals->flow.energy =
        integrals->flow.enstrophy * square(solution->context->method->blob / 4);
}

// Sums the integrals of the bulk and the strips. The energy is right only in its fine scales. With
// no wall to define a direction, the whole bulk counts as eddies.
static Status integrate_parts(VorticityFit *fit, const Solution *solution, double coarseness,
                              VorticityIntegrals *sum) {
    Particles sets[SET_COUNT];
    FitField field;
    TRY(find_bulk(fit, solution, sets, &field));
    TRY(fit_integrals(&fit->fit, &field, coarseness, sum));
    take_energy_from_enstrophy(solution, sum);
    if (!field.has_wall) sum->flow.stretching = sum->flow.enstrophy / 2, sum->noise.stretching = 0;
    for (int s = 0; s < solution->context->flow->surfaces->count; s++) {
        VorticityIntegrals strip;
        TRY(find_strip(fit, solution, s, &field));
        TRY(fit_integrals(&fit->fit, &field, coarseness, &strip));
        integrals_add(&sum->flow, strip.flow, 1);
        integrals_add(&sum->noise, strip.noise, 1);
    }
    return OK;
}

double energy_in_bodies(const Solution *solution) {
    const Solids *solids = solution->context->flow->domain.solids;
    double energy = 0;
    for (int s = 0; solids && s < solids->body_count; s++)
        energy += outline_area(&solids->outline[s]) *
                  modulus_squared(present_stream(solution->context)) / 2;
    return energy;
}

// With the surfaces' bound sheets the fluid is at rest in the solids, so the energy of the whole
// plane has an excess of ½U² in the bodies. Splines h apart also miss h/2π² of the energy of a unit
// jump in velocity.
static double energy_correction(const Solution *solution, double spacing) {
    const Flow *flow = solution->context->flow;
    double correction = -energy_in_bodies(solution);
    const WallState *state = &solution->boundaries->surfaces;
    for (int64_t p = 0; p < flow->surfaces->panels.count; p++)
        correction += square(bound_sheet(flow, state, p, solution->context->counters->time)) *
                      flow->surfaces->panels.segment[p].length * spacing / (2 * PI * PI);
    return correction;
}

Status vorticity_integrals(VorticityFit *fit, const Solution *solution,
                           VorticityIntegrals *integrals) {
    const StepContext *context = solution->context;
    FitField field = fit_field_of(solution);
    if (!context->flow->surfaces) return fit_integrals(&fit->fit, &field, 1, integrals);
    VorticityIntegrals parts;
    TRY(integrate_parts(fit, solution, 1, &parts));
    const Batch kept[] = {field.batches[CARRIED], field.batches[SHEET],
                          wake_sources(context->comm, &solution->boundaries->induction.wake)};
    const double circulation =
        fluid_circulation(context->comm, field.has_wall, (Batches){kept, COUNT_OF(kept)});
    // The energy needs no finer splines than a blob, unless the velocity jumps.
    const double coarseness =
        vector_exists(context->flow->wall_velocity) || context->counters->step == 0 ? 1 : 2;
    TRY(boundaries_bound_sheets(solution->boundaries, context->counters->time,
                                &field.batches[SET_COUNT]));
    TRY(fit_integrals(&fit->fit, &field, coarseness, integrals));
    integrals->flow.energy =
        max(integrals->flow.energy +
                energy_correction(solution, coarseness * context->method->blob / 2),
            0);
    integrals->flow.circulation = circulation;
    integrals->flow.enstrophy = parts.flow.enstrophy,
    integrals->noise.enstrophy = parts.noise.enstrophy;
    integrals->flow.stretching = parts.flow.stretching,
    integrals->noise.stretching = parts.noise.stretching;
    return OK;
}

Status vorticity_fine_energy(VorticityFit *fit, const Solution *solution,
                             const Integrals *integrals, double *energy) {
    const Flow *flow = solution->context->flow;
    const FitField field = fit_field_of(solution);
    VorticityIntegrals fine = {.flow = *integrals}, coarse;
    if (flow->surfaces) TRY(integrate_parts(fit, solution, 1, &fine));
    TRY(flow->surfaces ? integrate_parts(fit, solution, 2, &coarse)
                       : fit_integrals(&fit->fit, &field, 2, &coarse));
    if (!flow->surfaces && !field.has_wall)
        take_energy_from_enstrophy(solution, &fine), take_energy_from_enstrophy(solution, &coarse);
    *energy = fine.flow.energy - coarse.flow.energy;
    return OK;
}

static Status add_strip_values(VorticityFit *fit, const Solution *solution, int surface,
                               Batch points) {
    const StripMap *map = &fit->maps[SAMPLED];
    Particles *mapped = &fit->strip_points[SAMPLED];
    FitField field;
    copy_strip_points(map, surface, NULL, mapped, &solution->context->comm->error);
    TRY(find_strip(fit, solution, surface, &field));
    TRY(fit_sample(&fit->fit, &field, as_targets(mapped)));
    for (int64_t n = 0, i = 0; n < map->near_count; n++)
        if (map->near[n].surface == surface)
            points.u1[map->near[n].index] += map->near[n].weight * mapped->u1[i++];
    return OK;
}

Status vorticity_sample(VorticityFit *fit, const Solution *solution, Batch points) {
    Comm *comm = solution->context->comm;
    const Surfaces *surfaces = solution->context->flow->surfaces;
    FitField field = fit_field_of(solution);
    Particles sets[SET_COUNT];
    if (surfaces) TRY(find_bulk(fit, solution, sets, &field));
    TRY(fit_sample(&fit->fit, &field, points));
    if (!surfaces) return OK;
    strips_map(&fit->strips, &points, &fit->maps[SAMPLED], &comm->error);
    TRY(comm_check_error(comm));
    for (int64_t i = 0; i < points.count; i++)
        points.u1[i] *= fit->maps[SAMPLED].bulk_weights[i];
    for (int s = 0; s < surfaces->count; s++)
        TRY(add_strip_values(fit, solution, s, points));
    return OK;
}

void vorticity_fit_release(VorticityFit *fit) {
    fit_release(&fit->fit);
    buffer_release(&fit->strips.starts);
    for (int s = 0; s <= SAMPLED; s++) {
        strip_map_release(&fit->maps[s]);
        particles_release(&fit->strip_points[s]);
    }
}
