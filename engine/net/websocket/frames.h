/* Where frames come from and go to: our codec, or libcurl's. Both keep the contract of curl_ws_recv(). */
#ifndef TJS_NET_WEBSOCKET_FRAMES_H
#define TJS_NET_WEBSOCKET_FRAMES_H

#include "net/socket/socket.h"

#define TJS_MAX_CONTROL_SIZE 125

typedef enum TJSOpcode {
    TJS_OPCODE_CONTINUATION = 0,
    TJS_OPCODE_TEXT = 1,
    TJS_OPCODE_BINARY = 2,
    TJS_OPCODE_CLOSE = 8,
    TJS_OPCODE_PING = 9,
    TJS_OPCODE_PONG = 10,
} TJSOpcode;

/* Some of one frame's payload. It is empty only when the frame is. */
typedef struct TJSFramePart {
    const uint8_t *data;
    size_t size;
    uint64_t offset; /* in the frame */
    uint64_t bytes_left;
    TJSOpcode kind; /* for a continuation, that of its message */
    bool is_final;  /* no fragment follows this frame */
} TJSFramePart;

typedef enum TJSFrameResult {
    TJS_FRAME_PART,
    TJS_FRAME_AGAIN,
    TJS_FRAME_CLOSED,  /* or failed, if the socket says so */
    TJS_FRAME_INVALID, /* see `problem` */
} TJSFrameResult;

typedef struct TJSFrameHeader {
    uint8_t first_byte;
    bool is_masked;
    uint8_t mask[4];
    uint64_t payload_size;
} TJSFrameHeader;

typedef struct TJSFrameSource TJSFrameSource;

struct TJSFrameSource {
    TJSFrameResult (*receive)(TJSFrameSource *source, TJSSocket *socket, TJSFramePart *part);
    const char *problem;
    bool expects_mask;
    bool adds_mask;

    /* The codec's. */
    TJSFrameHeader header;
    uint64_t bytes_left;
    TJSOpcode message_kind; /* of an unfinished message, else TJS_OPCODE_CONTINUATION */
    TJSOpcode kind;
    uint8_t randomness[256];
    size_t randomness_left;
};

/* ---- Our codec ---- */

TJSFrameResult tjs_codec_receive(TJSFrameSource *source, TJSSocket *socket, TJSFramePart *part);

/* Queues a whole, final frame. False when memory or randomness runs out. */
bool tjs_codec_queue(TJSFrameSource *source, TJSSocket *socket, TJSOpcode opcode, const uint8_t *bytes, size_t size);

/* The header's size, or 0 until all of it is there. */
size_t tjs_codec_parse_header(const uint8_t *bytes, size_t size, TJSFrameHeader *header);

/* ---- libcurl's ---- */

/* Loads libcurl, to see whether it has TJS_CURL_HAS_WEBSOCKETS. */
bool tjs_curl_has_frames(void);

/* A TJSCurlSocket whose output is unmasked frames, each of which it gives to curl_ws_send(). */
extern const TJSSocketType tjs_curl_frames_type;

TJSFrameResult tjs_curl_frames_receive(TJSFrameSource *source, TJSSocket *socket, TJSFramePart *part);

#endif
