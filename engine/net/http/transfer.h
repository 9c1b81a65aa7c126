/*
 * The one way to make an HTTP request: permissions, redirects, limits and decompression, over libcurl or the host's
 * transport. A transfer advances inside libuv's callbacks alone, so tjs_wait_for_io() can drive it to its end:
 *
 *     TJSTransferRequest request = {.url = url, .is_collected = true};
 *     TJSTransfer *transfer = tjs_transfer_start(runtime, &request, NULL, NULL);
 *     while (!tjs_transfer_is_done(transfer) && tjs_wait_for_io(runtime) == 0) {}
 *
 * Nothing here throws or runs a script.
 */
#ifndef TJS_NET_HTTP_TRANSFER_H
#define TJS_NET_HTTP_TRANSFER_H

#include "base/buffer.h"
#include "net/connection/error.h"
#include "net/connection/session_hooks.h"
#include "net/http/syntax.h"
#include "url/url.h"

#include <txiki.h>

typedef struct TJSTransfer TJSTransfer;

typedef enum TJSRedirectMode {
    TJS_REDIRECT_FOLLOW,
    TJS_REDIRECT_MANUAL, /* the redirect is the response */
    TJS_REDIRECT_ERROR,
} TJSRedirectMode;

typedef enum TJSBodyKind {
    TJS_BODY_NONE,
    TJS_BODY_BYTES,
    TJS_BODY_STREAM, /* given with tjs_transfer_write(); a Content-Length header is held to */
} TJSBodyKind;

/* A zeroed field takes its default. All is copied but `body`. */
typedef struct TJSTransferRequest {
    const char *url;              /* absolute; its credentials become an Authorization header */
    const TJSUrl *parsed_url;     /* of an http: or https: `url`, if the caller has it */
    const char *method;           /* default: GET */
    const TJSHttpHeader *headers; /* Accept, Accept-Encoding and User-Agent are added when missing */
    size_t header_count;
    TJSBodyKind body_kind;
    const uint8_t *body; /* borrowed until it is freed or cancelled, or announces that it is done */
    size_t body_size;
    TJSRedirectMode redirect;
    TJSHttpRoute route;        /* the transfer puts all of it to the permission check */
    TJSSessionOptions session; /* a request with a session goes to libcurl, never to the host's transport */
    uint32_t timeout_ms;       /* for the whole transfer; default: none */
    uint32_t stall_timeout_ms; /* default: the runtime's */
    size_t max_body_size;      /* of a collected body, decompressed; default: the runtime's */
    bool is_collected;         /* as after tjs_transfer_collect() */
    bool is_kept_whole;        /* it is read in pieces but kept, so a collected body's limits hold */
} TJSTransferRequest;

typedef struct TJSTransferResponse {
    const char *url; /* after redirects, with no credentials and no fragment */
    int status;
    const char *status_text;
    const TJSHttpHeader *headers; /* as received */
    size_t header_count;
    int redirect_count;
} TJSTransferResponse;

typedef TJSNetError TJSTransferError;

/*
 * There is news: the response, more of its body, room for more of the request's, progress, the end or a failure. Called
 * from a libuv callback, never from a function below and never inside libcurl. So it must not run scripts (queue a
 * task), but it may call anything here, on any transfer, tjs_transfer_free() included.
 */
typedef void TJSTransferCallback(TJSTransfer *transfer, void *user);

/* NULL only when memory runs out: any other failure is the transfer's, and is announced. `on_change` may be NULL. */
TJSTransfer *tjs_transfer_start(TJSRuntime *runtime, const TJSTransferRequest *request, TJSTransferCallback *on_change,
                                void *user);

/* Cancels it if need be, and never waits. Also safe while the runtime is being freed, which only stops transfers. */
void tjs_transfer_free(TJSTransfer *transfer);

/* Stops it now, as a failure that is not announced, and drops its body. The response's headers stay. */
void tjs_transfer_cancel(TJSTransfer *transfer);

/* Whether the transfer keeps the loop alive until it is done, and its stall time-out runs. True at first. */
void tjs_transfer_set_awaited(TJSTransfer *transfer, bool is_awaited);

/* It has failed, or all of it has been sent and received. Bytes may be left to read. */
bool tjs_transfer_is_done(const TJSTransfer *transfer);

/* NULL unless it has failed. */
const TJSTransferError *tjs_transfer_error(const TJSTransfer *transfer);

/* NULL until the final response's headers are in. */
const TJSTransferResponse *tjs_transfer_response(const TJSTransfer *transfer);

/* ---- The response's body ---- */

typedef enum TJSReadResult {
    TJS_READ_DATA,
    TJS_READ_AGAIN,
    TJS_READ_END,
    TJS_READ_FAILED,
} TJSReadResult;

/* Hands over what has arrived, decompressed and never empty. The peer is held back while much is left unread. */
TJSReadResult tjs_transfer_read(TJSTransfer *transfer, TJSBuffer *chunk);

/* Gathers the rest of the body, up to the size limits, so that one read gives all of it. */
void tjs_transfer_collect(TJSTransfer *transfer);

/* Lends the collected body of a transfer that is done and has not failed. A NUL follows it. */
const uint8_t *tjs_transfer_body(const TJSTransfer *transfer, size_t *size);

/* ---- The request's body ---- */

typedef enum TJSUploadState {
    TJS_UPLOAD_READY,
    TJS_UPLOAD_FULL,   /* wait for news */
    TJS_UPLOAD_ENDING, /* all of it has been given, and some is still to be sent */
    TJS_UPLOAD_CLOSED, /* it has been sent, or a redirect, the response or a failure cut it short */
} TJSUploadState;

TJSUploadState tjs_transfer_upload_state(const TJSTransfer *transfer);

/* For TJS_BODY_STREAM. Copies all the bytes, even when the state is FULL. */
void tjs_transfer_write(TJSTransfer *transfer, const uint8_t *bytes, size_t size);
void tjs_transfer_end_upload(TJSTransfer *transfer);

/* ---- Progress ---- */

/* Bytes of the bodies as on the wire, so before decompression. A total is -1 when unknown. */
typedef struct TJSTransferProgress {
    int64_t sent;
    int64_t send_total;
    int64_t received;
    int64_t receive_total;
} TJSTransferProgress;

const TJSTransferProgress *tjs_transfer_progress(const TJSTransfer *transfer);

#endif
