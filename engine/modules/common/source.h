/*
 * What a runtime knows of each URL: its content, and the modules made from it.
 *
 * An import is resolved to a URL (resolve/), and each URL has one source for the life of the runtime. Loading (load/)
 * takes a source from UNLOADED to LOADED, REDIRECTED or FAILED, by way of LOADING if it has to wait for a download. A
 * loaded source is then compiled into one module for each type that it is imported as. Unloading forgets the content or
 * the failure, so that a later import tries again, but the engine keeps every module that it has been given.
 */
#ifndef TJS_MODULES_SOURCE_H
#define TJS_MODULES_SOURCE_H

#include "base/table.h"
#include "modules/common/support.h"
#include "runtime/loop.h"

#define TJS_MAX_MODULE_REDIRECTS 20

/* The scheme of registered modules whose names are no URLs. */
#define TJS_HOST_SCHEME "host:"

typedef enum TJSModuleType {
    TJS_MODULE_CODE, /* in a request: no attribute, so the source decides */
    TJS_MODULE_JSON,
    TJS_MODULE_TEXT,
    TJS_MODULE_BYTES,
    TJS_MODULE_TYPE_COUNT,
} TJSModuleType;

typedef enum TJSSourceKind {
    TJS_SOURCE_FILE,
    TJS_SOURCE_REMOTE,
    TJS_SOURCE_DATA,
    TJS_SOURCE_SCHEME, /* of any other scheme, which a host or a package may serve */
    TJS_SOURCE_MEMORY,
    TJS_SOURCE_NATIVE, /* an object of exports, registered or built in */
} TJSSourceKind;

typedef enum TJSSourceState {
    TJS_SOURCE_UNLOADED,
    TJS_SOURCE_LOADING,
    TJS_SOURCE_LOADED,
    TJS_SOURCE_REDIRECTED,
    TJS_SOURCE_FAILED,
} TJSSourceState;

typedef struct TJSDownload TJSDownload;
typedef struct TJSImportMap TJSImportMap;
typedef struct TJSModuleSource TJSModuleSource;

struct TJSModuleSource {
    const char *url;
    char *name; /* in errors and stack frames: a file's path, else the URL. NULL until it is needed. */
    TJSSourceKind kind;
    TJSSourceState state;
    TJSModuleSource *target; /* of a redirect or a symbolic link */

    TJSContent bytes;
    TJSContent text; /* decoded on demand */
    TJSContent code; /* the text without TypeScript's types, until it is compiled */
    char *media_type;
    TJSExportsCallback *exports;
    void *exports_user;
    bool is_verified; /* against the import map's integrity entry for this URL */
    bool is_main;
    int use_count; /* of the scans and compilations that hold pointers into it, which unloading must wait for */

    JSValue failure;
    JSValue failure_message; /* before an importer reworded it */
    uint64_t failed_in;      /* the newest graph when loading or parsing failed: a later one tries again */
    uint64_t scanned_in;
    TJSLink waiters; /* graphs' visits, while it downloads */
    TJSDownload *download;

    JSModuleDef *modules[TJS_MODULE_TYPE_COUNT];
    size_t compile_depth; /* while it is being compiled, from 1 */
    size_t cycle_depth;   /* of the outermost module still being compiled that it reaches, or 0 */
    TJSModuleSource *next_provisional;
    bool is_name_spoiled; /* by a module of this source that was discarded, which the engine still knows by it */
};

typedef struct TJSScheme {
    TJSSchemeCallback *callback;
    void *user;
} TJSScheme;

/* The module system's part of a runtime. */
typedef struct TJSModules {
    TJSRuntime *runtime;
    JSContext *ctx;
    TJSTable sources;         /* by URL; owns them */
    TJSTable sources_by_name; /* those that have text */
    TJSTable taken_names;     /* of the engine's modules that are not ours to hand out, such as snippets */
    TJSTable schemes;
    TJSImportMap *import_map; /* NULL until the host sets one */
    void (*free_import_map)(JSContext *ctx, TJSImportMap *map);
    TJSModuleOptions options; /* with the defaults filled in; owns cache_dir */
    bool has_imported;
    bool has_remote_code;
    uint64_t graph_count;

    TJSDownloadCallback *on_download;
    void *download_user;
    size_t downloads_begun;
    size_t downloads_ended;

    TJSModuleSource *compiling;   /* the innermost */
    TJSModuleSource *provisional; /* compiled, but in a cycle with a module that is not yet */
    JSModuleDef *root;            /* for the engine's next request */
    JSModuleDef *answer;          /* to its current one */
} TJSModules;

/* Made on first use. NULL throws. */
TJSModules *tjs_modules(TJSRuntime *runtime);

/* Finds or adds it. NULL throws. */
TJSModuleSource *tjs_source_at(TJSModules *modules, const char *url);

/* NULL throws. */
const char *tjs_source_name(TJSModules *modules, TJSModuleSource *source);

/* Forgets the content or the failure, and keeps the modules. */
void tjs_source_unload(TJSModules *modules, TJSModuleSource *source);

int tjs_source_redirect(TJSModules *modules, TJSModuleSource *source, const char *url);

/* Takes the pending exception as the reason why it cannot be loaded. */
void tjs_source_fail(TJSModules *modules, TJSModuleSource *source);

/* Throws that reason. Returns -1. */
int tjs_source_throw(TJSModules *modules, const TJSModuleSource *source);

/* Throws when `size` is past the limit. */
int tjs_check_module_size(TJSModules *modules, uint64_t size);

#endif
