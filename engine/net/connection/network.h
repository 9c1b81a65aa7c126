/* What a runtime's transfers share: options, timers, transports, and the pump that moves them on. */
#ifndef TJS_NET_CONNECTION_NETWORK_H
#define TJS_NET_CONNECTION_NETWORK_H

#include "runtime/loop.h"

typedef struct TJSCurlClient TJSCurlClient;
typedef struct TJSHostTransport TJSHostTransport;

typedef struct TJSNetwork {
    TJSRuntime *runtime;
    JSRuntime *heap;
    TJSNetworkOptions options; /* with the defaults filled in; owns its strings */
    TJSCurlClient *curl;       /* made on first use */
    TJSHostTransport *host;    /* or NULL */

    TJSLink transfers; /* all that have not been freed */
    TJSLink changed;   /* those that wait for the pump */
    TJSLink postponed; /* those that wait for the loop's next round, and then for the pump */
    size_t running_count;
    size_t alive_count;

    uv_timer_t pump_timer;
    uv_timer_t deadline_timer;
    uv_idle_t next_round;
    uv_prepare_t keep_alive; /* keeps the loop alive for the transfers that are awaited */
    uint64_t next_deadline;  /* when deadline_timer fires, while it is active */
    bool is_pump_due;        /* the running libuv callback ends with tjs_network_pump() */
    bool is_closed;
} TJSNetwork;

/* Made on first use. NULL when that fails or the runtime is being freed. */
TJSNetwork *tjs_network(TJSRuntime *runtime);

/* In milliseconds. libuv's own clock stands still while scripts run. */
uint64_t tjs_network_now(void);

/* Has the pump look at a transfer soon. */
void tjs_network_schedule(TJSNetwork *network, TJSLink *changed_link);

/* The same, but only after the loop has had a round: for work that is done in steps. */
void tjs_network_postpone(TJSNetwork *network, TJSLink *changed_link);

/* Bracket the work of a libuv callback: whatever it changes is dealt with before the callback returns. */
void tjs_network_defer_pump(TJSNetwork *network);
void tjs_network_pump(TJSNetwork *network);

/* Has the transfers' deadlines checked no later than `time`. */
void tjs_network_set_deadline(TJSNetwork *network, uint64_t time);

/* Call after changing running_count or alive_count. */
void tjs_network_update_liveness(TJSNetwork *network);

#endif
