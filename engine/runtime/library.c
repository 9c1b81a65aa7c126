#include "runtime/library.h"

#include <stdio.h>
#include <string.h>

#ifdef TXIKI_LINK_DIRECTLY
#include <dlfcn.h>
#endif

static uv_once_t lock_once = UV_ONCE_INIT;
static uv_mutex_t lock;

static void init_lock(void) {
    (void)uv_mutex_init(&lock);
}

static const char *open_first_file(TJSLibrary *library) {
    for (const char *const *name = library->file_names; *name; name++) {
        if (uv_dlopen(*name, &library->handle) == 0) {
            library->problem[0] = '\0';
            return *name;
        }
        if (name == library->file_names) {
            snprintf(library->problem, sizeof library->problem, "cannot open %s: %s", *name,
                     uv_dlerror(&library->handle));
        }
        uv_dlclose(&library->handle);
    }
    return NULL;
}

static void fill_table(TJSLibrary *library) {
    const char *file_name = open_first_file(library);
    for (size_t i = 0; file_name && library->function_names[i]; i++) {
        void *address;
        if (uv_dlsym(&library->handle, library->function_names[i], &address) != 0) {
            snprintf(library->problem, sizeof library->problem, "%s is too old: it lacks %s", file_name,
                     library->function_names[i]);
            return;
        }
        memcpy((char *)library->table + i * sizeof address, (const void *)&address, sizeof address);
    }
}

const void *tjs_library_open(TJSLibrary *library, const char **problem) {
    if (!atomic_load(&library->is_tried)) {
        uv_once(&lock_once, init_lock);
        uv_mutex_lock(&lock);
        if (!atomic_load(&library->is_tried)) {
            fill_table(library);
            atomic_store(&library->is_tried, true);
        }
        uv_mutex_unlock(&lock);
    }
    *problem = library->problem[0] ? library->problem : NULL;
    return *problem ? NULL : library->table;
}

void *tjs_library_find(TJSLibrary *library, const char *name) {
#ifdef TXIKI_LINK_DIRECTLY
    (void)library;
    return dlsym(RTLD_DEFAULT, name);
#else
    /* uv_dlsym() writes its error into the handle, so threads take turns. */
    void *address = NULL;
    uv_mutex_lock(&lock);
    int status = uv_dlsym(&library->handle, name, &address);
    uv_mutex_unlock(&lock);
    return status == 0 ? address : NULL;
#endif
}
