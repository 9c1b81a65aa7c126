/* The request as it goes out: a checked copy, with the default headers, put on a transport for each hop. */
#include "net/connection/route.h"
#include "net/http/curl_client.h"
#include "net/http/host_transport.h"
#include "net/http/syntax.h"
#include "net/http/transfer_state.h"

#include <stdlib.h>
#include <string.h>

/* Accept, User-Agent, and for each hop Authorization. */
#define ADDED_HEADER_COUNT 3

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

static bool has_header(const TJSTransfer *transfer, const char *name) {
    return tjs_http_find_header(transfer->headers, transfer->header_count, name);
}

static void add_header(TJSTransfer *transfer, const char *name, const char *value) {
    transfer->headers[transfer->header_count++] = (TJSHttpHeader){name, value};
}

void tjs_request_remove_header(TJSTransfer *transfer, const char *name) {
    size_t kept = 0;
    for (size_t i = 0; i < transfer->header_count; i++) {
        if (!tjs_http_names_match(transfer->headers[i].name, name)) {
            transfer->headers[kept++] = transfer->headers[i];
        }
    }
    transfer->header_count = kept;
}

/* Returns the packed user agent. */
static const char *pack_request(TJSTransfer *transfer, const TJSTransferRequest *request, StringPacker *packer) {
    transfer->method = pack(packer, request->method ? request->method : "GET");
    for (size_t i = 0; i < request->header_count; i++) {
        const char *name = pack(packer, request->headers[i].name);
        const char *value = pack(packer, request->headers[i].value);
        if (transfer->headers) {
            add_header(transfer, name, value);
        }
    }
    TJSHttpRoute *route = &transfer->route;
    *route = request->route;
    const char **texts[] = {&route->proxy,     &route->unix_socket, &route->ca,       &route->ca_file,   &route->cert,
                            &route->cert_file, &route->key,         &route->key_file, &route->passphrase};
    for (size_t i = 0; i < TJS_COUNT_OF(texts); i++) {
        *texts[i] = pack(packer, *texts[i]);
    }
    return pack(packer, transfer->network->options.user_agent);
}

static bool check_syntax(TJSTransfer *transfer) {
    if (!tjs_http_is_token(transfer->method, strlen(transfer->method))) {
        return tjs_transfer_fail(transfer, TJS_NET_BAD_ARGUMENT, "the method is not a valid HTTP token");
    }
    for (size_t i = 0; i < transfer->header_count; i++) {
        const TJSHttpHeader *header = &transfer->headers[i];
        if (!tjs_http_is_token(header->name, strlen(header->name)) || strpbrk(header->value, "\r\n")) {
            return tjs_transfer_fail(transfer, TJS_NET_BAD_ARGUMENT, "a request header is not valid HTTP");
        }
    }
    return true;
}

/* A length that disagreed with the body would let one request pass for two. */
static bool set_framing(TJSTransfer *transfer, const TJSTransferRequest *request) {
    TJSUpload *upload = &transfer->upload;
    upload->kind = request->body_kind;
    upload->bytes = request->body;
    upload->is_ended = upload->kind != TJS_BODY_STREAM;
    int64_t length = upload->kind == TJS_BODY_BYTES ? (int64_t)request->body_size : upload->is_ended ? 0 : -1;

    const char *stated = tjs_http_find_header(transfer->headers, transfer->header_count, "content-length");
    if (stated) {
        int64_t stated_length = tjs_http_parse_length(stated);
        if (stated_length < 0 || (length >= 0 && stated_length != length)) {
            return tjs_transfer_fail(transfer, TJS_NET_BAD_UPLOAD, "Content-Length is %s, which is not the body's size",
                                     stated);
        }
        length = stated_length;
    }
    bool expects_body = stated || strcmp(transfer->method, "POST") == 0 || strcmp(transfer->method, "PUT") == 0;
    if (upload->kind == TJS_BODY_NONE && expects_body) {
        upload->kind = TJS_BODY_BYTES;
    }
    transfer->progress.send_total = length;
    tjs_request_remove_header(transfer, "content-length");
    tjs_request_remove_header(transfer, "transfer-encoding");
    return true;
}

bool tjs_request_copy(TJSTransfer *transfer, const TJSTransferRequest *request) {
    StringPacker packer = {0};
    pack_request(transfer, request, &packer);
    size_t header_capacity = request->header_count + ADDED_HEADER_COUNT;
    size_t size = header_capacity * sizeof(TJSHttpHeader) + packer.size;
    size_t held_size = 2 * size + URL_COPIES * strlen(request->url) + TRANSPORT_OVERHEAD; /* a transport copies too */
    if (!tjs_memory_charge(transfer->network->runtime, held_size)) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    transfer->charged_size = held_size;
    transfer->headers = malloc(size);
    if (!transfer->headers) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    packer.next = (char *)(transfer->headers + header_capacity);
    const char *user_agent = pack_request(transfer, request, &packer);
    if (!check_syntax(transfer) || !set_framing(transfer, request)) {
        return false;
    }

    if (!has_header(transfer, "accept")) {
        add_header(transfer, "Accept", "*/*");
    }
    if (!has_header(transfer, "user-agent")) {
        add_header(transfer, "User-Agent", user_agent);
    }
    return true;
}

static int64_t body_length(const TJSTransfer *transfer) {
    if (transfer->upload.kind == TJS_BODY_NONE) {
        return TJS_HTTP_NO_BODY;
    }
    return transfer->progress.send_total < 0 ? TJS_HTTP_UNKNOWN_LENGTH : transfer->progress.send_total;
}

bool tjs_request_send(TJSTransfer *transfer) {
    const TJSTarget *target = &transfer->target;
    tjs_download_reset(transfer);
    transfer->is_exchange_over = false;
    transfer->upload.is_end_read = false;
    transfer->progress.sent = 0;
    if (!tjs_route_allow(transfer, TJS_ALLOW_NET, target->url)) {
        return false;
    }
    if (transfer->route.is_insecure && !tjs_route_allow(transfer, TJS_ALLOW_INSECURE_TLS, target->url)) {
        return false;
    }

    TJSHttpRequest request = {
        .method = transfer->method,
        .url = target->url,
        .headers = transfer->headers,
        .header_count = transfer->header_count,
        .body_length = body_length(transfer),
        .route = &transfer->route,
    };
    if (target->authorization && !has_header(transfer, "authorization")) {
        transfer->headers[request.header_count++] = (TJSHttpHeader){"Authorization", target->authorization};
    }
    if (transfer->detour.session || !tjs_host_transport_start(transfer, &request)) {
        tjs_curl_client_start(transfer, &request);
    }
    return !transfer->error.message;
}
