#include "scheme/state.h"

// mesh.is_checked is not stored, since a step sets it before it is read.
static void serialize_counters(Counters *counters, Archive *archive) {
    const size_t mark = archive_enter(archive, "counters");
    archive_require(archive, "step");
    archive_require(archive, "time");
    archive_integer(archive, "step", &counters->step);
    archive_real(archive, "time", &counters->time);
    archive_real(archive, "last_dt", &counters->last_dt);
    archive_real(archive, "second_last_dt", &counters->earlier_dt[0]);
    archive_real(archive, "third_last_dt", &counters->earlier_dt[1]);
    archive_real(archive, "sliver_time", &counters->short_step_time);
    archive_real(archive, "stream", &counters->stream[0]);
    archive_real(archive, "stream_2", &counters->stream[1]);
    archive_integer(archive, "mesh.refinement", &counters->mesh.refinement);
    archive_integer(archive, "mesh.columns", &counters->mesh.columns);
    archive_integer(archive, "mesh.rows", &counters->mesh.rows);
    archive_leave(archive, mark);
}

static void serialize_bodies(Bodies *bodies, Archive *archive) {
    if (bodies->count == 0) return;
    const Striding by_body = {1, sizeof(Body) / sizeof(double)};
    Pose *first = &bodies->body[0].pose;
    archive_strided(archive, "bodies/shift_1", (double *)&first->shift, bodies->count, by_body);
    archive_strided(archive, "bodies/shift_2", (double *)&first->shift + 1, bodies->count, by_body);
    archive_strided(archive, "bodies/angle", &first->angle, bodies->count, by_body);
}

Status state_serialize(State *state, Archive *archive) {
    serialize_counters(&state->counters, archive);
    serialize_bodies(&state->bodies, archive);
    for (int p = 0; p < state->population_count; p++)
        TRY(population_serialize(&state->populations[p], archive));
    return OK;
}

void state_release(State *state) {
    for (int p = 0; p < state->population_count; p++)
        population_release(&state->populations[p]);
    bodies_release(&state->bodies);
}
