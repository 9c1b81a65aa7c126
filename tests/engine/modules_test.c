/* Faults in how the engine parses, links and evaluates modules. */
#include "engine/bare_engine.h"

static const char *const MODULES[][2] = {
    {"pair", "export const [x, [y], ...rest] = [1, [2], 3]"},
    {"throws", "throw new Error('no')"},
    {"captures", "let read; { const kept = {text: 'alive'}; read = () => kept.text; gc() } gc(); export {read}"},
    {"first", "import 'second'; import {value} from 'origin'; export {value}"},
    {"second",
     "import {value} from 'first'; import * as all from 'first'; export const read = () => value + all.value"},
    {"origin", "export const value = 21"},
    {"left", "import {value} from 'right'; export {value}"},
    {"right", "import {value} from 'left'; export {value}"},
    {"broken", "import 'partner'; import 'absent'"},
    {"partner", "import 'broken'"},
    {"file:text", "export default 'as text'"},
    {"file:bytes", "export default 'as bytes'"},
    {"file", "export default 'as code'"},
};

static JSModuleDef *load(JSContext *context, const char *name, void *user, JSValueConst attributes) {
    (void)user, (void)attributes;
    for (size_t i = 0; i < COUNT(MODULES); i++) {
        if (strcmp(MODULES[i][0], name) == 0) {
            const char *source = MODULES[i][1];
            JSValue module =
                JS_Eval(context, source, strlen(source), name, JS_EVAL_TYPE_MODULE | JS_EVAL_FLAG_COMPILE_ONLY);
            JS_FreeValue(context, module);
            return JS_IsException(module) ? NULL : JS_VALUE_GET_PTR(module);
        }
    }
    JS_ThrowReferenceError(context, "no module %s", name);
    return NULL;
}

static char *name_by_type(JSContext *context, const char *base, const char *name, JSValueConst attributes, void *user) {
    (void)base, (void)user;
    if (!JS_IsObject(attributes)) {
        return js_strdup(context, name);
    }
    char typed[1100];
    snprintf(typed, sizeof(typed), "%s:%s", name, text_of(context, JS_GetPropertyStr(context, attributes, "type")));
    return js_strdup(context, typed);
}

static int unhandled_rejections;

static void track(JSContext *context, JSValueConst promise, JSValueConst reason, bool is_handled, void *user) {
    (void)context, (void)promise, (void)reason, (void)user;
    unhandled_rejections += is_handled ? -1 : 1;
}

/* Returns the global `result` that the module sets, or its error. */
static const char *run_module(const char *source) {
    JSContext *context = open_engine();
    JSRuntime *runtime = JS_GetRuntime(context);
    JS_SetModuleLoaderFunc2(runtime, NULL, load, NULL, NULL);
    JS_SetModuleNormalizeFunc2(runtime, name_by_type);
    JS_SetHostPromiseRejectionTracker(runtime, track, NULL);
    unhandled_rejections = 0;
    set_global(context, "result", JS_UNDEFINED);
    JSValue outcome = settle(context, JS_Eval(context, source, strlen(source), "main", JS_EVAL_TYPE_MODULE));
    const char *text = text_of(context, JS_IsUndefined(outcome) ? evaluate(context, "result") : outcome);
    close_engine(context);
    return text;
}

static void array_patterns_export_their_names(void) {
    CHECK_TEXT(run_module("import {x, y, rest} from 'pair'; result = [x, y, rest]"), "1,2,3");
}

static void a_failed_module_is_one_rejection(void) {
    CHECK_TEXT(run_module("try { await import('throws') } catch (error) { result = error.message }"), "no");
    CHECK_INT(unhandled_rejections, 0);
    CHECK_TEXT(run_module("import 'throws'"), "Error: no");
    CHECK_INT(unhandled_rejections, 1);
}

static void what_a_module_body_captured_outlives_it(void) {
    CHECK_TEXT(run_module("import {read} from 'captures'; gc(); result = read()"), "alive");
}

static void attributes_keep_requests_apart(void) {
    CHECK_TEXT(run_module("import a from 'file' with {type: 'text'}; import b from 'file';"
                          "import c from 'file' with {type: 'bytes'}; result = [a, b, c]"),
               "as text,as code,as bytes");
}

static void a_missing_re_export_names_its_source(void) {
    CHECK_CONTAINS(run_module("export {absent as other} from 'origin'"), "'absent' in module 'origin'");
}

static void imports_are_re_exported_in_a_cycle(void) {
    CHECK_TEXT(run_module("import 'first'; import {read} from 'second'; result = read()"), "42");
    CHECK_CONTAINS(run_module("import 'left'"), "SyntaxError");
}

static void a_cycle_with_a_missing_import_fails_each_time(void) {
    CHECK_TEXT(run_module("result = [];"
                          "for (const name of ['broken', 'partner', 'broken', 'partner'])"
                          "  await import(name).catch(error => result.push(error.message.slice(-6)))"),
               "absent,absent,absent,absent");
}

int main(void) {
    RUN(array_patterns_export_their_names);
    RUN(a_failed_module_is_one_rejection);
    RUN(what_a_module_body_captured_outlives_it);
    RUN(attributes_keep_requests_apart);
    RUN(a_missing_re_export_names_its_source);
    RUN(imports_are_re_exported_in_a_cycle);
    if (is_engine_patched()) {
        RUN(a_cycle_with_a_missing_import_fails_each_time);
    }
    return check_finish();
}
