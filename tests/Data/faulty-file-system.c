// Preloaded, this makes files behave as on a cluster. FAULT names the call that goes wrong:
// fsync or close fails with a full quota on the files whose paths hold FAULTY_PATH, and flock locks nothing.
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_fault(const char *call) { return strcmp(getenv("FAULT"), call) == 0; }

static int call_or_fail(const char *call, long number, int descriptor) {
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    int fails = is_fault(call) && readlink(link, path, sizeof path - 1) > 0 && strstr(path, getenv("FAULTY_PATH"));
    int result = syscall(number, descriptor);
    if (fails) errno = EDQUOT;
    return fails ? -1 : result;
}

int fsync(int descriptor) { return call_or_fail("fsync", SYS_fsync, descriptor); }

int close(int descriptor) { return call_or_fail("close", SYS_close, descriptor); }

int flock(int descriptor, int operation) { return is_fault("flock") ? 0 : syscall(SYS_flock, descriptor, operation); }
