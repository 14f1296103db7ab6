#include "options/shape_options.h"

#include "base/checksum.h"
#include "input/text.h"

static Status parse_on_root(Entry bodies, Entry enclosure, const Constants *constants,
                            ShapeList *list, Warnings *warnings, Error *error) {
    if (bodies.text && shapes_parse(bodies.text, constants, list, warnings, error) != OK)
        return text_prefix_error(error, "%s", bodies.label);
    const int body_count = list->count;
    if (enclosure.text && shapes_parse(enclosure.text, constants, list, warnings, error) == OK &&
        list->count > body_count + 1)
        fail(error, BAD_INPUT, "takes one shape; give what is inside it with -body");
    return enclosure.text ? text_prefix_error(error, "%s", enclosure.label) : OK;
}

static Status broadcast_shapes(Comm *comm, ShapeOptions *given) {
    ShapeList *list = &given->list;
    double counts[MAX_SHAPES + 2] = {list->count, list->has_files};
    for (int i = 0; i < list->count; i++)
        counts[2 + i] = (double)list->outlines[i].count;
    comm_broadcast(comm, counts, COUNT_OF(counts));
    if (comm->rank != 0) {
        *list = (ShapeList){allocate(&comm->error, (int64_t)counts[0], sizeof(Outline)), 0,
                            counts[1] != 0};
        for (; list->outlines && list->count < counts[0]; list->count++)
            outline_allocate(&list->outlines[list->count], (int64_t)counts[2 + list->count],
                             &comm->error);
    }
    TRY(comm_check_error(comm));
    for (int i = 0; i < list->count; i++) {
        const Outline *outline = &list->outlines[i];
        comm_broadcast(comm, (double *)outline->point, 2 * (int)outline->count);
        given->checksum = checksum_mix(given->checksum) +
                          checksum_of(outline->point, (Range){0, 2 * outline->count});
    }
    return OK;
}

Status shape_options_read(Comm *comm, const Database *database, const Constants *constants,
                          ShapeOptions *given, Domain *domain, Warnings *warnings) {
    const Entry bodies = database_get(database, option_named("body")),
                enclosure = database_get(database, option_named("enclosure"));
    if (!bodies.text && !enclosure.text) return OK;
    if (comm->rank == 0)
        parse_on_root(bodies, enclosure, constants, &given->list, warnings, &comm->error);
    TRY(comm_check_error(comm));
    MPI_Bcast(warnings, sizeof *warnings, MPI_BYTE, 0, comm->mpi_comm);
    TRY(broadcast_shapes(comm, given));
    const int body_count = given->list.count - (enclosure.text != NULL);
    domain->shapes = (Shapes){given->list.outlines, body_count,
                              enclosure.text ? given->list.outlines[body_count] : (Outline){0}};
    return OK;
}
