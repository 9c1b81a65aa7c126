/* The allow bits and the permission callback. */
#include "support/host.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char folder[] = "/tmp/txiki-permissions-XXXXXX";
static char last_target[4096];

static bool refuse_secrets(TJSRuntime *runtime, uint32_t access, const char *target, void *user) {
    (void)runtime;
    (void)access;
    snprintf(last_target, sizeof last_target, "%s", target);
    ++*(int *)user;
    return !strstr(target, "/secret");
}

static void only_granted_bits_pass(void) {
    static const uint32_t bits[] = {TJS_ALLOW_READ, TJS_ALLOW_WRITE, TJS_ALLOW_NET, TJS_ALLOW_ENV};
    for (size_t granted = 0; granted < 4; granted++) {
        int calls = 0;
        TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = bits[granted]});
        TJS_SetPermissionCallback(runtime, refuse_secrets, &calls);
        for (size_t asked = 0; asked < 4; asked++) {
            CHECK_INT(TJS_CheckPermission(runtime, bits[asked], "thing"), asked == granted ? 0 : -1);
            CHECK_INT(host_error_kind(runtime), asked == granted ? -1 : TJS_ERROR_PERMISSION);
        }
        CHECK_INT(calls, 1);
        TJS_FreeRuntime(runtime);
    }
}

static void check_resolves(TJSRuntime *runtime, const char *path, const char *expected, bool is_allowed) {
    char here[2048] = "", absolute[4096];
    CHECK(getcwd(here, sizeof here) != NULL);
    snprintf(absolute, sizeof absolute, "%s%s", here, expected);
    CHECK_INT(TJS_CheckPermission(runtime, TJS_ALLOW_WRITE, path), is_allowed ? 0 : -1);
    CHECK_TEXT(last_target, absolute);
    host_error_kind(runtime);
}

static void the_callback_sees_the_real_path(void) {
    int calls = 0;
    TJSRuntime *runtime = TJS_NewRuntime();
    TJS_SetPermissionCallback(runtime, refuse_secrets, &calls);
    check_resolves(runtime, "./new//file.txt", "/new/file.txt", true);
    check_resolves(runtime, "missing/../secret/key", "/secret/key", false);
    check_resolves(runtime, "link/key", "/secret/inner/key", false);
    check_resolves(runtime, "link/../key", "/secret/key", false);
    check_resolves(runtime, "dangling", "/secret/not-yet", false);
    CHECK_INT(TJS_CheckPermission(runtime, TJS_ALLOW_READ, "loop"), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "does not allow reading loop");
    TJS_FreeRuntime(runtime);
}

static void imports_are_checked(void) {
    TJSRuntime *closed = TJS_NewRuntimeOptions(NULL);
    CHECK_CONTAINS(host_await(closed, "import('./secret/inner/m.js')"), "permission denied");
    TJS_FreeRuntime(closed);

    int calls = 0;
    TJSRuntime *runtime = TJS_NewRuntime();
    TJS_SetPermissionCallback(runtime, refuse_secrets, &calls);
    CHECK_CONTAINS(host_await(runtime, "import('./link/m.js')"), "permission denied");
    TJS_SetPermissionCallback(runtime, NULL, NULL);
    CHECK_TEXT(host_await(runtime, "import('./secret/inner/m.js').then(m => m.default)"), "7");
    TJS_FreeRuntime(runtime);
}

static bool make_files(void) {
    if (!mkdtemp(folder) || chdir(folder) || mkdir("secret", 0700) || mkdir("secret/inner", 0700) ||
        symlink("secret/inner", "link") || symlink("secret/not-yet", "dangling") || symlink("loop", "loop")) {
        return false;
    }
    FILE *file = fopen("secret/inner/m.js", "w");
    return file && (fputs("export default 7", file) >= 0) + (fclose(file) == 0) == 2;
}

int main(void) {
    CHECK(make_files());
    RUN(only_granted_bits_pass);
    RUN(the_callback_sees_the_real_path);
    RUN(imports_are_checked);
    const char *const made[] = {"secret/inner/m.js", "secret/inner", "secret", "link", "dangling", "loop", folder};
    for (size_t i = 0; i < sizeof made / sizeof *made; i++) {
        CHECK_INT(remove(made[i]), 0);
    }
    return check_finish();
}
