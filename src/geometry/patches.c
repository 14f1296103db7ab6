#include "geometry/patches.h"

Status patches_build(const Domain *domain, const Surfaces *surfaces, Patches *patches,
                     Error *error) {
    const int surface_count = surfaces ? surfaces->count : 0;
    *patches =
        (Patches){.patch = allocate(error, surface_count + 1, sizeof(Patch)),
                  .of_panel = allocate(error, surfaces ? surfaces->panels.count : 0, sizeof(int)),
                  .flat_wall = NO_PATCH};
    if (!patches->patch || !patches->of_panel) return error->status;

    for (int s = 0; s < surface_count; s++) {
        const Range panels = surfaces->surface[s].panels;
        for (int64_t p = panels.first; p < panels.first + panels.count; p++)
            patches->of_panel[p] = patches->count;
        patches->patch[patches->count++] = (Patch){s, panels};
    }
    if (domain_has_wall(domain)) {
        patches->flat_wall = patches->count;
        patches->patch[patches->count++] = (Patch){.surface = NO_SURFACE};
    }
    return OK;
}

void patches_release(Patches *patches) {
    free(patches->patch);
    free(patches->of_panel);
    *patches = (Patches){0};
}
