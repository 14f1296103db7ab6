#include "store/quantities.h"

#include <inttypes.h>
#include <stdio.h>

const Quantity FIELDS[FIELD_COUNT] = {
    [FIELD_U1] = {.name = "u1", .meaning = "velocity along the wall"},
    [FIELD_U2] = {.name = "u2", .meaning = "velocity towards the wall"},
    [FIELD_OMEGA] = {.name = "omega", .meaning = "vorticity"},
    [FIELD_THETA] = {.name = "theta", .meaning = "vorticity on the wall"},
};

#define TOTAL(name, meaning)                                                                       \
    { #name, meaning, offsetof(Row, totals.name) }

const Quantity TOTALS[TOTAL_COUNT] = {
    TOTAL(energy, "kinetic energy"),         TOTAL(enstrophy, "enstrophy"),
    TOTAL(circulation, "total circulation"), TOTAL(slip, "root mean square slip on the wall"),
    TOTAL(drag, "drag on the wall"),         TOTAL(particles, "number of particles"),
};

_Static_assert(sizeof(Row) == ROW_LENGTH * sizeof(double), "describe each total");

Name dataset_name(const Quantity *quantity, int statistic) {
    Name name;
    snprintf(name.text, sizeof name.text, "%s%s", quantity->name,
             statistic == STANDARD_ERROR ? "_stderr" : "");
    return name;
}

Name particles_name(int64_t frame, const char *column) {
    Name name;
    snprintf(name.text, sizeof name.text, "/particles/%06" PRId64 "/%s", frame, column);
    return name;
}
