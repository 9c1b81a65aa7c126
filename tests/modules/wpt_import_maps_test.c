/* The Web Platform Tests' import-maps/data-driven/resources, from the folder that WPT_IMPORT_MAPS names. */
#include "imports.h"

#include <stdio.h>
#include <stdlib.h>
#include <uv.h>

/*
 * A test inherits its parent's fields. The parsed map cannot be read back, so for a test of parsing each of its entries
 * must resolve as expected.
 */
static const char walker[] =
    "globalThis.resolutions = 0;"
    "globalThis.walk = (test) => {"
    "  const { tests, ...inherited } = test;"
    "  if (tests) return Object.values(tests).forEach((child) => walk({ ...inherited, ...child }));"
    "  const map = typeof test.importMap === 'string' ? test.importMap : JSON.stringify(test.importMap);"
    "  const expect = (specifier, base, url) => check(map, test.importMapBaseURL, specifier, base, String(url));"
    "  for (const [specifier, url] of Object.entries(test.expectedResults ?? {})) {"
    "    resolutions++;"
    "    expect(specifier, test.baseURL, url);"
    "  }"
    "  const parsed = test.expectedParsedImportMap;"
    "  if (parsed === null) expect('', '', 'refused');"
    "  for (const [scope, entries] of Object.entries(parsed ? { 'about:none': parsed.imports, ...parsed.scopes } : {}))"
    "    for (const [specifier, url] of Object.entries(entries)) expect(specifier, scope, url);"
    "}";

static JSValue check(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    enum {
        MAP,
        MAP_BASE,
        SPECIFIER,
        IMPORTER,
        EXPECTED,
        COUNT
    };
    const char *texts[COUNT];
    CHECK_INT(argc, COUNT);
    for (int i = 0; i < COUNT; i++) {
        texts[i] = JS_ToCString(ctx, argv[i]);
    }
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    bool is_refused = TJS_SetImportMap(runtime, texts[MAP], strlen(texts[MAP]), texts[MAP_BASE]) < 0;
    char *url = is_refused ? NULL : TJS_ResolveModule(runtime, texts[SPECIFIER], texts[IMPORTER]);
    if (!CHECK_TEXT(is_refused ? "refused" : url ? url : "null", texts[EXPECTED])) {
        fprintf(stderr, "  for \"%s\" from %s with %s\n", texts[SPECIFIER], texts[IMPORTER], texts[MAP]);
    }
    TJS_FreeString(url);
    TJS_FreeRuntime(runtime);
    for (int i = 0; i < COUNT; i++) {
        JS_FreeCString(ctx, texts[i]);
    }
    return JS_UNDEFINED;
}

static const char *folder;
static uv_fs_t listing;

static void every_case_passes(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    JSContext *ctx = TJS_GetJSContext(runtime);
    host_set_function(runtime, "check", check);
    JS_FreeValue(ctx, host_eval(runtime, walker, NULL));
    for (uv_dirent_t entry; uv_fs_scandir_next(&listing, &entry) == 0;) {
        char path[4096];
        snprintf(path, sizeof(path), "%s/%s", folder, entry.name);
        if (strstr(entry.name, ".json")) {
            host_set_global(runtime, "file", TJS_Import(runtime, path));
            CHECK_TEXT(host_await(runtime, "file.then((data) => walk(data.default))"), "undefined");
        }
    }
    fprintf(stderr, "%s resolutions\n", host_await(runtime, "resolutions"));
    CHECK_EVAL(runtime, "resolutions >= 217", NULL, "true");
    TJS_FreeRuntime(runtime);
}

int main(void) {
    folder = getenv("WPT_IMPORT_MAPS");
    if (!folder) {
        fputs("skipped: WPT_IMPORT_MAPS names no folder\n", stderr);
        return EXIT_SKIPPED;
    }
    if (CHECK(uv_fs_scandir(NULL, &listing, folder, 0, NULL) >= 0)) {
        RUN(every_case_passes);
    }
    uv_fs_req_cleanup(&listing);
    return check_finish();
}
