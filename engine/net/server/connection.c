/*
 * A connection's life: the order of its events, and its deadlines.
 *
 * A connection holds one exchange at a time, whose two halves move on their own. The request goes from its first byte
 * to a whole head, then to its last byte, then to the owner having had all of its body. The response is not due until
 * the owner has had the head, and may then be over before the request is. Once both halves are over, the exchange is
 * zeroed for the next request, whose bytes have waited in the socket's input.
 *
 * Each step gives the owner at most one event, and wakes the socket if there may be another. Whatever ends the
 * connection only sets `close_reason`; a step then gives up the socket, and its CLOSED event is the last.
 */
#include "net/server/state.h"

#include <assert.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

/* A client that has hung up may only have ended its own side, so a response that keeps coming is still sent. */
#define HUNG_UP_SILENCE_MS 250

/* How often the system is asked about a client whose input is not being read. */
#define CHECK_INTERVAL_MS 250

/* With less than this unread in the system, the client has room to send its end, so a probe would tell nothing new. */
#define CLOGGED_SIZE (16 * 1024)

/* Without it, only a reset shows before the input is read. */
#ifndef POLLRDHUP
#define POLLRDHUP 0
#endif

TJSHttpConnection *tjs_http_connection_new(TJSSocket *socket, const TJSHttpLimits *limits, TJSSocketCallback *on_news,
                                           void *user) {
    TJSHttpConnection *connection = js_mallocz_rt(socket->heap, sizeof *connection);
    if (!connection) {
        tjs_socket_close(socket);
        return NULL;
    }
    connection->socket = socket;
    connection->heap = socket->heap;
    connection->limits = *limits;
    tjs_request_parser_reset(connection);
    tjs_socket_set_owner(socket, on_news, user);
    return connection;
}

void tjs_http_connection_free(TJSHttpConnection *connection) {
    if (connection) {
        tjs_socket_close(connection->socket);
        tjs_request_parser_reset(connection);
        js_free_rt(connection->heap, connection);
    }
}

static void wake(const TJSHttpConnection *connection) {
    if (connection->socket) {
        tjs_socket_wake(connection->socket);
    }
}

void tjs_http_set_paused(TJSHttpConnection *connection, bool is_paused) {
    connection->exchange.is_paused = is_paused;
    wake(connection);
}

void tjs_http_await_hang_up(TJSHttpConnection *connection) {
    connection->exchange.is_hang_up_awaited = true;
}

void tjs_http_connection_finish(TJSHttpConnection *connection) {
    connection->is_finishing = true;
    wake(connection);
}

void tjs_http_connection_abort(TJSHttpConnection *connection) {
    if (!connection->close_reason) {
        connection->close_reason = "the server closed the connection";
        wake(connection);
    }
}

static TJSHttpEvent close_connection(TJSHttpConnection *connection) {
    TJSSocket *socket = connection->socket;
    const TJSServerExchange *exchange = &connection->exchange;
    assert(connection->close_reason);
    bool is_cut_short = exchange->response == TJS_RESPONSE_STREAMING;
    connection->socket = NULL;
    if (is_cut_short && !exchange->is_chunked_out && exchange->unwritten_size < 0) {
        /* Where the end of the connection is the end of the body, only a reset shows a failure. */
        setsockopt(socket->descriptor, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
        tjs_socket_close(socket);
    } else if (socket->is_late && tjs_queue_size(&socket->output) > 0 && !tjs_socket_flush(socket)) {
        tjs_socket_close(socket);
    } else {
        tjs_socket_linger(socket, connection->limits.idle_timeout_ms, true);
    }
    tjs_request_parser_reset(connection);
    const char *reason = connection->close_reason;
    return (TJSHttpEvent){.kind = TJS_HTTP_EVENT_CLOSED, .text = {reason, strlen(reason)}};
}

/* ---- Input ---- */

static void refuse(TJSHttpConnection *connection, unsigned status, const char *problem) {
    tjs_response_refuse(connection, status, problem);
    connection->close_reason = problem;
}

static bool is_between_requests(const TJSHttpConnection *connection) {
    return connection->exchange.response == TJS_RESPONSE_NOT_DUE;
}

static bool wants_input(const TJSHttpConnection *connection) {
    if (is_between_requests(connection)) {
        return tjs_queue_size(&connection->socket->output) < TJS_SOCKET_HIGH_WATER;
    }
    return !connection->exchange.is_received && !connection->exchange.is_paused;
}

/* Whether it parsed anything. */
static bool parse_input(TJSHttpConnection *connection) {
    TJSSocket *socket = connection->socket;
    const TJSServerExchange *exchange = &connection->exchange;
    if (!wants_input(connection) || (tjs_queue_size(&socket->input) == 0 && !tjs_socket_fill(socket))) {
        return false;
    }
    if (!tjs_request_parser_run(connection)) {
        refuse(connection, exchange->refusal_status, exchange->refusal);
    }
    return true;
}

static TJSHttpEvent take_request(TJSHttpConnection *connection) {
    TJSServerExchange *exchange = &connection->exchange;
    const TJSBuffer *head = &connection->head;
    size_t headers_start = exchange->target.start + exchange->target.size;
    assert(exchange->has_head && exchange->response == TJS_RESPONSE_NOT_DUE);
    exchange->response = TJS_RESPONSE_DUE;
    return (TJSHttpEvent){
        .kind = TJS_HTTP_EVENT_REQUEST,
        .text = {(const char *)head->data + headers_start, head->size - headers_start},
        .method = (const char *)head->data,
        .url = {connection->url.href, connection->url.fragment_start},
        .has_more = !exchange->is_body_delivered,
    };
}

static TJSHttpEvent take_input(TJSHttpConnection *connection) {
    TJSServerExchange *exchange = &connection->exchange;
    TJSBuffer *body = &connection->body;
    if (exchange->has_head && is_between_requests(connection)) {
        return take_request(connection);
    }
    if (body->size == 0 && (exchange->is_body_delivered || !exchange->is_received)) {
        return (TJSHttpEvent){0};
    }
    TJSHttpEvent event = {.kind = TJS_HTTP_EVENT_BODY, .text = {(const char *)body->data, body->size}};
    body->size = 0;
    exchange->is_body_delivered = exchange->is_received;
    event.has_more = !exchange->is_received;
    return event;
}

/* ---- A client that leaves ---- */

static bool is_scripts_move(const TJSHttpConnection *connection) {
    return connection->exchange.response == TJS_RESPONSE_DUE || connection->exchange.response == TJS_RESPONSE_STREAMING;
}

static bool is_input_exhausted(const TJSSocket *socket) {
    return socket->is_input_ended && tjs_queue_size(&socket->input) == 0;
}

/* Whether a response is awaited while no read would tell what has become of the client. */
static bool is_input_held_back(const TJSHttpConnection *connection) {
    const TJSSocket *socket = connection->socket;
    const TJSServerExchange *exchange = &connection->exchange;
    size_t queued_size = tjs_queue_size(&socket->input);
    bool is_stopped = queued_size >= TJS_SOCKET_READ_SIZE || (queued_size > 0 && socket->is_input_ended);
    return (exchange->is_received ? is_stopped : exchange->is_paused) && is_scripts_move(connection);
}

/* Asks the system, which knows of an end or a reset before the bytes ahead of it are read. */
static bool has_hung_up_unread(TJSHttpConnection *connection) {
    struct pollfd state = {.fd = connection->socket->descriptor, .events = POLLRDHUP};
    bool has_hung_up = poll(&state, 1, 0) > 0;
    /* A handler that has not answered may still want the rest of the body that did arrive. */
    if (state.revents & (POLLERR | POLLHUP) && connection->exchange.response == TJS_RESPONSE_STREAMING) {
        connection->close_reason = "the connection was lost";
    }
    return has_hung_up || connection->socket->is_input_ended;
}

/* Reads a little ahead of the request that is being answered, and past that limit reads nothing. */
static TJSHttpEvent watch_for_hang_up(TJSHttpConnection *connection) {
    TJSSocket *socket = connection->socket;
    TJSServerExchange *exchange = &connection->exchange;
    if (exchange->is_received && tjs_queue_size(&socket->input) < TJS_SOCKET_READ_SIZE && tjs_socket_fill(socket)) {
        tjs_socket_wake(socket);
    }
    bool is_exhausted = is_input_exhausted(socket);
    if (socket->has_failed) {
        connection->close_reason = "the connection was lost";
    } else if (is_exhausted && !exchange->has_begun) {
        connection->close_reason = "the client closed the connection";
    } else if (is_exhausted && !exchange->is_received) {
        refuse(connection, 400, "the connection ended before the request did");
    } else if ((is_exhausted || (is_input_held_back(connection) && has_hung_up_unread(connection))) &&
               !exchange->is_hang_up_told) {
        exchange->is_hang_up_told = true;
        return (TJSHttpEvent){.kind = TJS_HTTP_EVENT_HANG_UP};
    }
    return (TJSHttpEvent){0};
}

/* Whether only sending can tell that the client has gone, while there is nothing to send. */
static bool needs_probe(const TJSHttpConnection *connection) {
    const TJSServerExchange *exchange = &connection->exchange;
    if (tjs_queue_size(&connection->socket->output) > 0) {
        return false;
    }
    if (exchange->is_hang_up_told) {
        return exchange->response == TJS_RESPONSE_STREAMING; /* it is canceled, unless the client still listens */
    }
    int unread_size = 0;
    return (exchange->is_hang_up_awaited || exchange->response == TJS_RESPONSE_STREAMING) &&
           ioctl(connection->socket->descriptor, FIONREAD, &unread_size) == 0 && unread_size >= CLOGGED_SIZE;
}

/* There are only a few bytes to probe with, so each waits twice as long as the last. */
static void probe_if_due(TJSHttpConnection *connection) {
    if (connection->silent_ms >= (uint64_t)CHECK_INTERVAL_MS << connection->exchange.probe_count &&
        needs_probe(connection)) {
        tjs_response_probe(connection);
        tjs_socket_flush(connection->socket);
    }
}

/* ---- Deadlines ---- */

/* Silence is no fault while the next move is the script's. */
static uint32_t allowed_silence_ms(const TJSHttpConnection *connection) {
    const TJSServerExchange *exchange = &connection->exchange;
    bool has_output = tjs_queue_size(&connection->socket->output) > 0;
    if (exchange->is_hang_up_told && exchange->response == TJS_RESPONSE_STREAMING && !has_output &&
        is_input_exhausted(connection->socket)) {
        return HUNG_UP_SILENCE_MS;
    }
    bool is_body_awaited = wants_input(connection) && !exchange->expects_continue;
    /* What a client sent before it left waits for the handler as long as it takes. */
    bool is_deserted =
        exchange->is_hang_up_told && (exchange->response != TJS_RESPONSE_DUE || is_input_exhausted(connection->socket));
    bool is_clients_move = has_output || is_body_awaited || is_deserted || !is_scripts_move(connection);
    return is_clients_move ? connection->limits.idle_timeout_ms : 0;
}

static void time_out(TJSHttpConnection *connection) {
    const TJSServerExchange *exchange = &connection->exchange;
    if (exchange->is_hang_up_told) {
        connection->close_reason = "the client closed the connection";
    } else if (exchange->has_begun && !exchange->is_received) {
        refuse(connection, 408, "the request stalled for longer than the limit");
    } else {
        connection->close_reason = "the connection was idle for longer than the limit";
    }
}

/* The socket's one timer serves both the limit on silence and the checks on input that is held back. */
static void check_deadline(TJSHttpConnection *connection, bool has_moved) {
    uint32_t timeout_ms = allowed_silence_ms(connection);
    bool is_known_gone = connection->exchange.is_hang_up_told && connection->exchange.response == TJS_RESPONSE_DUE;
    bool needs_checks = !is_known_gone && is_input_held_back(connection);
    bool is_check_set = connection->timer_ms > 0 && connection->timer_ms <= CHECK_INTERVAL_MS;
    if (has_moved || timeout_ms != connection->running_timeout_ms) {
        connection->running_timeout_ms = timeout_ms;
        connection->silent_ms = 0;
    } else if (connection->socket->is_late) {
        connection->silent_ms += connection->timer_ms;
        if (timeout_ms > 0 && connection->silent_ms >= timeout_ms) {
            time_out(connection);
            return;
        }
        if (needs_checks) {
            probe_if_due(connection);
        }
    } else if (!needs_checks || is_check_set) {
        return;
    }
    assert(timeout_ms == 0 || connection->silent_ms < timeout_ms);
    uint32_t left_ms = timeout_ms > 0 ? timeout_ms - (uint32_t)connection->silent_ms : 0;
    bool is_check_next = needs_checks && (left_ms == 0 || left_ms > CHECK_INTERVAL_MS);
    connection->timer_ms = is_check_next ? CHECK_INTERVAL_MS : left_ms;
    tjs_socket_set_deadline(connection->socket, connection->timer_ms);
}

/* ---- Events ---- */

static void end_exchange_if_over(TJSHttpConnection *connection) {
    const TJSServerExchange *exchange = &connection->exchange;
    bool is_answered = exchange->response == TJS_RESPONSE_OVER;
    bool is_over = is_answered && exchange->is_body_delivered;
    bool is_last = !exchange->is_kept_alive || connection->is_finishing;
    if ((is_over && is_last) || (is_answered && (exchange->expects_continue || connection->is_finishing)) ||
        (connection->is_finishing && is_between_requests(connection))) {
        connection->close_reason = "the server closed the connection";
    } else if (is_over) {
        tjs_request_parser_reset(connection);
    }
}

static TJSHttpEvent next_event(TJSHttpConnection *connection) {
    TJSSocket *socket = connection->socket;
    TJSServerExchange *exchange = &connection->exchange;
    /* The time for a head runs from its first byte, however slowly the rest comes. */
    bool is_inside_head = exchange->has_begun && !exchange->has_head;
    TJSHttpEvent event = take_input(connection);
    bool has_parsed = event.kind == TJS_HTTP_EVENT_NOTHING && parse_input(connection);
    if (has_parsed && !connection->close_reason) {
        tjs_socket_wake(socket);
        event = take_input(connection);
    }
    if (event.kind != TJS_HTTP_EVENT_NOTHING || connection->close_reason) {
        connection->running_timeout_ms = UINT32_MAX; /* so that the next check sets the deadline anew */
        return event;
    }
    /* Only now, so that the answers to requests that came together leave together. */
    uint64_t sent_size = socket->sent_size;
    bool was_held_back = is_between_requests(connection) && !wants_input(connection);
    tjs_socket_flush(socket);
    if (was_held_back && wants_input(connection)) {
        tjs_socket_wake(socket);
    }
    event = watch_for_hang_up(connection);
    if (event.kind == TJS_HTTP_EVENT_NOTHING && exchange->is_drain_awaited && !connection->close_reason &&
        tjs_queue_size(&socket->output) < TJS_SOCKET_HIGH_WATER) {
        exchange->is_drain_awaited = false;
        event.kind = TJS_HTTP_EVENT_DRAINED;
    }
    if (!connection->close_reason) {
        check_deadline(connection,
                       socket->sent_size != sent_size || (has_parsed && exchange->has_begun && !is_inside_head));
    }
    return event;
}

static void check_invariants(const TJSServerExchange *exchange) {
    (void)exchange;
    assert(!exchange->has_head || exchange->has_begun);
    assert(!exchange->is_received || exchange->has_head);
    assert(!exchange->is_body_delivered || exchange->is_received);
    assert(exchange->response == TJS_RESPONSE_NOT_DUE || exchange->has_head);
}

TJSHttpEvent tjs_http_connection_step(TJSHttpConnection *connection) {
    assert(connection->socket); /* no step follows the CLOSED event or an upgrade */
    check_invariants(&connection->exchange);
    TJSHttpEvent event = {0};
    if (!connection->close_reason) {
        end_exchange_if_over(connection);
    }
    if (!connection->close_reason) {
        event = next_event(connection);
    }
    if (connection->close_reason) {
        return close_connection(connection);
    }
    if (event.kind != TJS_HTTP_EVENT_NOTHING) {
        tjs_socket_wake(connection->socket);
    }
    return event;
}
