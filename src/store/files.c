#ifndef _GNU_SOURCE
#define _GNU_SOURCE // NOLINT: for fallocate
#endif

#include "store/files.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/magic.h>
#include <sys/vfs.h>
#endif

Path path_with(const char *path, const char *ending) {
    Path joined;
    snprintf(joined.text, sizeof joined.text, "%.*s%.40s", LONGEST_PATH + 48, path, ending);
    return joined;
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

Path path_folder(const char *path) {
    Path folder = path_with(path, "");
    folder.text[path_name(folder.text) - folder.text] = '\0';
    return folder.text[0] ? folder : path_with("./", "");
}

Path path_draft(const char *path) {
    return path_with(path, DRAFT_SUFFIX);
}

Path path_followed(const char *path) {
    struct stat about;
    char *target = lstat(path, &about) == 0 && S_ISLNK(about.st_mode) ? realpath(path, NULL) : NULL;
    const Path followed = path_with(target ? target : path, "");
    free(target);
    return followed;
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool file_is_empty(const char *path) {
    struct stat about;
    return stat(path, &about) == 0 && about.st_size == 0;
}

Status file_check_writable(const char *option, const char *path, Error *error) {
    if (strlen(path) > LONGEST_PATH || strlen(path_name(path)) > LONGEST_FILE_NAME)
        return fail(error, BAD_INPUT, "%s is too long; keep the name to %d bytes, the path to %d",
                    option, LONGEST_FILE_NAME, LONGEST_PATH);
    struct stat about;
    const bool exists = stat(path, &about) == 0;
    if (!*path_name(path) || (exists && !S_ISREG(about.st_mode)))
        return fail(error, BAD_INPUT, "%s '%s' is not a plain file; give a file's name", option,
                    path);
    if (access(path_folder(path).text, W_OK | X_OK) != 0 || (exists && access(path, W_OK) != 0))
        return fail(error, BAD_INPUT,
                    "%s '%s' cannot be written: %s; choose a folder that exists and is yours",
                    option, path, strerror(errno));
    return OK;
}

static Status report_unwritten(const char *path, int cause, Error *error) {
    return fail(error, FAILED, "cannot write '%s': %s; %s, then go on with -restart", path,
                strerror(cause), cause == ENOSPC || cause == EDQUOT ? "make room" : "mend that");
}

// Returns the errno of a failure, or 0.
static int preallocate(int file, double bytes) {
#ifdef FALLOC_FL_KEEP_SIZE
    if (fallocate(file, FALLOC_FL_KEEP_SIZE, lseek(file, 0, SEEK_END), (off_t)bytes) == 0) return 0;
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) return errno;
#endif
    // This file system cannot preallocate, so its free space is checked instead.
    struct statvfs disk;
    const bool known = fstatvfs(file, &disk) == 0 && disk.f_blocks > 0;
    return known && (double)disk.f_bavail * (double)disk.f_frsize < bytes ? ENOSPC : 0;
}

double file_free_bytes(const char *path) {
    struct statvfs disk;
    if (statvfs(path_folder(path).text, &disk) != 0 || disk.f_blocks == 0) return INFINITY;
    return (double)disk.f_bavail * (double)disk.f_frsize;
}

bool file_is_on_nfs(const char *path) {
#ifdef __linux__
    struct statfs disk;
    return statfs(path_folder(path).text, &disk) == 0 && disk.f_type == NFS_SUPER_MAGIC;
#else
    (void)path;
    return false;
#endif
}

bool file_can_lock(const char *path) {
    const int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0) return false;
    struct flock all = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    const bool is_locked = fcntl(file, F_SETLK, &all) == 0;
    close(file);
    return is_locked;
}

Status file_reserve(const char *path, double bytes, Error *error) {
    const int file = open(path, O_WRONLY | O_CREAT, 0666);
    if (file < 0) return report_unwritten(path, errno, error);
    const int cause = preallocate(file, bytes);
    close(file);
    return cause ? report_unwritten(path, cause, error) : OK;
}

void file_trim(const char *path) {
    struct stat about;
    if (stat(path, &about) == 0) (void)!truncate(path, about.st_size);
}

Status file_rename(const char *from, const char *to, Error *error) {
    return rename(from, to) == 0 ? OK : report_unwritten(to, errno, error);
}

Status file_move(const char *from, const char *to, Error *error) {
    TRY(file_rename(from, to, error));
    const int folder = open(path_folder(to).text, O_RDONLY);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    return OK;
}

Status file_replace(const char *path, const void *bytes, size_t size, Error *error) {
    const Path draft = path_draft(path);
    FILE *file = fopen(draft.text, "wb");
    if (!file) return report_unwritten(path, errno, error);
    const bool written = fwrite(bytes, 1, size, file) == size;
    if (fclose(file) == 0 && written && rename(draft.text, path) == 0) return OK;
    const int cause = errno;
    remove(draft.text);
    return report_unwritten(path, cause, error);
}
