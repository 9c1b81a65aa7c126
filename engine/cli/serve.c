#include "serve.h"

#include <string.h>

/* The command line overrides the export, which may be an instance of a class. */
static const char starter[] =
    "async (module, port, listenIp) => {\n"
    "  const { default: app } = await module;\n"
    "  if (typeof app !== 'function' && typeof app?.fetch !== 'function') {\n"
    "    throw new TypeError('tjs serve needs a default export that is a handler, or has a fetch method');\n"
    "  }\n"
    "  const fetch = typeof app === 'function' ? app : app.fetch.bind(app);\n"
    "  const named = typeof app.hostname === 'string' ? app.hostname : undefined;\n"
    "  const address = listenIp ?? app.listenIp ?? named ?? '127.0.0.1';\n"
    "  const given = { fetch, hostname: undefined, listenIp: address, port: port ?? app.port ?? 8000 };\n"
    "  const read = (name) => (typeof app[name] === 'function' ? app[name].bind(app) : app[name]);\n"
    "  const server = tjs.serve(new Proxy({}, { get: (_, name) => (Object.hasOwn(given, name) ? given[name] : "
    "read(name)) }));\n"
    "  console.log(`Listening on http://${address.includes(':') ? `[${address}]` : address}:${server.port}/`);\n"
    "}";

JSValue serve_module(TJSRuntime *runtime, JSValue module, const Options *options) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    TJSEvalOptions eval_options = {.version = TJS_EVAL_OPTIONS_VERSION, .filename = "tjs:serve"};
    JSValue function =
        JS_IsException(module) ? JS_EXCEPTION : TJS_Eval(runtime, starter, strlen(starter), &eval_options);
    JSValue arguments[] = {
        module,
        options->has_port ? JS_NewInt32(ctx, options->port) : JS_UNDEFINED,
        options->listen_ip ? JS_NewString(ctx, options->listen_ip) : JS_UNDEFINED,
    };
    bool can_call = !JS_IsException(function) && !JS_IsException(arguments[2]);
    JSValue promise = can_call ? TJS_Call(runtime, function, JS_UNDEFINED, 3, arguments, 0) : JS_EXCEPTION;
    JS_FreeValue(ctx, function);
    JS_FreeValue(ctx, module);
    JS_FreeValue(ctx, arguments[2]);
    return promise;
}
