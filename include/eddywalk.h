/* eddywalk: two-dimensional viscous flow in x2 < 0 over the no-slip wall x2 = 0, by the random
 * vortex method. The library keeps no global state, prints nothing and never exits.
 *
 * A function marked collective is called by every rank of the simulation's communicator, and
 * returns the same status on each. docs/api.md has the details. */
#ifndef EDDYWALK_H
#define EDDYWALK_H

#include <mpi.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    EDDYWALK_OK = 0,
    EDDYWALK_FAILED = 1,   /* the simulation cannot go on */
    EDDYWALK_BAD_INPUT = 2 /* the call was refused, and changed nothing */
} eddywalk_status;

/* Must give the same value for the same arguments, on every rank. */
typedef double (*eddywalk_field)(double x1, double x2, double t, void *context);

/* Start from eddywalk_defaults(). Zero means "none" or "choose for me". */
typedef struct {
    size_t size; /* tells later versions which members this program knows */

    double nu;             /* kinematic viscosity; required */
    double t_end;          /* the time that the defaults are chosen for; required */
    double period;         /* along the wall */
    double plate[2];       /* no slip only from the first x1 to the second */
    double box[3];         /* x1min, x1max and depth of where omega0 and the source lie */
    eddywalk_field omega0; /* initial vorticity */
    eddywalk_field source; /* vorticity source G */
    eddywalk_field stream; /* velocity U(t) far from the wall */
    void *context;         /* passed to all three */

    int64_t particles; /* the population to hold */
    double dt, blob;
    double velocity_tol; /* relative L2 error of the Biot-Savart sum */
    uint64_t seed;
    int64_t replica; /* runs that differ in this alone are independent */
} eddywalk_setup;

static inline eddywalk_setup eddywalk_defaults(void) {
    eddywalk_setup setup;
    memset(&setup, 0, sizeof setup);
    setup.size = sizeof setup;
    setup.seed = 1;
    return setup;
}

typedef struct eddywalk_simulation eddywalk_simulation;

/* Collective. Makes a simulation at t = 0, on a duplicate of `comm`. Even on failure it gives one,
 * to be asked for its message and destroyed. */
eddywalk_status eddywalk_create(MPI_Comm comm, const eddywalk_setup *setup,
                                eddywalk_simulation **simulation);

/* Collective, and before MPI_Finalize(). Takes NULL. */
void eddywalk_destroy(eddywalk_simulation *simulation);

/* Collective. One step of dt; or equal steps, none longer than dt, that end exactly at `time`. */
eddywalk_status eddywalk_step(eddywalk_simulation *simulation);
eddywalk_status eddywalk_advance(eddywalk_simulation *simulation, double time);

double eddywalk_time(const eddywalk_simulation *simulation);

/* Collective. The velocity at this rank's `count` points, which may be none. */
eddywalk_status eddywalk_velocity(eddywalk_simulation *simulation, int64_t count, const double *x1,
                                  const double *x2, double *u1, double *u2);

/* Returns how many particles this rank holds, and copies up to `capacity` of them into those of the
 * arrays that are not NULL. */
int64_t eddywalk_particles(const eddywalk_simulation *simulation, int64_t capacity, double *x1,
                           double *x2, double *circulation);

/* One line on why the latest collective call failed; empty if it did not. */
const char *eddywalk_message(const eddywalk_simulation *simulation);

/* Doubts about the setup, a line each from index 0 on; NULL after the last. */
const char *eddywalk_warning(const eddywalk_simulation *simulation, int index);

#ifdef __cplusplus
}
#endif

#endif
