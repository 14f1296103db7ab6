#include "options/flow_inputs.h"

#include "input/text.h"
#include "options/value_parser.h"
#include "options/value_writer.h"

// Converts the options that are stored in the Job: only -box if `box` is set, and else all but
// -box. Unless `varying` is NULL, only those that vary are read.
static Status read_job_values(const Database *database, const VaryingOptions *varying, bool box,
                              const Constants *constants, Job *job, Error *error) {
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (!option_is_in_job(option) || (option->type == TYPE_BOX) != box ||
            (varying && !varying->varies[option - OPTIONS]))
            continue;
        const Entry entry = database_get(database, option);
        const char *text = entry.text ? entry.text : option->default_text;
        if (!text)
            value_leave_unset(option, job);
        else if (value_read(option, text, constants, job, error) != OK)
            return text_prefix_error(error, "%s", entry.label);
    }
    return OK;
}

// The box and the fields are converted to the solver's frame. That depends on the fluid's side of
// the wall, whose default depends on the shapes, so the shapes are read first.
Status flow_inputs_read(Comm *comm, const Database *database, FlowInputs *inputs, Job *job) {
    Domain *domain = &job->flow.domain;
    Constants *constants = &inputs->constants;
    read_job_values(database, NULL, false, constants, job, &comm->error);
    TRY(comm_check_error(comm));
    TRY(shape_options_read(comm, database, constants, &inputs->shapes, domain, &job->warnings));
    domain_choose_side(domain);
    constants->fields.period = domain->period;
    if (read_job_values(database, NULL, true, constants, job, &comm->error) == OK)
        formulas_read(database, constants, &inputs->formulas, &job->flow, &comm->error);
    TRY(comm_check_error(comm));
    return initial_file_read(comm, database, constants, &inputs->initial_file, job);
}

static bool any_varies(const VaryingOptions *varying, const char *const *names) {
    for (; *names; names++)
        if (varying->varies[option_named(*names) - OPTIONS]) return true;
    return false;
}

static bool shapes_vary(const VaryingOptions *varying) {
    return any_varies(varying, (const char *[]){"body", "enclosure", NULL});
}

bool boundaries_vary(const VaryingOptions *varying) {
    return shapes_vary(varying) || any_varies(varying, (const char *[]){"channel", NULL});
}

Status flow_inputs_read_again(Comm *comm, const Database *database, const FlowInputs *first,
                              const VaryingOptions *varying, bool is_full, FlowInputs *inputs,
                              Job *job) {
    Flow *flow = &job->flow;
    Constants *constants = &inputs->constants;
    if (read_job_values(database, varying, false, constants, job, &comm->error) == OK)
        read_job_values(database, varying, true, constants, job, &comm->error);
    constants->fields.period = flow->domain.period;
    const VorticityField from_file = flow->omega0;
    if (comm->error.status == OK)
        formulas_read_again(database, &first->formulas, varying->varies, is_full, constants,
                            &inputs->formulas, flow, &comm->error);
    TRY(comm_check_error(comm));
    if (shapes_vary(varying))
        TRY(shape_options_read(comm, database, constants, &inputs->shapes, &flow->domain,
                               &job->warnings));
    if (!first->initial_file.option) return OK;
    // A gridded state is fitted to the domain.
    if (is_full &&
        (boundaries_vary(varying) ||
         any_varies(varying, (const char *[]){"period", "omega0_time", "u0_time", NULL})))
        return initial_file_read(comm, database, constants, &inputs->initial_file, job);
    flow->omega0 = from_file;
    return OK;
}

void flow_inputs_release(FlowInputs *inputs) {
    formulas_release(&inputs->formulas);
    if (inputs->owns_constants) constants_release(&inputs->constants);
    initial_file_release(&inputs->initial_file);
    shape_list_release(&inputs->shapes.list);
    inputs->shapes = (ShapeOptions){0};
}
