#include "run.h"

#include "output.h"
#include "serve.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#define DEFAULT_MAX_SOURCE_SIZE ((size_t)256 << 20)
#define READ_SIZE ((size_t)64 << 10)

static JSValue import_main(TJSRuntime *runtime, const char *specifier, const char *source, size_t length) {
    TJSImportOptions options = {
        .version = TJS_IMPORT_OPTIONS_VERSION, .flags = TJS_IMPORT_MAIN, .source = source, .source_length = length};
    return TJS_ImportWithOptions(runtime, specifier, &options);
}

/* The loader reads only regular files, since a pipe could hold a host up for ever. */
static JSValue import_stream(TJSRuntime *runtime, const Options *options, FILE *stream, const char *name) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    size_t limit = options->modules.max_size ? options->modules.max_size : DEFAULT_MAX_SOURCE_SIZE;
    char *source = NULL;
    size_t length = 0;
    for (size_t capacity = READ_SIZE; !feof(stream) && !ferror(stream) && length <= limit; capacity *= 2) {
        char *grown = realloc(source, capacity);
        if (!grown) {
            free(source);
            return JS_ThrowOutOfMemory(ctx);
        }
        source = grown;
        length += fread(source + length, 1, (capacity <= limit ? capacity : limit + 1) - length, stream);
    }
    JSValue promise;
    if (ferror(stream)) {
        promise = JS_ThrowPlainError(ctx, "Cannot read %s: %s", name, strerror(errno));
    } else if (length > limit) {
        promise = JS_ThrowPlainError(ctx, "%s is larger than the limit of %zu bytes", name, limit);
    } else {
        promise = import_main(runtime, name, source, length);
    }
    free(source);
    return promise;
}

static uint64_t file_type(const char *path) {
    uv_fs_t request;
    uint64_t type = uv_fs_stat(NULL, &request, path, NULL) < 0 ? 0 : request.statbuf.st_mode & S_IFMT;
    uv_fs_req_cleanup(&request);
    return type;
}

static bool is_package_name(const char *path) {
    const char *suffix = strrchr(path, '.');
    return suffix && (strcmp(suffix, ".tpk") == 0 || strcmp(suffix, ".TPK") == 0) && !strstr(path, "://");
}

/* A file that exists is meant, even if its name could pass for a URL or a mapped specifier. */
static JSValue import_existing_file(TJSRuntime *runtime, const char *path) {
    char *relative = NULL;
    if (path[0] != '/' && path[0] != '.' && asprintf(&relative, "./%s", path) < 0) {
        return JS_ThrowOutOfMemory(TJS_GetJSContext(runtime));
    }
    JSValue promise = import_main(runtime, relative ? relative : path, NULL, 0);
    free(relative);
    return promise;
}

static JSValue import_operand(TJSRuntime *runtime, const Options *options) {
    const char *operand = options->operand;
    if (options->command == COMMAND_EVAL) {
        return import_main(runtime, "<eval>", operand, strlen(operand));
    }
    if (strcmp(operand, "-") == 0) {
        return import_stream(runtime, options, stdin, "<stdin>");
    }
    uint64_t type = file_type(operand);
    if (options->command == COMMAND_RUN_EMBEDDED || type == S_IFDIR || is_package_name(operand)) {
        return TJS_ImportApp(runtime, operand);
    }
    if (type == S_IFREG) {
        return import_existing_file(runtime, operand);
    }
    FILE *stream = type != 0 ? fopen(operand, "rb") : NULL;
    if (!stream) {
        return import_main(runtime, operand, NULL, 0);
    }
    JSValue promise = import_stream(runtime, options, stream, operand);
    fclose(stream);
    return promise;
}

int prepare_to_run(TJSRuntime *runtime, const Options *options) {
    for (TJSStdio stream = TJS_STDIN; stream <= TJS_STDERR; stream++) {
        /* It stays unconnected if the command was started with that descriptor closed. */
        if (TJS_SetStdioDescriptor(runtime, stream, (int)stream) < 0) {
            TJS_FreeError(TJS_TakeError(runtime));
        }
    }
    if (TJS_SetArgs(runtime, options->command_line_length, options->command_line) < 0) {
        return -1;
    }
    return options->import_map ? TJS_LoadImportMap(runtime, options->import_map) : 0;
}

int run_main_module(TJSRuntime *runtime, const Options *options) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    if (prepare_to_run(runtime, options) < 0) {
        return report_error(runtime);
    }
    /* If the module fails, its promise is an unhandled rejection, which ends the run. */
    JSValue promise = import_operand(runtime, options);
    if (options->command == COMMAND_SERVE) {
        promise = serve_module(runtime, promise, options);
    }
    int exit_code = EXIT_SUCCESS;
    bool has_failed = JS_IsException(promise) || TJS_Run(runtime) < 0;
    if (TJS_TakeExitCode(runtime, &exit_code)) {
        TJS_FreeError(TJS_TakeError(runtime));
    } else if (has_failed) {
        exit_code = report_error(runtime);
    } else if (JS_PromiseState(ctx, promise) == JS_PROMISE_PENDING) {
        print_error_text("tjs: a top-level await can never settle: nothing is left to run");
        exit_code = EXIT_FAILURE;
    }
    JS_FreeValue(ctx, promise);
    return exit_code;
}
