#include "options/formulas.h"

#include "input/text.h"

static Expression *formula_of(const Formulas *formulas, const char *name) {
    return formulas->compiled[option_named(name) - OPTIONS];
}

// A field that is zero is left absent, so that no work is spent on it.
static Field field_of(const Formulas *formulas, const char *dashed_name) {
    Expression *formula = formula_of(formulas, dashed_name + 1);
    if (expression_is_zero(formula)) return (Field){.steady = true, .name = dashed_name};
    return expression_field(formula, dashed_name);
}

// Names are given with their dash: the vorticity, the two components, and both of those together.
static VorticityField vorticity_of(const Formulas *formulas, const char *const names[4]) {
    VorticityField field = {field_of(formulas, names[0]),
                            {field_of(formulas, names[1]), field_of(formulas, names[2])},
                            .name = names[0]};
    if (field.vector[0].at || field.vector[1].at)
        field.name = names[!field.vector[1].at ? 1 : !field.vector[0].at ? 2 : 3];
    return field;
}

static void connect_fields(const Formulas *formulas, Flow *flow) {
    flow->omega0 =
        vorticity_of(formulas, (const char *[]){"-omega0", "-u0_1", "-u0_2", "-u0_1/-u0_2"});
    flow->source = vorticity_of(
        formulas, (const char *[]){"-source", "-force_1", "-force_2", "-force_1/-force_2"});
    flow->stream[0] = field_of(formulas, "-stream");
    flow->stream[1] = field_of(formulas, "-stream_2");
    flow->wall_velocity[0] = field_of(formulas, "-wall_u1");
    flow->wall_velocity[1] = field_of(formulas, "-wall_u2");
    // A θ of zero is still a θ that was given.
    Expression *theta = formula_of(formulas, "theta");
    flow->theta = theta ? expression_field(theta, "-theta") : field_of(formulas, "-theta");
    flow_mirror_fields(flow);
}

Status formulas_read(const Database *database, const Constants *constants, Formulas *formulas,
                     Job *job, Error *error) {
    for (int i = 0; i < OPTION_COUNT; i++) {
        const Entry entry = database_get(database, &OPTIONS[i]);
        if (OPTIONS[i].type != TYPE_FORMULA || !entry.text) continue;
        if (expression_create(entry.text, OPTIONS[i].variables, constants, &formulas->compiled[i],
                              error) != OK)
            return text_blame(error, "%s", entry.label);
    }
    connect_fields(formulas, &job->flow);
    return OK;
}

void formulas_release(Formulas *formulas) {
    for (int i = 0; i < OPTION_COUNT; i++)
        expression_destroy(formulas->compiled[i]);
    *formulas = (Formulas){0};
}
