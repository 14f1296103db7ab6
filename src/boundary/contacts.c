#include "boundary/contacts.h"

HOT_LOOP static double max_x2(Moves moves) {
    double highest = -INFINITY;
#pragma omp simd reduction(max : highest)
    for (int i = 0; i < moves.count; i++) {
        const double x2 = max(moves.from2[i], moves.to2[i]);
        highest = x2 > highest ? x2 : highest;
    }
    return highest;
}

int contacts_with_flat_wall(const Patches *patches, Moves moves, double distance,
                            Contact contacts[MAX_MOVES]) {
    const int patch = patches->flat_wall;
    if (patch == NO_PATCH || -max_x2(moves) >= distance) return 0;
    int count = 0;
    for (int i = 0; i < moves.count; i++) {
        const double from = -moves.from2[i], to = -moves.to2[i];
        contacts[count] = (Contact){i, patch, from, to, .ends_beside = to < distance};
        count += min(from, to) < distance;
    }
    return count;
}
