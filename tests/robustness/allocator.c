#include "robustness/allocator.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <txiki.h>
#include <uv.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names for --wrap */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
char *__real_strdup(const char *text);
char *__real_strndup(const char *text, size_t length);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument);
bool __real_tjs_memory_charge(TJSRuntime *runtime, size_t size);
JSRuntime *__real_JS_NewRuntime2(const JSMallocFunctions *functions, void *user);

static _Atomic Requester watched;
static RequestHook *_Atomic current_hook;
static atomic_long request_count;

static JSMallocFunctions engine_functions;
static _Thread_local Requester caller = REQUESTER_NATIVE;

static bool is_granted(Requester requester) {
    RequestHook *hook = current_hook;
    if (!hook || requester != watched || hook(request_count++)) {
        return true;
    }
    errno = ENOMEM;
    return false;
}

void allocator_watch(Requester requester, RequestHook *hook) {
    watched = requester;
    request_count = 0;
    current_hook = hook;
}

long allocator_stop_watching(void) {
    current_hook = NULL;
    return request_count;
}

/* ---- The library's own calls ---- */

void *__wrap_malloc(size_t size) {
    return is_granted(caller) ? __real_malloc(size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size) {
    return is_granted(caller) ? __real_calloc(count, size) : NULL;
}

void *__wrap_realloc(void *block, size_t size) {
    return is_granted(caller) ? __real_realloc(block, size) : NULL;
}

char *__wrap_strdup(const char *text) {
    return is_granted(caller) ? __real_strdup(text) : NULL;
}

char *__wrap_strndup(const char *text, size_t length) {
    return is_granted(caller) ? __real_strndup(text, length) : NULL;
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
    return is_granted(caller) ? __real_pthread_create(thread, attributes, run, argument) : EAGAIN;
}

bool __wrap_tjs_memory_charge(TJSRuntime *runtime, size_t size) {
    return is_granted(caller) && __real_tjs_memory_charge(runtime, size);
}

/* ---- The engine's, which pass through the runtime's allocator and then come to the functions above ---- */

static void *leave_engine(void *block) {
    caller = REQUESTER_NATIVE;
    return block;
}

static void *engine_malloc(void *user, size_t size) {
    caller = REQUESTER_ENGINE;
    return leave_engine(engine_functions.js_malloc(user, size));
}

static void *engine_calloc(void *user, size_t count, size_t size) {
    caller = REQUESTER_ENGINE;
    return leave_engine(engine_functions.js_calloc(user, count, size));
}

static void *engine_realloc(void *user, void *block, size_t size) {
    caller = REQUESTER_ENGINE;
    return leave_engine(engine_functions.js_realloc(user, block, size));
}

JSRuntime *__wrap_JS_NewRuntime2(const JSMallocFunctions *functions, void *user) {
    JSMallocFunctions marked = engine_functions = *functions;
    marked.js_malloc = engine_malloc;
    marked.js_calloc = engine_calloc;
    marked.js_realloc = engine_realloc;
    return __real_JS_NewRuntime2(&marked, user);
}

/* ---- libuv's and libcurl's ---- */

static void *dependency_malloc(size_t size) {
    return is_granted(REQUESTER_DEPENDENCIES) ? __real_malloc(size) : NULL;
}

static void *dependency_calloc(size_t count, size_t size) {
    return is_granted(REQUESTER_DEPENDENCIES) ? __real_calloc(count, size) : NULL;
}

static void *dependency_realloc(void *block, size_t size) {
    return is_granted(REQUESTER_DEPENDENCIES) ? __real_realloc(block, size) : NULL;
}

static char *dependency_strdup(const char *text) {
    return is_granted(REQUESTER_DEPENDENCIES) ? __real_strdup(text) : NULL;
}

void allocator_install(void) {
    /* libuv reallocates its table of watched descriptors, and aborts if that fails: see docs/robustness.md. */
    uv_replace_allocator(dependency_malloc, __real_realloc, dependency_calloc, free);

    int (*init_curl)(long, void *(*)(size_t), void (*)(void *), void *(*)(void *, size_t), char *(*)(const char *),
                     void *(*)(size_t, size_t));
    void *curl = dlopen("libcurl.so.4", RTLD_NOW);
    if (curl && (*(void **)&init_curl = dlsym(curl, "curl_global_init_mem"))) {
        const long everything = 3; /* CURL_GLOBAL_ALL */
        init_curl(everything, dependency_malloc, free, dependency_realloc, dependency_strdup, dependency_calloc);
    }
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
