#include "modules/package/manifest.h"

#include "base/system_error.h"
#include "modules/common/files.h"
#include "modules/common/json.h"
#include "modules/common/location.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#define DEFAULT_MAIN "src/main.js"

static int check_version(JSContext *ctx, JSValueConst json, const char *name) {
    JSValue version = JS_GetPropertyStr(ctx, json, "version");
    double number = 0;
    bool is_number = JS_IsNumber(version) && JS_ToFloat64(ctx, &number, version) == 0;
    JS_FreeValue(ctx, version);
    if (!is_number) {
        return tjs_fail(ctx, "%s needs \"version\": 0, the version of the package format", name);
    }
    return number == 0 ? 0 : tjs_fail(ctx, "%s has version %g, but this library reads version 0", name, number);
}

static char *read_main(JSContext *ctx, JSValueConst json, const char *name) {
    JSValue value = JS_GetPropertyStr(ctx, json, "main");
    if (JS_IsUndefined(value)) {
        return js_strdup(ctx, DEFAULT_MAIN);
    }
    const char *path = JS_IsString(value) ? JS_ToCString(ctx, value) : NULL;
    char *copy = NULL;
    if (path && *path && tjs_is_below_root(path)) {
        copy = js_strdup(ctx, path + (tjs_starts_with(path, "./") ? 2 : 0));
    } else {
        tjs_fail(ctx, "In %s, \"main\" must be the path of a file inside the app, such as \"" DEFAULT_MAIN "\"", name);
    }
    JS_FreeCString(ctx, path);
    JS_FreeValue(ctx, value);
    return copy;
}

int tjs_manifest_parse(JSContext *ctx, const TJSContent *bytes, const char *name, TJSManifest *manifest) {
    *manifest = (TJSManifest){tjs_parse_json_bytes(ctx, bytes, name), NULL};
    if (JS_IsException(manifest->json)) {
        return -1;
    }
    if (!tjs_is_json_object(manifest->json)) {
        return tjs_fail(ctx, "%s must hold a JSON object", name);
    }
    return check_version(ctx, manifest->json, name) == 0 && (manifest->main = read_main(ctx, manifest->json, name))
               ? 0
               : -1;
}

int tjs_manifest_read(JSContext *ctx, const char *folder, size_t max_size, TJSManifest *manifest) {
    *manifest = (TJSManifest){JS_UNDEFINED, NULL};
    char *path = tjs_sprintf(ctx, "%s/" TJS_MANIFEST_NAME, folder);
    TJSContent bytes = {0};
    int result = path ? tjs_read_whole_file(ctx, path, max_size, &bytes) : -1;
    result =
        result < 0 ? tjs_explain(ctx, "%s is no app folder", folder) : tjs_manifest_parse(ctx, &bytes, path, manifest);
    tjs_content_free(ctx, &bytes);
    js_free(ctx, path);
    return result;
}

static JSValue new_build(JSContext *ctx) {
    uint64_t id[2];
    uv_timeval64_t now;
    int status = uv_random(NULL, NULL, id, sizeof(id), 0, NULL);
    if (status < 0 || (status = uv_gettimeofday(&now)) < 0) {
        tjs_fail(ctx, "Cannot make a build id: %s", TJS_SYSTEM_ERROR_TEXT(status));
        return JS_EXCEPTION;
    }
    time_t seconds = (time_t)now.tv_sec;
    struct tm parts;
    char date[32];
    strftime(date, sizeof(date), "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &parts));
    char json[128];
    int length = snprintf(json, sizeof(json), "{\"id\":\"%016" PRIx64 "%016" PRIx64 "\",\"timestamp\":\"%s.%03dZ\"}",
                          id[0], id[1], date, (int)(now.tv_usec / 1000));
    return JS_ParseJSON(ctx, json, (size_t)length, TJS_MANIFEST_NAME);
}

int tjs_manifest_stamp(JSContext *ctx, const TJSManifest *manifest, TJSContent *text) {
    JSValue build = new_build(ctx);
    if (JS_IsException(build) || JS_DefinePropertyValueStr(ctx, manifest->json, "build", build, JS_PROP_C_W_E) < 0) {
        return -1;
    }
    JSValue string = JS_JSONStringify(ctx, manifest->json, JS_UNDEFINED, JS_NewInt32(ctx, 2));
    size_t size;
    const char *json = JS_IsException(string) ? NULL : JS_ToCStringLen(ctx, &size, string);
    int result = json ? tjs_content_copy(ctx, text, json, size) : -1;
    JS_FreeCString(ctx, json);
    JS_FreeValue(ctx, string);
    return result;
}

void tjs_manifest_free(JSContext *ctx, TJSManifest *manifest) {
    JS_FreeValue(ctx, manifest->json);
    js_free(ctx, manifest->main);
}
