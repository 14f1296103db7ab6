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

// The size of the region in which a curl will be taken.
static double length_scale(const Job *job) {
    const Bounds box = job->flow.box;
    if (flow_has_box(&job->flow)) return min(bounds_height(box), bounds_width(box));
    if (job->method.lattice_h[0] > 0) return 16 * job->method.lattice_h[0];
    return job->flow.domain.period > 0 ? job->flow.domain.period : 1;
}

// Names are given with their dash: the components, then both together.
static void take_curl(const Formulas *formulas, const char *const names[3], const Job *job,
                      Curl *curl, Field *field) {
    *curl = (Curl){field_of(formulas, names[0]), field_of(formulas, names[1]), &job->flow.domain,
                   length_scale(job)};
    const bool has1 = formula_of(formulas, names[0] + 1), has2 = formula_of(formulas, names[1] + 1);
    if (has1 || has2) *field = curl_field(curl, names[!has2 ? 0 : !has1 ? 1 : 2]);
}

// Without this, an impulsive start written as -u0_1 would give a fluid at rest and no word of why.
static Status refuse_lost_stream(const Database *database, const Curl *u0, const Flow *flow,
                                 Error *error) {
    const Field *u1 = &u0->f1;
    if (flow->stream.at || !u1->at ||
        !(u1->steady && u1->constant_along[0] && u1->constant_along[1]))
        return OK;
    return fail(error, BAD_INPUT, "%s: a constant has no curl; give a uniform flow as -stream",
                database_get(database, option_named("u0_1")).label);
}

static Status connect_fields(const Database *database, Formulas *formulas, Job *job, Error *error) {
    static const char *const U0[] = {"-u0_1", "-u0_2", "-u0_1/-u0_2"};
    static const char *const FORCE[] = {"-force_1", "-force_2", "-force_1/-force_2"};
    Flow *flow = &job->flow;
    flow->omega0 = field_of(formulas, "-omega0");
    flow->source = field_of(formulas, "-source");
    flow->stream = field_of(formulas, "-stream");
    // A θ of zero is still a θ that was given.
    Expression *theta = formula_of(formulas, "theta");
    flow->theta = theta ? expression_field(theta, "-theta") : field_of(formulas, "-theta");
    take_curl(formulas, U0, job, &formulas->u0, &flow->omega0);
    take_curl(formulas, FORCE, job, &formulas->force, &flow->source);
    return refuse_lost_stream(database, &formulas->u0, flow, error);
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
    return connect_fields(database, formulas, job, error);
}

void formulas_release(Formulas *formulas) {
    for (int i = 0; i < OPTION_COUNT; i++)
        expression_destroy(formulas->compiled[i]);
    *formulas = (Formulas){0};
}
