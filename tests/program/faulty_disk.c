// A library for LD_PRELOAD that plays a disk which fills up. It watches the files in folders
// called `out`.
//
//   FULL_AT=N       the Nth file to be written takes half of its first write, and then no more
//   STAYS_FULL=1    nor does any later file take any
//   DISK_LOG=FILE   gets a line for each file that is written, synced or renamed

#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { UNWRITTEN, WRITTEN, FULL };
static char states[1024];
static int files;

// The name of an open file from `out` on, or NULL if it lies elsewhere.
static const char *watched(int file, char path[static 4096]) {
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    ssize_t length = readlink(link, path, 4095);
    path[length < 0 ? 0 : length] = 0;
    const char *name = strstr(path, "/out");
    return name && (!name[4] || name[4] == '/') && file < (int)sizeof states ? name + 1 : NULL;
}

static void note(const char *event, const char *name) {
    if (!name || !getenv("DISK_LOG")) return;
    int log = open(getenv("DISK_LOG"), O_WRONLY | O_CREAT | O_APPEND, 0644);
    dprintf(log, "%s %s\n", event, name);
    syscall(SYS_close, log);
}

ssize_t write(int file, const void *bytes, size_t count) {
    char path[4096];
    const char *name = watched(file, path);
    if (name && states[file] == FULL) return errno = ENOSPC, -1;
    if (name && states[file] == UNWRITTEN) {
        note("write", name);
        int number = __atomic_add_fetch(&files, 1, __ATOMIC_SEQ_CST);
        int at = getenv("FULL_AT") ? atoi(getenv("FULL_AT")) : 1 << 30;
        states[file] = number == at || (number > at && getenv("STAYS_FULL")) ? FULL : WRITTEN;
        if (states[file] == FULL) count = (count + 1) / 2;
    }
    return syscall(SYS_write, file, bytes, count);
}

int close(int file) {
    if (file >= 0 && file < (int)sizeof states) states[file] = UNWRITTEN;
    return syscall(SYS_close, file);
}

int fsync(int file) {
    char path[4096];
    note("sync", watched(file, path));
    return 0;
}

int fdatasync(int file) { return fsync(file); }

int rename(const char *from, const char *to) {
    note("rename", from);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
