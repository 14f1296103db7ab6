// Error handling by status codes. Errors are returned; nothing aborts or exits. A status is also
// the command's exit status.
#pragma once

typedef enum { OK = 0, FAILED = 1, BAD_INPUT = 2, STOPPED_EARLY = 75 } Status;

// The first error that occurred, as one line that names the cause and the cure.
typedef struct {
    Status status;
    char message[1024];
} Error;

// Records an error, unless one is recorded already. Returns the recorded status.
__attribute__((format(printf, 3, 4))) Status fail(Error *error, Status status, const char *format,
                                                  ...);

// Returns from the calling function if `call` fails.
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const Status tried_ = (call);                                                              \
        if (tried_ != OK) return tried_;                                                           \
    } while (0)
