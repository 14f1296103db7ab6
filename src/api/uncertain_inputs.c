// The draws behind the command's -random and random_field(), for programs that set up their own
// replicas.
#include <math.h>
#include <stdlib.h>

#include "api/public.h"
#include "random/random_field.h"
#include "random/sampling.h"

double eddywalk_draw_uniform(eddywalk_sampling sampling, uint64_t seed, int64_t replica,
                             int dimension) {
    if (replica < 0 || dimension < 0) return NAN;
    return sampling_uniform(sampling == EDDYWALK_SAMPLING_SOBOL ? SAMPLING_SOBOL
                                                                : SAMPLING_INDEPENDENT,
                            seed, replica, dimension);
}

double eddywalk_draw_normal(eddywalk_sampling sampling, uint64_t seed, int64_t replica,
                            int dimension) {
    return normal_quantile(eddywalk_draw_uniform(sampling, seed, replica, dimension));
}

eddywalk_random_field *eddywalk_random_field_create(const eddywalk_setup *setup, int number,
                                                    double length) {
    if (!setup || number < 0 || !random_field_has_length(length) || !(setup->period >= 0))
        return NULL;
    const FieldKey key = {setup->seed, (uint64_t)setup->replica, (uint64_t)number};
    return (eddywalk_random_field *)random_field_create(key, length, setup->period, &(Error){0});
}

double eddywalk_random_field_at(eddywalk_random_field *field, double x1, double x2) {
    return field ? random_field_at((RandomField *)field, x1, x2, FIELD_VALUE) : NAN;
}

void eddywalk_random_field_destroy(eddywalk_random_field *field) {
    free(field);
}
