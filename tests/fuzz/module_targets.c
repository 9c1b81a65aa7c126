/* The parsers of the module loader, in a runtime that has no permissions. */
#include "fuzz/target.h"

#include "modules/load/cache.h"
#include "modules/package/archive.h"
#include "modules/package/manifest.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- Import maps and manifests: a specifier on the first line, then the file in any encoding ---- */

static void run_import_map(char *data, size_t size) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    JSContext *ctx = TJS_GetJSContext(runtime);
    char *json = data;
    const char *specifier = take_line(&json);
    size -= (size_t)(json - data);
    TJSManifest manifest = {.json = JS_UNDEFINED};
    if (tjs_manifest_parse(ctx, &(TJSContent){json, size}, "app.json", &manifest) < 0) {
        CHECK(host_error_kind(runtime) >= 0);
    }
    tjs_manifest_free(ctx, &manifest);
    bool is_set = TJS_SetImportMap(runtime, json, size, "https://a.example/app/") == 0;
    char *url = is_set ? TJS_ResolveModule(runtime, specifier, "https://a.example/app/lib/main.js") : NULL;
    CHECK(url ? strchr(url, ':') != NULL : host_error_kind(runtime) >= 0);
    TJS_FreeString(url);
    TJS_FreeRuntime(runtime);
}

const Target import_map_target = {
    "import-map", run_import_map,
    (const Seed[]){
        SEED("a/../b\n{\"imports\": {\"a/\": \"./x/\", \"b\": null}, \"scopes\": {\"lib/\": {\"a/\": \"/y/\"}},\r\n"
             "\"integrity\": {\"/y/b\": \"sha256-AAAA\"}}"),
        SEED("./c\n\xef\xbb\xbf{\"version\": 0, \"main\": \"src/main.js\", \"build\": {\"id\": \"1\"}}"),
        SEED("d\n\xff\xfe{\0}\0"),
        {0},
    }};

/* ---- A data: URL and integrity metadata, a line each, then a file for the cache and for an app's trailer ---- */

#define CACHED_URL "https://a.example/"

static void import_as_text(TJSRuntime *runtime, const char *rest) {
    host_set_global(runtime, "rest", JS_NewString(TJS_GetJSContext(runtime), rest));
    CHECK_TEXT(host_await(runtime, "import(`data:${rest}`, {with: {type: 'text'}})"
                                   "  .then((module) => typeof module.default, (error) => typeof error.message)"),
               "string");
}

static void read_as_file(TJSRuntime *runtime, const char *data, size_t size) {
    char path[32];
    snprintf(path, sizeof path, "./%016" PRIx64, tjs_hash(CACHED_URL, strlen(CACHED_URL)));
    FILE *file = fopen(path, "w+b");
    if (!CHECK(file && fwrite(data, 1, size, file) == size && fflush(file) == 0)) {
        abort();
    }
    TJSTrailer trailer;
    if (tjs_read_trailer(fileno(file), size, &trailer)) {
        CHECK(trailer.archive_offset <= size && trailer.archive_size <= size - trailer.archive_offset);
    }
    fclose(file);

    CHECK_INT(TJS_SetModuleOptions(runtime, &(TJSModuleOptions){.cache_dir = "."}), 0);
    TJSCachedResponse response;
    TJSContent content;
    if (tjs_cache_read(tjs_modules(runtime), CACHED_URL, &response, &content)) {
        CHECK(response.body + response.body_size == content.data + content.size);
        tjs_content_free(TJS_GetJSContext(runtime), &content);
    }
}

static void run_module(char *data, size_t size) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    char *rest = data;
    import_as_text(runtime, take_line(&rest));
    if (tjs_check_integrity(TJS_GetJSContext(runtime), &(TJSContent){data, 0}, take_line(&rest)) < 0) {
        CHECK(host_error_kind(runtime) >= 0);
    }
    read_as_file(runtime, rest, size - (size_t)(rest - data));
    TJS_FreeRuntime(runtime);
}

const Target module_target = {
    "module", run_module,
    (const Seed[]){
        SEED("text/plain;charset=\"utf-16le\";base64,YQA=#f\nsha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=?x a\n"
             "tjs-module-cache 1\n0123456789abcdef 0123456789abcdef\n" CACHED_URL
             "\n1\n2\n\"e\"\n\ntext/plain\n\nbody"),
        SEED(",%ff%fea%00\nSHA512-_ sha384-\nzip0123456789abcdef0123456789abcdef\3\0\0\0\0\0\0\0\1tjs-app"),
        {0},
    }};
