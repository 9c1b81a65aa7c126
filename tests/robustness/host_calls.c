#include "robustness/host_calls.h"

#include "support/host.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static _Thread_local bool has_failed;

static bool check_status(TJSRuntime *runtime, bool is_done) {
    if (!is_done) {
        has_failed = true;
        CHECK(host_error_kind(runtime) >= 0);
    }
    return is_done;
}

/* Awaits and frees `value`. */
static void check_number(TJSRuntime *runtime, JSValue value, int expected) {
    JSValue result = TJS_Await(runtime, value, 0);
    if (check_status(runtime, !JS_IsException(result))) {
        CHECK(JS_VALUE_GET_TAG(result) == JS_TAG_INT && JS_VALUE_GET_INT(result) == expected);
    }
    JS_FreeValue(TJS_GetJSContext(runtime), result);
    JS_FreeValue(TJS_GetJSContext(runtime), value);
}

static void evaluate(TJSRuntime *runtime) {
    JSValue scope = host_eval(runtime, "{width: 20}", &(TJSEvalOptions){.form = TJS_FORM_EXPRESSION});
    if (!check_status(runtime, !JS_IsException(scope))) {
        return;
    }
    TJSEvalOptions options = {.filename = "a.qml", .line_num = 7, .col_num = 9, .timeout_ms = 60000};
    options.this_obj = options.scopes = &scope;
    options.scope_count = 1;
    check_number(runtime, host_eval(runtime, "width + this.width", &options), 40);
    check_number(runtime, host_eval(runtime, "new Promise((done) => setTimeout(done, 0, width))", &options), 20);
    TJSSnippet *snippet = TJS_Compile(runtime, "width * 3", 9, &options);
    if (check_status(runtime, snippet != NULL)) {
        check_number(runtime, TJS_RunSnippet(snippet, &options), 60);
    }
    TJS_FreeSnippet(snippet);
    JS_FreeValue(TJS_GetJSContext(runtime), scope);
}

static void describe_an_error(TJSRuntime *runtime) {
    static const char source[] = "(function inner() { throw new RangeError('outer', {cause: Error('inner')}) })()";
    CHECK(JS_IsException(host_eval(runtime, source, &(TJSEvalOptions){.filename = "a.qml"})));
    TJSError *error = TJS_TakeError(runtime);
    if (CHECK(error != NULL)) {
        TJSError *copy = TJS_CopyError(error);
        char *text = TJS_FormatError(copy, source, strlen(source));
        has_failed |= !text || !strstr(text, "RangeError: outer");
        TJS_FreeString(text);
        TJS_FreeError(copy);
    }
    TJS_FreeError(error);
}

static JSValue load_from_scheme(TJSRuntime *runtime, const char *url, const char *path, void *user) {
    (void)url;
    (void)path;
    (void)user;
    return JS_NewString(TJS_GetJSContext(runtime), "export default 5");
}

static void import_modules(TJSRuntime *runtime) {
    static const char map[] = "{\"imports\": {\"five\": \"qrc:/five.js\"}, \"scopes\": {\"/x/\": {\"a\": \"./b\"}}}";
    static const char source[] = "import five from 'five'; globalThis.ten = 2 * five";
    if (!check_status(runtime, TJS_SetImportMap(runtime, map, strlen(map), NULL) == 0 &&
                                   TJS_RegisterScheme(runtime, "qrc", load_from_scheme, NULL) == 0 &&
                                   TJS_RegisterSourceModule(runtime, "app:main", source, strlen(source)) == 0)) {
        return;
    }
    check_number(runtime, host_eval(runtime, "import('app:main').then(() => ten)", NULL), 10);
    char *url = TJS_ResolveModule(runtime, "five", "main.js");
    if (check_status(runtime, url != NULL)) {
        CHECK_TEXT(url, "qrc:/five.js");
    }
    TJS_FreeString(url);
}

static void count_call(TJSRuntime *runtime, void *count) {
    (void)runtime;
    ++*(int *)count;
}

static bool allow_all(TJSRuntime *runtime, uint32_t access, const char *target, void *user) {
    (void)runtime;
    (void)access;
    (void)user;
    return CHECK_CONTAINS(target, "/linked/file");
}

static void configure(TJSRuntime *runtime) {
    check_status(runtime, TJS_SetArgs(runtime, 2, (char *[]){"host", "first"}) == 0);
    check_status(runtime, TJS_SetModuleOptions(runtime, &(TJSModuleOptions){.cache_dir = "cache"}) == 0);
    check_status(runtime, TJS_SetNetworkOptions(runtime, &(TJSNetworkOptions){.user_agent = "host"}) == 0);
    CHECK(symlink("linked", "link") == 0 || errno == EEXIST);
    TJS_SetPermissionCallback(runtime, allow_all, NULL);
    check_status(runtime, TJS_CheckPermission(runtime, TJS_ALLOW_READ, "link/a/../file") == 0);
    TJS_SetPermissionCallback(runtime, NULL, NULL);
}

bool make_host_calls(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    if (!runtime) {
        return false;
    }
    has_failed = false;
    int call_count = 0;
    bool is_posted = TJS_Post(runtime, count_call, &call_count) == 0;
    configure(runtime);
    evaluate(runtime);
    describe_an_error(runtime);
    import_modules(runtime);
    TJS_FreeRuntime(runtime);
    CHECK_INT(call_count, is_posted);
    return is_posted && !has_failed;
}
