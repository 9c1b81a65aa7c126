/* The inside of a connection, for the files of this folder. */
#ifndef TJS_NET_SERVER_STATE_H
#define TJS_NET_SERVER_STATE_H

#include "llhttp_names.h"
#include "net/server/connection.h"
#include "url/url.h"

#include <llhttp.h>
#include <time.h>

typedef enum TJSResponsePhase {
    TJS_RESPONSE_NOT_DUE, /* the owner has seen no request */
    TJS_RESPONSE_DUE,
    TJS_RESPONSE_STREAMING,
    TJS_RESPONSE_OVER,
} TJSResponsePhase;

/* One request and its response. Starts zeroed. */
typedef struct TJSServerExchange {
    size_t target_size; /* the head starts with the target, and the headers follow */
    size_t name_start;
    size_t value_start;
    size_t host_start;
    size_t host_size;
    size_t framing_size; /* since the last byte of the body */
    unsigned host_count;
    char last_framing_byte;

    unsigned refusal_status;
    const char *refusal;

    TJSResponsePhase response;
    int64_t unwritten_size; /* of a stated length, else -1 */

    bool has_begun;
    bool has_head;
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
    bool is_hang_up_told;
} TJSServerExchange;

struct TJSHttpConnection {
    TJSSocket *socket; /* NULL once closed */
    JSRuntime *heap;
    TJSHttpLimits limits;
    llhttp_t parser;
    const char *framing_start; /* while parsing: the first byte that is neither checked nor body */
    TJSServerExchange exchange;
    TJSNetBuffer head;
    TJSNetBuffer body;
    TJSUrl url;

    uint32_t running_timeout_ms; /* 0 while no deadline is set */
    time_t date_time;
    char date_line[48];
    const char *close_reason; /* set once only the last event is left */
    bool is_finishing;
};

/* ---- Requests ---- */

/* Makes ready for the next request. */
void tjs_request_parser_reset(TJSHttpConnection *connection);

/* Parses the input, up to the end of one request. False with the exchange's refusal set. */
bool tjs_request_parser_run(TJSHttpConnection *connection);

/* ---- Responses ---- */

/* Queues a response that ends the connection, unless another has begun. */
void tjs_response_refuse(TJSHttpConnection *connection, unsigned status, const char *problem);

const char *tjs_http_status_text(unsigned status);

#endif
