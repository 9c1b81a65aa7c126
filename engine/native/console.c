#include "generated/console.h"
#include "runtime/entry.h"

void tjs_console_write(TJSCall *call, tjs_console_Level level, TJSString text) {
    tjs_log(TJS_GetCallRuntime(call), (TJSLogLevel)level, text.data, text.length);
}

double tjs_console_now(TJSCall *call) {
    (void)call;
    return (double)uv_hrtime() / 1e6;
}
