#include "runtime/library.h"

#include <stdio.h>
#include <string.h>

static uv_once_t lock_once = UV_ONCE_INIT;
static uv_mutex_t lock;

static void init_lock(void) {
    (void)uv_mutex_init(&lock);
}

static const char *open_first_file(TJSLibrary *library, char *problem) {
    for (const char *const *name = library->file_names; *name; name++) {
        if (uv_dlopen(*name, &library->handle) == 0) {
            return *name;
        }
        if (name == library->file_names) {
            snprintf(problem, sizeof library->problem, "cannot open %s: %s", *name, uv_dlerror(&library->handle));
        }
        uv_dlclose(&library->handle);
    }
    return NULL;
}

static bool fill_table(TJSLibrary *library, char *problem) {
    const char *file_name = open_first_file(library, problem);
    for (size_t i = 0; file_name && library->function_names[i]; i++) {
        void *address;
        if (uv_dlsym(&library->handle, library->function_names[i], &address) != 0) {
            snprintf(problem, sizeof library->problem, "%s is too old: it lacks %s", file_name,
                     library->function_names[i]);
            uv_dlclose(&library->handle);
            return false;
        }
        memcpy((char *)library->table + i * sizeof address, (const void *)&address, sizeof address);
    }
    return file_name != NULL;
}

const void *tjs_library_open(TJSLibrary *library, const char **problem) {
    bool is_open = atomic_load(&library->is_open);
    if (!is_open) {
        uv_once(&lock_once, init_lock);
        uv_mutex_lock(&lock);
        char reason[sizeof library->problem] = "";
        is_open = atomic_load(&library->is_open) || fill_table(library, reason);
        if (!is_open && !library->problem[0]) {
            memcpy(library->problem, reason, sizeof reason);
        }
        atomic_store(&library->is_open, is_open);
        uv_mutex_unlock(&lock);
    }
    *problem = is_open ? NULL : library->problem;
    return is_open ? library->table : NULL;
}
