/* Input of any depth, on a thread with a 256 KB stack: from its top, and from wherever a script's own recursion ends.
 */
#include "support/host.h"

#include <stdio.h>
#include <stdlib.h>
#include <uv.h>

#define STACK_SIZE ((size_t)256 * 1024)

static const char PRELUDE[] =
    "var N = 5000, Database, assert;"
    "var nest = (wrap, value = 0) => { for (let i = 0; i < N; i++) value = wrap(value, i); return value };"
    "var around = (open, middle, close) => open.repeat(N) + middle + close.repeat(N);"
    "var list = (make, count = N) => Array.from({length: count}, (_, i) => make(i));"
    "var arrays = () => nest((inner) => [inner]);"
    "var asModule = (text, type = 'javascript') => import(`data:text/${type},${encodeURIComponent(text)}`);"
    /* Runs `use` at each depth from the deepest up, until it has had room a few times. */
    "var atTheEdge = (use) => { let successes = 0;"
    "  (function dive() { try { dive() } catch {} if (successes < 3) try { use(); successes++ } catch {} })();"
    "  return successes };"
    "Promise.all([import('tjs:sqlite'), import('tjs:assert')])"
    "  .then(([sqlite, asserts]) => { Database = sqlite.Database; assert = asserts.default; return 'ready' })";

/* `outcome` is part of the result or of the error, and empty where the compiler's optimisations decide which. */
static const struct {
    const char *source;
    const char *outcome;
} cases[] = {
    {"eval(around('(', '1', ')'))", "stack"},
    {"eval(around('{', '', '}'))", "stack"},
    {"eval(around('x=>', '1', ''))", "stack"},
    {"eval(around('`${', '1', '}`'))", "stack"},
    {"eval(`let ${around('[', 'a', ']')} = 0`)", "Error"},
    {"eval(around('class A{a(){', '', '}}'))", "Error"},
    {"new RegExp(around('(?:', 'a', ')'))", "stack"},
    {"new RegExp(around('[', 'a', ']'), 'v')", "Error"},
    {"JSON.parse(around('[', '', ']'))", "stack"},
    {"JSON.stringify(arrays())", "stack"},
    {"arrays().flat(Infinity)", "stack"},
    {"String(arrays())", "stack"},
    {"nest((inner) => new Proxy(inner, {}), {}).a", "stack"},
    {"Array.isArray(nest((inner) => new Proxy(inner, {}), []))", ""},
    {"({}) instanceof nest((inner) => inner.bind(), Object)", "stack"},
    {"typeof Reflect.construct(Object, [], nest((inner) => inner.bind(), Object))", "object"},
    {"nest((inner) => Iterator.concat(inner), [1]).next()", "stack"},
    {"nest((inner) => inner.map(String), [1].values()).return()", "stack"},
    {"nest((inner) => inner.bind(), () => {})()", "stack"},
    {"nest((inner) => (function* () { yield* inner })(), [1]).next()", "stack"},
    {"nest((inner) => Object.create(inner), {a: 'found'}).a", "found"},
    {"nest((inner) => 'x'.repeat(600) + inner, '').at(-1)", "x"},
    {"nest((inner) => inner.then(), Promise.resolve('kept'))", "kept"},
    {"nest((inner) => new Map([[inner, new WeakRef(Object(inner))]])); 'freed'", "freed"},
    {"{ const map = new WeakMap(); let key = {}; nest((last) => (map.set(last, last = {}), last), key); key = 0 } "
     "'freed'",
     "freed"},
    {"throw nest((cause) => new Error('outer', {cause}))", "outer"},
    {"console.log(arrays(), nest((cause) => new Error('', {cause}))); 'logged'", "logged"},
    {"console.dir(arrays(), {depth: Infinity}); 'logged'", "logged"},
    {"structuredClone(arrays())", "stack"},
    {"assert.equal(arrays(), arrays()); 'equal'", "equal"},
    {"nest((inner) => new Blob([inner, 'x']), '').text().then((text) => text.length)", "5000"},
    {"nest((inner) => inner.slice(0), new Blob(['kept'])).text()", "kept"},
    {"nest((inner) => AbortSignal.any([inner]), AbortSignal.abort('kept')).reason", "kept"},
    {"new URL(around('blob:', 'https://a.example', '')).origin", "null"},
    {"new URL('file:///' + around('a/', '', '../')).href", "file:///"},
    {"asModule(around('(', '1', ')'))", "stack"},
    {"asModule(around('`${', '1', '}`'))", "stack"},
    {"import(`data:application/json,${around('[', '', ']')}`, {with: {type: 'json'}})", "stack"},
    {"import('chain:0')", "stack"},
    {"new Database().exec(`SELECT ${around('1+(', '1', ')')}`)", "SqliteError"},
    {"new Database().exec(`WITH t0 AS (SELECT 1), ${list((i) => `t${i + 1} AS (SELECT * FROM t${i})`)}"
     "  SELECT * FROM t${N}`)",
     "nest too deeply"},
    {"new Database().exec(`CREATE TABLE t0 (a);"
     "  ${list((i) => `CREATE VIEW t${i + 1} AS SELECT * FROM t${i};`, 1500).join('')} SELECT * FROM t1500`)",
     "nest too deeply"},
    {"new Database().exec(`CREATE TABLE t0 (a); ${list((i) => `CREATE TABLE t${i + 1} (a); CREATE TRIGGER r${i}"
     "  AFTER INSERT ON t${i} BEGIN INSERT INTO t${i + 1} VALUES (1); END;`, 400).join('')} INSERT INTO t0 VALUES "
     "(1)`)",
     "nest too deeply"},
    {"new Database().prepare('SELECT json(?)').all(around('[', '', ']'))", "SqliteError"},
    {"{ const db = new Database(), query = db.prepare('SELECT json(?)'), text = '['.repeat(2000) + ']'.repeat(2000);"
     "  atTheEdge(() => { try { query.all(text) } catch {} query.all('1') }) }",
     "3"},
    {"atTheEdge(() => new Database().exec('CREATE TABLE t (a); INSERT INTO t SELECT 1.5; SELECT * FROM t'))", "3"},
    {"atTheEdge(() => new URL('https://bücher.example'))", "3"},
    {"atTheEdge(() => new TextDecoder('gb18030').decode(new Uint8Array([0x81, 0x40])))", "3"},
    {"atTheEdge(() => new CompressionStream('brotli'))", "3"},
    {"atTheEdge(() => console.log(new Error('deep'), 1.5))", "3"},
    {"atTheEdge(() => setTimeout(() => {}))", "3"},
    {"atTheEdge(() => tjs.cwd)", "3"},
    {"atTheEdge(() => new Date(0).toString())", "3"},
    {"atTheEdge(() => tjs.serve(() => {}).close())", "3"},
    {"var server = tjs.serve(() => new Response()), requests = [];"
     "atTheEdge(() => { new Request('http://127.0.0.1'); requests.push(fetch(`http://127.0.0.1:${server.port}`)) });"
     "Promise.allSettled(requests).then(() => fetch(`http://127.0.0.1:${server.port}`)).then(({status}) => status)",
     "200"},
#ifdef TXIKI_ENGINE_PATCHED
    {"({}) instanceof nest((inner) => Object.setPrototypeOf(Function.prototype.bind.call(inner), null), Object)", ""},
    {"{ const map = new WeakMap(); let key = Symbol();"
     "  nest((last) => (map.set(last, last = Symbol()), last), key); key = 0 } 'freed'",
     "freed"},
    {"nest((inner) => inner.drop(0), [1].values()).next()", "stack"},
    /* From the far end, so that only looking for an export goes deep. */
    {"(async () => { for (let i = N; i >= 0; i -= 100) await import(`chain:${i}`) })()", "stack"},
#endif
};

/* Each of 5,000 modules imports the next. */
static JSValue load_link(TJSRuntime *runtime, const char *url, const char *path, void *user) {
    (void)url;
    (void)user;
    char source[64] = "export const last = 1";
    long index = strtol(path, NULL, 10);
    if (index < 5000) {
        snprintf(source, sizeof source, "export * from 'chain:%ld'", index + 1);
    }
    return JS_NewString(TJS_GetJSContext(runtime), source);
}

static void drop_log(TJSLogLevel level, const char *text, size_t length, void *user) {
    (void)level;
    (void)text;
    (void)length;
    (void)user;
}

static size_t first_case;

static void run_cases(void *unused) {
    (void)unused;
    for (size_t i = first_case; i < sizeof cases / sizeof *cases; i++) {
        fprintf(stderr, "%zu: %.70s\n", i, cases[i].source); /* beforehand, since a failure is a crash */
        TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = TJS_ALLOW_READ | TJS_ALLOW_NET});
        TJS_SetLogCallback(runtime, drop_log, NULL);
        CHECK_INT(TJS_RegisterScheme(runtime, "chain", load_link, NULL), 0);
        CHECK_TEXT(host_await(runtime, PRELUDE), "ready");
        const char *outcome = host_await(runtime, cases[i].source);
        CHECK_CONTAINS(outcome, cases[i].outcome);
        CHECK_EVAL(runtime, "nest((sum) => sum + 1)", NULL, "5000");
        TJS_FreeRuntime(runtime);
    }
}

static void depth_is_an_error_or_no_matter(void) {
    uv_thread_t thread;
    uv_thread_options_t options = {.flags = UV_THREAD_HAS_STACK_SIZE, .stack_size = STACK_SIZE};
    CHECK_INT(uv_thread_create_ex(&thread, &options, run_cases, NULL), 0);
    uv_thread_join(&thread);
}

/* An argument is the number of the case to begin with. */
int main(int argc, char **argv) {
    first_case = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
    if (!IS_ENGINE_PATCHED) {
        fprintf(stderr, "skipped: the cases that need the patched engine\n");
    }
    RUN(depth_is_an_error_or_no_matter);
    return check_finish();
}
