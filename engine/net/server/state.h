/* The inside of a connection, for the files of this folder. */
#ifndef TJS_NET_SERVER_STATE_H
#define TJS_NET_SERVER_STATE_H

#include "net/server/connection.h"
#include "url/url.h"

#include <time.h>

/* What the next byte of a request belongs to. */
typedef enum TJSRequestStage {
    TJS_REQUEST_FIRST_LINE,
    TJS_REQUEST_HEADERS,
    TJS_REQUEST_CONTENT, /* a body of a stated length, or one chunk */
    TJS_REQUEST_CHUNK_SIZE,
    TJS_REQUEST_CHUNK_END,
    TJS_REQUEST_TRAILERS,
} TJSRequestStage;

typedef enum TJSResponsePhase {
    TJS_RESPONSE_NOT_DUE, /* the owner has seen no request */
    TJS_RESPONSE_DUE,
    TJS_RESPONSE_STREAMING,
    TJS_RESPONSE_OVER,
} TJSResponsePhase;

/* Some bytes of the connection's `head`, which may move. */
typedef struct TJSHeadSpan {
    size_t start;
    size_t size;
} TJSHeadSpan;

/* One request and its response. Starts zeroed. */
typedef struct TJSServerExchange {
    TJSRequestStage stage;
    TJSHeadSpan target;   /* the method and a NUL come before it, and the headers after it */
    TJSHeadSpan host;     /* the header's value */
    TJSHeadSpan cookie;   /* the first such header's value */
    size_t framing_size;  /* bytes of the head, of the lines between two chunks, or of the trailers */
    uint64_t unread_size; /* of the content */

    unsigned refusal_status;
    const char *refusal;

    TJSResponsePhase response;
    int64_t unwritten_size; /* of a stated length, else -1 */
    unsigned probe_count;   /* bytes of the next write that were sent ahead */

    bool has_begun; /* empty lines before a request do not begin it */
    bool has_head;
    bool has_host;
    bool has_length;
    bool has_upgrade_header;
    bool asks_to_upgrade; /* this and the next two are the options of its Connection header */
    bool asks_to_close;
    bool asks_to_keep_alive;
    bool is_received;
    bool is_body_delivered;
    bool is_chunked_in;
    bool is_chunked_out;
    bool is_head_method;
    bool is_version_1_0;
    bool is_upgrade;
    bool is_kept_alive;
    bool expects_continue;
    bool is_paused;
    bool is_drain_awaited;
    bool is_hang_up_awaited; /* the owner wants to know even if that takes probes */
    bool is_hang_up_told;
} TJSServerExchange;

struct TJSHttpConnection {
    TJSSocket *socket; /* NULL once closed */
    JSRuntime *heap;
    TJSHttpLimits limits;
    TJSServerExchange exchange;
    TJSBuffer line;         /* the start of a line whose end has not come */
    TJSBuffer head;         /* the method, the target, and a line for each header's name and value */
    TJSBuffer more_cookies; /* what later Cookie headers add to the first */
    TJSBuffer body;         /* what the owner has not been given yet */
    TJSUrl url;

    uint32_t running_timeout_ms; /* the silence that is allowed; 0 for any */
    uint32_t timer_ms;           /* what the socket's deadline was set to: that, or the time until the next check */
    uint64_t silent_ms;          /* the silence before the deadline was last set */
    time_t date_time;
    char date_line[48];
    const char *close_reason; /* set once only the last event is left */
    bool is_finishing;
};

/* ---- Requests. Whatever returns false has set the exchange's refusal. ---- */

/* Makes ready for the next request. */
void tjs_request_parser_reset(TJSHttpConnection *connection);

/* Consumes the input, up to the end of one request. */
bool tjs_request_parser_run(TJSHttpConnection *connection);

bool tjs_request_refuse(TJSHttpConnection *connection, unsigned status, const char *problem);
bool tjs_request_keep(TJSHttpConnection *connection, TJSBuffer *buffer, const char *text, size_t length);

/* The steps of a head. What they are given has no control character but the tab. */
bool tjs_head_read_first_line(TJSHttpConnection *connection, TJSHttpText line);
bool tjs_head_read_header(TJSHttpConnection *connection, TJSHttpText name, TJSHttpText value);
bool tjs_head_end(TJSHttpConnection *connection);

/* Sets the connection's `url`. An empty `host` stands for the address that the client reached. */
bool tjs_request_make_url(TJSHttpConnection *connection, const char *method, TJSHttpText host, TJSHttpText target);

/* ---- Responses ---- */

/* Queues a response that ends the connection, unless another has begun. */
void tjs_response_refuse(TJSHttpConnection *connection, unsigned status, const char *problem);

/* Sends one byte of the response ahead of its time, if there is one that fits whatever may follow. */
void tjs_response_probe(TJSHttpConnection *connection);

const char *tjs_http_status_text(unsigned status);

#endif
