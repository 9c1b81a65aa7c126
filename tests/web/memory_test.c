/* What the web APIs hold natively counts against the memory limit, and is freed with the runtime. */
#include "support/host.h"

static TJSRuntime *new_runtime(size_t megabytes) {
    TJSRunOptions options = {.version = TJS_RUN_OPTIONS_VERSION, .mem_limit = megabytes << 20};
    return TJS_NewRuntimeOptions(&options);
}

/* Brotli's encoder calls exit() if its allocator fails. */
static void test_compressor_without_memory(void) {
    TJSRuntime *runtime = new_runtime(4);
    CHECK_CONTAINS(host_await(runtime, "const chunk = crypto.getRandomValues(new Uint8Array(65536));"
                                       "const pack = (format) => ReadableStream.from(Array(40).fill(chunk))"
                                       "    .pipeThrough(new CompressionStream(format)).pipeTo(new WritableStream());"
                                       "pack('brotli')"),
                   "out of memory");
    CHECK_TEXT(host_await(runtime, "pack('gzip').then(() => 'done')"), "done");
    TJS_FreeRuntime(runtime);
}

static void test_decoders_count(void) {
    TJSRuntime *runtime = new_runtime(4);
    CHECK_CONTAINS(
        host_await(runtime, "{ const all = []; while (all.length < 1000) all.push(new TextDecoder('big5')); }"),
        "out of memory");
    CHECK_EVAL(runtime, "for (let i = 0; i < 1000; i++) new TextDecoder('big5').encoding", NULL, "big5");
    TJS_FreeRuntime(runtime);
}

static void test_signals_leave_nothing_on_their_source(void) {
    TJSRuntime *runtime = new_runtime(3);
    CHECK_EVAL(runtime,
               "const { signal } = new AbortController(), target = new EventTarget(), listener = () => {};"
               "for (let i = 0; i < 20000; i++) {"
               "    const dependent = AbortSignal.any([signal]);"
               "    target.addEventListener(`type ${i}`, listener, { signal: dependent });"
               "    target.removeEventListener(`type ${i}`, listener);"
               "}"
               "signal.aborted",
               NULL, "false");
    TJS_FreeRuntime(runtime);
}

static void test_headers_and_urls_count(void) {
    TJSRuntime *runtime = new_runtime(4);
    CHECK_EVAL(runtime,
               "const text = 'x'.repeat(100000), headers = new Headers();"
               "const countUntilFull = (add) => {"
               "    let count = 0;"
               "    try { for (const kept = []; count < 1000; count++) kept.push(add(count)); } catch {}"
               "    return count;"
               "};"
               "const requests = countUntilFull(() => new Request(`http://localhost/${text}`));"
               "const added = countUntilFull((count) => headers.append(`name-${count}`, text));"
               "[requests, added].map((count) => count > 10 && count < 42)"
               "    .concat(headers.has(`name-${added - 1}`), headers.has(`name-${added}`)).join()",
               NULL, "true,true,true,false");
    TJS_FreeRuntime(runtime);
}

static void test_replaced_headers_leave_nothing(void) {
    TJSRuntime *runtime = new_runtime(3);
    CHECK_EVAL(runtime,
               "const text = 'x'.repeat(1000), headers = new Headers({ kept: 'yes' });"
               "for (let i = 0; i < 10000; i++) headers.set('a', text);"
               "for (let i = 0; i < 10000; i++) headers.append(`b${i}`, text), headers.delete(`b${i}`);"
               "[...headers.keys()].join()",
               NULL, "a,kept");
    TJS_FreeRuntime(runtime);
}

static void test_free_with_work_pending(void) {
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_EVAL(runtime,
               "const reader = new FileReader(), { port1, port2 } = new MessageChannel();"
               "port2.onmessage = () => {}; port1.postMessage(1);"
               "addEventListener('error', () => {});"
               "AbortSignal.any([AbortSignal.timeout(1e6)]).onabort = () => {};"
               "new CompressionStream('brotli').writable.getWriter().write(new Uint8Array(1000));"
               "new TextDecoder('euc-jp').decode(Uint8Array.of(0xa4), { stream: true });"
               "reader.readAsText(new Blob(['x'])); reader.readyState",
               NULL, "1");
    CHECK_TEXT(host_await(runtime, "Promise.resolve().then(() => port1.postMessage(2))"), "undefined");
    TJS_FreeRuntime(runtime);
}

int main(void) {
    RUN(test_compressor_without_memory);
    RUN(test_decoders_count);
    RUN(test_signals_leave_nothing_on_their_source);
    RUN(test_headers_and_urls_count);
    RUN(test_replaced_headers_leave_nothing);
    RUN(test_free_with_work_pending);
    return check_finish();
}
