/* Long lists of names are searched through an index, which must find what a plain search would. */
#include "engine/bare_engine.h"

#define MODULE_COUNT 300

/* each(n, 'let v# = #;') repeats a text with each number below n in place of the #. */
static const char HELPERS[] =
    "var each = (n, text) => Array.from({length: n}, (_, i) => text.replaceAll('#', i)).join('');"
    "var run = (body) => { try { return Function(body)() } catch (error) { return error.name } };"
    "var lets = each(200, 'let v# = #;'), vars = each(200, 'var v# = #;'), sum = each(200, 'v# +') + 0;";

static void check_script(const char *source, const char *expected) {
    JSContext *context = open_engine();
    JS_FreeValue(context, evaluate(context, HELPERS));
    CHECK_TEXT(text_of(context, evaluate(context, source)), expected);
    close_engine(context);
}

static void names_resolve_to_the_innermost_declaration(void) {
    check_script("run(lets + `return (() => () => ${sum})()()`)", "19900");
    check_script("run(vars + `return (() => () => ${sum})()()`)", "19900");
    check_script("run(lets + '{ let v7 = -1; var seen = () => [v6, v7] } return [seen(), v7]')", "6,-1,7");
    check_script("run(`{ ${lets} } var v7 = 'outer'; return [v7, typeof v8]`)", "outer,undefined");
    check_script("run(lets + 'with ({v7: -1}) return [v6, v7, (() => v7)()]')", "6,-1,-1");
    check_script("run(`{ ${lets} function f() { return 1 } function f() { return 2 } return f() }`)", "2");
    check_script("run(each(200, 'const v# = #;') + '(() => v7++)()')", "TypeError");
}

static void direct_eval_sees_the_same(void) {
    check_script("run(lets + 'return eval(sum)')", "19900");
    check_script("run(lets + 'with ({v7: -1}) return eval(`[v6, v7]`)')", "6,-1");
    check_script("run(lets + 'return [(function () { eval(`var v7 = -1`); return eval(`[v6, v7]`) })(), v7]')",
                 "6,-1,7");
    check_script("run(lets + 'eval(`var v7`)')", "SyntaxError");
}

static void redeclarations_are_still_refused(void) {
    check_script("[run(lets + 'let v0'), run(lets + '{ var v199 }'), run(vars + 'let v99')]",
                 "SyntaxError,SyntaxError,SyntaxError");
    check_script("run('(0, eval)(lets + `let v99`)')", "SyntaxError");
    check_script("run(vars + 'var v99; return v99')", "99");
}

static void too_many_blocks_are_refused(void) {
    if (!is_engine_patched()) {
        return;
    }
    check_script("run('let n = 1;' + '{;}'.repeat(65000) + 'return n')", "1");
    check_script("run('let n = 1;' + '{;}'.repeat(66000) + 'return n')", "SyntaxError");
}

static int load_count;

/* "all" passes on the exports of "0", "1" and so on, each of which exports its number. */
static JSModuleDef *load(JSContext *context, const char *name, void *user) {
    (void)user;
    char script[256];
    if (strcmp(name, "all") == 0) {
        snprintf(script, sizeof script, "each(%d, `export {v#} from '#';`)", MODULE_COUNT);
    } else {
        snprintf(script, sizeof script, "'export const v%s = %s'", name, name);
    }
    JSValue text = evaluate(context, script);
    const char *source = JS_ToCString(context, text);
    JSValue module = JS_Eval(context, source, strlen(source), name, JS_EVAL_TYPE_MODULE | JS_EVAL_FLAG_COMPILE_ONLY);
    JS_FreeCString(context, source);
    JS_FreeValue(context, text);
    JS_FreeValue(context, module);
    load_count++;
    return JS_IsException(module) ? NULL : JS_VALUE_GET_PTR(module);
}

static void each_of_many_modules_loads_once(void) {
    static const char source[] = "import * as all from 'all'; import {v0} from '0'; import {v299} from 'all';"
                                 "result = [Object.keys(all).length, all.v150, v0, v299, (await import('42')).v42]";
    JSContext *context = open_engine();
    JS_SetModuleLoaderFunc(JS_GetRuntime(context), NULL, load, NULL);
    JS_FreeValue(context, evaluate(context, HELPERS));
    set_global(context, "result", JS_UNDEFINED);
    JS_FreeValue(context, settle(context, JS_Eval(context, source, strlen(source), "main", JS_EVAL_TYPE_MODULE)));
    CHECK_TEXT(text_of(context, evaluate(context, "result")), "300,150,0,299,42");
    CHECK_INT(load_count, MODULE_COUNT + 1);
    close_engine(context);
}

int main(void) {
    RUN(names_resolve_to_the_innermost_declaration);
    RUN(direct_eval_sees_the_same);
    RUN(redeclarations_are_still_refused);
    RUN(too_many_blocks_are_refused);
    RUN(each_of_many_modules_loads_once);
    return check_finish();
}
