#include "options/formulas.h"

#include "input/text.h"

static Expression *formula_of(const Formulas *formulas, const char *name) {
    return formulas->compiled[option_named(name) - OPTIONS];
}

// A field that is zero is left absent, so that no work is spent on it.
static Field field_from(Expression *formula, const char *name) {
    if (expression_is_zero(formula)) return (Field){.steady = true, .name = name};
    return expression_field(formula, name);
}

static Field field_of(const Formulas *formulas, const char *dashed_name) {
    return field_from(formula_of(formulas, dashed_name + 1), dashed_name);
}

// `names` holds the options, with their dashes, for the vorticity, for each component of the vector
// field, and for both components together.
static VorticityField vorticity_of(const Formulas *formulas, const char *const names[4]) {
    VorticityField field = {field_of(formulas, names[0]),
                            {field_of(formulas, names[1]), field_of(formulas, names[2])},
                            .name = names[0]};
    if (field.vector[0].at || field.vector[1].at)
        field.name = names[!field.vector[1].at ? 1 : !field.vector[0].at ? 2 : 3];
    return field;
}

static void set_flow_fields(const Formulas *formulas, Flow *flow) {
    flow->omega0 =
        vorticity_of(formulas, (const char *[]){"-omega0", "-u0_1", "-u0_2", "-u0_1/-u0_2"});
    if (formula_of(formulas, "psi0"))
        flow->omega0 = (VorticityField){.vector = {field_from(formulas->psi_velocity[0], "-psi0"),
                                                   field_from(formulas->psi_velocity[1], "-psi0")},
                                        .name = "-psi0"};
    flow->source = vorticity_of(
        formulas, (const char *[]){"-source", "-force_1", "-force_2", "-force_1/-force_2"});
    flow->stream[0] = field_of(formulas, "-stream");
    flow->stream[1] = field_of(formulas, "-stream_2");
    flow->stream_is_zero[0] = formula_of(formulas, "stream") && !flow->stream[0].at;
    flow->stream_is_zero[1] = formula_of(formulas, "stream_2") && !flow->stream[1].at;
    flow->wall_velocity[0] = field_of(formulas, "-wall_u1");
    flow->wall_velocity[1] = field_of(formulas, "-wall_u2");
    // Unlike the other fields, θ stays present when it is zero, since it matters that it was given.
    Expression *theta = formula_of(formulas, "theta");
    flow->theta = theta ? expression_field(theta, "-theta") : field_of(formulas, "-theta");
    flow_mirror_fields(flow);
}

// u = (∂2 ψ, -∂1 ψ)
static Status differentiate_psi(const Database *database, const Constants *constants,
                                Formulas *formulas, Error *error) {
    const Expression *psi = formula_of(formulas, "psi0");
    for (int axis = 0; psi && axis < 2; axis++)
        if (expression_differentiate(psi, axis == 0 ? USES_X2 : USES_X1, axis == 0 ? 1 : -1,
                                     constants, &formulas->psi_velocity[axis], error) != OK)
            return text_prefix_error(error, "%s",
                                     database_get(database, option_named("psi0")).label);
    return OK;
}

Status formulas_read(const Database *database, Constants *constants, Formulas *formulas, Flow *flow,
                     Error *error) {
    for (int i = 0; i < OPTION_COUNT; i++) {
        const Entry entry = database_get(database, &OPTIONS[i]);
        if (OPTIONS[i].type != TYPE_FORMULA || !entry.text) continue;
        if (expression_create(entry.text, OPTIONS[i].variables, constants, &formulas->compiled[i],
                              error) != OK)
            return text_prefix_error(error, "%s", entry.label);
        constants->fields.numbered += expression_random_fields(formulas->compiled[i]);
    }
    TRY(differentiate_psi(database, constants, formulas, error));
    set_flow_fields(formulas, flow);
    return OK;
}

// Whether some values of the names could make the formula fail to compile.
static bool may_fail(const Expression *formula) {
    return !expression_variables(formula) || expression_random_fields(formula) > 0;
}

Status formulas_read_again(const Database *database, const Formulas *first, const bool *varies,
                           bool is_full, const Constants *constants, Formulas *formulas, Flow *flow,
                           Error *error) {
    Formulas borrowed = *first;
    for (int i = 0; i < OPTION_COUNT; i++) {
        if (!first->compiled[i] || !varies[i] || !(is_full || may_fail(first->compiled[i])))
            continue;
        if (expression_copy(first->compiled[i], constants, &formulas->compiled[i], error) != OK)
            return text_prefix_error(error, "%s", database_get(database, &OPTIONS[i]).label);
        borrowed.compiled[i] = formulas->compiled[i];
    }
    TRY(differentiate_psi(database, constants, formulas, error));
    for (int axis = 0; axis < 2 && formulas->psi_velocity[axis]; axis++)
        borrowed.psi_velocity[axis] = formulas->psi_velocity[axis];
    set_flow_fields(&borrowed, flow);
    return OK;
}

void formulas_release(Formulas *formulas) {
    for (int i = 0; i < OPTION_COUNT; i++)
        expression_destroy(formulas->compiled[i]);
    expression_destroy(formulas->psi_velocity[0]);
    expression_destroy(formulas->psi_velocity[1]);
    *formulas = (Formulas){0};
}
