#include "cli/report.h"

#include <string.h>

#include "cli/report_path.h"
#include "cli/setting_json.h"
#include "driver/log.h"
#include "options/table.h"

enum { REPORT_VERSION = 1 };

Status report_begin(Comm *comm, Options *options, Report *report) {
    *report = (Report){.ranks = comm->size, .options = options};
    if (comm->rank == 0 && options && options_given(options, "report")) {
        Error refusal = {0};
        report->is_writer = report_path_check(options, &report->path, &refusal) == OK;
        if (report->is_writer) remove(report->path.text);
        if (comm->error.status == OK) comm->error = refusal;
    }
    report->is_enabled = comm_sum(comm, report->is_writer) > 0;
    return comm_check_error(comm);
}

static const char *outcome_name(const Report *report, Status status) {
    if (status == OK) return report->outcome;
    return status == STOPPED_EARLY ? "stopped" : status == BAD_INPUT ? "refused" : "failed";
}

static void write_output(JsonWriter *json, const char *path, Error *error) {
    const size_t length = strlen(path);
    char *hex = allocate(error, 2 * (int64_t)length + 1, 1);
    for (size_t i = 0; hex && i < length; i++)
        snprintf(hex + 2 * i, 3, "%02x", (unsigned char)path[i]);
    json_string(json, "output", path);
    json_string(json, "output_hex", hex);
    free(hex);
}

static void write_settings(JsonWriter *json, const Report *report, Error *error) {
    Options *options = report->options;
    Provenance provenance;
    json_begin_object(json, "settings");
    if (report->has_settings &&
        options_describe(options, options_job(options), &provenance, error) == OK) {
        for (int i = 0; i < provenance.count; i++)
            setting_write_json(json, &provenance.settings[i], error);
        const Setting own = {.name = "report",
                             .role = ROLE_CONTROL,
                             .text = options_text(options, "report"),
                             .is_given = true};
        setting_write_json(json, &own, error);
    }
    json_end_object(json);
}

static void write_plan(JsonWriter *json, const PlanSizes *plan) {
    json_begin_object(json, "plan");
    json_real(json, "particles", rint(plan->particles));
    json_integer(json, "panels", plan->panels);
    json_integer(json, "steps", plan->steps);
    json_integer(json, "frames", plan->frames);
    json_integer(json, "history_rows", plan->history_rows);
    json_integer(json, "concurrent_replicas", plan->concurrent_replicas);
    json_real(json, "memory_bytes", rint(plan->memory_bytes));
    json_real(json, "memory_bytes_per_rank", rint(plan->memory_bytes_per_rank));
    json_real(json, "result_bytes", rint(plan->result_bytes));
    json_real(json, "checkpoint_bytes", rint(plan->checkpoint_bytes));
    json_end_object(json);
}

static void write_document(JsonWriter *json, const Report *report, const Error *result,
                           PackedStrings warnings, Error *error) {
    json_begin_object(json, NULL);
    json_integer(json, REPORT_VERSION_KEY, REPORT_VERSION);
    json_string(json, "version", EDDYWALK_VERSION);
    json_integer(json, "ranks", report->ranks);
    json_integer(json, "status", result->status);
    json_string(json, "outcome", outcome_name(report, result->status));
    json_string(json, "message", result->message);
    write_output(json, options_text(report->options, "output"), error);
    json_begin_array(json, "warnings");
    for (int64_t at = 0; at < warnings.size; at += (int64_t)strlen(warnings.bytes + at) + 1)
        json_string(json, NULL, warnings.bytes + at);
    json_end_array(json);
    if (report->has_plan)
        write_plan(json, &report->plan);
    else
        json_null(json, "plan");
    write_settings(json, report, error);
    json_begin_array(json, "options");
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++)
        json_string(json, NULL, option->name);
    json_end_array(json);
    json_end_object(json);
}

// Returns whether the file was written. `result` is the status and message to report.
static bool write_file(const Report *report, const Error *result, PackedStrings warnings) {
    char *text = NULL;
    size_t size = 0;
    Error error = {0};
    if (!report_path_is_replaceable(report->path.text)) return false;
    JsonWriter json = {.stream = open_memstream(&text, &size)};
    if (!json.stream) return false;
    write_document(&json, report, result, warnings, &error);
    const bool is_written = fclose(json.stream) == 0 && error.status == OK &&
                            file_replace(report->path.text, text, size, &error) == OK;
    free(text);
    return is_written;
}

void report_end(Comm *comm, Report *report) {
    if (!report->is_enabled) return;
    // The first rank of every ensemble group prints warnings. They are gathered through a second
    // Comm, because `comm` may hold an error.
    Comm gathering = comm_wrap(comm->mpi_comm);
    const PackedStrings local = log_printed_warnings();
    Buffer all = {0};
    int64_t size = 0;
    const bool is_gathered =
        comm_allgatherv(&gathering, local.bytes, local.size, 1, &all, &size) == OK;
    if (report->is_writer &&
        !write_file(report, &comm->error, is_gathered ? (PackedStrings){all.data, size} : local))
        fail(&comm->error, FAILED,
             "cannot write -report '%.800s'; see that the disk has room, and that nothing else "
             "writes that file",
             report->path.text);
    buffer_release(&all);
    comm_check_error(comm);
}

void report_abort(Report *report, const char *message) {
    Error result = {0};
    fail(&result, FAILED, "%s", message);
    if (report->is_writer) write_file(report, &result, log_printed_warnings());
}
