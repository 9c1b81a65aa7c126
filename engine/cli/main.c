/* The tjs command: a host like any other. */
#include "app.h"
#include "options.h"
#include "output.h"
#include "repl.h"
#include "run.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <uv.h>

#define PATH_SIZE 4096

/* NULL when the environment names no folder. */
static const char *find_cache_folder(char *folder) {
    static const struct {
        const char *variable;
        const char *below;
    } places[] = {{"TJS_HOME", ""}, {"XDG_CACHE_HOME", "/tjs"}, {"HOME", "/.cache/tjs"}};
    for (size_t i = 0; i < sizeof(places) / sizeof(places[0]); i++) {
        const char *base = getenv(places[i].variable);
        if (base && *base) {
            return snprintf(folder, PATH_SIZE, "%s%s/modules", base, places[i].below) < PATH_SIZE ? folder : NULL;
        }
    }
    return NULL;
}

static int run_in_runtime(TJSRuntime *runtime, const Options *options, const char *executable) {
    char cache_folder[PATH_SIZE];
    TJSModuleOptions module_options = options->modules;
    module_options.cache_dir = find_cache_folder(cache_folder);
    if (TJS_SetModuleOptions(runtime, &module_options) < 0) {
        return report_error(runtime);
    }
    attach_output(runtime);
    switch (options->command) {
    case COMMAND_REPL:
        return run_repl(runtime, options);
    case COMMAND_APP_PACK:
        return pack_app(runtime, options->operand);
    case COMMAND_APP_COMPILE:
        return compile_app(runtime, options->operand, executable);
    default:
        return run_main_module(runtime, options);
    }
}

static int run_command(const Options *options, const char *executable) {
    switch (options->command) {
    case COMMAND_HELP:
        print_help();
        return EXIT_SUCCESS;
    case COMMAND_VERSION:
        printf("tjs %s (quickjs-ng %s, libuv %s)\n", TJS_GetVersion(), JS_GetVersion(), uv_version_string());
        return EXIT_SUCCESS;
    case COMMAND_APP_INIT:
        return init_app();
    default:
        break;
    }
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&options->runtime);
    if (!runtime) {
        fprintf(stderr, "tjs: out of memory%s\n",
                options->runtime.mem_limit ? ": --memory-limit is too low to start" : "");
        return EXIT_FAILURE;
    }
    int exit_code = run_in_runtime(runtime, options, executable);
    TJS_FreeRuntime(runtime);
    return exit_code;
}

int main(int argc, char **argv) {
#ifdef SIGPIPE
    signal(SIGPIPE, SIG_IGN);
#endif
    char executable[PATH_SIZE];
    size_t size = sizeof(executable);
    if (uv_exepath(executable, &size) < 0) {
        executable[0] = '\0';
    }
    char **arguments = argv + (argc > 0);
    Options options = default_options();
    if (TJS_HasEmbeddedApp(executable)) {
        /* Every argument is the app's. */
        options.command = COMMAND_RUN_EMBEDDED;
        options.operand = executable;
    } else if (!parse_options(arguments, &options)) {
        return EXIT_USAGE;
    }
    options.command_line = argv;
    options.command_line_length = argc;
    return run_command(&options, executable);
}
