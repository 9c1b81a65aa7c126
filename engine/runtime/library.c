#include "runtime/library.h"

#include "platform/process.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#define MOST_FUNCTIONS 128

/* One thread's try. It is made with no lock held, since loading a library runs code that may do anything. */
typedef struct Attempt {
    uv_lib_t handle;
    void *addresses[MOST_FUNCTIONS];
    size_t count;
    char problem[TJS_LIBRARY_PROBLEM_SIZE];
} Attempt;

static const char *open_first_file(const TJSLibrary *library, Attempt *attempt) {
    for (const char *const *name = library->file_names; *name; name++) {
        if (uv_dlopen(*name, &attempt->handle) == 0) {
            return *name;
        }
        if (name == library->file_names) {
            snprintf(attempt->problem, sizeof attempt->problem, "cannot open %s: %s", *name,
                     uv_dlerror(&attempt->handle));
        }
        uv_dlclose(&attempt->handle);
    }
    return NULL;
}

static bool find_functions(const TJSLibrary *library, Attempt *attempt) {
    const char *file_name = open_first_file(library, attempt);
    for (const char *const *name = library->function_names; file_name && *name; name++) {
        assert(attempt->count < MOST_FUNCTIONS);
        if (uv_dlsym(&attempt->handle, *name, &attempt->addresses[attempt->count++]) != 0) {
            snprintf(attempt->problem, sizeof attempt->problem, "%s is too old: it lacks %s", file_name, *name);
            uv_dlclose(&attempt->handle);
            return false;
        }
    }
    return file_name != NULL;
}

static void try_to_open(TJSLibrary *library) {
    Attempt attempt = {0};
    bool is_found = find_functions(library, &attempt);
    tjs_process_lock(TJS_LOCK_LIBRARIES);
    if (is_found && !atomic_load(&library->is_open)) {
        memcpy(library->table, (const void *)attempt.addresses, attempt.count * sizeof *attempt.addresses);
        library->handle = attempt.handle;
        atomic_store(&library->is_open, true);
    } else if (!is_found && !library->problem[0]) {
        memcpy(library->problem, attempt.problem, sizeof attempt.problem);
    }
    tjs_process_unlock(TJS_LOCK_LIBRARIES);
}

const void *tjs_library_open(TJSLibrary *library, const char **problem) {
    if (!atomic_load(&library->is_open)) {
        try_to_open(library);
    }
    bool is_open = atomic_load(&library->is_open);
    *problem = is_open ? NULL : library->problem;
    return is_open ? library->table : NULL;
}

void *tjs_library_find(const TJSLibrary *library, const char *name) {
    uv_lib_t handle = library->handle; /* a copy, since libuv keeps the last error in it */
    if (!library->file_names && uv_dlopen(NULL, &handle) != 0) {
        uv_dlclose(&handle);
        return NULL;
    }
    void *address = NULL;
    uv_dlsym(&handle, name, &address);
    handle.handle = NULL; /* so that only the error is freed */
    uv_dlclose(&handle);
    return address;
}
