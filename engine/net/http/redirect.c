/* The Fetch standard's "HTTP-redirect fetch". */
#include "net/http/syntax.h"
#include "net/http/transfer_state.h"

#include <stdlib.h>
#include <string.h>

#define MAX_REDIRECTS 20

static const char *const body_headers[] = {"content-encoding", "content-language", "content-location", "content-type"};

/* The standard names only the first, since a browser's scripts cannot set the others. */
static const char *const origin_headers[] = {"authorization", "proxy-authorization", "cookie", "cookie2", "host"};

static bool is_redirect(int status) {
    return status == 301 || status == 302 || status == 303 || status == 307 || status == 308;
}

bool tjs_redirect_detect(TJSTransfer *transfer) {
    const TJSTransferResponse *response = &transfer->incoming.response;
    if (!is_redirect(response->status) || transfer->outgoing.redirect == TJS_REDIRECT_MANUAL) {
        return true;
    }
    if (transfer->outgoing.redirect == TJS_REDIRECT_ERROR) {
        return tjs_transfer_fail(transfer, TJS_NET_TOO_MANY_REDIRECTS,
                                 "the response is a redirect (%d), and the redirect mode is 'error'", response->status);
    }
    const char *location = NULL;
    for (size_t i = 0; i < response->header_count; i++) {
        const TJSHttpHeader *header = &response->headers[i];
        if (!tjs_http_names_match(header->name, "location")) {
            continue;
        }
        if (location && strcmp(location, header->value) != 0) {
            return tjs_transfer_fail(transfer, TJS_NET_BAD_RESPONSE, "the redirect has more than one Location");
        }
        location = header->value;
    }
    transfer->incoming.location = location;
    return true;
}

static void remove_headers(TJSTransfer *transfer, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        tjs_request_headers_remove(&transfer->outgoing.headers, names[i]);
    }
}

static bool turns_into_get(int status, const char *method) {
    if (status == 303) {
        return strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0;
    }
    return status <= 302 && strcmp(method, "POST") == 0;
}

static char *escape_location(const char *location) {
    TJSText text = {0};
    tjs_http_append_url_bytes(&text, (TJSHttpText){location, strlen(location)});
    return tjs_text_finish(&text);
}

bool tjs_redirect_follow(TJSTransfer *transfer) {
    int status = transfer->incoming.response.status;
    if (transfer->outgoing.redirect_count++ == MAX_REDIRECTS) {
        return tjs_transfer_fail(transfer, TJS_NET_TOO_MANY_REDIRECTS, "more than %d redirects", MAX_REDIRECTS);
    }
    if (status != 303 && transfer->upload.kind == TJS_BODY_STREAM) {
        return tjs_transfer_fail(transfer, TJS_NET_CANNOT_REWIND,
                                 "a request whose body is a stream cannot follow a %d redirect", status);
    }
    char *location = escape_location(transfer->incoming.location);
    if (!location) {
        return tjs_transfer_fail_for_memory(transfer);
    }
    TJSTarget previous = transfer->target;
    transfer->target = (TJSTarget){0};
    TJSNetError error = {0};
    bool is_valid =
        tjs_target_parse(&transfer->target, location, &previous, &error) || tjs_transfer_fail_with(transfer, &error);
    if (is_valid && !tjs_url_is_same_origin(&previous.parsed, &transfer->target.parsed)) {
        remove_headers(transfer, origin_headers, TJS_COUNT_OF(origin_headers));
    }
    tjs_target_free(&previous);
    free(location);

    if (turns_into_get(status, transfer->outgoing.method)) {
        transfer->outgoing.method = "GET";
        tjs_queue_clear(transfer->network->heap, &transfer->upload.queue);
        transfer->upload = (TJSUpload){.kind = TJS_BODY_NONE, .phase = TJS_UPLOAD_PHASE_COMPLETE};
        transfer->progress.send_total = 0;
        remove_headers(transfer, body_headers, TJS_COUNT_OF(body_headers));
    }
    return is_valid;
}
