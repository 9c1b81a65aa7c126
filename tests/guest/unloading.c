/* A host that unloads a plugin with the library in it, and then goes on to fork and exit. */
#include "support/check.h"

#include <dlfcn.h>
#include <netdb.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *plugin_path;
static atomic_bool is_looking_up;
static atomic_bool may_answer;

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library uses reserved names
__attribute__((visibility("default"))) int getaddrinfo(const char *name, const char *service,
                                                       const struct addrinfo *hints, struct addrinfo **result) {
    (void)name, (void)service, (void)hints;
    *result = NULL;
    is_looking_up = true;
    while (!may_answer) {
        usleep(1000);
    }
    return EAI_NONAME;
}

static bool has_lookup_begun(void) {
    return is_looking_up;
}

/* The folder has two links, and one more for each thread. */
static nlink_t count_threads(void) {
    struct stat status = {0};
    stat("/proc/self/task", &status);
    return status.st_nlink - 2;
}

static void use_and_unload(const char *source) {
    void *plugin = dlopen(plugin_path, RTLD_NOW);
    bool (*run_plugin)(const char *, bool (*)(void)) = NULL;
    *(void **)&run_plugin = plugin ? dlsym(plugin, "run_plugin") : NULL;
    CHECK(run_plugin && run_plugin(source, has_lookup_begun) && dlclose(plugin) == 0);
    may_answer = true;
    while (count_threads() > 1) {
        usleep(1000);
    }
}

static int run_in_child(const char *source) {
    pid_t child = fork();
    if (child == 0) {
        if (source) {
            use_and_unload(source);
            CHECK_INT(run_in_child(NULL), 0);
        }
        exit(check_failure_count());
    }
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

static void no_thread_or_handler_calls_code_that_is_gone(void) {
    CHECK_INT(run_in_child("tjs.readFile('README.md')"), 0);
    CHECK_INT(run_in_child("crypto.subtle.digest('SHA-256', new Uint8Array(1 << 17))"), 0);
    CHECK_INT(run_in_child("new TCPSocket('silent.invalid', 80)"), 0);
    CHECK_INT(run_in_child("import('tjs:sqlite').then(({ Database }) => new Database().exec('SELECT 1'))"), 0);
}

int main(int argc, char **argv) {
    plugin_path = argc > 1 ? argv[1] : "";
    RUN(no_thread_or_handler_calls_code_that_is_gone);
    return check_finish();
}
