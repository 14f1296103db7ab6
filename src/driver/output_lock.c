#include "driver/output_lock.h"

#include <string.h>

#include "driver/log.h"
#include "store/checkpoint.h"

static Status check_and_lock(const Job *job, OutputLock *output, Error *error) {
    TRY(file_check_writable("-output", job->output, error));
    output->result = path_followed(job->output);
    const char *result = output->result.text;
    TRY(file_check_writable("-output", result, error));
    if (job->profile) TRY(file_check_writable("-profile", job->profile, error));
    if (job->profile && strcmp(job->profile, job->output) == 0)
        return fail(error, BAD_INPUT, "-profile and -output are both '%s'; give each its own file",
                    job->output);
    if (!job->dry_run) TRY(lock_take(&output->lock, result, error));
    if (file_exists(result) && !job->overwrite && !job->restart)
        return fail(error, BAD_INPUT,
                    "'%s' exists; give -overwrite to replace it, -restart to continue it, or "
                    "another -output",
                    job->output);
    return OK;
}

Status output_lock_take(Comm *comm, const Job *job, OutputLock *output) {
    *output = (OutputLock){0};
    if (comm->rank == 0) check_and_lock(job, output, &comm->error);
    TRY(comm_check_error(comm));
    MPI_Bcast(&output->result, sizeof output->result, MPI_BYTE, 0, comm->mpi_comm);
    return job->restart ? previous_run_read(comm, output->result.text, &output->previous) : OK;
}

void output_lock_release(OutputLock *output) {
    lock_release(&output->lock);
    previous_run_release(&output->previous);
}

Status output_clear_stale(Comm *comm, const Job *job, const OutputLock *output) {
    const char *result = output->result.text;
    if (comm->rank == 0) {
        if (!output->lock.enforced)
            log_warning(comm, "this disk has no locks; see that no other run writes '%s'", result);
        if (!job->restart) checkpoints_remove_all(result);
        const Path renamed = path_with(result, DAMAGED_SUFFIX);
        if (output->previous.damaged && file_move(result, renamed.text, &comm->error) == OK)
            log_warning(comm, "'%s' is damaged, and will be made again; the old file is now '%s'",
                        result, renamed.text);
    }
    return comm_check_error(comm);
}
