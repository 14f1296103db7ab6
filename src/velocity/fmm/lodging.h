// Takes points to the ranks that own their branches, and brings their velocities back.
#pragma once

#include "base/mail.h"
#include "velocity/fmm/branches.h"
#include "velocity/tree/merged_points.h"

// Zeroed, it is ready for use.
typedef struct {
    Mailbox sent, guests, answers, answered;
    Buffer order, homes; // of the points that were sent
} Lodging;

// Completes `merged` with the points of this rank's branches, and no others, and uses up its own
// points. It may leave a failure to be agreed.
Status lodging_send(Team *team, const Top *top, Lodging *lodging, MergedPoints *merged);

// Once that has been agreed, and the guests' velocities have been found.
void lodging_answer(Team *team, Lodging *lodging, const OwnPoints *own);

void lodging_release(Lodging *lodging);
