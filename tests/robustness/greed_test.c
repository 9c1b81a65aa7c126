/* Scripts that never stop taking memory or time, and systems that have nothing left to give. */
#include "robustness/scenario.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define MEM_LIMIT ((size_t)6 << 20)

static const char PRELUDE[] =
    "var kept = [], text = 'x'.repeat(20000), bytes = new Uint8Array(20000), ignore = () => {};"
    "var server = tjs.serve({fetch: (request, {server}) => server.upgrade(request) ? undefined : new Promise(ignore),"
    "                        websocket: {message: ignore}});"
    "var origin = `http://127.0.0.1:${server.port}`, socket = new WebSocket(origin);"
    "new Promise((done) => socket.onopen = () => done('ready'))";

/* Each is the body of a loop, with the count in `i`, that would take several times the limit. */
static const char *const small_hoards[] = {
    "kept[1] = (kept[1] ?? (kept[0] = new Promise(ignore))).then(ignore)",
    "Promise.reject(i)",
    "queueMicrotask(ignore)",
    "setTimeout(ignore, 1e6)",
    "clearTimeout(setTimeout(ignore, 1e6))",
    "kept.push(AbortSignal.timeout(1e6))",
    "tjs.stat('missing').catch(ignore)",
    "fetch(origin).catch(ignore)",
    "kept.push(new (await import('tjs:curl')).libcurl.HTTPSession({enable_cookies: true}))",
    NULL,
};

static const char *const large_hoards[] = {
    "kept.push(new Blob([text]))",
    "kept.push(new Response(bytes))",
    "kept.push(new URL(`https://a.example/${text}`))",
    "kept.push(new TextEncoder().encode(text))",
    "kept.push(new CompressionStream('gzip'))",
    "(kept[0] ||= new MessageChannel()).port1.postMessage(bytes)",
    "tjs.writeFile('missing/file', text).catch(ignore)",
    "crypto.subtle.digest('SHA-256', bytes).catch(ignore)",
    "fetch(origin, {method: 'POST', body: text}).catch(ignore)",
    "fetch(`${origin}/${text}`).catch(ignore)",
    "fetch(origin, {headers: {big: text}}).catch(ignore)",
    "socket.send(text)",
    "kept.push(new WebSocket(`${origin}/${text}`, {headers: {big: text}}))",
    "kept.push(new TCPSocket('127.0.0.1', server.port))",
    "await import(`data:text/javascript,//${text}${i}`)",
    NULL,
};

/* Ends the loop once the process has plainly outgrown the limit. */
static size_t heap_at_start;
static size_t most_growth;

static JSValue has_outgrown(JSContext *ctx, JSValueConst this_obj, int argc, JSValueConst *argv) {
    (void)this_obj;
    (void)argc;
    (void)argv;
    size_t size = heap_size();
    most_growth = size > heap_at_start + most_growth ? size - heap_at_start : most_growth;
    return JS_NewBool(ctx, most_growth > 2 * MEM_LIMIT);
}

static bool ignore_error(TJSRuntime *runtime, const TJSError *error, JSValueConst value, void *user) {
    (void)runtime;
    (void)error;
    (void)value;
    (void)user;
    return true;
}

static void check_hoards(const char *const *hoards, int count) {
    for (size_t i = 0; hoards[i]; i++) {
        TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.allow = TJS_ALLOW_ALL, .mem_limit = MEM_LIMIT});
        TJS_SetUncaughtErrorCallback(runtime, ignore_error, NULL);
        host_set_function(runtime, "hasOutgrown", has_outgrown);
        CHECK_TEXT(host_await(runtime, PRELUDE), "ready");
        heap_at_start = heap_size() - TJS_GetMemoryUsage(runtime);
        most_growth = 0;

        char source[512];
        snprintf(source, sizeof source,
                 "(async () => { for (let i = 0; i < %d && (i %% 64 || !hasOutgrown()); i++) { %s } })()", count,
                 hoards[i]);
        const char *outcome = host_await(runtime, source);
        has_outgrown(TJS_GetJSContext(runtime), JS_UNDEFINED, 0, NULL);
        bool has_run = strstr(outcome, "out of memory") || strcmp(outcome, "undefined") == 0;
        if (!CHECK(has_run && most_growth <= 2 * MEM_LIMIT)) {
            fprintf(stderr, "    from %s: %s, after %zu bytes\n", hoards[i], outcome, most_growth);
        }
        TJS_FreeRuntime(runtime);
    }
}

static void the_process_grows_by_less_than_twice_the_limit(void) {
    check_hoards(small_hoards, 100000);
    check_hoards(large_hoards, 1500);
}

static void huge_requests_are_errors(void) {
    static const char *const requests[] = {
        "new ArrayBuffer(2 ** 30)",
        "'x'.repeat(2 ** 29).at(0)",
        "Array(2 ** 28).fill(0)",
        "new TextEncoder().encode(Array(2 ** 12).fill(text).reduce((all, part) => all + part))",
        "{ let blob = new Blob([text]); for (let i = 0; i < 15; i++) blob = new Blob([blob, blob]); blob.bytes() }",
        "structuredClone(Array(1000).fill().map(() => bytes.slice()))",
    };
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
        TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = MEM_LIMIT});
        CHECK_EVAL(runtime, "var text = 'x'.repeat(20000), bytes = new Uint8Array(20000); 0", NULL, "0");
        CHECK_CONTAINS(host_await(runtime, requests[i]), "out of memory");
        CHECK_EVAL(runtime, "text.length", NULL, "20000");
        TJS_FreeRuntime(runtime);
    }
}

static void cloning_does_not_multiply_what_is_shared(void) {
    TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = MEM_LIMIT});
    CHECK_EVAL(runtime, "structuredClone(Array(10000).fill('x'.repeat(10000))).length", NULL, "10000");
    CHECK_EVAL(runtime, "structuredClone(Array(10000).fill(1n << 80000n)).length", NULL, "10000");
    char source[80];
    snprintf(source, sizeof source, "structuredClone({text: 'x'.repeat(%zu)}).text.at(-1)", (size_t)MEM_LIMIT / 2);
    CHECK_EVAL(runtime, source, NULL, "x");
    TJS_FreeRuntime(runtime);
}

/* Each value has more text than the limit leaves room to copy. The ropes share most of theirs. */
static void a_clone_shares_its_strings_with_the_original(void) {
    static const char *const values[] = {
        "Array.from({length: 300}, (_, i) => `${i}`.padEnd(10000, 'x'))",
        "Array.from({length: 15000}, (_, i) => `${i}`.padEnd(200, 'é'))",
        "Array.from({length: 1000}, (_, i) => text + i)",
        "Object.fromEntries(Array.from({length: 300}, (_, i) => [`${i}`.padEnd(10000, 'x'), i]))",
    };
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        TJSRuntime *runtime = TJS_NewRuntimeOptions(&(TJSRunOptions){.mem_limit = MEM_LIMIT});
        char source[256];
        snprintf(source, sizeof source, "var text = 'x'.repeat(15000), value = %s; 0", values[i]);
        CHECK_EVAL(runtime, source, NULL, "0");
        CHECK_EVAL(runtime, "Object.keys(structuredClone(value)).length === Object.keys(value).length", NULL, "true");
        CHECK_EVAL(runtime, "new MessageChannel().port1.postMessage(value)", NULL, "undefined");
        TJS_FreeRuntime(runtime);
    }
}

/* Endless work that goes round through our own code, or through the loop. */
static void deadlines_end_what_feeds_itself(void) {
    static const char *const loops[] = {
        "new ReadableStream({pull: (stream) => stream.enqueue(1)}).pipeTo(new WritableStream())",
        "new Response(new ReadableStream({pull: (stream) => stream.enqueue(new Uint8Array())})).text()",
        "new Promise(() => { const {port1, port2} = new MessageChannel();"
        "  port1.onmessage = () => port2.postMessage(0); port2.postMessage(0) })",
        "new Promise(function again() { setTimeout(again) })",
        "(async () => { for (;;) await crypto.subtle.digest('SHA-1', new Uint8Array()) })()",
        "{ const target = new EventTarget(); target.addEventListener('a', () => { for (;;); });"
        "  for (;;) target.dispatchEvent(new Event('a')) }",
        "new Headers({*[Symbol.iterator]() { for (;;) yield ['a', 'b'] }})",
        "console.log({get [Symbol.toStringTag]() { for (;;); }})",
        "structuredClone({get a() { for (;;); }})",
    };
    for (size_t i = 0; i < sizeof loops / sizeof *loops; i++) {
        TJSRuntime *runtime = TJS_NewRuntimeOptions(NULL);
        TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);
        JSValue value = host_eval(runtime, loops[i], &(TJSEvalOptions){.timeout_ms = 60});
        CHECK(JS_IsException(TJS_Await(runtime, value, 0)));
        CHECK_INT(host_error_kind(runtime), TJS_ERROR_TIMEOUT);
        JS_FreeValue(TJS_GetJSContext(runtime), value);
        TJS_FreeRuntime(runtime);
    }
}

/* In a process of its own, since what libuv and the loader do first they do only once. */
static void check_first_use(int resource, rlim_t limit, const char *source, const char *failure) {
    pid_t child = fork();
    if (child == 0) {
        TJSRuntime *runtime = TJS_NewRuntime();
        struct rlimit usual;
        getrlimit(resource, &usual);
        CHECK_INT(setrlimit(resource, &(struct rlimit){limit, usual.rlim_max}), 0);
        CHECK_CONTAINS(host_await(runtime, source), failure);
        CHECK_INT(setrlimit(resource, &usual), 0);
        CHECK_TEXT(host_await(runtime, source), "true");
        TJS_FreeRuntime(runtime);
        _exit(check_failure_count());
    }
    int status = -1;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void a_first_use_without_descriptors_or_threads_fails_and_later_works(void) {
    int lowest_free = dup(STDERR_FILENO);
    close(lowest_free);
    for (int spare = 0; spare < 6; spare++) {
        check_first_use(RLIMIT_NOFILE, lowest_free + spare, "setTimeout(() => {}) > 0", "out of descriptors");
    }
    check_first_use(RLIMIT_NOFILE, lowest_free, "import('tjs:sqlite').then(({Database}) => !!new Database('first.db'))",
                    "unable to open");
#ifndef __SANITIZE_ADDRESS__ /* which cannot run with its address space limited */
    char pages[64] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fgets(pages, sizeof pages, file) && fclose(file) == 0);
    rlim_t size = strtoul(pages, NULL, 10) * sysconf(_SC_PAGESIZE);
    check_first_use(RLIMIT_AS, size + (6 << 20), "tjs.stat('.').then(Boolean)", "out of memory");
#endif
}

static void a_host_may_have_closed_its_standard_streams(void) {
    pid_t child = fork();
    if (child == 0) {
        closefrom(STDIN_FILENO);
        TJSRuntime *runtime = TJS_NewRuntime();
        CHECK_TEXT(host_await(runtime, "{ const server = tjs.serve(() => new Response('served'));"
                                       "  tjs.readDir('.').then(() => fetch(`http://127.0.0.1:${server.port}`))"
                                       "    .then((response) => response.text()) }"),
                   "served");
        TJS_FreeRuntime(runtime);
        _exit(check_failure_count());
    }
    int status = -1;
    CHECK_INT(waitpid(child, &status, 0), child);
    CHECK_INT(status, 0);
}

int main(void) {
    scenario_enter_folder("greed");
    setenv("no_proxy", "*", 1);
    RUN(a_first_use_without_descriptors_or_threads_fails_and_later_works);
    RUN(a_host_may_have_closed_its_standard_streams);
    RUN(the_process_grows_by_less_than_twice_the_limit);
    RUN(huge_requests_are_errors);
    RUN(cloning_does_not_multiply_what_is_shared);
    RUN(a_clone_shares_its_strings_with_the_original);
    RUN(deadlines_end_what_feeds_itself);
    return check_finish();
}
