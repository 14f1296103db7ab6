/* eddywalk: two-dimensional viscous flow along the wall x2 = 0, around bodies, in channels and in
 * enclosures, by the random vortex method. The library keeps no global state, prints nothing and
 * never exits.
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

/* A polygon, either way round. A smooth outline is one that turns by under 8 degrees at each point.
 */
typedef struct {
    int64_t count;
    const double *x1, *x2;
} eddywalk_outline;

/* The fluid's side of the flat wall. By default that is below it, and with only bodies or an
 * enclosure there is no flat wall. */
typedef enum {
    EDDYWALK_FLUID_DEFAULT,
    EDDYWALK_FLUID_BELOW,
    EDDYWALK_FLUID_ABOVE,
    EDDYWALK_FLUID_EVERYWHERE
} eddywalk_fluid;

/* How the Biot-Savart sum is evaluated. */
typedef enum {
    EDDYWALK_VELOCITY_AUTO,
    EDDYWALK_VELOCITY_DIRECT,
    EDDYWALK_VELOCITY_FMM,
    EDDYWALK_VELOCITY_MESH
} eddywalk_evaluator;

/* The rule that turns velocities into a step's drift. */
typedef enum {
    EDDYWALK_INTEGRATOR_DEFAULT,
    EDDYWALK_INTEGRATOR_EULER,
    EDDYWALK_INTEGRATOR_HEUN,
    EDDYWALK_INTEGRATOR_AB2,
    EDDYWALK_INTEGRATOR_AB4
} eddywalk_integrator;

/* Whether a step is cut into substeps when the flow speeds up. By default it is, unless dt is
 * given. */
typedef enum { EDDYWALK_ADAPT_DEFAULT, EDDYWALK_ADAPT_ON, EDDYWALK_ADAPT_OFF } eddywalk_adaptation;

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
    void *context;         /* passed to all the fields */

    int64_t particles; /* the population to hold */
    double dt, blob;
    double velocity_tol; /* relative L2 error of the Biot-Savart sum */
    uint64_t seed;
    int64_t replica; /* runs that differ in this alone are independent */

    const eddywalk_outline *bodies; /* outlines are copied */
    int body_count;
    eddywalk_fluid fluid;
    eddywalk_outline enclosure;
    double channel;                  /* the distance to a second flat wall */
    double box_x2[2];                /* x2min and x2max of the box, in place of its depth */
    double wake;                     /* how far beyond a plate or the bodies particles are kept */
    eddywalk_field stream_2;         /* the stream's x2 part */
    eddywalk_field wall_u1, wall_u2; /* velocity of the boundaries, along themselves */
    eddywalk_field force_1, force_2; /* body force, in place of the source */
    eddywalk_evaluator velocity;

    /* Since version 1.1. */
    eddywalk_field u0_1, u0_2; /* initial velocity, in place of omega0 */
    eddywalk_integrator integrator;
    eddywalk_adaptation adapt;
    double corner_refinement; /* how many times shorter the panels are at a sharp corner */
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

/* Collective. Saves the state in a file that all the ranks can write. If that is refused, the
 * simulation and any earlier file are as they were. */
eddywalk_status eddywalk_save(eddywalk_simulation *simulation, const char *path);

/* Collective. Like eddywalk_create(), but the simulation goes on from a saved state, on any number
 * of ranks. The setup must describe the same flow; only t_end and dt may change. What it leaves
 * open takes its saved value. */
eddywalk_status eddywalk_load(MPI_Comm comm, const eddywalk_setup *setup, const char *path,
                              eddywalk_simulation **simulation);

/* Sets the members of `setup` that can be left to the library to the values that the simulation
 * uses: particles, dt, blob, corner_refinement, wake, velocity, velocity_tol, integrator and adapt.
 */
eddywalk_status eddywalk_settings(eddywalk_simulation *simulation, eddywalk_setup *setup);

/* Collective, and before MPI_Finalize(). Takes NULL. */
void eddywalk_destroy(eddywalk_simulation *simulation);

/* Collective. One step of dt; or equal steps, none longer than dt, that end exactly at `time`. */
eddywalk_status eddywalk_step(eddywalk_simulation *simulation);
eddywalk_status eddywalk_advance(eddywalk_simulation *simulation, double time);

double eddywalk_time(const eddywalk_simulation *simulation);

/* Collective. The velocity at this rank's `count` points, which may be none. */
eddywalk_status eddywalk_velocity(eddywalk_simulation *simulation, int64_t count, const double *x1,
                                  const double *x2, double *u1, double *u2);

/* Collective. The vorticity at this rank's `count` points, which may be none. */
eddywalk_status eddywalk_vorticity(eddywalk_simulation *simulation, int64_t count, const double *x1,
                                   const double *x2, double *omega);

/* Collective. Any field at this rank's points, by the name of its dataset in a result, such as
 * "omega". */
eddywalk_status eddywalk_sample(eddywalk_simulation *simulation, const char *name, int64_t count,
                                const double *x1, const double *x2, double *values);

/* Collective. The vorticity theta on the flat wall, at this rank's `count` places along it. */
eddywalk_status eddywalk_wall_vorticity(eddywalk_simulation *simulation, int64_t count,
                                        const double *x1, double *theta);

/* Collective. Gives every rank the present values of `count` quantities, by their names in a
 * result's history: "energy", "enstrophy", "circulation", "slip", "drag" and "particles", and with
 * surfaces "force_1", "force_2" and "torque". "drag" is that on the flat wall, if there is one. The
 * first three cost as much together as one alone. */
eddywalk_status eddywalk_integrals(eddywalk_simulation *simulation, int count,
                                   const char *const *names, double *values);

/* Returns how many particles this rank holds, and copies up to `capacity` of them into those of the
 * arrays that are not NULL. */
int64_t eddywalk_particles(const eddywalk_simulation *simulation, int64_t capacity, double *x1,
                           double *x2, double *circulation);

/* Surfaces are numbered from 0: the bodies, and then the enclosure or the second wall. Sets
 * force_1, force_2 and the anticlockwise torque about the origin that the fluid exerts on one. */
eddywalk_status eddywalk_force(eddywalk_simulation *simulation, int surface, double force[3]);

/* How many points a surface has; 0 if there is no such surface. */
int64_t eddywalk_surface_points(const eddywalk_simulation *simulation, int surface);

/* Collective. Fills those of the arrays that are not NULL, with a value for each of those points.
 */
eddywalk_status eddywalk_surface(eddywalk_simulation *simulation, int surface, double *x1,
                                 double *x2, double *theta, double *pressure);

/* How uncertain inputs are drawn. With Sobol points, only replicas whose numbers differ modulo 8
 * are independent, so take a mean's error from the means of those eight batches. */
typedef enum { EDDYWALK_SAMPLING_SOBOL, EDDYWALK_SAMPLING_INDEPENDENT } eddywalk_sampling;

/* A replica's draw of uncertain input number `dimension`: uniform on (0, 1), or standard normal.
 * The command's -random numbers its names in alphabetical order. A negative number gives NaN. */
double eddywalk_draw_uniform(eddywalk_sampling sampling, uint64_t seed, int64_t replica,
                             int dimension);
double eddywalk_draw_normal(eddywalk_sampling sampling, uint64_t seed, int64_t replica,
                            int dimension);

/* A Gaussian field of variance 1 and correlation exp(-r^2 / length^2), for the setup's seed,
 * replica and period. It is the command's random_field_NUMBER(length). Creating it gives NULL for
 * an argument out of range, or without memory. One thread at a time may evaluate it. */
typedef struct eddywalk_random_field eddywalk_random_field;
eddywalk_random_field *eddywalk_random_field_create(const eddywalk_setup *setup, int number,
                                                    double length);
double eddywalk_random_field_at(eddywalk_random_field *field, double x1, double x2);
void eddywalk_random_field_destroy(eddywalk_random_field *field);

/* One line on why the latest collective call failed; empty if it did not. */
const char *eddywalk_message(const eddywalk_simulation *simulation);

/* Warnings about the setup and the accuracy, a line each from index 0 on; NULL after the last. */
const char *eddywalk_warning(const eddywalk_simulation *simulation, int index);

#ifdef __cplusplus
}
#endif

#endif
