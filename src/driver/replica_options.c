#include "driver/replica_options.h"

#include <stddef.h>
#include <stdio.h>

#define MEMBER(name, path)                                                                         \
    { name, offsetof(Job, path), sizeof((Job *)NULL)->path }
#define OF_METHOD(name) MEMBER(#name, method.name)

// The members of a Job that the set-up chooses if they are zero.
static const struct {
    const char *name;
    size_t offset, size;
} CHOICES[] = {OF_METHOD(lattice_h),    OF_METHOD(lattice_n),
               OF_METHOD(copies),       OF_METHOD(particles),
               OF_METHOD(dt),           OF_METHOD(blob),
               OF_METHOD(adapt),        OF_METHOD(step_slack),
               OF_METHOD(wall),         OF_METHOD(layer),
               OF_METHOD(wake),         OF_METHOD(noise),
               OF_METHOD(integrator),   OF_METHOD(kernel),
               OF_METHOD(velocity_tol), OF_METHOD(corner_refinement),
               MEMBER("box", flow.box)};

ReplicaOptions replica_options_find(const Job *job) {
    static const char ZEROS[sizeof(Bounds)];
    ReplicaOptions options = {" "};
    for (int c = 0; c < COUNT_OF(CHOICES); c++) {
        const size_t used = strlen(options.names);
        if (memcmp((const char *)job + CHOICES[c].offset, ZEROS, CHOICES[c].size) == 0)
            snprintf(options.names + used, sizeof options.names - used, "%s ", CHOICES[c].name);
    }
    return options;
}

void replica_options_open(Job *job) {
    for (int c = 0; c < COUNT_OF(CHOICES); c++)
        if (replica_options_include(&job->replica_options, CHOICES[c].name))
            memset((char *)job + CHOICES[c].offset, 0, CHOICES[c].size);
}

void replica_options_serialize(Job *job, Archive *archive) {
    const size_t mark = archive_enter(archive, "replica_options");
    for (int c = 0; c < COUNT_OF(CHOICES); c++)
        if (replica_options_include(&job->replica_options, CHOICES[c].name))
            archive_bytes(archive, CHOICES[c].name, (char *)job + CHOICES[c].offset,
                          CHOICES[c].size);
    archive_leave(archive, mark);
}
