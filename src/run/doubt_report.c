#include "run/doubt_report.h"

#include "run/report.h"

void doubts_print(Run *run, const Doubts *doubts) {
    Warnings fresh;
    fresh.count = 0;
    run->doubts |= doubts_describe(doubts, &run->job->method, run->doubts, &fresh);
    for (int i = 0; i < fresh.count; i++) {
        progress_pause(&run->progress);
        report_warning(run->team, "%s", fresh.lines[i]);
    }
}

Status doubts_record(const Run *run, const Doubts *doubts, Result *result) {
    Warnings all = run->plan->setup.warnings;
    doubts_describe(doubts, &run->job->method, 0, &all);
    return result_set_warnings(result, &all, doubts_first_time(doubts));
}
