#include "net/http/curl/sharing.h"

/* A full stream that nobody has read for this long is not waited for. */
#define PATIENCE_MS 250

/* Members are held together, and the old ones fill first, so a few of them tell of all. */
#define MAX_LOOKED_AT 8

/* The next member after `link` on the same pool and origin, or NULL. */
static TJSCurlExchange *next_sharer(const TJSLink *members, const TJSLink *link, const TJSCurlPool *pool,
                                    const TJSUrl *url) {
    for (link = link->next; link != members; link = link->next) {
        TJSCurlExchange *member = TJS_CONTAINER_OF(link, TJSCurlExchange, sharing_link);
        if (member->pool == pool && tjs_url_is_same_origin(&member->transfer->target.parsed, url)) {
            return member;
        }
    }
    return NULL;
}

#define FOR_EACH_SHARER(member, members, pool, url)                                                                    \
    for (TJSCurlExchange * (member) = next_sharer(members, members, pool, url); (member);                              \
         (member) = next_sharer(members, &(member)->sharing_link, pool, url))

static bool is_full(const TJSCurlExchange *exchange) {
    return exchange->is_http2 && tjs_incoming_is_full(exchange->transfer);
}

static bool must_hold(TJSLink *members, TJSCurlExchange *exchange) {
    TJSTransfer *full = NULL; /* the one that was read last */
    bool is_any_waiting = false;
    FOR_EACH_SHARER(member, members, exchange->pool, &exchange->transfer->target.parsed) {
        TJSTransfer *transfer = member->transfer;
        if (!is_full(member)) {
            is_any_waiting |= transfer->owner.is_awaited;
        } else if (!full || transfer->incoming.read_at > full->incoming.read_at) {
            full = transfer;
        }
    }
    if (!full || !is_any_waiting) {
        return full;
    }
    uint64_t patient_until = full->incoming.read_at + PATIENCE_MS;
    if (tjs_network_now() >= patient_until) {
        return false;
    }
    tjs_transfer_sync_at(full, patient_until);
    return true;
}

static void set_held(TJSLink *members, const TJSCurlExchange *exchange, bool is_held) {
    FOR_EACH_SHARER(member, members, exchange->pool, &exchange->transfer->target.parsed) {
        if (member->transfer->exchange.is_held != is_held) {
            member->transfer->exchange.is_held = is_held;
            tjs_transfer_schedule(member->transfer);
        }
    }
}

void tjs_curl_sharing_join(TJSLink *members, TJSCurlExchange *exchange) {
    bool is_blocked = exchange->is_pause_shared &&
                      tjs_curl_sharing_is_blocked(members, exchange->pool, &exchange->transfer->target.parsed);
    tjs_list_append(members, &exchange->sharing_link);
    if (is_blocked) {
        set_held(members, exchange, must_hold(members, exchange));
    }
}

bool tjs_curl_sharing_must_pause(TJSLink *members, TJSCurlExchange *exchange) {
    if (is_full(exchange) || exchange->transfer->exchange.is_held) {
        set_held(members, exchange, must_hold(members, exchange));
    }
    return exchange->transfer->exchange.is_held;
}

void tjs_curl_sharing_leave(TJSLink *members, TJSCurlExchange *exchange) {
    tjs_list_remove(&exchange->sharing_link);
    if (exchange->transfer->exchange.is_held) {
        exchange->transfer->exchange.is_held = false;
        set_held(members, exchange, must_hold(members, exchange));
    }
}

void tjs_curl_sharing_flush(TJSLink *members, const TJSCurlExchange *exchange) {
    FOR_EACH_SHARER(member, members, exchange->pool, &exchange->transfer->target.parsed) {
        if (member->needs_flush) {
            return; /* and so do the rest */
        }
        member->needs_flush = true;
        tjs_transfer_schedule(member->transfer);
    }
}

bool tjs_curl_sharing_is_blocked(const TJSLink *members, const TJSCurlPool *pool, const TJSUrl *url) {
    int count = 0;
    FOR_EACH_SHARER(member, members, pool, url) {
        if (is_full(member) || member->transfer->exchange.is_held) {
            return true;
        }
        if (++count == MAX_LOOKED_AT) {
            break;
        }
    }
    return false;
}
