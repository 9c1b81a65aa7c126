/* A scratch folder, as the current one, and a runtime that may touch only part of it. */
#ifndef TESTS_STD_SANDBOX_H
#define TESTS_STD_SANDBOX_H

#include "support/host.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char sandbox_folder[] = "/tmp/txiki-test-XXXXXX";

/* Anything in open/ but names with "secret" in them, and reading in shelf/. Of variables, PUBLIC. */
static bool sandbox_decide(TJSRuntime *runtime, uint32_t access, const char *target, void *user) {
    (void)runtime;
    (void)user;
    if (access == TJS_ALLOW_ENV) {
        return strcmp(target, "PUBLIC") == 0;
    }
    const char *inside = strstr(target, sandbox_folder);
    inside = inside ? inside + strlen(sandbox_folder) : "";
    return (strncmp(inside, "/open/", 6) == 0 && !strstr(inside, "secret")) ||
           (strncmp(inside, "/shelf/", 7) == 0 && access == TJS_ALLOW_READ);
}

static inline TJSRuntime *sandbox_new_runtime(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    TJS_SetPermissionCallback(runtime, sandbox_decide, NULL);
    return runtime;
}

static void sandbox_enter(void) {
    if (!mkdtemp(sandbox_folder) || chdir(sandbox_folder) < 0) {
        perror(sandbox_folder);
        exit(EXIT_FAILURE);
    }
    CHECK(mkdir("open", 0700) == 0 && mkdir("shelf", 0700) == 0 && mkdir("closed", 0700) == 0);
}

static int sandbox_remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status;
    (void)type;
    (void)place;
    return remove(path);
}

static void sandbox_leave(void) {
    CHECK_INT(nftw(sandbox_folder, sandbox_remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}

/* Each of `sources`, which ends with NULL, must fail for want of a permission. */
static inline void check_all_refused(TJSRuntime *runtime, const char *const *sources) {
    for (; *sources; sources++) {
        const char *result = host_await(runtime, *sources);
        if (!CHECK_CONTAINS(result, "NotAllowedError: permission denied")) {
            fprintf(stderr, "    from %s\n", *sources);
        }
    }
}

#endif
