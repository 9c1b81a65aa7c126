/* What a host imports and supplies, with no network. */
#include "imports.h"

#include <stdio.h>
#include <stdlib.h>

#define FIXTURES "tests/modules/fixtures/"

static JSValue make_exports(TJSRuntime *runtime, void *user) {
    ++*(int *)user;
    return host_eval(runtime, "({ default: 'native', answer: 42 })", NULL);
}

static JSValue fail_once(TJSRuntime *runtime, void *user) {
    return host_eval(runtime, ++*(int *)user == 1 ? "throw new RangeError('not yet')" : "({ default: 'now' })", NULL);
}

static void native_modules_need_no_permission(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    int calls = 0;
    int attempts = 0;
    CHECK_INT(TJS_RegisterNativeModule(runtime, "app:math", make_exports, &calls), 0);
    CHECK_INT(TJS_RegisterNativeModule(runtime, "flaky", fail_once, &attempts), 0);
    CHECK_INT(calls, 0);
    CHECK_TEXT(import_default(runtime, "app:math"), "native");
    CHECK_TEXT(host_await(runtime, "import('app:math').then((m) => Object.keys(m) + m.answer)"), "answer,default42");
    CHECK_INT(calls, 1);
    CHECK_CONTAINS(host_await(runtime, "import('app:math', { with: { type: 'text' } })"), "takes no type");
    CHECK_TEXT(import_default(runtime, "flaky"), "RangeError: not yet");
    CHECK_TEXT(import_default(runtime, "flaky"), "now");

    CHECK_INT(TJS_RegisterNativeModule(runtime, "app:math", make_exports, &calls), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "already registered");
    CHECK_CONTAINS(import_default(runtime, "app:other"), "no module is registered as app:other");
    TJS_FreeRuntime(runtime);
}

static void source_modules_import_each_other(void) {
    static const char *const prefixes[] = {"app:/", "app:", "app://host/", "", "/virtual/"};
    for (size_t i = 0; i < sizeof(prefixes) / sizeof(prefixes[0]); i++) {
        static const char *const files[][2] = {
            {"lib/a b.js", "export { default } from '../é.json'"},
            {"é.json", "\xef\xbb\xbf[7]"},
            {"main.js", "import a from './lib/a b.js'; export default a[0]"},
        };
        TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
        char name[64];
        for (size_t file = 0; file < 3; file++) {
            snprintf(name, sizeof(name), "%s%s", prefixes[i], files[file][0]);
            register_source(runtime, name, files[file][1]);
        }
        CHECK_TEXT(import_default(runtime, name), "7");
        TJS_FreeRuntime(runtime);
    }
}

typedef struct Resources {
    const char *late; /* the content of /late.js */
    int requests;
} Resources;

static JSValue load_resource(TJSRuntime *runtime, const char *url, const char *path, void *user) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    Resources *resources = user;
    resources->requests++;
    static const char *const files[][2] = {
        {"/ui/main.js", "import a from './a b.js'; import b from '/raw' with { type: 'bytes' };"
                        "export default [a, b, import.meta.url].join(' ')"},
        {"/ui/a b.js", "export default 'a'"},
        {"/one.js", "import two from './two.js'; import late from './late.js'; export const one = 1;"
                    "export default two() + late"},
        {"/two.js", "import { one } from './one.js'; export default () => one + import.meta.url"},
    };
    for (size_t i = 0; i < sizeof(files) / sizeof(files[0]); i++) {
        if (strcmp(path, files[i][0]) == 0) {
            return JS_NewString(ctx, files[i][1]);
        }
    }
    if (strcmp(path, "/raw") == 0) {
        return JS_NewArrayBufferCopy(ctx, (const uint8_t *)"\xff\0", 2);
    }
    if (strcmp(path, "/late.js") == 0 && resources->late) {
        return JS_NewUint8ArrayCopy(ctx, (const uint8_t *)resources->late, strlen(resources->late));
    }
    if (strcmp(path, "/locked.js") == 0) {
        return JS_ThrowRangeError(ctx, "%s is locked", url);
    }
    return strcmp(path, "/number.js") == 0 ? JS_NewInt32(ctx, 1) : JS_UNDEFINED;
}

static void a_scheme_serves_relative_and_rooted_imports(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    Resources resources = {0};
    CHECK_INT(TJS_RegisterScheme(runtime, "qrc", load_resource, &resources), 0);
    CHECK_TEXT(import_default(runtime, "qrc:/ui/main.js"), "a 255,0 qrc:/ui/main.js");
    CHECK_INT(resources.requests, 3);
    CHECK_CONTAINS(import_default(runtime, "qrc:/none.js"), "the host has nothing at qrc:/none.js");
    CHECK_TEXT(import_default(runtime, "qrc:/locked.js"),
               "RangeError: Cannot import \"qrc:/locked.js\": qrc:/locked.js is locked");
    CHECK_CONTAINS(import_default(runtime, "qrc:/number.js"), "no string, Uint8Array or ArrayBuffer");

    static const char *const refused[] = {"qrc", "https", "tjs", "qrc:", "Qrc", ""};
    for (size_t i = 0; i < sizeof(refused) / sizeof(refused[0]); i++) {
        CHECK_INT(TJS_RegisterScheme(runtime, refused[i], load_resource, NULL), -1);
        CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "Cannot register the scheme");
    }
    TJS_FreeRuntime(runtime);
}

static void a_cycle_that_failed_loads_once_it_is_mended(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    Resources resources = {0};
    TJS_RegisterScheme(runtime, "qrc", load_resource, &resources);
    CHECK_CONTAINS(import_default(runtime, "qrc:/one.js"), "nothing at qrc:/late.js");
    resources.late = "export default";
    CHECK_CONTAINS(import_default(runtime, "qrc:/two.js"), "SyntaxError");
    resources.late = "export default '!'";
    CHECK_TEXT(import_default(runtime, "qrc:/one.js"), "1qrc:/two.js!");
    TJS_FreeRuntime(runtime);
}

static JSValue import_the_importer(TJSRuntime *runtime, void *user) {
    (void)user;
    return host_eval(runtime, "import 'app:outer'", &(TJSEvalOptions){.eval_flags = JS_EVAL_TYPE_MODULE});
}

static JSValue import_and_wait(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    const char *specifier = JS_ToCString(ctx, argv[0]);
    JSValue result = JS_NewString(ctx, import_default(TJS_GetRuntime(ctx), specifier));
    JS_FreeCString(ctx, specifier);
    return result;
}

static JSValue evaluate_module(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    const char *code = JS_ToCString(ctx, argv[0]);
    JSValue result = host_eval(TJS_GetRuntime(ctx), code, &(TJSEvalOptions){.eval_flags = JS_EVAL_TYPE_MODULE});
    JS_FreeCString(ctx, code);
    return result;
}

static void callbacks_may_import(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    host_set_function(runtime, "load", import_and_wait);
    host_set_function(runtime, "evaluate", evaluate_module);
    register_source(runtime, "app:other", "export default 'other'");
    register_source(runtime, "app:loads", "export default load('app:other')");
    CHECK_TEXT(import_default(runtime, "app:loads"), "other");

    register_source(runtime, "app:outer", "import 'app:inner'");
    TJS_RegisterNativeModule(runtime, "app:inner", import_the_importer, NULL);
    CHECK_CONTAINS(import_default(runtime, "app:outer"), "while it is being compiled");

#ifdef TXIKI_ENGINE_PATCHED
    register_source(runtime, "app:running", "export default load('app:running')");
    CHECK_CONTAINS(import_default(runtime, "app:running"), "while it is running");
    register_source(runtime, "app:parent", "evaluate(`import 'app:child'`)");
    register_source(runtime, "app:child", "import 'app:parent'");
    CHECK_CONTAINS(import_default(runtime, "app:parent"), "while it is running");
    register_source(runtime, "app:first", "import 'app:second'; import 'app:third'");
    register_source(runtime, "app:second", "evaluate(`import 'app:third'`)");
    register_source(runtime, "app:third", "import 'app:second'");
    CHECK_CONTAINS(import_default(runtime, "app:first"), "while it is running");
#endif
    TJS_FreeRuntime(runtime);
}

static void snippets_import_from_their_filename(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    TJSEvalOptions options = {.eval_flags = JS_EVAL_TYPE_MODULE, .filename = FIXTURES "ring.js"};
    for (int i = 0; i < 2; i++) {
        const char *code = "import v from './value.js'; globalThis.seen = [v, import.meta.basename, import.meta.main]";
        JS_FreeValue(TJS_GetJSContext(runtime), host_eval(runtime, code, &options));
        CHECK_EVAL(runtime, "String(seen) + delete globalThis.seen", NULL, "value,ring.js,falsetrue");
    }
    options.eval_flags = 0;
    JSValue promise = host_eval(runtime, "import('./value.js').then((m) => m.default)", &options);
    CHECK_TEXT(host_text(runtime, TJS_Await(runtime, promise, 0)), "value");
    JS_FreeValue(TJS_GetJSContext(runtime), promise);
    TJS_FreeRuntime(runtime);
}

static void a_snippet_does_not_stand_in_for_the_file_of_its_name(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    char *path = realpath(FIXTURES "ring.js", NULL);
    TJSEvalOptions options = {.eval_flags = JS_EVAL_TYPE_MODULE, .filename = path};
    JS_FreeValue(TJS_GetJSContext(runtime), host_eval(runtime, "export const name = 'snippet'", &options));
    CHECK_TEXT(import_default(runtime, path), "file");
    free(path);
    TJS_FreeRuntime(runtime);
}

static bool allow_value_only(TJSRuntime *runtime, uint32_t access, const char *target, void *user) {
    (void)runtime;
    ++*(int *)user;
    CHECK_INT(access, TJS_ALLOW_READ);
    CHECK(target[0] == '/' && !strstr(target, ".."));
    return strstr(target, "/value.js") != NULL;
}

static void files_need_permission(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    static const char *const paths[] = {FIXTURES "value.js", FIXTURES "value", FIXTURES "absent.js"};
    for (size_t i = 0; i < sizeof(paths) / sizeof(paths[0]); i++) {
        const char *message = import_default(runtime, paths[i]);
        CHECK_CONTAINS(message, "NotAllowedError");
        CHECK(!strstr(message, "Did you mean") && !strstr(message, "no such file"));
    }
    TJS_FreeRuntime(runtime);

    runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = TJS_ALLOW_READ});
    int calls = 0;
    TJS_SetPermissionCallback(runtime, allow_value_only, &calls);
    CHECK_TEXT(import_default(runtime, FIXTURES "../fixtures/value.js"), "value");
    CHECK_INT(calls, 1);
    CHECK_CONTAINS(import_default(runtime, FIXTURES "ring.js"), "NotAllowedError");
    TJS_FreeRuntime(runtime);
}

static void a_package_needs_no_permission(void) {
    char folder[] = "/tmp/tjs-test-XXXXXX";
    char path[64];
    snprintf(path, sizeof(path), "%s/a.tpk", mkdtemp(folder));
    TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
    CHECK_INT(TJS_PackApp(runtime, FIXTURES, path, NULL), 0);
    CHECK(!TJS_HasEmbeddedApp(path));
    CHECK_TEXT(await_default(runtime, TJS_ImportApp(runtime, path)), "file");
    CHECK_CONTAINS(await_default(runtime, TJS_ImportApp(runtime, path)), "first import");
    TJS_FreeRuntime(runtime);
    CHECK(remove(path) == 0 && remove(folder) == 0);
}

static int set_map(TJSRuntime *runtime, const char *json) {
    return TJS_SetImportMap(runtime, json, strlen(json), FIXTURES);
}

static void a_runtime_takes_one_map_before_its_first_import(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_INT(set_map(runtime, "{\"imports\": 1}"), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "must be an object");
    CHECK_INT(set_map(runtime, "{\"imports\": {\"v\": \"./value.js\", \"no\": null}}"), 0);
    CHECK_INT(set_map(runtime, "{}"), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "only one import map");
    CHECK_TEXT(import_default(runtime, "v"), "value");
    CHECK_CONTAINS(import_default(runtime, "no"), "blocks it");
    TJS_FreeRuntime(runtime);

    runtime = TJS_NewRuntime();
    CHECK_TEXT(host_await(runtime, "import('data:,').then(() => 'loaded')"), "loaded");
    CHECK_INT(set_map(runtime, "{}"), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "before the first import");
    TJS_FreeRuntime(runtime);
}

static void import_options_apply(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    TJSImportOptions options = {.type = "text"};
    CHECK_TEXT(await_default(runtime, TJS_ImportWithOptions(runtime, FIXTURES "value.js", &options)),
               "export default 'value';\n");
    options =
        (TJSImportOptions){.flags = TJS_IMPORT_MAIN, .source = "export default import.meta.main!", .source_length = 31};
    CHECK_TEXT(await_default(runtime, TJS_ImportWithOptions(runtime, "<label>", &options)), "true");
    size_t length;
    CHECK_TEXT(TJS_GetModuleSource(runtime, "<label>", &length), "export default import.meta.main");
    CHECK_INT(length, 31);
    CHECK(!TJS_GetModuleSource(runtime, "other", &length));

    options.version = TJS_IMPORT_OPTIONS_VERSION + 1;
    CHECK_CONTAINS(host_text(runtime, TJS_ImportWithOptions(runtime, "a", &options)), "version");
    CHECK_INT(TJS_SetModuleOptions(runtime, &(TJSModuleOptions){.version = TJS_MODULE_OPTIONS_VERSION + 1}), -1);
    CHECK_CONTAINS(host_text(runtime, JS_EXCEPTION), "version");
    TJS_FreeRuntime(runtime);
}

static void a_time_limit_ends_a_module(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.timeout_ms = 100});
    register_source(runtime, "endless", "for (;;) {}");
    register_source(runtime, "fine", "export default 'fine'");
    CHECK_CONTAINS(import_default(runtime, "endless"), "TimeoutError");
    CHECK_TEXT(import_default(runtime, "fine"), "fine");
    CHECK_CONTAINS(import_default(runtime, "endless"), "Error");
    TJS_FreeRuntime(runtime);
}

/* Leaves ever more room, so that memory runs out at each stage of the import. */
static void each_lack_of_memory_ends_cleanly(void) {
    const size_t limit = 1 << 20;
    int failures = 0;
    for (size_t room = 256; CHECK(room < limit / 4); room += 48) {
        TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = TJS_ALLOW_READ, .mem_limit = limit});
        JSContext *ctx = TJS_GetJSContext(runtime);
        void *ballast = js_malloc(ctx, limit - TJS_GetMemoryUsage(runtime) - room);
        bool has_succeeded = ballast && strcmp(await_default(runtime, TJS_ImportApp(runtime, FIXTURES)), "file") == 0;
        failures += ballast && !has_succeeded;
        js_free(ctx, ballast);
        TJS_FreeRuntime(runtime);
        if (has_succeeded) {
            break;
        }
    }
    CHECK(failures > 10);
}

int main(void) {
    RUN(native_modules_need_no_permission);
    RUN(source_modules_import_each_other);
    RUN(a_scheme_serves_relative_and_rooted_imports);
    RUN(a_cycle_that_failed_loads_once_it_is_mended);
    RUN(snippets_import_from_their_filename);
    RUN(a_snippet_does_not_stand_in_for_the_file_of_its_name);
    RUN(files_need_permission);
    RUN(a_package_needs_no_permission);
    RUN(a_runtime_takes_one_map_before_its_first_import);
    RUN(import_options_apply);
    RUN(a_time_limit_ends_a_module);
    RUN(each_lack_of_memory_ends_cleanly);
    RUN(callbacks_may_import);
    return check_finish();
}
