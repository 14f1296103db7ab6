#include "run/queue.h"

#include "base/numeric.h"

Status board_create(int groups, Board *board, Error *error) {
    const int64_t length = (MOST_OUTSTANDING + 1) * (int64_t)groups;
    double *numbers = allocate(error, length + groups + 1, sizeof *numbers);
    *board = (Board){groups,
                     length,
                     numbers,
                     numbers ? numbers + length : NULL,
                     allocate(error, groups, sizeof(int)),
                     allocate(error, 2 * (int64_t)groups, sizeof(SortKey))};
    return error->status;
}

void board_release(Board *board) {
    free(board->states);
    free(board->loads);
    free(board->order);
}

typedef struct {
    const Board *board;
    int64_t first, next, end;
    int group;
    Hand hand;
} Dealer;

static bool has_more(Dealer *dealer) {
    const Board *board = dealer->board;
    const int64_t end = min(dealer->end, board->length);
    while (dealer->next < end && board->states[dealer->next] != UNSTARTED)
        dealer->next++;
    return dealer->next < end;
}

static bool deal_to(Dealer *dealer, int group, bool is_idle) {
    int *load = &dealer->board->loads[group];
    if (!has_more(dealer)) return false;
    if (*load >= MOST_OUTSTANDING && !(is_idle && dealer->next == dealer->first)) return false;
    if (group == dealer->group) dealer->hand.places[dealer->hand.count++] = dealer->next;
    dealer->next++, ++*load;
    return true;
}

// The lowest numbers go to those that will start them soonest: the idle, and then those that have
// come furthest.
Hand board_deal(const Board *board, int64_t first, int64_t end, int group) {
    Dealer dealer = {board, first, first, end, group, {0}};
    for (int g = 0; g < board->groups; g++) {
        board->loads[g] = board->progress[g] > 0;
        board->order[g] = sort_key((uint64_t)(1e6 * (3 - board->progress[g])), g);
    }
    for (int64_t place = first; place < board->length; place++)
        if (board_holder(board, place) >= 0) board->loads[board_holder(board, place)]++;
    for (int g = 0; g < board->groups; g++)
        if (board->progress[g] == 0 && !deal_to(&dealer, g, true))
            dealer.hand.some_wait |= dealer.next < end;
    has_more(&dealer);
    dealer.hand.some_remain = dealer.next < end;
    sort_keys(board->order, board->order + board->groups, board->groups, NULL, NULL);
    for (int g = 0; board->groups > 1 && g < board->groups; g++)
        deal_to(&dealer, (int)key_index(board->order[g]), false);
    return dealer.hand;
}
