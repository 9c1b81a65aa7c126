/*
 * The inside of a transfer, for this folder and for sessions.
 *
 * A transfer is one request, with the redirects that it follows. Each hop is an exchange on a transport, which is
 * libcurl or the host's. The transport reports from wherever it is, often inside libcurl, so a report only changes the
 * transfer and schedules it. The dispatcher then advances it from a safe place: it resumes or pauses the exchange,
 * follows a redirect, finishes the transfer, and tells its owner.
 *
 *         .--------- after a redirect ----------.
 *         v                   |                 |
 *     PREPARING --------> EXCHANGING -------> ENDING --------> DONE
 *         |                   |                 |               |  cancelled, or the rest of the body
 *         |                   v                 |               v  turns out too large or corrupt
 *         '--------------> FAILING <------------'             FAILED
 *                             |                                 ^
 *                             '---------------------------------'
 *
 * Any state leads to DETACHED. The two bodies have phases of their own, since HTTP lets either end before the other.
 */
#ifndef TJS_NET_HTTP_TRANSFER_STATE_H
#define TJS_NET_HTTP_TRANSFER_STATE_H

#include "base/byte_queue.h"
#include "net/connection/route.h"
#include "net/connection/target.h"
#include "net/http/decoder.h"
#include "net/http/dispatcher.h"
#include "net/http/request_headers.h"
#include "net/http/transfer.h"

/* The peer, or the script, is held back while this many bytes wait in one direction. */
#define TJS_NET_HIGH_WATER ((size_t)512 * 1024)

typedef enum TJSTransferState {
    TJS_TRANSFER_PREPARING,  /* a hop is being checked, and has no exchange yet */
    TJS_TRANSFER_EXCHANGING, /* a transport is sending and receiving */
    TJS_TRANSFER_ENDING,     /* the transport is through; a redirect or the decoding of a collected body may be left */
    TJS_TRANSFER_FAILING,    /* it has its error, and its exchange is yet to be dropped */
    TJS_TRANSFER_DONE,       /* from here on it is finished: it holds no exchange, session or request body */
    TJS_TRANSFER_FAILED,
    TJS_TRANSFER_DETACHED, /* it or its runtime is being freed, and it holds nothing of the runtime's */
} TJSTransferState;

/* An exchange is one hop on a transport. Neither function is called inside libcurl. */
typedef struct TJSExchangeType {
    /* Pauses, resumes or moves bytes, to match the transfer's buffers. */
    void (*sync)(void *exchange);
    /* The transfer lets go of it, whether it is over or not. */
    void (*drop)(void *exchange);
} TJSExchangeType;

/* The request as the current hop sends it. A redirect may change the method and take out headers. */
typedef struct TJSOutgoing {
    const char *method;
    TJSRequestHeaders headers; /* `items` is one allocation, which also holds the request's and the route's strings */
    size_t charged_size;       /* against the memory limit, for that and for the transport's copies */
    TJSRedirectMode redirect;
    int redirect_count; /* followed so far */
} TJSOutgoing;

typedef enum TJSUploadPhase {
    TJS_UPLOAD_PHASE_WRITING,  /* the script may add to a stream */
    TJS_UPLOAD_PHASE_COMPLETE, /* we have all of it */
    TJS_UPLOAD_PHASE_TAKEN,    /* and the transport has read up to its end */
} TJSUploadPhase;

/* The request's body. */
typedef struct TJSUpload {
    TJSBodyKind kind;
    TJSUploadPhase phase;
    const uint8_t *bytes; /* of TJS_BODY_BYTES; borrowed from the owner */
    TJSByteQueue queue;   /* of TJS_BODY_STREAM: what the transport has not read */
    int64_t written;      /* to that, in all */
} TJSUpload;

typedef enum TJSIncomingPhase {
    TJS_INCOMING_HEAD,     /* the final response's headers are not all in; a redirect stays here */
    TJS_INCOMING_BODY,     /* the owner can see the response */
    TJS_INCOMING_RECEIVED, /* the last byte of the body is in */
    TJS_INCOMING_GATHERED, /* and all of a collected body is in `received`, decoded */
} TJSIncomingPhase;

/* The current hop's response. Each hop starts it anew. */
typedef struct TJSIncoming {
    TJSIncomingPhase phase;
    TJSTransferResponse response; /* points into `head` */
    TJSBuffer head;         /* the status text, then names and values, each ending in NUL; at last, the header array */
    size_t head_budget;     /* bytes left of max_header_size */
    const char *location;   /* of a redirect that will be followed */
    TJSBuffer received;     /* of the body, and not yet read or decoded */
    TJSDecoder *decoder;    /* NULL for a plain body */
    TJSBuffer decoded;      /* the decoder's output, which piles up while collecting */
    size_t last_chunk_size; /* a guess at the size of the next */
    uint64_t read_at;       /* when the last chunk was taken, or else the head arrived */
    uint64_t read_size;     /* of all the chunks so far */
} TJSIncoming;

/* Whoever started the transfer, and how they read its body. */
typedef struct TJSTransferOwner {
    TJSTransferCallback *on_change; /* or NULL */
    void *user;
    size_t max_body_size; /* of a body that is collected or kept whole */
    bool is_collected;    /* it wants the body in one piece, so the peer is never held back */
    bool is_kept_whole;   /* it reads pieces, but keeps them */
    bool is_awaited;      /* a script waits for the transfer: see tjs_transfer_set_awaited() */
    bool has_news;        /* `on_change` is due at the next advance */
} TJSTransferOwner;

/* The transfer's place in the dispatcher. */
typedef struct TJSTransferScheduling {
    TJSDispatcher *dispatcher;
    TJSLink link;         /* among all of its transfers */
    TJSLink changed_link; /* among the changed or the postponed ones, or in no list */
    bool keeps_alive;     /* it is counted in `alive_count` */
} TJSTransferScheduling;

/* Times are tjs_network_now()'s. A limit may be TJS_NO_TIMEOUT. */
typedef struct TJSTransferTiming {
    uint32_t timeout_ms;       /* for the whole transfer, from `started_at` */
    uint32_t stall_timeout_ms; /* for the peer's silence, from `active_at` */
    uint64_t started_at;
    uint64_t active_at; /* when bytes last moved, or the next move was not the peer's */
    uint64_t sync_at;   /* when the exchange has asked to be synced; 0 for never */
    bool is_overdue;    /* silent for too long at the last check, so it fails at the next */
} TJSTransferTiming;

/* The current hop on its transport. */
typedef struct TJSTransferExchange {
    const TJSExchangeType *type;
    void *data;   /* the transport's; NULL between hops and at the end */
    bool is_held; /* its transport paused it for the sake of another, and wants to know once it is awaited */
} TJSTransferExchange;

struct TJSTransfer {
    TJSTransferState state; /* only transfer.c changes it */
    TJSNetError error;      /* has a message in FAILING, FAILED and DETACHED, and in no other state */
    TJSNetwork *network;    /* NULL once detached */
    TJSTransferOwner owner;
    TJSTransferScheduling scheduling;
    TJSTransferTiming timing;

    TJSRoute route;   /* the same for every hop */
    TJSTarget target; /* of the current hop */
    TJSTransferExchange exchange;
    TJSOutgoing outgoing;
    TJSUpload upload;
    TJSIncoming incoming;
    TJSTransferProgress progress; /* of the current hop */
};

static inline bool tjs_transfer_has_failed(const TJSTransfer *transfer) {
    return transfer->error.message;
}

static inline bool tjs_incoming_has_response(const TJSTransfer *transfer) {
    return transfer->incoming.phase >= TJS_INCOMING_BODY;
}

static inline bool tjs_incoming_is_received(const TJSTransfer *transfer) {
    return transfer->incoming.phase >= TJS_INCOMING_RECEIVED;
}

/* Whether the script may still add to the request's body. */
static inline bool tjs_upload_is_writing(const TJSTransfer *transfer) {
    return transfer->upload.phase == TJS_UPLOAD_PHASE_WRITING;
}

/* ---- For the dispatcher ---- */

/* Acts on what has changed, and tells the owner, who may free the transfer. */
void tjs_transfer_advance(TJSTransfer *transfer);

/* Fails a transfer that is late. Returns when to check again, or UINT64_MAX. */
uint64_t tjs_transfer_check_deadlines(TJSTransfer *transfer, uint64_t now);

/* Stops it and releases all that belongs to the runtime. */
void tjs_transfer_detach(TJSTransfer *transfer);

/* ---- For transports. These only take note, so they are safe inside libcurl. False means that it has failed. ---- */

/* The first failure stands. Always false. */
bool tjs_transfer_fail(TJSTransfer *transfer, int code, const char *format, ...) TJS_PRINTF_LIKE(3, 4);
bool tjs_transfer_fail_for_memory(TJSTransfer *transfer);

/* The same, with what a step of the connection layer has reported. Takes over `error`. */
bool tjs_transfer_fail_with(TJSTransfer *transfer, TJSNetError *error);

/* Has it advanced soon, with no news for the owner. */
static inline void tjs_transfer_schedule(TJSTransfer *transfer) {
    tjs_dispatcher_schedule(transfer->scheduling.dispatcher, &transfer->scheduling.changed_link);
}

/* Bytes moved, or there is other news for the owner. */
void tjs_transfer_touch(TJSTransfer *transfer);

/* Has the exchange synced at that time. */
void tjs_transfer_sync_at(TJSTransfer *transfer, uint64_t time);

/* The transport has taken the hop on. `exchange` is dropped exactly once, whatever happens next. */
void tjs_transfer_begin_exchange(TJSTransfer *transfer, const TJSExchangeType *type, void *exchange);

/* `error` is copied. It is NULL, or has no message, on success. */
void tjs_transfer_end_exchange(TJSTransfer *transfer, const TJSNetError *error);

/* Counts bytes against max_header_size. */
bool tjs_incoming_count_head(TJSTransfer *transfer, size_t size);
bool tjs_incoming_begin_head(TJSTransfer *transfer, int status, const char *text, size_t length);
bool tjs_incoming_add_header(TJSTransfer *transfer, const char *name, size_t name_length, const char *value,
                             size_t value_length);
/* Continues the last header's value, for a folded line. */
bool tjs_incoming_extend_header(TJSTransfer *transfer, const char *text, size_t length);
/* With `is_encoded`, the body will come as Content-Encoding says. */
bool tjs_incoming_end_head(TJSTransfer *transfer, bool is_encoded);
bool tjs_incoming_write(TJSTransfer *transfer, const void *bytes, size_t size);
/* The body is complete, though the exchange goes on for the upload's sake. */
void tjs_incoming_end_body(TJSTransfer *transfer);
bool tjs_incoming_is_full(const TJSTransfer *transfer);

/* As TJS_HttpRead(). */
ptrdiff_t tjs_upload_read(TJSTransfer *transfer, void *buffer, size_t capacity);
/* Whether tjs_upload_read() would give TJS_HTTP_AGAIN. */
bool tjs_upload_is_starved(const TJSTransfer *transfer);

/* ---- Between the transfer's own files ---- */

bool tjs_request_copy(TJSTransfer *transfer, const TJSTransferRequest *request, TJSNetError *error);
/* Checks the target's permission and starts an exchange. */
void tjs_request_send(TJSTransfer *transfer);

/* Sets incoming.location if the response is a redirect to follow. */
bool tjs_redirect_detect(TJSTransfer *transfer);
/* Points the request at incoming.location. */
bool tjs_redirect_follow(TJSTransfer *transfer);

/* Decodes and checks what a collected body has so far. */
void tjs_incoming_gather(TJSTransfer *transfer);
void tjs_incoming_drop_body(TJSTransfer *transfer);
void tjs_incoming_reset(TJSTransfer *transfer);

#endif
