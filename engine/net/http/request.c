/* The request as it goes out: a checked copy, with the default headers, put on a transport for each hop. */
#include "net/http/curl_client.h"
#include "net/http/host_transport.h"
#include "net/http/syntax.h"
#include "net/http/transfer_state.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Roughly what a transport holds for a request, besides the bytes that it hands over. */
#define TRANSPORT_OVERHEAD ((size_t)8 * 1024)
#define URL_COPIES 3

/* Copies strings to `next`, or only adds up their sizes while that is NULL. */
typedef struct StringPacker {
    char *next;
    size_t size;
} StringPacker;

static const char *pack(StringPacker *packer, const char *text) {
    if (!text) {
        return NULL;
    }
    size_t size = strlen(text) + 1;
    packer->size += size;
    if (!packer->next) {
        return text;
    }
    char *copy = memcpy(packer->next, text, size);
    packer->next += size;
    return copy;
}

/* Returns the packed user agent. */
static const char *pack_request(TJSTransfer *transfer, const TJSTransferRequest *request, StringPacker *packer) {
    TJSRequestHeaders *headers = &transfer->outgoing.headers;
    transfer->outgoing.method = pack(packer, request->method ? request->method : "GET");
    for (size_t i = 0; i < request->header_count; i++) {
        const char *name = pack(packer, request->headers[i].name);
        const char *value = pack(packer, request->headers[i].value);
        if (headers->items) {
            headers->items[headers->count++] = (TJSHttpHeader){name, value};
        }
    }
    TJSHttpRoute *route = &transfer->route.options;
    const char **texts[] = {&route->proxy,     &route->unix_socket, &route->ca,       &route->ca_file,   &route->cert,
                            &route->cert_file, &route->key,         &route->key_file, &route->passphrase};
    for (size_t i = 0; i < TJS_COUNT_OF(texts); i++) {
        *texts[i] = pack(packer, *texts[i]);
    }
    return pack(packer, transfer->network->options.user_agent);
}

/* Call before the headers are checked, which takes Content-Length out. */
static void set_body(TJSTransfer *transfer, const TJSTransferRequest *request) {
    TJSUpload *upload = &transfer->upload;
    const TJSOutgoing *outgoing = &transfer->outgoing;
    bool is_stream = request->body_kind == TJS_BODY_STREAM;
    upload->kind = request->body_kind;
    upload->bytes = request->body;
    upload->phase = is_stream ? TJS_UPLOAD_PHASE_WRITING : TJS_UPLOAD_PHASE_COMPLETE;
    transfer->progress.send_total = upload->kind == TJS_BODY_BYTES ? (int64_t)request->body_size : is_stream ? -1 : 0;
    if (upload->kind == TJS_BODY_NONE &&
        (strcmp(outgoing->method, "POST") == 0 || strcmp(outgoing->method, "PUT") == 0 ||
         tjs_request_headers_find(&outgoing->headers, "content-length"))) {
        upload->kind = TJS_BODY_BYTES; /* so that the server is told of a length of 0 */
    }
}

bool tjs_request_copy(TJSTransfer *transfer, const TJSTransferRequest *request, TJSNetError *error) {
    TJSOutgoing *outgoing = &transfer->outgoing;
    outgoing->redirect = request->redirect;
    StringPacker packer = {0};
    pack_request(transfer, request, &packer);
    size_t header_capacity = request->header_count + TJS_ADDED_HEADER_COUNT;
    size_t size = header_capacity * sizeof(TJSHttpHeader) + packer.size;
    size_t held_size = 2 * size + URL_COPIES * strlen(request->url) + TRANSPORT_OVERHEAD; /* a transport copies too */
    if (!tjs_memory_charge(transfer->network->runtime, held_size)) {
        return tjs_net_fail_for_memory(error);
    }
    outgoing->charged_size = held_size;
    outgoing->headers.items = malloc(size);
    if (!outgoing->headers.items) {
        return tjs_net_fail_for_memory(error);
    }
    packer.next = (char *)(outgoing->headers.items + header_capacity);
    const char *user_agent = pack_request(transfer, request, &packer);
    if (!tjs_http_is_token(outgoing->method, strlen(outgoing->method))) {
        return tjs_net_fail(error, TJS_NET_BAD_ARGUMENT, "the method is not a valid HTTP token");
    }
    set_body(transfer, request);
    if (!tjs_request_headers_check(&outgoing->headers, &transfer->progress.send_total, error)) {
        return false;
    }
    tjs_request_headers_add_defaults(&outgoing->headers, user_agent);
    return true;
}

static int64_t body_length(const TJSTransfer *transfer) {
    if (transfer->upload.kind == TJS_BODY_NONE) {
        return TJS_HTTP_NO_BODY;
    }
    return transfer->progress.send_total < 0 ? TJS_HTTP_UNKNOWN_LENGTH : transfer->progress.send_total;
}

void tjs_request_send(TJSTransfer *transfer) {
    assert(!transfer->exchange.data);
    const TJSTarget *target = &transfer->target;
    tjs_incoming_reset(transfer);
    transfer->progress.sent = 0;
    if (transfer->upload.phase == TJS_UPLOAD_PHASE_TAKEN) {
        transfer->upload.phase = TJS_UPLOAD_PHASE_COMPLETE;
    }
    TJSNetError error = {0};
    if (!tjs_route_allow_server(&transfer->route, target->url, &error)) {
        tjs_transfer_fail_with(transfer, &error);
        return;
    }

    TJSRequestHeaders headers = tjs_request_headers_authorize(transfer->outgoing.headers, target->authorization);
    TJSHttpRequest request = {
        .method = transfer->outgoing.method,
        .url = target->url,
        .headers = headers.items,
        .header_count = headers.count,
        .body_length = body_length(transfer),
        .route = &transfer->route.options,
    };
    if (transfer->route.session.hooks || !tjs_host_transport_start(transfer, &request)) {
        tjs_curl_client_start(transfer, &request);
    }
}
