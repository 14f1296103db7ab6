#include "scheme/population.h"

Status population_serialize(Population *population, Archive *archive) {
    static const char *const SET_NAMES[SET_COUNT] = {"carried", "sheet"};
    const size_t outer = archive_enter(archive, population->name);
    archive_real(archive, "counters/strength", &population->strength);
    archive_integer(archive, "counters/births", &population->births);
    Status status = conditions_serialize(population->conditions, archive);
    for (int s = 0; s < SET_COUNT && status == OK; s++) {
        const size_t mark = archive_enter(archive, SET_NAMES[s]);
        status = particles_serialize(&population->sets[s], archive);
        archive_leave(archive, mark);
    }
    archive_leave(archive, outer);
    return status;
}

void population_release(Population *population) {
    for (int s = 0; s < SOURCE_COUNT; s++)
        if (population->sources[s]) population->sources[s]->ops->destroy(population->sources[s]);
    for (int s = 0; s < SET_COUNT; s++)
        particles_release(&population->sets[s]);
}

Batch population_lifted_part(const Population *population, double time) {
    Source *source = population->sources[VOLUME_SOURCE];
    return source && source->ops->lifted_part ? source->ops->lifted_part(source, time) : (Batch){0};
}
