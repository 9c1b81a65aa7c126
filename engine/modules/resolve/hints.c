#include "modules/resolve/hints.h"

#include "modules/common/files.h"
#include "modules/common/location.h"
#include "modules/package/package.h"
#include "runtime/assembly.h"

static const char *const endings[] = {"",      ".js",       ".mjs",       ".ts",      ".mts",
                                      ".json", "/index.js", "/index.mjs", "/index.ts"};

static bool exists(TJSModules *modules, const char *url) {
    JSContext *ctx = modules->ctx;
    const TJSModuleSource *source = tjs_table_get(&modules->sources, url);
    if (source && source->kind == TJS_SOURCE_MEMORY) {
        return true;
    }
    if (!tjs_starts_with(url, "file:")) {
        return tjs_package_has_entry(modules, url);
    }
    char *path = tjs_path_of_url(ctx, url);
    bool is_readable = path && tjs_file_type(path) == S_IFREG && tjs_is_allowed(modules->runtime, TJS_ALLOW_READ, path);
    js_free(ctx, path);
    return is_readable;
}

/* `specifier` with the ending that makes its URL name a file, or NULL. A hint is optional, so errors are dropped. */
static char *complete(TJSModules *modules, const char *specifier, const char *url, size_t replaced_length) {
    JSContext *ctx = modules->ctx;
    char *completed = NULL;
    for (size_t i = 0; i < TJS_COUNT_OF(endings) && !completed; i++) {
        char *candidate = tjs_sprintf(ctx, "%.*s%s", (int)(strlen(url) - replaced_length), url, endings[i]);
        if (candidate && exists(modules, candidate)) {
            completed = tjs_sprintf(ctx, "%.*s%s", (int)(strlen(specifier) - replaced_length), specifier, endings[i]);
        }
        js_free(ctx, candidate);
    }
    JS_FreeValue(ctx, JS_GetException(ctx));
    return completed;
}

/* A specifier is a URL, in which these characters do not stand for themselves. */
static char *escape_url_syntax(JSContext *ctx, const char *text) {
    char *escaped = js_malloc(ctx, strlen(text) * 3 + 1);
    char *out = escaped;
    for (; escaped && *text; text++) {
        const char *escape = *text == '#' ? "%23" : *text == '?' ? "%3F" : NULL;
        memcpy(out, escape ? escape : text, escape ? 3 : 1);
        out += escape ? 3 : 1;
    }
    if (escaped) {
        *out = '\0';
    }
    return escaped;
}

static char *find_similar(TJSModules *modules, const char *specifier, const char *url) {
    JSContext *ctx = modules->ctx;
    if (*tjs_url_tail(url)) {
        char *literal_specifier = escape_url_syntax(ctx, specifier);
        char *literal_url = literal_specifier ? escape_url_syntax(ctx, url) : NULL;
        char *similar = literal_url ? complete(modules, literal_specifier, literal_url, 0) : NULL;
        js_free(ctx, literal_url);
        js_free(ctx, literal_specifier);
        return similar;
    }
    /* TypeScript projects often write ".js" for a ".ts" file. */
    const char *replaced = tjs_ends_with(url, ".js") ? ".js" : tjs_ends_with(url, "/") ? "/" : "";
    return complete(modules, specifier, url, strlen(replaced) * tjs_ends_with(specifier, replaced));
}

static char *find_builtin(TJSModules *modules, const char *specifier) {
    char *builtin = tjs_sprintf(modules->ctx, "tjs:%s", specifier + (tjs_starts_with(specifier, "node:") ? 5 : 0));
    if (builtin && !tjs_has_unit(modules->runtime, builtin)) {
        js_free(modules->ctx, builtin);
        return NULL;
    }
    return builtin;
}

/* Takes the error and the suggestion, which may be NULL. */
static void throw_with_suggestion(JSContext *ctx, JSValue error, char *suggestion) {
    JS_Throw(ctx, error);
    if (suggestion) {
        tjs_add_advice(ctx, "Did you mean \"%s\"?", suggestion);
        js_free(ctx, suggestion);
    }
}

void tjs_throw_bare_specifier(TJSModules *modules, const char *specifier, const char *importer) {
    JSContext *ctx = modules->ctx;
    tjs_fail(ctx, "a bare specifier needs an entry in an import map; a path starts with \"./\", \"../\" or \"/\"");
    JSValue error = JS_GetException(ctx);
    char *relative = tjs_sprintf(ctx, "./%s", specifier);
    char *url = NULL;
    char *suggestion = NULL;
    if (relative && tjs_join_url(ctx, relative, importer, &url) == 0 && url) {
        suggestion = find_similar(modules, relative, url);
    }
    js_free(ctx, url);
    js_free(ctx, relative);
    throw_with_suggestion(ctx, error, suggestion ? suggestion : find_builtin(modules, specifier));
}

void tjs_suggest_specifier(TJSModules *modules, const char *specifier, const TJSModuleSource *source) {
    JSContext *ctx = modules->ctx;
    JSValue error = JS_GetException(ctx);
    char *suggestion = tjs_starts_with(specifier, "node:") ? find_builtin(modules, specifier)
                                                           : find_similar(modules, specifier, source->url);
    if (suggestion && strcmp(suggestion, specifier) == 0) {
        js_free(ctx, suggestion);
        suggestion = NULL;
    }
    throw_with_suggestion(ctx, error, suggestion);
}
