#include "run/claim.h"

#include <string.h>

#include "run/report.h"
#include "store/checkpoint.h"

static Status check_and_lock(const Job *job, Claim *claim, Error *error) {
    TRY(file_check_writable("-output", job->output, error));
    claim->result = path_followed(job->output);
    const char *result = claim->result.text;
    TRY(file_check_writable("-output", result, error));
    if (job->profile) TRY(file_check_writable("-profile", job->profile, error));
    if (job->profile && strcmp(job->profile, job->output) == 0)
        return fail(error, BAD_INPUT, "-profile and -output are both '%s'; give each its own file",
                    job->output);
    if (!job->dry_run) TRY(lock_take(&claim->lock, result, error));
    if (file_exists(result) && !job->overwrite && !job->restart)
        return fail(error, BAD_INPUT,
                    "'%s' exists; give -overwrite to replace it, -restart to continue it, or "
                    "another -output",
                    job->output);
    return OK;
}

Status claim_take(Team *team, const Job *job, Claim *claim) {
    *claim = (Claim){0};
    if (team->rank == 0) check_and_lock(job, claim, &team->error);
    TRY(team_agree(team));
    MPI_Bcast(&claim->result, sizeof claim->result, MPI_BYTE, 0, team->comm);
    return job->restart ? earlier_read(team, claim->result.text, &claim->earlier) : OK;
}

void claim_release(Claim *claim) {
    lock_release(&claim->lock);
    earlier_release(&claim->earlier);
}

Status claim_clear(Team *team, const Job *job, const Claim *claim) {
    const char *result = claim->result.text;
    if (team->rank == 0) {
        if (!claim->lock.enforced)
            report_warning(team, "this disk has no locks; see that no other run writes '%s'",
                           result);
        if (!job->restart) checkpoints_remove_all(result);
        const Path aside = path_with(result, ".damaged");
        if (claim->earlier.damaged && file_move(result, aside.text, &team->error) == OK)
            report_warning(team,
                           "'%s' is damaged, and will be made again; the old file is now '%s'",
                           result, aside.text);
    }
    return team_agree(team);
}
