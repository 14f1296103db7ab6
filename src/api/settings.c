#include "api/settings.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/checksum.h"

_Static_assert((int)EDDYWALK_VELOCITY_DIRECT == (int)EVALUATOR_DIRECT &&
                   (int)EDDYWALK_VELOCITY_FMM == (int)EVALUATOR_FMM &&
                   (int)EDDYWALK_VELOCITY_MESH == (int)EVALUATOR_MESH &&
                   (int)EDDYWALK_INTEGRATOR_EULER == (int)INTEGRATOR_EULER &&
                   (int)EDDYWALK_INTEGRATOR_HEUN == (int)INTEGRATOR_HEUN &&
                   (int)EDDYWALK_INTEGRATOR_AB2 == (int)INTEGRATOR_AB2 &&
                   (int)EDDYWALK_INTEGRATOR_AB4 == (int)INTEGRATOR_AB4 &&
                   (int)EDDYWALK_ADAPT_ON == (int)ADAPT_ON &&
                   (int)EDDYWALK_ADAPT_OFF == (int)ADAPT_OFF,
               "each choice is passed on as it is");

Status settings_check(const eddywalk_setup *setup, Error *error) {
    if ((unsigned)setup->velocity >= EVALUATOR_COUNT)
        return fail(error, BAD_INPUT, "velocity must be one of the EDDYWALK_VELOCITY_ values");
    if ((unsigned)setup->integrator >= INTEGRATOR_COUNT)
        return fail(error, BAD_INPUT, "integrator must be one of the EDDYWALK_INTEGRATOR_ values");
    if ((unsigned)setup->adapt > EDDYWALK_ADAPT_OFF)
        return fail(error, BAD_INPUT, "adapt must be one of the EDDYWALK_ADAPT_ values");
    return setup->replica >= 0 ? OK : fail(error, BAD_INPUT, "replica must not be negative");
}

Method settings_method(const eddywalk_setup *setup) {
    return (Method){.particles = setup->particles,
                    .dt = setup->dt,
                    .blob = setup->blob,
                    .corner_refinement = setup->corner_refinement,
                    .wake = setup->wake,
                    .adapt = (Adaptation)setup->adapt,
                    .integrator = (IntegratorChoice)setup->integrator,
                    .velocity = (EvaluatorChoice)setup->velocity,
                    .velocity_tol = setup->velocity_tol,
                    .seed = setup->seed};
}

void settings_from_method(const Method *method, eddywalk_setup *setup) {
    setup->particles = method->particles;
    setup->dt = method->dt;
    setup->blob = method->blob;
    if (method->corner_refinement > 0) setup->corner_refinement = method->corner_refinement;
    setup->wake = method->wake;
    setup->adapt = (eddywalk_adaptation)method->adapt;
    setup->integrator = (eddywalk_integrator)method->integrator;
    setup->velocity = (eddywalk_evaluator)method->velocity;
    setup->velocity_tol = method->velocity_tol;
}

// Of a callback, only its presence is recorded.
typedef enum { MEMBER_REAL, MEMBER_INTEGER, MEMBER_ENUM, MEMBER_CALLBACK } MemberType;

// A fixed member must be as it was saved. A chosen one may be left open instead, and then takes its
// saved value. A free one does too, and may also change.
typedef enum { FIXED, CHOSEN, FREE } LoadRule;

typedef struct {
    const char *name;
    size_t offset;
    MemberType type;
    LoadRule rule;
} Member;

#define MEMBER(name, type, rule)                                                                   \
    { #name, offsetof(eddywalk_setup, name), MEMBER_##type, rule }

static const Member MEMBERS[] = {
    MEMBER(nu, REAL, FIXED),
    MEMBER(period, REAL, FIXED),
    MEMBER(plate[0], REAL, FIXED),
    MEMBER(plate[1], REAL, FIXED),
    MEMBER(channel, REAL, FIXED),
    MEMBER(fluid, ENUM, FIXED),
    MEMBER(box[0], REAL, FIXED),
    MEMBER(box[1], REAL, FIXED),
    MEMBER(box[2], REAL, FIXED),
    MEMBER(box_x2[0], REAL, FIXED),
    MEMBER(box_x2[1], REAL, FIXED),
    MEMBER(omega0, CALLBACK, FIXED),
    MEMBER(u0_1, CALLBACK, FIXED),
    MEMBER(u0_2, CALLBACK, FIXED),
    MEMBER(source, CALLBACK, FIXED),
    MEMBER(force_1, CALLBACK, FIXED),
    MEMBER(force_2, CALLBACK, FIXED),
    MEMBER(stream, CALLBACK, FIXED),
    MEMBER(stream_2, CALLBACK, FIXED),
    MEMBER(wall_u1, CALLBACK, FIXED),
    MEMBER(wall_u2, CALLBACK, FIXED),
    MEMBER(seed, INTEGER, FIXED),
    MEMBER(replica, INTEGER, FIXED),
    MEMBER(particles, INTEGER, CHOSEN),
    MEMBER(blob, REAL, CHOSEN),
    MEMBER(corner_refinement, REAL, CHOSEN),
    MEMBER(wake, REAL, CHOSEN),
    MEMBER(velocity, ENUM, CHOSEN),
    MEMBER(velocity_tol, REAL, CHOSEN),
    MEMBER(integrator, ENUM, CHOSEN),
    MEMBER(adapt, ENUM, CHOSEN),
    MEMBER(dt, REAL, FREE),
};

typedef union {
    double real;
    int64_t integer;
} Value;

static Value value_of(const eddywalk_setup *setup, const Member *member) {
    const void *place = (const char *)setup + member->offset;
    if (member->type == MEMBER_REAL) return (Value){.real = *(const double *)place + 0}; // not -0
    if (member->type == MEMBER_INTEGER) return (Value){.integer = *(const int64_t *)place};
    if (member->type == MEMBER_ENUM) return (Value){.integer = *(const int *)place};
    return (Value){.integer = *(const eddywalk_field *)place != NULL};
}

static void set_value(eddywalk_setup *setup, const Member *member, Value value) {
    void *place = (char *)setup + member->offset;
    if (member->type == MEMBER_ENUM)
        *(int *)place = (int)value.integer;
    else
        memcpy(place, &value, sizeof value);
}

static void transfer(Archive *archive, const Member *member, Value *value) {
    const size_t mark = archive_enter(archive, "setup");
    if (member->type == MEMBER_REAL)
        archive_real(archive, member->name, &value->real);
    else
        archive_integer(archive, member->name, &value->integer);
    archive_leave(archive, mark);
}

// The outlines are recorded by a checksum of their points.
static const Member OUTLINES = {.name = "outlines", .type = MEMBER_INTEGER};

static Value checksum_of_outlines(const UserShapes *shapes) {
    uint64_t sum = 0;
    for (const Outline *outline = shapes->outlines; outline < shapes->outlines + shapes->count;
         outline++)
        sum = checksum_mix(sum) + checksum_of(outline->point, (Range){0, 2 * outline->count});
    return (Value){.integer = (int64_t)sum};
}

void settings_save(const eddywalk_setup *setup, const UserShapes *shapes, Archive *archive) {
    for (const Member *member = MEMBERS; member < MEMBERS + COUNT_OF(MEMBERS); member++) {
        Value value = value_of(setup, member);
        transfer(archive, member, &value);
    }
    Value outlines = checksum_of_outlines(shapes);
    transfer(archive, &OUTLINES, &outlines);
}

static void refuse_change(const Member *member, Value saved, Error *error) {
    char text[32];
    if (member->type == MEMBER_REAL)
        snprintf(text, sizeof text, "%.17g", saved.real);
    else if (member->type == MEMBER_CALLBACK)
        snprintf(text, sizeof text, "%s", saved.integer ? "set" : "NULL");
    else
        snprintf(text, sizeof text, "%" PRId64, saved.integer);
    fail(error, BAD_INPUT, "%s was %s when the state was saved; give it as it was", member->name,
         text);
}

// A member that an earlier version did not record was 0.
Status settings_load(eddywalk_setup *setup, const UserShapes *shapes, Archive *archive) {
    Error change = {0};
    for (const Member *member = MEMBERS; member < MEMBERS + COUNT_OF(MEMBERS); member++) {
        const Value given = value_of(setup, member);
        Value saved = {0};
        transfer(archive, member, &saved);
        if (member->rule != FIXED && given.integer == 0)
            set_value(setup, member, saved);
        else if (member->rule != FREE && given.integer != saved.integer)
            refuse_change(member, saved, &change);
    }
    // A state that records no refinement has none.
    if (setup->corner_refinement == 0) setup->corner_refinement = 1;
    Value outlines = {0};
    transfer(archive, &OUTLINES, &outlines);
    if (outlines.integer != checksum_of_outlines(shapes).integer)
        fail(&change, BAD_INPUT,
             "the bodies or the enclosure differ from those of the saved state; give them as they "
             "were");
    // Damage is the better explanation of a difference.
    if (archive_is_sound(archive) && change.status != OK)
        fail(&archive->comm->error, change.status, "%s", change.message);
    return comm_check_error(archive->comm);
}
