/* Modules, import maps and app packages. Part of <txiki.h>, whose rules apply. */
#ifndef TXIKI_MODULES_H
#define TXIKI_MODULES_H

#include <txiki.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Importing ---- */

/*
 * Imports a registered or mapped specifier, a URL, or else a path, and returns a promise of its namespace. Never waits
 * for the network: downloads and then the module's code run on the loop. A failure to load rejects the promise.
 */
TJS_EXTERN JSValue TJS_Import(TJSRuntime *runtime, const char *specifier);

#define TJS_IMPORT_MAIN (1u << 0) /* makes import.meta.main true, unless the module has already run */

#define TJS_IMPORT_OPTIONS_VERSION 1

typedef struct TJSImportOptions {
    int version;
    uint32_t flags;       /* TJS_IMPORT_* bits */
    const char *type;     /* "json", "text" or "bytes". Default: by the suffix. */
    const char *source;   /* Stands in for the file that the specifier names, which need not exist. Copied. */
    size_t source_length; /* Bytes, which need no NUL. */
} TJSImportOptions;

TJS_EXTERN JSValue TJS_ImportWithOptions(TJSRuntime *runtime, const char *specifier, const TJSImportOptions *options);

/*
 * The decoded text of the module that a TJSError calls `filename`, for TJS_FormatError(). NULL, with nothing for
 * TJS_TakeError(), when the runtime holds none. Valid until the runtime next loads a module.
 */
TJS_EXTERN const char *TJS_GetModuleSource(TJSRuntime *runtime, const char *filename, size_t *length);

/* ---- The host's own modules. Scripts need no permission for them, and each name can be registered once. ---- */

/* Builds an object whose enumerable properties are the exports of a module, or returns JS_EXCEPTION. */
typedef JSValue TJSExportsCallback(TJSRuntime *runtime, void *user);

/* Lets scripts import `specifier`, such as "app:geometry". `callback` runs at the first import. */
TJS_EXTERN int TJS_RegisterNativeModule(TJSRuntime *runtime, const char *specifier, TJSExportsCallback *callback,
                                        void *user);

/*
 * Lets scripts import `specifier`, such as "app:lib/util.js" or "util", as if it were a file of these `length` bytes,
 * which are copied. Its relative imports name other registered modules.
 */
TJS_EXTERN int TJS_RegisterSourceModule(TJSRuntime *runtime, const char *specifier, const char *source, size_t length);

/*
 * Returns the content at `url` as a string, a Uint8Array or an ArrayBuffer; JS_UNDEFINED when there is none; or
 * JS_EXCEPTION. `path` is the URL's path with its percent-escapes decoded.
 */
typedef JSValue TJSSchemeCallback(TJSRuntime *runtime, const char *url, const char *path, void *user);

/* Has `callback` load the URLs of `scheme`, such as "qrc". Not for file, http, https, data, tjs, tpk or host. */
TJS_EXTERN int TJS_RegisterScheme(TJSRuntime *runtime, const char *scheme, TJSSchemeCallback *callback, void *user);

/* ---- Import maps. A runtime takes one, before its first import. ---- */

/* `base` is the path or URL that the map's addresses are relative to. Default: the working directory. */
TJS_EXTERN int TJS_SetImportMap(TJSRuntime *runtime, const char *json, size_t length, const char *base);

/* Reads the map from a file, which is also its base. Needs no permission. */
TJS_EXTERN int TJS_LoadImportMap(TJSRuntime *runtime, const char *path);

/* The URL that `specifier` has in a module at the path or URL `importer`. Free it with TJS_FreeString(). Or NULL. */
TJS_EXTERN char *TJS_ResolveModule(TJSRuntime *runtime, const char *specifier, const char *importer);

/* ---- Limits, downloads and the disk cache ---- */

#define TJS_MODULES_RELOAD (1u << 0)  /* download again what the cache holds */
#define TJS_MODULES_OFFLINE (1u << 1) /* download nothing, and use what the cache holds however old it is */

#define TJS_MODULE_OPTIONS_VERSION 1

typedef struct TJSModuleOptions {
    int version;
    uint32_t flags;        /* TJS_MODULES_* bits */
    const char *cache_dir; /* Made on first use; needs no file permission. Copied. Default: no cache. */
    size_t max_size;       /* Bytes in one module, import map or manifest. Default: 256 MiB. */
    uint64_t timeout_ms;   /* For one download. Default: 30 s. */
} TJSModuleOptions;

TJS_EXTERN int TJS_SetModuleOptions(TJSRuntime *runtime, const TJSModuleOptions *options);

/*
 * Told when the download of `url` begins and when it ends, with the runtime's totals: none is running when they are
 * equal. It must not call into the runtime.
 */
typedef void TJSDownloadCallback(const char *url, size_t begun, size_t ended, void *user);

TJS_EXTERN void TJS_SetDownloadCallback(TJSRuntime *runtime, TJSDownloadCallback *callback, void *user);

/* ---- App packages. The paths that the host gives here need no permission. ---- */

/*
 * Runs an app folder, a .tpk file or an executable with one appended: makes its manifest the import map, and imports
 * its main module as TJS_Import() does. A folder's modules need TJS_ALLOW_READ, and an archive's need nothing.
 */
TJS_EXTERN JSValue TJS_ImportApp(TJSRuntime *runtime, const char *path);

/*
 * Packs an app folder into the file `output`, which is replaced only once it is whole. With an `executable`, the output
 * is a copy of that with the archive appended, in place of any that it has.
 */
TJS_EXTERN int TJS_PackApp(TJSRuntime *runtime, const char *folder, const char *output, const char *executable);

/* Whether an archive is appended to the file. Reads only its last bytes. Any thread. */
TJS_EXTERN bool TJS_HasEmbeddedApp(const char *executable);

#ifdef __cplusplus
}
#endif

#endif
