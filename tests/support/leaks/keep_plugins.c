// Linked into sanitized programs. Open MPI unloads its plugins before leaks are counted, and a
// suppression can name only a library that is still loaded.
#include <dlfcn.h>

__attribute__((visibility("default"))) int dlclose(void *handle) {
    (void)handle;
    return 0;
}
