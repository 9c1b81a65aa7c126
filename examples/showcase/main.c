/*
 * A host in small. It evaluates each binding of a QML-style document at its place in that file, inside the scopes of
 * its item, and loads the document's imports over HTTP from the folder `web` beside it.
 */
#include "document.h"
#include "file.h"
#include "scene.h"
#include "server.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>

#define DEEPEST_NESTING 32
#define BINDING_TIMEOUT_MS 5000

typedef struct Host {
    TJSRuntime *runtime;
    JSContext *ctx;
    const char *path;
    char *text;
    size_t length;
    int port;
    JSValue item_class;
    JSValue names; /* ids and imports */
    JSValue items[DEEPEST_NESTING];
    int depth;
} Host;

static void print_error(const Host *host) {
    TJSError *error = TJS_TakeError(host->runtime);
    bool is_in_document = strcmp(error->filename, host->path) == 0;
    char *text = TJS_FormatError(error, is_in_document ? host->text : NULL, host->length);
    printf("\n%s\n\n", text ? text : error->message);
    TJS_FreeString(text);
    TJS_FreeError(error);
}

static JSValue import_module(const Host *host, const char *specifier) {
    JSValue promise = TJS_Import(host->runtime, specifier);
    JSValue module = TJS_Await(host->runtime, promise, 0);
    JS_FreeValue(host->ctx, promise);
    return module;
}

static JSValue import_export(const Host *host, const char *specifier, const char *name) {
    JSValue module = import_module(host, specifier);
    JSValue value = JS_IsException(module) ? module : JS_GetPropertyStr(host->ctx, module, name);
    JS_FreeValue(host->ctx, module);
    return value;
}

static bool run_import(const Host *host, const Statement *import) {
    char url[512];
    snprintf(url, sizeof url, "http://127.0.0.1:%d%.*s", host->port, (int)import->value_length, import->value);
    printf("%s <- %s\n", import->name, url);
    JSValue value = strstr(url, ".json") ? import_export(host, url, "default") : import_module(host, url);
    return !JS_IsException(value) && JS_SetPropertyStr(host->ctx, host->names, import->name, value) >= 0;
}

static bool open_item(Host *host, const Statement *statement) {
    JSValue type = JS_NewString(host->ctx, statement->name);
    JSValue item = JS_CallConstructor(host->ctx, host->item_class, 1, &type);
    JS_FreeValue(host->ctx, type);
    JSValue parent = host->depth > 0 ? JS_DupValue(host->ctx, host->items[host->depth - 1]) : JS_NULL;
    printf("%*s%s\n", 2 * host->depth, "", statement->name);
    host->items[host->depth++] = item;
    return JS_SetPropertyStr(host->ctx, item, "parent", parent) >= 0;
}

static bool name_item(const Host *host, const Statement *id) {
    char name[sizeof id->name];
    snprintf(name, sizeof name, "%.*s", (int)id->value_length, id->value);
    return JS_SetPropertyStr(host->ctx, host->names, name, JS_DupValue(host->ctx, host->items[host->depth - 1])) >= 0;
}

static bool run_binding(const Host *host, const Statement *binding) {
    JSValue scopes[] = {host->items[host->depth - 1], host->names};
    TJSEvalOptions options = {
        .version = TJS_EVAL_OPTIONS_VERSION,
        .filename = host->path,
        .line_num = binding->line,
        .col_num = binding->column,
        .timeout_ms = BINDING_TIMEOUT_MS,
        .form = *binding->value == '{' ? TJS_FORM_BODY : TJS_FORM_EXPRESSION,
        .this_obj = &scopes[0],
        .scopes = scopes,
        .scope_count = 2,
    };
    JSValue value = TJS_Eval(host->runtime, binding->value, binding->value_length, &options);
    const char *text = JS_IsException(value) ? NULL : JS_ToCString(host->ctx, value);
    if (!text) {
        JS_FreeValue(host->ctx, value);
        return false;
    }
    printf("%*s%s = %s\n", 2 * host->depth, "", binding->name, text);
    JS_FreeCString(host->ctx, text);
    return JS_SetPropertyStr(host->ctx, scopes[0], binding->name, value) >= 0;
}

static bool fits_here(const Host *host, const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_IMPORT:
        return true;
    case STATEMENT_OPEN:
        return host->depth < DEEPEST_NESTING;
    case STATEMENT_UNKNOWN:
        return false;
    default:
        return host->depth > 0;
    }
}

static bool run_statement(Host *host, const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_IMPORT:
        return run_import(host, statement);
    case STATEMENT_OPEN:
        return open_item(host, statement);
    case STATEMENT_CLOSE:
        JS_FreeValue(host->ctx, host->items[--host->depth]);
        return true;
    default:
        return strcmp(statement->name, "id") == 0 ? name_item(host, statement) : run_binding(host, statement);
    }
}

/* As in QML, a binding that fails is reported and the rest still run. False if the document itself is malformed. */
static bool run_document(Host *host) {
    Document document = document_open(host->text);
    Statement statement;
    while (document_next(&document, &statement)) {
        if (!fits_here(host, &statement)) {
            fprintf(stderr, "%s:%d:%d: unexpected statement\n", host->path, statement.line, statement.column);
            return false;
        }
        if (!run_statement(host, &statement)) {
            print_error(host);
        }
    }
    return true;
}

static bool run_in_new_runtime(Host *host) {
    host->runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){TJS_RUN_OPTIONS_VERSION, .allow = TJS_ALLOW_NET});
    if (!host->runtime) {
        return false;
    }
    host->ctx = TJS_GetJSContext(host->runtime);
    TJS_SetLogCallback(host->runtime, TJS_LogToStdio, NULL);
    scene_register(host->runtime, NULL);
    host->item_class = import_export(host, "app:scene", "Item");
    host->names = JS_NewObjectProto(host->ctx, JS_NULL);

    bool is_ok = run_document(host);

    while (host->depth > 0) {
        JS_FreeValue(host->ctx, host->items[--host->depth]);
    }
    JS_FreeValue(host->ctx, host->names);
    JS_FreeValue(host->ctx, host->item_class);
    TJS_FreeRuntime(host->runtime);
    return is_ok;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: showcase FILE.qml\n", stderr);
        return 2;
    }
    Host host = {.path = argv[1]};
    char path_copy[2048];
    char folder[4096];
    snprintf(path_copy, sizeof path_copy, "%s", host.path);
    snprintf(folder, sizeof folder, "%s/web", dirname(path_copy));

    Server server;
    bool is_ok = false;
    if (!(host.text = read_file(host.path, &host.length))) {
        perror(host.path);
    } else if (strlen(host.text) != host.length) {
        fprintf(stderr, "%s: holds NUL bytes; save it as UTF-8\n", host.path);
    } else if (!server_start(&server, folder)) {
        perror("cannot listen on 127.0.0.1");
    } else {
        host.port = server.port;
        is_ok = run_in_new_runtime(&host);
        server_stop(&server);
    }
    free(host.text);
    return is_ok ? 0 : 1;
}
