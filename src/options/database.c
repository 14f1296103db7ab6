#include "options/database.h"

#include <petscsys.h>
#include <string.h>

#include "input/formula/expression.h"

struct Database {
    PetscOptions texts, labels;
};

typedef struct {
    char text[64];
} Key;

static Key key_of(const Option *option, int n) {
    Key key;
    snprintf(key.text, sizeof key.text, n ? "-%s:%d" : "-%s", option->name, n);
    return key;
}

static Status database_failure(Error *error) {
    return fail(error, FAILED, "PETSc's options database failed; is the memory exhausted?");
}

Database *database_create(Error *error) {
    Database *database = allocate(error, 1, sizeof *database);
    if (!database) return NULL;
    if (!PetscOptionsCreate(&database->texts) && !PetscOptionsCreate(&database->labels))
        return database;
    database_failure(error);
    database_destroy(database);
    return NULL;
}

void database_destroy(Database *database) {
    if (!database) return;
    (void)PetscOptionsDestroy(&database->texts);
    (void)PetscOptionsDestroy(&database->labels);
    free(database);
}

static const char *find(PetscOptions options, const Key *key) {
    const char *value = NULL;
    PetscBool found = PETSC_FALSE;
    if (PetscOptionsFindPair(options, NULL, key->text, &value, &found) || !found) return NULL;
    return value ? value : "";
}

static Entry get_nth(const Database *database, const Option *option, int n) {
    const Key key = key_of(option, n);
    return (Entry){find(database->texts, &key), find(database->labels, &key)};
}

Entry database_get_definition(const Database *database, int n, const Option **option) {
    const Entry entry = get_nth(database, *option = option_named("define"), n);
    return entry.text ? entry : get_nth(database, *option = option_named("random"), n);
}

Entry database_get(const Database *database, const Option *option) {
    if (!option_defines_names(option)) return get_nth(database, option, 0);
    const Option *found;
    for (int n = 0;; n++) {
        const Entry entry = database_get_definition(database, n, &found);
        if (!entry.text || found == option) return entry;
    }
}

Status database_put(Database *database, const Option *option, Entry entry, Error *error) {
    const Option *found;
    int n = 0;
    while (option_defines_names(option) && database_get_definition(database, n, &found).text)
        n++;
    if (n == MAX_CONSTANTS)
        return fail(error, BAD_INPUT, "%s: given more than the limit of %d times", entry.label,
                    MAX_CONSTANTS);
    const Key key = key_of(option, n);
    const bool failed = PetscOptionsSetValue(database->texts, key.text, entry.text) ||
                        PetscOptionsSetValue(database->labels, key.text, entry.label);
    return failed ? database_failure(error) : OK;
}

void database_remove(Database *database, const Option *option) {
    const Key key = key_of(option, 0);
    (void)PetscOptionsClearValue(database->texts, key.text);
    (void)PetscOptionsClearValue(database->labels, key.text);
}

// Serialises an entry as three NUL-terminated strings: name, text and label.
static void pack_entry(const Option *option, Entry entry, FILE *stream) {
    if (entry.text) fprintf(stream, "%s%c%s%c%s%c", option->name, 0, entry.text, 0, entry.label, 0);
}

static void pack(const Database *database, char **packed, size_t *size, Error *error) {
    FILE *stream = open_memstream(packed, size);
    const Option *option;
    Entry entry;
    for (option = OPTIONS; stream && option < OPTIONS + OPTION_COUNT; option++)
        if (!option_defines_names(option))
            pack_entry(option, database_get(database, option), stream);
    for (int n = 0; stream && (entry = database_get_definition(database, n, &option)).text; n++)
        pack_entry(option, entry, stream);
    if (!stream || fclose(stream) != 0) database_failure(error);
}

static void unpack(Database *database, const char *packed, int64_t size, Error *error) {
    for (const char *name = packed; name < packed + size;) {
        const char *text = strchr(name, 0) + 1, *label = strchr(text, 0) + 1;
        database_put(database, option_named(name), (Entry){text, label}, error);
        name = strchr(label, 0) + 1;
    }
}

Status database_broadcast(Comm *comm, Database *database) {
    char *packed = NULL;
    size_t size = 0;
    Buffer all = {0};
    int64_t total;
    if (comm->rank == 0) pack(database, &packed, &size, &comm->error);
    if (comm_check_error(comm) == OK &&
        comm_allgatherv(comm, packed, (int64_t)size, 1, &all, &total) == OK)
        if (comm->rank != 0) unpack(database, all.data, total, &comm->error);
    free(packed);
    buffer_release(&all);
    return comm_check_error(comm);
}
