#include "scheme/schemes.h"

#include "scheme/paper/paper.h"
#include "scheme/stratified.h"

const Scheme *const SCHEMES[SCHEME_COUNT] = {
    [SCHEME_STRATIFIED] = &STRATIFIED, [SCHEME_1] = &PAPER, [SCHEME_2] = &PAPER};

const char *const SCHEME_NAMES[] = {"stratified", "1", "2", NULL};
