/* Frames through curl_ws_recv() and curl_ws_send(). */
#include "net/connection/curl/capabilities.h"
#include "net/socket/curl_socket.h"
#include "net/websocket/frames.h"

#include <string.h>

#define OPCODE_BITS 0x0f

typedef struct FrameSocket {
    TJSCurlSocket base;
    unsigned flags;    /* of the frame that is being sent */
    size_t bytes_left; /* of its payload, once its header has left the queue */
} FrameSocket;

static const struct {
    TJSOpcode opcode;
    unsigned flag;
} kinds[] = {
    {TJS_OPCODE_CLOSE, CURLWS_CLOSE}, {TJS_OPCODE_PING, CURLWS_PING},     {TJS_OPCODE_PONG, CURLWS_PONG},
    {TJS_OPCODE_TEXT, CURLWS_TEXT},   {TJS_OPCODE_BINARY, CURLWS_BINARY},
};

bool tjs_curl_has_frames(void) {
    const char *problem;
    return tjs_curl_open(&problem) && tjs_curl_has(TJS_CURL_HAS_WEBSOCKETS);
}

TJSFrameResult tjs_curl_frames_receive(TJSFrameSource *source, TJSSocket *socket, TJSFramePart *part) {
    TJSCurlSocket *self = (TJSCurlSocket *)socket;
    if (!(socket->ready_events & UV_READABLE)) {
        return TJS_FRAME_AGAIN;
    }
    size_t size = 0;
    const struct curl_ws_frame *frame = NULL;
    /* Headers differ on whether the last parameter is const. */
    CURLcode result =
        self->curl->curl_ws_recv(self->job.easy, socket->scratch, TJS_SOCKET_READ_SIZE, &size, (void *)&frame);
    /* Only its message tells a bad frame from a broken connection. */
    if (result == CURLE_RECV_ERROR && strncmp(self->job.error_text, "[WS] ", strlen("[WS] ")) == 0) {
        source->problem = self->job.error_text + strlen("[WS] ");
        return TJS_FRAME_INVALID;
    }
    if (result != CURLE_OK) {
        socket->is_input_ended =
            result == CURLE_GOT_NOTHING || tjs_curl_socket_handle_error(self, result, UV_READABLE) == TJS_SOCKET_FAILED;
        return socket->is_input_ended ? TJS_FRAME_CLOSED : TJS_FRAME_AGAIN;
    }
    size_t index = 0;
    while (index < TJS_COUNT_OF(kinds) - 1 && !((unsigned)frame->flags & kinds[index].flag)) {
        index++;
    }
    *part = (TJSFramePart){.data = socket->scratch,
                           .size = size,
                           .offset = (uint64_t)frame->offset,
                           .bytes_left = (uint64_t)frame->bytesleft,
                           .kind = kinds[index].opcode,
                           .is_final = !(frame->flags & CURLWS_CONT)};
    return TJS_FRAME_PART;
}

/* The queue holds whole frames. libcurl wants the rest of a frame's payload in each call until it has taken it all. */
static ptrdiff_t send_frame(TJSSocket *socket, const uint8_t *bytes, size_t size) {
    FrameSocket *self = (FrameSocket *)socket;
    TJSFrameHeader header = {.payload_size = self->bytes_left};
    size_t header_size = self->bytes_left > 0 ? 0 : tjs_codec_parse_header(bytes, size, &header);
    for (size_t i = 0; header_size > 0 && i < TJS_COUNT_OF(kinds); i++) {
        self->flags = kinds[i].opcode == (header.first_byte & OPCODE_BITS) ? kinds[i].flag : self->flags;
    }
    size_t sent = 0;
    CURLcode result = self->base.curl->curl_ws_send(self->base.job.easy, bytes + header_size,
                                                    (size_t)header.payload_size, &sent, 0, self->flags);
    if (result != CURLE_OK || (sent == 0 && header.payload_size > 0)) {
        return tjs_curl_socket_handle_error(&self->base, result == CURLE_OK ? CURLE_AGAIN : result, UV_WRITABLE);
    }
    self->bytes_left = (size_t)header.payload_size - sent;
    return (ptrdiff_t)(header_size + sent);
}

const TJSSocketType tjs_curl_frames_type = {
    .size = sizeof(FrameSocket),
    .open = tjs_curl_socket_open,
    .receive = tjs_curl_socket_receive,
    .send = send_frame,
    .release = tjs_curl_socket_release,
};
