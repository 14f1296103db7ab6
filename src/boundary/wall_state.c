#include "boundary/wall_state.h"

Status wall_state_allocate(WallState *state, Error *error) {
    free(state->theta);
    free(state->theta_mean);
    state->theta = allocate(error, state->panels.count + 1, sizeof *state->theta);
    state->theta_mean = allocate(error, state->panels.count + 1, sizeof *state->theta_mean);
    return error->status;
}

void wall_state_release(WallState *state) {
    free(state->theta);
    free(state->theta_mean);
    free(state->history);
}

Status wall_state_serialize_theta(WallState *state, Archive *archive) {
    if (archive_is_loading(archive)) {
        wall_state_allocate(state, &archive->comm->error);
        TRY(comm_check_error(archive->comm));
    }
    archive_require(archive, "theta");
    archive_reals(archive, "theta", state->theta, state->panels.count + 1);
    archive_reals(archive, "theta_mean", state->theta_mean, state->panels.count + 1);
    return OK;
}
