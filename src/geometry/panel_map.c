#include "geometry/panel_map.h"

#include "base/memory.h"

// Gives the middle of each panel of a surface its parameter, which rises by 1 around the outline
// and by equal steps from vertex to vertex. It is 0 at the outline's first vertex.
static void find_parameters(Panelling panelling, int s, double *parameters) {
    const Surfaces *surfaces = panelling.surfaces;
    const Surface *surface = &surfaces->surface[s];
    const Segment *panels = surfaces->panels.segment + surface->panels.first;
    for (int64_t p = 0; p < surface->panels.count; p++)
        parameters[p] = (surfaces->shape[surface->panels.first + p].arc + panels[p].length / 2) /
                        surface->length;
    if (surface->role == SURFACE_SECOND_WALL) return;

    // The first panel starts at a vertex.
    const Outline *outline = &panelling.solids->outline[s];
    int64_t vertex = 0;
    for (int64_t v = 1; v < outline->count; v++)
        if (cabs(outline->point[v] - panels->start) < cabs(outline->point[vertex] - panels->start))
            vertex = v;
    const double length = outline_length(outline);
    double passed = 0;
    for (int64_t p = 0; p < surface->panels.count;) {
        const double edge = cabs(outline->point[(vertex + 1) % outline->count] -
                                 outline->point[vertex % outline->count]),
                     along = parameters[p] * length - passed;
        if (along < edge)
            parameters[p++] = ((double)vertex + along / edge) / (double)outline->count;
        else
            passed += edge, vertex++;
    }
}

// `parameters` rise through less than one turn.
static PanelStencil stencil_at(double wanted, const double *parameters, int64_t count) {
    wanted -= floor(wanted - parameters[0]);
    int64_t low = 0, high = count;
    while (high - low > 1)
        *(parameters[(low + high) / 2] <= wanted ? &low : &high) = (low + high) / 2;
    const double next = high < count ? parameters[high] : parameters[0] + 1;
    return (PanelStencil){low, high % count, (wanted - parameters[low]) / (next - parameters[low])};
}

Status panel_map_build(Panelling source, Panelling target, double side, PanelMap *map,
                       Error *error) {
    *map = (PanelMap){source.surfaces->panels.count, target.surfaces->panels.count,
                      allocate(error, target.surfaces->panels.count, sizeof(PanelStencil))};
    double *known = allocate(error, map->source_count, sizeof *known),
           *wanted = allocate(error, map->target_count, sizeof *wanted);
    for (int s = 0; map->stencils && known && wanted && s < target.surfaces->count; s++) {
        const Range from = source.surfaces->surface[s].panels,
                    to = target.surfaces->surface[s].panels;
        find_parameters(source, s, known);
        find_parameters(target, s, wanted);
        for (int64_t p = 0; p < to.count; p++) {
            const PanelStencil local = stencil_at(wanted[p], known, from.count);
            map->stencils[panel_reported(target.surfaces, side, to.first + p)] = (PanelStencil){
                panel_reported(source.surfaces, side, from.first + local.before),
                panel_reported(source.surfaces, side, from.first + local.after), local.weight};
        }
    }
    free(known);
    free(wanted);
    return error->status;
}

void panel_map_release(PanelMap *map) {
    free(map->stencils);
    *map = (PanelMap){0};
}

void panel_map_apply(const PanelMap *map, const double *source, double *target) {
    for (int64_t p = 0; p < map->target_count; p++) {
        const PanelStencil *stencil = &map->stencils[p];
        const double before = source[stencil->before];
        target[p] = before + stencil->weight * (source[stencil->after] - before);
    }
}
