#include "generated/http.h"

#include "modules/common/integrity.h"
#include "native/http_arguments.h"
#include "native/records.h"
#include "native/utf8.h"
#include "net/http/transfer.h"
#include "runtime/entry.h"

#include <stdlib.h>

struct tjs_http_Transfer {
    tjs_records_ResponseHead head; /* its status is 0 until a listener has heard of the response */
    TJSRuntime *runtime;
    JSRuntime *heap;
    TJSTransfer *transfer;
    TJSTask task;
    tjs_http_Listener *listener;
    TJSLink link; /* among the runtime's transfers */
    TJSOrigin *origin;
    uint8_t *body;
    bool is_head_method;
    bool has_body;
};

static void free_body(tjs_http_Transfer *self) {
    if (self->body) {
        js_free_rt(self->heap, self->body);
        self->body = NULL;
    }
}

static void set_listener(tjs_http_Transfer *self, tjs_http_Listener *listener) {
    tjs_http_Listener *previous = self->listener;
    self->listener = TJS_RetainCallback(listener);
    tjs_transfer_set_awaited(self->transfer, listener != NULL);
    TJS_ReleaseCallback(previous); /* last, since it may finalize `self` */
}

static tjs_http_ResponseState response_state(const tjs_http_Transfer *self) {
    int status = self->head.status;
    if (status == 0) {
        return TJS_HTTP_RESPONSE_STATE_PENDING;
    }
    bool is_bodiless =
        self->is_head_method || status == 101 || status == 103 || status == 204 || status == 205 || status == 304;
    return is_bodiless ? TJS_HTTP_RESPONSE_STATE_WITHOUT_BODY : TJS_HTTP_RESPONSE_STATE_WITH_BODY;
}

static void tell_listener(TJSRuntime *runtime, TJSTask *task) {
    tjs_http_Transfer *self = TJS_CONTAINER_OF(task, tjs_http_Transfer, task);
    if (!runtime || !self->listener) {
        return;
    }
    const TJSTransferResponse *response = tjs_transfer_response(self->transfer);
    if (response && self->head.status == 0) {
        tjs_response_head_receive(&self->head, response);
    }
    bool is_uploading = self->has_body && tjs_transfer_upload_state(self->transfer) != TJS_UPLOAD_CLOSED;
    tjs_http_Listener *listener = TJS_RetainCallback(self->listener);
    bool has_heard_enough;
    tjs_http_Listener_call(listener, response_state(self), is_uploading, &has_heard_enough);
    if (has_heard_enough && self->listener == listener) {
        set_listener(self, NULL);
    }
    TJS_ReleaseCallback(listener);
}

static void on_change(TJSTransfer *transfer, void *user) {
    tjs_http_Transfer *self = user;
    if (tjs_transfer_is_done(transfer)) {
        free_body(self);
    }
    if (self->listener) {
        tjs_task_queue(self->runtime, &self->task);
    }
}

static bool init_transfers(TJSRuntime *runtime, void *transfers) {
    (void)runtime;
    tjs_list_init(transfers);
    return true;
}

/* Silently, as with the snippet's timers. Releasing a listener may finalize any transfer, hence the list of their own.
 */
static void cancel_transfers(TJSRuntime *runtime, void *state, const TJSOrigin *origin) {
    (void)runtime;
    TJSLink *transfers = state;
    TJSLink doomed;
    tjs_list_init(&doomed);
    for (TJSLink *link = transfers->next, *next; link != transfers; link = next) {
        next = link->next;
        if (TJS_CONTAINER_OF(link, tjs_http_Transfer, link)->origin == origin) {
            tjs_list_remove(link);
            tjs_list_append(&doomed, link);
        }
    }
    for (TJSLink *link; (link = tjs_list_shift(&doomed));) {
        tjs_http_Transfer *self = TJS_CONTAINER_OF(link, tjs_http_Transfer, link);
        tjs_transfer_cancel(self->transfer);
        set_listener(self, NULL);
    }
}

static const TJSPartType transfers_part = {.size = sizeof(TJSLink), .init = init_transfers, .cancel = cancel_transfers};

/* ---- Starting ---- */

static void read_route(const tjs_http_Route *route, TJSTransferRequest *request) {
    request->route = TJS_TO_HTTP_ROUTE(*route);
    request->session = TJS_TO_SESSION_OPTIONS(*route);
    if (route->http_version.has_value) {
        request->route.http_version = route->http_version.value == TJS_HTTP_HTTP_VERSION_2 ? TJS_HTTP_2 : TJS_HTTP_1_1;
    }
    request->stall_timeout_ms = route->stall_timeout.has_value ? route->stall_timeout.value : 0;
    request->is_kept_whole = route->is_kept_whole.has_value && route->is_kept_whole.value;
}

static bool read_body(tjs_http_Transfer *self, tjs_http_RequestBody body, TJSTransferRequest *request) {
    if (body.tag == TJS_HTTP_REQUEST_BODY_BOOLEAN) {
        request->body_kind = body.as.boolean ? TJS_BODY_STREAM : TJS_BODY_NONE;
        return true;
    }
    TJSBytes bytes = body.tag == TJS_HTTP_REQUEST_BODY_STRING
                         ? (TJSBytes){.data = (uint8_t *)body.as.string.data, .length = body.as.string.length}
                         : body.as.uint8_array;
    self->body = js_malloc_rt(self->heap, bytes.length + 1);
    request->body_kind = TJS_BODY_BYTES;
    request->body = self->body ? memcpy(self->body, bytes.data, bytes.length) : NULL;
    request->body_size = bytes.length;
    return self->body;
}

static tjs_http_Transfer *start(TJSCall *call, TJSTransferRequest *request, tjs_http_RequestBody body) {
    TJSRuntime *runtime = TJS_GetCallRuntime(call);
    TJSLink *transfers = tjs_part(runtime, &transfers_part);
    tjs_http_Transfer *self = transfers && !TJS_HasFailed(call) ? tjs_record_new(runtime, sizeof *self) : NULL;
    if (!self) {
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    self->runtime = runtime;
    self->heap = self->head.headers.fields.heap;
    tjs_task_init(&self->task, tell_listener);
    self->transfer = read_body(self, body, request) ? tjs_transfer_start(runtime, request, on_change, self) : NULL;
    if (!self->transfer) {
        free_body(self);
        tjs_response_head_free(&self->head);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    self->is_head_method = request->method && strcmp(request->method, "HEAD") == 0;
    self->has_body = request->body_kind != TJS_BODY_NONE;
    self->origin = tjs_origin_current(runtime);
    tjs_list_append(transfers, &self->link);
    return self;
}

tjs_http_Transfer *tjs_http_Transfer_new(TJSCall *call, tjs_records_RequestHead *head, tjs_http_RequestBody body,
                                         tjs_http_RedirectMode redirect, tjs_http_OptionalRoute route) {
    static const TJSRedirectMode redirect_modes[] = {
        [TJS_HTTP_REDIRECT_MODE_FOLLOW] = TJS_REDIRECT_FOLLOW,
        [TJS_HTTP_REDIRECT_MODE_MANUAL] = TJS_REDIRECT_MANUAL,
        [TJS_HTTP_REDIRECT_MODE_ERROR] = TJS_REDIRECT_ERROR,
    };
    TJSTransferRequest request = {
        .url = head->url.href ? head->url.href : "",
        .parsed_url = head->is_url_parsed && tjs_url_is_http(&head->url) ? &head->url : NULL,
        .method = head->method,
        .redirect = redirect_modes[redirect],
    };
    request.headers = tjs_record_wire_headers(call, &head->headers, &request.header_count);
    if (route.has_value) {
        read_route(&route.value, &request);
    }
    return start(call, &request, body);
}

void tjs_http_Transfer_finalize(TJSCall *call, tjs_http_Transfer *self) {
    (void)call;
    tjs_task_cancel(&self->task);
    tjs_list_remove(&self->link);
    tjs_transfer_free(self->transfer);
    TJS_ReleaseCallback(self->listener);
    tjs_origin_release(self->origin);
    free_body(self);
    tjs_response_head_free(&self->head);
}

void tjs_http_Transfer_watch(TJSCall *call, tjs_http_Transfer *self, tjs_http_Listener *listener) {
    (void)call;
    set_listener(self, listener);
}

void tjs_http_Transfer_cancel(TJSCall *call, tjs_http_Transfer *self) {
    (void)call;
    tjs_transfer_cancel(self->transfer);
    free_body(self);
}

/* ---- The response ---- */

tjs_http_OptionalFailure tjs_http_Transfer_failure(TJSCall *call, tjs_http_Transfer *self) {
    (void)call;
    const TJSTransferError *error = tjs_transfer_error(self->transfer);
    if (!error) {
        return (tjs_http_OptionalFailure){0};
    }
    tjs_http_Failure failure = {error->code, TJS_String(error->message), error->denied_access != 0};
    return (tjs_http_OptionalFailure){.has_value = true, .value = failure};
}

tjs_http_Progress tjs_http_Transfer_progress(TJSCall *call, tjs_http_Transfer *self) {
    (void)call;
    const TJSTransferProgress *progress = tjs_transfer_progress(self->transfer);
    return (tjs_http_Progress){(double)progress->sent, (double)progress->send_total, (double)progress->received,
                               (double)progress->receive_total};
}

typedef struct Chunk {
    JSRuntime *heap;
    TJSBuffer buffer;
} Chunk;

static void release_chunk(void *pointer) {
    Chunk *chunk = pointer;
    tjs_buffer_free(chunk->heap, &chunk->buffer);
    free(chunk);
}

tjs_http_ReadResult tjs_http_Transfer_read(TJSCall *call, tjs_http_Transfer *self, tjs_http_ReadKind kind) {
    if (kind != TJS_HTTP_READ_KIND_CHUNK) {
        tjs_transfer_collect(self->transfer);
    }
    TJSBuffer buffer;
    TJSReadResult result = tjs_transfer_read(self->transfer, &buffer);
    Chunk *chunk = result == TJS_READ_DATA ? malloc(sizeof *chunk) : NULL;
    if (!chunk) {
        if (result == TJS_READ_DATA) {
            tjs_buffer_free(self->heap, &buffer);
            TJS_FailOutOfMemory(call);
        }
        return (tjs_http_ReadResult){.tag = TJS_HTTP_READ_RESULT_BOOLEAN, .as.boolean = result != TJS_READ_AGAIN};
    }
    *chunk = (Chunk){self->heap, buffer};
    if (kind != TJS_HTTP_READ_KIND_TEXT) {
        TJSBytes bytes = {.data = buffer.data, .length = buffer.size, .release = release_chunk, .owner = chunk};
        return (tjs_http_ReadResult){.tag = TJS_HTTP_READ_RESULT_UINT8_ARRAY, .as.uint8_array = bytes};
    }
    TJSString text = TJS_Defer(call, release_chunk, chunk) ? tjs_decode_utf8_document(call, buffer.data, buffer.size)
                                                           : TJS_String("");
    return (tjs_http_ReadResult){.tag = TJS_HTTP_READ_RESULT_STRING, .as.string = text};
}

void tjs_http_check_integrity(TJSCall *call, TJSBytes bytes, TJSString metadata) {
    TJSContent content = {.data = (char *)bytes.data, .size = bytes.length};
    if (tjs_check_integrity(TJS_GetJSContext(TJS_GetCallRuntime(call)), &content, metadata.data) < 0) {
        TJS_FailWithException(call);
    }
}

/* ---- The request's body ---- */

tjs_http_UploadState tjs_http_Transfer_upload_state(TJSCall *call, tjs_http_Transfer *self) {
    (void)call;
    static const tjs_http_UploadState states[] = {
        [TJS_UPLOAD_READY] = TJS_HTTP_UPLOAD_STATE_READY,
        [TJS_UPLOAD_FULL] = TJS_HTTP_UPLOAD_STATE_FULL,
        [TJS_UPLOAD_ENDING] = TJS_HTTP_UPLOAD_STATE_ENDING,
        [TJS_UPLOAD_CLOSED] = TJS_HTTP_UPLOAD_STATE_CLOSED,
    };
    return states[tjs_transfer_upload_state(self->transfer)];
}

void tjs_http_Transfer_write(TJSCall *call, tjs_http_Transfer *self, TJSBytes bytes) {
    (void)call;
    tjs_transfer_write(self->transfer, bytes.data, bytes.length);
}

void tjs_http_Transfer_end_upload(TJSCall *call, tjs_http_Transfer *self) {
    (void)call;
    tjs_transfer_end_upload(self->transfer);
}
