#include "options/random_options.h"

#include <inttypes.h>

#include "input/text.h"
#include "options/value_parser.h"
#include "options/value_writer.h"

_Static_assert((int)MAX_CONSTANTS <= (int)MAX_RANDOM_NAMES, "raise MAX_RANDOM_NAMES");

// The fields of the central draw and of the pilots belong to no replica.
static FieldContext fields_of(const Job *job, InputDraw draw) {
    if (draw.kind == DRAW_OF_REPLICA)
        return (FieldContext){job->method.seed, .replica = (uint64_t)draw.number};
    return (FieldContext){.replica = UINT64_MAX - (uint64_t)draw.number - draw.kind};
}

static double column_mean(const SampleTable *table, int column) {
    double sum = 0;
    for (int64_t row = 0; row < table->rows; row++)
        sum += sample_table_value(table, row, column);
    return sum / (double)table->rows;
}

static Status draw_variates(const RandomOptions *random, InputDraw draw, Variates *variates,
                            Error *error) {
    const Job *job = random->job;
    const SampleTable *table = &random->samples.table;
    for (int d = 0; d < random->definitions.law_count; d++)
        variates->uniforms[d] =
            draw.kind == DRAW_CENTRAL ? 0.5
            : draw.kind == DRAW_OF_PILOT
                ? sampling_midpoint(draw.number, PILOT_COUNT, d)
                : sampling_uniform(job->sampling, job->method.seed, draw.number, d);
    const int64_t row = draw.kind == DRAW_OF_PILOT
                            ? (2 * draw.number + 1) * table->rows / (2 * (int64_t)PILOT_COUNT)
                            : draw.number;
    if (table->columns > 0 && row >= table->rows)
        return fail(error, BAD_INPUT,
                    "-samples_file has %" PRId64 " rows, for the replicas 0 to %" PRId64
                    "; add rows, or lower -replicas",
                    table->rows, table->rows - 1);
    for (int c = 0; c < table->columns; c++)
        variates->columns[c] =
            draw.kind == DRAW_CENTRAL ? column_mean(table, c) : sample_table_value(table, row, c);
    return OK;
}

static Status draw_constants(const RandomOptions *random, InputDraw draw, Constants *constants,
                             Error *error) {
    Variates variates;
    TRY(draw_variates(random, draw, &variates, error));
    *constants = random->first->constants;
    constants->fields = fields_of(random->job, draw);
    return definitions_redraw(&random->definitions, &variates, constants, error);
}

static void list_samples(const Definitions *definitions, const Constants *constants,
                         double *values) {
    for (int s = 0; s < definitions->sample_count; s++) {
        const Constant *constant = constant_named(constants, definitions->sample_names[s]);
        values[s] = constant ? constant->value : NAN;
    }
}

static void sample(const void *context, InputDraw draw, double *values) {
    const RandomOptions *random = context;
    Constants constants;
    constants.count = 0;
    draw_constants(random, draw, &constants, &(Error){0});
    list_samples(&random->definitions, &constants, values);
}

static Status apply(Comm *comm, const void *context, InputDraw draw, bool is_full, Job *job,
                    void **storage) {
    const RandomOptions *random = context;
    FlowInputs *inputs = *storage = allocate(&comm->error, 1, sizeof *inputs);
    if (inputs) draw_constants(random, draw, &inputs->constants, &comm->error);
    if (comm_check_error(comm) != OK || !inputs) return comm->error.status;
    return flow_inputs_read_again(comm, random->database, random->first, &random->varying, is_full,
                                  inputs, job);
}

static void release(void *storage) {
    if (storage) flow_inputs_release(storage);
    free(storage);
}

static bool may_hold_names(const Option *option) {
    return option->argument && !option_takes_path(option) && !option_defines_names(option) &&
           !strstr(option->name, "_dataset");
}

static bool may_vary(const Option *option) {
    if (option->type == TYPE_SELECTOR) return true;
    return option->role == ROLE_PHYSICS && option != option_named("seed") &&
           option != option_named("draw");
}

static Status find_varying_options(RandomOptions *random, Error *error) {
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        const Entry entry = database_get(random->database, option);
        if (!entry.text || !may_hold_names(option) ||
            !definitions_make_vary(&random->definitions, entry.text))
            continue;
        random->varying.varies[option - OPTIONS] = true;
        if (!may_vary(option))
            return fail(error, BAD_INPUT,
                        "%s: depends on a random name, but all replicas must share it; give it a "
                        "number",
                        entry.label);
    }
    return OK;
}

// Returns whether any formula has a random field.
static bool mark_random_fields(RandomOptions *random) {
    bool has_any = false;
    for (int i = 0; i < OPTION_COUNT; i++)
        if (expression_random_fields(random->first->formulas.compiled[i]) > 0)
            has_any = random->varying.varies[i] = true;
    return has_any;
}

static Status evaluate_for(Comm *comm, const RandomOptions *random, InputDraw draw,
                           FlowInputs *inputs, Job *job) {
    Variates variates;
    inputs->owns_constants = true;
    inputs->constants.fields = fields_of(job, draw);
    if (draw_variates(random, draw, &variates, &comm->error) == OK)
        definitions_evaluate(&random->definitions, &variates, &inputs->constants, &comm->error);
    TRY(comm_check_error(comm));
    return flow_inputs_read(comm, random->database, inputs, job);
}

// The rows of a table may be in any order, which would spoil the error of Sobol batches.
static void choose_sampling(const RandomOptions *random, Job *job) {
    if (random->definitions.law_count == 0)
        job->sampling = SAMPLING_DEFAULT;
    else if (job->sampling == SAMPLING_DEFAULT)
        job->sampling = random->samples.table.columns > 0 ? SAMPLING_INDEPENDENT : SAMPLING_SOBOL;
}

// Returns the draw of the job's first replica, after an evaluation that has failed part of the way.
static InputDraw first_draw(const RandomOptions *random, const Constants *constants, Job *job) {
    static const char *const NAMES[] = {"seed", "first_replica", "sampling"};
    for (int n = 0; n < COUNT_OF(NAMES); n++) {
        const Option *option = option_named(NAMES[n]);
        const char *text = database_get(random->database, option).text;
        if (text || option->default_text)
            value_read(option, text ? text : option->default_text, constants, job, &(Error){0});
    }
    choose_sampling(random, job);
    return (InputDraw){DRAW_OF_REPLICA, job->first_replica};
}

// If no draw is valid, the error is that of the job's first replica.
static Status evaluate_for_any_draw(Comm *comm, const RandomOptions *random, FlowInputs *inputs,
                                    Job *job) {
    const Definitions *definitions = &random->definitions;
    const Job empty = *job;
    InputDraw draw = {DRAW_CENTRAL, 0};
    for (int attempt = 0; evaluate_for(comm, random, draw, inputs, job) == BAD_INPUT; attempt++) {
        if (definitions->sample_count == 0) break;
        if (draw.kind == DRAW_OF_REPLICA) {
            double values[MAX_CONSTANTS];
            list_samples(definitions, &inputs->constants, values);
            return text_prefix_error(
                &comm->error, "%s",
                draw_name(draw, definitions->sample_names, values, definitions->sample_count).text);
        }
        draw = attempt < PILOT_COUNT ? (InputDraw){DRAW_OF_PILOT, attempt}
                                     : first_draw(random, &inputs->constants, job);
        comm->error = (Error){0};
        flow_inputs_release(inputs);
        job->flow = empty.flow;
        job->warnings = empty.warnings;
    }
    return comm->error.status;
}

Status random_options_evaluate(Comm *comm, const Database *database, RandomOptions *random,
                               FlowInputs *inputs, Job *job) {
    const Definitions *definitions = &random->definitions;
    random->database = database, random->job = job, random->first = inputs;
    TRY(samples_file_read(comm, database, &random->samples));
    if (definitions_read(database, &random->samples.table, &random->definitions, &job->warnings,
                         &comm->error) == OK)
        find_varying_options(random, &comm->error);
    TRY(comm_check_error(comm));
    TRY(evaluate_for_any_draw(comm, random, inputs, job));
    choose_sampling(random, job);
    const int64_t rows = random->samples.table.rows;
    if (rows > 0 && job->draw < 0 && !database_get(database, option_named("replicas")).text)
        job->replicas = max(rows - job->first_replica, 1);
    if (mark_random_fields(random) || definitions->sample_count > 0)
        job->random = (RandomInputs){random,
                                     definitions->sample_names,
                                     definitions->sample_count,
                                     boundaries_vary(&random->varying),
                                     sample,
                                     apply,
                                     release};
    else if (job->draw >= 0)
        return fail(&comm->error, BAD_INPUT,
                    "-draw: this flow has no random input; give -random, or leave -draw out");
    return OK;
}

void random_options_release(RandomOptions *random) {
    sample_table_release(&random->samples.table);
    definitions_release(&random->definitions);
}

bool random_options_write(const RandomOptions *random, FILE *stream) {
    bool has_any = false;
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (!random->varying.varies[option - OPTIONS] || option->type == TYPE_FORMULA ||
            option->type == TYPE_SHAPES)
            continue;
        fprintf(stream, "%s%s=", has_any ? ";" : "", option->name);
        value_write_compact(database_get(random->database, option).text, stream);
        has_any = true;
    }
    return has_any;
}
