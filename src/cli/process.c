#include "cli/process.h"

#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

static volatile sig_atomic_t stop_requested;

static void request_stop(int signal_number) {
    stop_requested = signal_number;
}

static void catch_signals(void) {
    struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    action.sa_flags |= SA_RESETHAND; // a second Ctrl-C ends the run at once
    sigaction(SIGINT, &action, NULL);
    signal(SIGXFSZ, SIG_IGN); // a file that outgrows `ulimit -f` then fails like any other write
}

// Open MPI gives its ranks a pseudo-terminal even when its own output goes to a log, so under
// mpirun the parent process's standard output is examined instead.
static bool is_on_terminal(void) {
    if (!isatty(STDOUT_FILENO)) return false;
    if (!getenv("OMPI_COMM_WORLD_SIZE")) return true;
    char path[64];
    snprintf(path, sizeof path, "/proc/%ld/fd/1", (long)getppid());
    struct stat parent, own, null_device;
    return stat(path, &parent) == 0 && fstat(STDOUT_FILENO, &own) == 0 &&
           stat("/dev/null", &null_device) == 0 && S_ISCHR(parent.st_mode) &&
           parent.st_rdev != own.st_rdev && parent.st_rdev != null_device.st_rdev;
}

static double monotonic_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

// By default glibc raises the mmap threshold as blocks are freed. Growing arrays would then
// fragment the heap, which the memory estimate cannot predict.
static void fix_mmap_threshold(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
}

Host process_initialise(void) {
    fix_mmap_threshold();
    const double started = monotonic_seconds();
    const bool on_terminal = is_on_terminal();
    catch_signals();
    // Open MPI's ompio loses errors in collective writes, so ROMIO is preferred where it exists.
    setenv("OMPI_MCA_io_ompio_priority", "1", 0);
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0); // so that an input opens on a disk without locks
    MPI_Init(NULL, NULL);
    return (Host){.started = MPI_Wtime() - (monotonic_seconds() - started),
                  .stop_requested = &stop_requested,
                  .on_terminal = on_terminal};
}

Status process_check_ranks(Comm *comm) {
    const char *expected = getenv("EDDYWALK_EXPECTED_RANKS");
    if (expected && *expected && strtol(expected, NULL, 10) != comm->size)
        fail(&comm->error, BAD_INPUT,
             "%.20s ranks were asked for, but the solver has %d; use the mpirun, or the srun "
             "--mpi, of the MPI that eddywalk was built with",
             expected, comm->size);
    return comm_check_error(comm);
}

void process_abort(void) {
    MPI_Abort(MPI_COMM_WORLD, FAILED);
    _exit(FAILED);
}

void process_write_status(Status status) {
    const char *path = getenv("EDDYWALK_STATUS_FILE");
    FILE *file = path ? fopen(path, "w") : NULL;
    if (!file) return;
    fprintf(file, "%d\n", (int)status);
    fclose(file);
}
