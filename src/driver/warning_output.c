#include "driver/warning_output.h"

#include "driver/log.h"

void accuracy_warnings_print(RunContext *run, const AccuracyWarnings *accuracy) {
    Warnings unprinted;
    unprinted.count = 0;
    run->accuracy |=
        accuracy_warnings_describe(accuracy, &run->job->method, run->accuracy, &unprinted);
    for (int i = 0; i < unprinted.count; i++) {
        progress_pause(&run->progress);
        log_warning(run->comm, "%s", unprinted.lines[i]);
    }
}

Status accuracy_warnings_record(const RunContext *run, const AccuracyWarnings *accuracy,
                                Result *result) {
    Warnings all = run->setup_warnings;
    accuracy_warnings_describe(accuracy, &run->job->method, 0, &all);
    if (accuracy->force_difference.is_known)
        TRY(result_set_force_difference(result, accuracy->force_difference.value));
    return result_set_warnings(result, &all, accuracy_warnings_first_time(accuracy));
}
