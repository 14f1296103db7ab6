#include "store/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

// The ranks of a run that was just killed can outlive their launcher for a moment.
enum { ATTEMPTS = 20 };
static const struct timespec PAUSE = {.tv_nsec = 100000000};

// The previous holder may have removed the file after this process opened it and before it locked
// it.
static bool is_still_named(const Lock *lock) {
    struct stat held, named;
    return fstat(lock->file, &held) == 0 && stat(lock->path.text, &named) == 0 &&
           held.st_ino == named.st_ino;
}

static bool try_to_hold(Lock *lock) {
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    lock->enforced = fcntl(lock->file, F_SETLK, &whole) == 0;
    return lock->enforced ? is_still_named(lock) : errno != EACCES && errno != EAGAIN;
}

Status lock_take(Lock *lock, const char *result, Error *error) {
    *lock = (Lock){.path = path_with(result, LOCK_SUFFIX)};
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        lock->file = open(lock->path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (lock->file < 0)
            return fail(error, BAD_INPUT, "cannot write '%s': %s; choose another -output",
                        lock->path.text, strerror(errno));
        lock->taken = try_to_hold(lock);
        if (lock->taken) return OK;
        close(lock->file);
        nanosleep(&PAUSE, NULL);
    }
    return fail(error, BAD_INPUT,
                "another run is writing '%s'; wait for it to end, or choose another -output",
                result);
}

void lock_release(Lock *lock) {
    if (!lock->taken) return;
    unlink(lock->path.text);
    close(lock->file);
    lock->taken = false;
}
