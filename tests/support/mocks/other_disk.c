// Preloaded, it makes the disk behave as another kind does. MOCK_DISK names the kind:
//   no-locks  every lock fails, as on Lustre without flock;
//   nfs       a rank other than 0 cannot open for writing a name that it has opened before;
//   no-lockd  it is NFS, and its lock daemon does not answer;
//   blind     room can be neither claimed nor foreseen.
#undef _FILE_OFFSET_BITS // It would rename the functions below.
#ifndef _GNU_SOURCE
#define _GNU_SOURCE // NOLINT: for RTLD_NEXT
#endif
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/statvfs.h>
#include <sys/vfs.h>

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

static bool is(const char *kind) {
    const char *mocked = getenv("MOCK_DISK");
    return mocked && strcmp(mocked, kind) == 0;
}

static int refuse(int cause) {
    errno = cause;
    return -1;
}

static int lock_error(void) {
    return is("no-locks") ? ENOSYS : is("no-lockd") ? ENOLCK : 0;
}

// NOLINTBEGIN: the C library names the parameters otherwise
int fcntl(int file, int command, ...) {
    va_list rest;
    va_start(rest, command);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (lock_error() && (command == F_SETLK || command == F_SETLKW)) return refuse(lock_error());
    return REAL(fcntl)(file, command, argument);
}

// A program that is built with _FILE_OFFSET_BITS=64 calls this name.
int fcntl64(int file, int command, ...) __attribute__((alias("fcntl")));

int flock(int file, int operation) {
    return lock_error() ? refuse(lock_error()) : REAL(flock)(file, operation);
}

int statfs(const char *path, struct statfs *about) {
    const int status = REAL(statfs)(path, about);
    if (status == 0 && is("no-lockd")) about->f_type = NFS_SUPER_MAGIC;
    return status;
}

static bool is_stale(const char *path) {
    static char seen[1 << 16];
    const char *rank = getenv("OMPI_COMM_WORLD_RANK");
    if (!rank || strcmp(rank, "0") == 0 || !strstr(path, ".draft")) return false;
    // HDF5 opens each new file twice.
    const char *first = strstr(seen, path);
    if (first && strstr(first + 1, path)) return true;
    strncat(seen, path, sizeof seen - strlen(seen) - 1);
    return false;
}

int open(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    const mode_t mode = va_arg(rest, mode_t);
    va_end(rest);
    if (is("nfs") && (flags & O_ACCMODE) != O_RDONLY && is_stale(path)) return refuse(ESTALE);
    return REAL(open)(path, flags, mode);
}

int fallocate(int file, int mode, off_t start, off_t length) {
    return is("blind") ? refuse(EOPNOTSUPP) : REAL(fallocate)(file, mode, start, length);
}

int fstatvfs(int file, struct statvfs *about) {
    return is("blind") ? refuse(ENOSYS) : REAL(fstatvfs)(file, about);
}
// NOLINTEND
