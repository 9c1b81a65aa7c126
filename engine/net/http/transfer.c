/* A transfer's life: its states, its hops and its deadlines. transfer_state.h has the model. */
#include "net/http/transfer_state.h"

#include <assert.h>
#include <stdlib.h>

/* ---- States ---- */

#ifndef NDEBUG
static bool may_change(TJSTransferState from, TJSTransferState to) {
    switch (to) {
    case TJS_TRANSFER_PREPARING:
        return from == TJS_TRANSFER_EXCHANGING || from == TJS_TRANSFER_ENDING;
    case TJS_TRANSFER_EXCHANGING:
        return from == TJS_TRANSFER_PREPARING;
    case TJS_TRANSFER_ENDING:
        return from == TJS_TRANSFER_EXCHANGING;
    case TJS_TRANSFER_FAILING:
        return from == TJS_TRANSFER_PREPARING || from == TJS_TRANSFER_EXCHANGING || from == TJS_TRANSFER_ENDING;
    case TJS_TRANSFER_DONE:
        return from == TJS_TRANSFER_ENDING;
    case TJS_TRANSFER_FAILED:
        return from == TJS_TRANSFER_FAILING || from == TJS_TRANSFER_DONE;
    case TJS_TRANSFER_DETACHED:
        return from != TJS_TRANSFER_DETACHED;
    }
    return false;
}
#endif

static void set_state(TJSTransfer *transfer, TJSTransferState state) {
    assert(may_change(transfer->state, state));
    assert(tjs_transfer_has_failed(transfer) == (state == TJS_TRANSFER_FAILING || state >= TJS_TRANSFER_FAILED));
    transfer->state = state;
}

static bool is_finished(const TJSTransfer *transfer) {
    return transfer->state >= TJS_TRANSFER_DONE;
}

/* What holds whenever the owner has the transfer in its hands. */
static void check_invariants(const TJSTransfer *transfer) {
    (void)transfer;
    assert(transfer->state != TJS_TRANSFER_PREPARING && transfer->state != TJS_TRANSFER_DETACHED);
    assert(tjs_transfer_has_failed(transfer) || (transfer->exchange.data == NULL) == is_finished(transfer));
    assert(!is_finished(transfer) || (!transfer->exchange.data && !transfer->route.session.hooks &&
                                      !transfer->upload.queue.buffer.data && !transfer->scheduling.keeps_alive));
    assert(transfer->state != TJS_TRANSFER_DONE || tjs_incoming_is_received(transfer));
    assert(!transfer->incoming.location || !tjs_incoming_has_response(transfer));
    assert(transfer->incoming.phase != TJS_INCOMING_GATHERED ||
           (transfer->owner.is_collected && !transfer->incoming.decoder));
}

/* ---- Reports ---- */

static void announce(TJSTransfer *transfer) {
    transfer->owner.has_news = true;
    tjs_transfer_schedule(transfer);
}

void tjs_transfer_touch(TJSTransfer *transfer) {
    transfer->timing.active_at = tjs_network_now();
    transfer->timing.is_overdue = false;
    announce(transfer);
}

bool tjs_transfer_fail_with(TJSTransfer *transfer, TJSNetError *error) {
    assert(error->message);
    if (tjs_transfer_has_failed(transfer)) {
        tjs_net_error_free(error);
        return false;
    }
    transfer->error = *error;
    *error = (TJSNetError){0};
    set_state(transfer, is_finished(transfer) ? TJS_TRANSFER_FAILED : TJS_TRANSFER_FAILING);
    announce(transfer);
    return false;
}

bool tjs_transfer_fail(TJSTransfer *transfer, int code, const char *format, ...) {
    TJSNetError error = {0};
    va_list arguments;
    va_start(arguments, format);
    tjs_net_vfail(&error, code, format, arguments);
    va_end(arguments);
    return tjs_transfer_fail_with(transfer, &error);
}

bool tjs_transfer_fail_for_memory(TJSTransfer *transfer) {
    TJSNetError error = {0};
    tjs_net_fail_for_memory(&error);
    return tjs_transfer_fail_with(transfer, &error);
}

void tjs_transfer_begin_exchange(TJSTransfer *transfer, const TJSExchangeType *type, void *exchange) {
    assert(!transfer->exchange.data);
    transfer->exchange = (TJSTransferExchange){.type = type, .data = exchange};
    if (!tjs_transfer_has_failed(transfer)) {
        set_state(transfer, TJS_TRANSFER_EXCHANGING);
    }
}

void tjs_transfer_end_exchange(TJSTransfer *transfer, const TJSNetError *error) {
    if (transfer->state == TJS_TRANSFER_EXCHANGING) {
        set_state(transfer, TJS_TRANSFER_ENDING);
    }
    tjs_transfer_touch(transfer);
    if (transfer->incoming.location || tjs_incoming_is_received(transfer)) {
        return; /* all that matters of the response is in */
    }
    if (error && error->message) {
        TJSNetError copy = {0};
        tjs_net_fail(&copy, error->code, "%s", error->message);
        copy.denied_access = error->denied_access;
        tjs_transfer_fail_with(transfer, &copy);
    } else if (!tjs_incoming_has_response(transfer)) {
        tjs_transfer_fail(transfer, TJS_NET_NO_RESPONSE, "the connection ended before the response's headers did");
    } else if (!tjs_transfer_has_failed(transfer)) {
        transfer->incoming.phase = TJS_INCOMING_RECEIVED;
    }
}

/* ---- Advancing ---- */

static void drop_exchange(TJSTransfer *transfer) {
    void *exchange = transfer->exchange.data;
    transfer->exchange.data = NULL;
    if (exchange) {
        transfer->exchange.type->drop(exchange);
    }
}

static void update_liveness(TJSTransfer *transfer) {
    TJSDispatcher *dispatcher = transfer->scheduling.dispatcher;
    /* With the response in and nothing to send, only a script could move it on, and that needs some other wake-up. */
    bool is_idle = tjs_incoming_is_received(transfer) && tjs_upload_is_starved(transfer);
    bool keeps_alive = transfer->owner.is_awaited && !is_finished(transfer) && !is_idle;
    dispatcher->alive_count -= transfer->scheduling.keeps_alive;
    dispatcher->alive_count += keeps_alive;
    transfer->scheduling.keeps_alive = keeps_alive;
    tjs_dispatcher_update_liveness(dispatcher);
}

/* Lets go of all that only a running transfer needs. `state` is DONE, FAILED or DETACHED. */
static void finish(TJSTransfer *transfer, TJSTransferState state) {
    assert(!is_finished(transfer));
    set_state(transfer, state);
    drop_exchange(transfer);
    tjs_route_release_session(&transfer->route);
    tjs_queue_clear(transfer->network->heap, &transfer->upload.queue);
    transfer->scheduling.dispatcher->running_count--;
    update_liveness(transfer);
}

/* A redirect's body is not worth waiting for. One that came with its headers has kept the connection. */
static void start_next_hop(TJSTransfer *transfer) {
    set_state(transfer, TJS_TRANSFER_PREPARING);
    drop_exchange(transfer);
    if (tjs_redirect_follow(transfer)) {
        tjs_request_send(transfer);
    }
}

static bool is_still_decoding(const TJSTransfer *transfer) {
    return transfer->owner.is_collected && transfer->incoming.decoder && tjs_incoming_is_received(transfer);
}

void tjs_transfer_advance(TJSTransfer *transfer) {
    if (transfer->state == TJS_TRANSFER_EXCHANGING) {
        transfer->exchange.type->sync(transfer->exchange.data);
    }
    if (transfer->incoming.location && !tjs_transfer_has_failed(transfer)) {
        start_next_hop(transfer);
    }
    tjs_incoming_gather(transfer);
    if (transfer->state == TJS_TRANSFER_FAILING) {
        finish(transfer, TJS_TRANSFER_FAILED);
    } else if (transfer->state == TJS_TRANSFER_ENDING && !is_still_decoding(transfer)) {
        finish(transfer, TJS_TRANSFER_DONE);
    } else {
        update_liveness(transfer);
    }
    check_invariants(transfer);

    TJSTransferOwner *owner = &transfer->owner;
    bool has_news = owner->has_news;
    owner->has_news = false;
    if (has_news && owner->on_change) {
        owner->on_change(transfer, owner->user);
    }
}

/* ---- Deadlines ---- */

/* Silence is no stall while the next move is the script's. */
static bool is_waiting_for_peer(const TJSTransfer *transfer) {
    return transfer->owner.is_awaited && !transfer->exchange.is_held && !tjs_incoming_is_full(transfer) &&
           !tjs_upload_is_starved(transfer);
}

static uint64_t next_deadline(const TJSTransferTiming *timing) {
    uint64_t stall =
        timing->stall_timeout_ms == TJS_NO_TIMEOUT ? UINT64_MAX : timing->active_at + timing->stall_timeout_ms;
    uint64_t total = timing->timeout_ms == TJS_NO_TIMEOUT ? UINT64_MAX : timing->started_at + timing->timeout_ms;
    return stall < total ? stall : total;
}

uint64_t tjs_transfer_check_deadlines(TJSTransfer *transfer, uint64_t now) {
    TJSTransferTiming *timing = &transfer->timing;
    if (is_finished(transfer)) {
        return UINT64_MAX;
    }
    if (!is_waiting_for_peer(transfer)) {
        timing->active_at = now;
    }
    if (timing->timeout_ms != TJS_NO_TIMEOUT && now >= timing->started_at + timing->timeout_ms) {
        tjs_transfer_fail(transfer, TJS_NET_TIMED_OUT, "timed out after %u ms", (unsigned)timing->timeout_ms);
    } else if (now >= next_deadline(timing)) {
        /* The sockets get one more look first, in case it was a busy script that let the time pass. */
        if (timing->is_overdue) {
            tjs_transfer_fail(transfer, TJS_NET_TIMED_OUT, "the server stalled for longer than the limit of %u ms",
                              (unsigned)timing->stall_timeout_ms);
        }
        timing->is_overdue = true;
    }
    if (timing->sync_at && now >= timing->sync_at) {
        timing->sync_at = 0;
        tjs_transfer_schedule(transfer);
    }
    uint64_t deadline = next_deadline(timing);
    return timing->sync_at && timing->sync_at < deadline ? timing->sync_at : deadline;
}

void tjs_transfer_sync_at(TJSTransfer *transfer, uint64_t time) {
    transfer->timing.sync_at = time;
    tjs_dispatcher_set_deadline(transfer->scheduling.dispatcher, time);
}

/* ---- For the owner ---- */

static void start_timing(TJSTransfer *transfer, const TJSTransferRequest *request) {
    TJSTransferTiming *timing = &transfer->timing;
    const TJSNetworkOptions *options = &transfer->network->options;
    timing->timeout_ms = request->timeout_ms ? request->timeout_ms : TJS_NO_TIMEOUT;
    timing->stall_timeout_ms = request->stall_timeout_ms ? request->stall_timeout_ms : options->stall_timeout_ms;
    timing->started_at = tjs_network_now();
    timing->active_at = timing->started_at;
    tjs_dispatcher_set_deadline(transfer->scheduling.dispatcher, next_deadline(timing));
}

static void join_dispatcher(TJSTransfer *transfer, TJSDispatcher *dispatcher) {
    transfer->scheduling.dispatcher = dispatcher;
    tjs_list_init(&transfer->scheduling.changed_link);
    tjs_list_append(&dispatcher->transfers, &transfer->scheduling.link);
    dispatcher->running_count++;
    update_liveness(transfer);
}

static bool set_first_target(TJSTarget *target, const TJSTransferRequest *request, TJSNetError *error) {
    return request->parsed_url ? tjs_target_copy(target, request->parsed_url, error)
                               : tjs_target_parse(target, request->url, NULL, error);
}

TJSTransfer *tjs_transfer_start(TJSRuntime *runtime, const TJSTransferRequest *request, TJSTransferCallback *on_change,
                                void *user) {
    TJSDispatcher *dispatcher = tjs_dispatcher(runtime);
    TJSTransfer *transfer = dispatcher ? malloc(sizeof *transfer) : NULL;
    if (!transfer) {
        return NULL;
    }
    TJSNetwork *network = dispatcher->network;
    *transfer = (TJSTransfer){.state = TJS_TRANSFER_PREPARING, .network = network};
    transfer->owner = (TJSTransferOwner){
        .on_change = on_change,
        .user = user,
        .max_body_size = request->max_body_size ? request->max_body_size : network->options.max_body_size,
        .is_collected = request->is_collected,
        .is_kept_whole = request->is_kept_whole,
        .is_awaited = true,
    };
    tjs_route_init(&transfer->route, network, &request->route, &request->session);
    join_dispatcher(transfer, dispatcher);
    start_timing(transfer, request);

    TJSNetError error = {0};
    if (tjs_request_copy(transfer, request, &error) && set_first_target(&transfer->target, request, &error) &&
        tjs_route_check(&transfer->route, &error)) {
        tjs_request_send(transfer);
    } else {
        tjs_transfer_fail_with(transfer, &error);
    }
    check_invariants(transfer);
    return transfer;
}

void tjs_transfer_cancel(TJSTransfer *transfer) {
    if (transfer->state == TJS_TRANSFER_DETACHED) {
        return;
    }
    tjs_transfer_fail(transfer, TJS_NET_ABORTED, "the request was cancelled");
    if (!is_finished(transfer)) {
        finish(transfer, TJS_TRANSFER_FAILED);
    }
    tjs_list_remove(&transfer->scheduling.changed_link);
    tjs_incoming_drop_body(transfer);
    check_invariants(transfer);
}

void tjs_transfer_detach(TJSTransfer *transfer) {
    /* An earlier message stays allocated, since the owner may have been lent it. */
    transfer->error = (TJSNetError){.code = TJS_NET_ABORTED,
                                    .message = "the runtime is being freed",
                                    .owned_message = transfer->error.owned_message};
    if (is_finished(transfer)) {
        set_state(transfer, TJS_TRANSFER_DETACHED);
    } else {
        finish(transfer, TJS_TRANSFER_DETACHED);
    }
    tjs_incoming_reset(transfer);
    tjs_memory_refund(transfer->network->runtime, transfer->outgoing.charged_size);
    tjs_list_remove(&transfer->scheduling.link);
    tjs_list_remove(&transfer->scheduling.changed_link);
    transfer->scheduling.dispatcher = NULL;
    transfer->network = NULL;
}

void tjs_transfer_free(TJSTransfer *transfer) {
    if (!transfer) {
        return;
    }
    if (transfer->state != TJS_TRANSFER_DETACHED) {
        tjs_transfer_detach(transfer);
    }
    tjs_target_free(&transfer->target);
    tjs_route_free(&transfer->route);
    free(transfer->outgoing.headers.items);
    tjs_net_error_free(&transfer->error);
    free(transfer);
}

void tjs_transfer_set_awaited(TJSTransfer *transfer, bool is_awaited) {
    if (is_finished(transfer) || transfer->owner.is_awaited == is_awaited) {
        return;
    }
    transfer->owner.is_awaited = is_awaited;
    if (is_awaited) {
        transfer->timing.active_at = tjs_network_now();
    }
    update_liveness(transfer);
    if (transfer->exchange.is_held) {
        tjs_transfer_schedule(transfer);
    }
}

bool tjs_transfer_is_done(const TJSTransfer *transfer) {
    return transfer->state >= TJS_TRANSFER_FAILING;
}

const TJSTransferError *tjs_transfer_error(const TJSTransfer *transfer) {
    return tjs_transfer_has_failed(transfer) ? &transfer->error : NULL;
}

const TJSTransferProgress *tjs_transfer_progress(const TJSTransfer *transfer) {
    return &transfer->progress;
}
