#include "options/yaml.h"

#include <ctype.h>
#include <petscsys.h>

#include "input/text.h"

enum { MAX_YAML_DEPTH = 256, MAX_ALIASES = 24 };

// The parser's time grows with the square of the nesting, and doubles with every few aliases. These
// counts are upper bounds, because they ignore quotation marks.
static Status check_size(const char *path, const char *yaml, Error *error) {
    int brackets = 0, entries = 0, anchors = 0, aliases = 0;
    for (const char *c = yaml; *c; c++) {
        const bool starts_word = c == yaml || text_is_any(c[-1], " \t\n[{,");
        const bool is_named = starts_word && (isalnum((unsigned char)c[1]) || c[1] == '_');
        brackets += text_is_any(*c, "[{") - (brackets > 0 && text_is_any(*c, "]}"));
        // Lists nest within a line as "- - -".
        entries = text_is_any(*c, "-?") && c[1] == ' ' ? entries + 1 : *c == ' ' ? entries : 0;
        anchors += *c == '&' && is_named;
        aliases += *c == '*' && is_named && anchors > 0;
        if (brackets + entries > MAX_YAML_DEPTH || aliases > MAX_ALIASES)
            return fail(error, BAD_INPUT,
                        "%s: nested more than %d deep, or with more than %d aliases; write one "
                        "'name: value' a line",
                        path, MAX_YAML_DEPTH, MAX_ALIASES);
    }
    return OK;
}

Status yaml_visit(const char *path, const char *yaml, YamlVisitor visit, void *context,
                  Error *error) {
    TRY(check_size(path, yaml, error));
    PetscOptions flat = NULL;
    PetscInt count = 0;
    char **names = NULL, **values = NULL;
    (void)PetscPushErrorHandler(PetscReturnErrorHandler, NULL);
    if (PetscOptionsCreate(&flat) || PetscOptionsInsertStringYAML(flat, yaml) ||
        PetscOptionsLeftGet(flat, &count, &names, &values))
        fail(error, BAD_INPUT,
             "%s: not valid YAML; write one 'name: value' a line, and quote formulas", path);
    for (PetscInt i = 0; i < count && error->status == OK; i++)
        visit(names[i], values[i] ? values[i] : "", context);
    if (names) (void)PetscOptionsLeftRestore(flat, &count, &names, &values);
    (void)PetscOptionsDestroy(&flat);
    (void)PetscPopErrorHandler();
    return error->status;
}
