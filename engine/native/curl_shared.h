/* What the files that implement curl.idl.ts share. */
#ifndef TJS_NATIVE_CURL_SHARED_H
#define TJS_NATIVE_CURL_SHARED_H

#include "generated/curl.h"
#include "net/session/session.h"

/* NULL after failing the call. */
const TJSCurl *tjs_require_curl(TJSCall *call);

/* Takes the pipe, and frees it when memory runs out. */
tjs_curl_Pipe *tjs_wrap_pipe(TJSPipe *pipe);

#endif
