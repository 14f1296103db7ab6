// A run's hold on its output: the right to write there, and what an earlier run left.
#pragma once

#include "run/job.h"
#include "store/earlier.h"
#include "store/lock.h"

typedef struct {
    Path result;     // -output, or where it leads if it is a link
    Lock lock;       // rank 0's; none in a dry run
    Earlier earlier; // read only for -restart
} Claim;

// Refuses (BAD_INPUT) an output that is unwritable, in use, or there already and not to be touched.
// Call claim_release() whatever the outcome.
Status claim_take(Team *team, const Job *job, Claim *claim);
void claim_release(Claim *claim);

// Clears away what would mislead this run: another's checkpoints, or a damaged result.
Status claim_clear(Team *team, const Job *job, const Claim *claim);
