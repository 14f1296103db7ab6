#include "cli/report_path.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool is_same_inode(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool is_in_same_folder(const char *a, const char *b) {
    return is_same_inode(path_folder(a).text, path_folder(b).text);
}

// Neither file needs to exist yet.
static bool is_same_file(const char *a, const char *b) {
    return is_same_inode(a, b) ||
           (strcmp(path_name(a), path_name(b)) == 0 && is_in_same_folder(a, b));
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

// The XDMF files have names of their own, so any XDMF name in the result's folder counts.
static bool is_companion(const char *path, const char *result) {
    if (!is_in_same_folder(path, result)) return false;
    static const char *const SUFFIXES[] = {COMPANION_SUFFIXES};
    const char *name = path_name(path), *xdmf = strstr(name, XDMF_SUFFIX);
    for (int i = 0; i < COUNT_OF(SUFFIXES); i++)
        if (starts_with(name, path_with(path_name(result), SUFFIXES[i]).text)) return true;
    return xdmf && (strcmp(xdmf, XDMF_SUFFIX) == 0 || strstr(xdmf, VIEWS_SUFFIX) ||
                    strstr(xdmf, DRAFT_SUFFIX));
}

// Returns what else uses `path`, or NULL.
static const char *other_use(const Options *options, const char *path) {
    const Path result = path_followed(options_text(options, "output"));
    const char *profile = options_text(options, "profile"), *input;
    if (is_same_file(path, result.text)) return "the file of -output";
    if (is_companion(path, result.text)) return "a companion file of -output";
    if (profile && is_same_file(path, profile)) return "the file of -profile";
    for (int n = 0; (input = options_input_path(options, n)); n++)
        if (is_same_file(path, input)) return "an input file";
    return NULL;
}

bool report_path_is_replaceable(const char *path) {
    struct stat about;
    if (stat(path, &about) != 0) return true;
    if (!S_ISREG(about.st_mode)) return false;
    FILE *file = fopen(path, "r");
    char quote;
    const bool is_report = file && fscanf(file, " { \"" REPORT_VERSION_KEY "%c", &quote) == 1;
    if (file) fclose(file);
    return is_report || about.st_size == 0;
}

static Status check_unused(const Options *options, const char *path, Error *error) {
    const char *use = other_use(options, path);
    if (use)
        return fail(error, BAD_INPUT, "-report would replace '%.800s', %s; give it its own file",
                    path, use);
    if (report_path_is_replaceable(path)) return OK;
    return fail(error, BAD_INPUT,
                "-report would replace '%.800s', which is not a report; remove that, or give "
                "another file",
                path);
}

Status report_path_check(const Options *options, Path *path, Error *error) {
    const char *given = options_text(options, "report");
    TRY(file_check_writable("-report", given, error));
    *path = path_followed(given);
    TRY(file_check_writable("-report", path->text, error));
    TRY(check_unused(options, path->text, error));
    return check_unused(options, path_draft(path->text).text, error);
}
