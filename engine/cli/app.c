#include "app.h"

#include "output.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#ifdef __linux__
#include <link.h>
#endif

#define APP_FOLDER "app"
#define MANIFEST_PATH APP_FOLDER "/app.json"
#define MAIN_PATH APP_FOLDER "/src/main.js"

static bool make_folder(const char *path) {
    uv_fs_t request;
    int status = uv_fs_mkdir(NULL, &request, path, 0777, NULL);
    uv_fs_req_cleanup(&request);
    if (status < 0 && status != UV_EEXIST) {
        fprintf(stderr, "tjs: cannot create %s: %s\n", path, uv_strerror(status));
        return false;
    }
    return true;
}

/* Never overwrites. A file that exists is an error only if it `must_be_new`. */
static bool create_file(const char *path, const char *text, bool must_be_new) {
    FILE *file = fopen(path, "wx");
    if (!file && errno == EEXIST && !must_be_new) {
        return true;
    }
    bool is_written = file && fputs(text, file) >= 0;
    if (!file || fclose(file) != 0 || !is_written) {
        fprintf(stderr, "tjs: cannot create %s: %s\n", path, errno == EEXIST ? "it already exists" : strerror(errno));
        return false;
    }
    printf("Created %s\n", path);
    return true;
}

int init_app(void) {
    static const char manifest[] = "{\n"
                                   "  \"version\": 0,\n"
                                   "  \"build\": {},\n"
                                   "  \"main\": \"src/main.js\"\n"
                                   "}\n";
    if (!make_folder(APP_FOLDER) || !create_file(MANIFEST_PATH, manifest, true) || !make_folder(APP_FOLDER "/src") ||
        !create_file(MAIN_PATH, "console.log('Hello from tjs');\n", false)) {
        return EXIT_FAILURE;
    }
    puts("Run it with \"tjs run " APP_FOLDER "\".");
    return EXIT_SUCCESS;
}

int pack_app(TJSRuntime *runtime, const char *output) {
    output = output ? output : "app.tpk";
    if (TJS_PackApp(runtime, APP_FOLDER, output, NULL) < 0) {
        return report_error(runtime);
    }
    printf("Packed %s\n", output);
    return EXIT_SUCCESS;
}

#ifdef __linux__
static int print_library(struct dl_phdr_info *library, size_t size, void *user) {
    (void)size;
    (void)user;
    const char *slash = strrchr(library->dlpi_name, '/');
    if (slash) {
        printf("  %s\n", slash + 1);
    }
    return 0;
}
#endif

/* Packing has opened the same libraries that reading the archive will, so this process shows what the app needs. */
static void print_needed_libraries(void) {
    puts("It needs these shared libraries to start:");
#ifdef __linux__
    dl_iterate_phdr(print_library, NULL);
#else
    puts("  those that tjs links, libzip and libcrypto");
#endif
    puts("and on first use libcurl and libbrotlidec for networking.");
}

int compile_app(TJSRuntime *runtime, const char *output, const char *executable) {
    if (!*executable) {
        fputs("tjs: cannot find its own executable\n", stderr);
        return EXIT_FAILURE;
    }
    output = output ? output : "app.bin";
    if (TJS_PackApp(runtime, APP_FOLDER, output, executable) < 0) {
        return report_error(runtime);
    }
    printf("Compiled %s\n", output);
    print_needed_libraries();
    return EXIT_SUCCESS;
}
