/*
 * Moves a runtime's transfers on. A transport reports from inside libcurl, where it is not safe to start, pause or stop
 * a request. So a report only changes the transfer and schedules it. The pump then calls tjs_transfer_advance() on each
 * scheduled transfer: at the end of the libuv callback that made the change, or else from a timer of 0 ms.
 *
 * All transfers share one timer for their deadlines and one handle that keeps the loop alive, so that a request costs
 * no libuv handle of its own.
 */
#ifndef TJS_NET_HTTP_DISPATCHER_H
#define TJS_NET_HTTP_DISPATCHER_H

#include "net/connection/network.h"

typedef struct TJSCurlClient TJSCurlClient;
typedef struct TJSHostTransport TJSHostTransport;

typedef struct TJSDispatcher {
    TJSNetwork *network;
    TJSCurlClient *curl;    /* for requests without a session; made on first use */
    TJSHostTransport *host; /* or NULL */

    TJSLink transfers;    /* all that have not been freed */
    TJSLink changed;      /* those that wait for the pump */
    TJSLink postponed;    /* those that wait for the loop's next round, and then for the pump */
    size_t running_count; /* of transfers that are not finished */
    size_t alive_count;   /* of those among them that keep the loop alive */

    uv_timer_t pump_timer;     /* for changes that are made outside our libuv callbacks */
    uv_timer_t deadline_timer; /* for the earliest deadline of any transfer */
    uv_idle_t next_round;      /* active while any is postponed */
    uv_prepare_t keep_alive;   /* active while `alive_count` is not 0 */
    uint64_t next_deadline;    /* when deadline_timer fires, while it is active */
    bool is_pump_due;          /* the running libuv callback ends with tjs_dispatcher_pump() */
} TJSDispatcher;

/* Made on first use. NULL when that fails or the runtime is being freed. */
TJSDispatcher *tjs_dispatcher(TJSRuntime *runtime);

/* Has the pump look at a transfer soon. */
void tjs_dispatcher_schedule(TJSDispatcher *dispatcher, TJSLink *changed_link);

/* The same, but only after the loop has had a round: for work that is done in steps. */
void tjs_dispatcher_postpone(TJSDispatcher *dispatcher, TJSLink *changed_link);

/* Bracket the work of a libuv callback: whatever it changes is dealt with before the callback returns. */
void tjs_dispatcher_defer_pump(TJSDispatcher *dispatcher);
void tjs_dispatcher_pump(TJSDispatcher *dispatcher);

/* Has the transfers' deadlines checked no later than `time`. */
void tjs_dispatcher_set_deadline(TJSDispatcher *dispatcher, uint64_t time);

/* Call after changing running_count or alive_count. */
void tjs_dispatcher_update_liveness(TJSDispatcher *dispatcher);

#endif
