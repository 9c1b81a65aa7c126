/* The inside of a transfer, for the files of this folder. */
#ifndef TJS_NET_HTTP_TRANSFER_STATE_H
#define TJS_NET_HTTP_TRANSFER_STATE_H

#include "base/format.h"
#include "net/connection/network.h"
#include "net/connection/target.h"
#include "net/http/decoder.h"
#include "net/http/transfer.h"

/* The peer, or the script, is held back while this many bytes wait in one direction. */
#define TJS_NET_HIGH_WATER ((size_t)512 * 1024)

/* An exchange is one hop on a transport. Neither function is called inside libcurl. */
typedef struct TJSExchangeType {
    /* Pauses, resumes or moves bytes, to match the transfer's buffers. */
    void (*sync)(void *exchange);
    /* The transfer lets go of it, whether it is over or not. */
    void (*drop)(void *exchange);
} TJSExchangeType;

typedef struct TJSUpload {
    TJSBodyKind kind;
    const uint8_t *bytes; /* of TJS_BODY_BYTES */
    TJSBuffer queue;      /* of TJS_BODY_STREAM, unsent from `offset` on */
    size_t offset;
    int64_t written; /* by the script */
    bool is_ended;
    bool is_end_read; /* by the transport */
} TJSUpload;

typedef struct TJSDownload {
    TJSTransferResponse response;
    TJSBuffer head;     /* the status text, then names and values, each ending in NUL; at last, the header array */
    size_t head_budget; /* bytes left of max_header_size */
    TJSBuffer received;
    size_t last_chunk_size;
    uint64_t read_at;     /* when the last chunk was taken, or else the head arrived */
    uint64_t read_size;   /* of all the chunks so far */
    TJSDecoder *decoder;  /* NULL for a plain body */
    TJSBuffer decoded;    /* while collecting */
    const char *location; /* of a redirect that will be followed */
    bool has_response;
    bool is_received; /* the last byte of the body is in */
    bool is_gathered; /* and all of a collected body is in `received`, decoded */
} TJSDownload;

struct TJSTransfer {
    TJSNetwork *network; /* NULL once the runtime is being freed */
    TJSLink link;
    TJSLink changed_link;
    TJSTransferCallback *on_change;
    void *user;
    size_t charged_size;

    const char *method;
    TJSHttpHeader *headers; /* one allocation, with the request's strings */
    size_t header_count;
    TJSHttpRoute route;
    char *checked_route[5]; /* what `route` points to once it is checked: the proxy, the socket and the files */
    TJSDetour detour;       /* holds its session until it is done */
    TJSRedirectMode redirect;
    int redirect_count;
    TJSTarget target;

    const TJSExchangeType *exchange_type;
    void *exchange; /* NULL between hops and at the end */
    TJSUpload upload;
    TJSDownload download;
    TJSTransferProgress progress;
    TJSTransferError error; /* its message is NULL until it fails */
    char *error_text;

    size_t max_body_size;
    uint32_t timeout_ms;
    uint32_t stall_timeout_ms;
    uint64_t started_at;
    uint64_t active_at;
    uint64_t sync_at; /* 0 for never */

    bool is_collected;
    bool is_kept_whole;
    bool is_awaited;
    bool keeps_alive;
    bool is_held; /* its transport paused it for the sake of another, and wants to know once it is awaited */
    bool is_exchange_over;
    bool is_overdue; /* silent for too long at the last check */
    bool is_done;
    bool has_news;
};

/* ---- For the network ---- */

/* Acts on what has changed, and tells the owner, who may free the transfer. */
void tjs_transfer_advance(TJSTransfer *transfer);

/* Fails a transfer that is late. Returns when to check again, or UINT64_MAX. */
uint64_t tjs_transfer_check_deadlines(TJSTransfer *transfer, uint64_t now);

/* Stops it and releases all that belongs to the runtime. */
void tjs_transfer_detach(TJSTransfer *transfer);

/* ---- For transports. These only take note, so they are safe inside libcurl. False means that the transfer failed.
 * ---- */

/* The first failure stands. Always false. */
bool tjs_transfer_fail(TJSTransfer *transfer, int code, const char *format, ...) TJS_PRINTF_LIKE(3, 4);
bool tjs_transfer_fail_for_memory(TJSTransfer *transfer);

/* Bytes moved, or there is other news for the owner. */
void tjs_transfer_touch(TJSTransfer *transfer);

/* Has the exchange synced at that time. */
void tjs_transfer_sync_at(TJSTransfer *transfer, uint64_t time);

/* `message` is NULL on success. */
void tjs_transfer_end_exchange(TJSTransfer *transfer, int code, const char *message);

/* Counts bytes against max_header_size. */
bool tjs_download_count_head(TJSTransfer *transfer, size_t size);
bool tjs_download_begin_head(TJSTransfer *transfer, int status, const char *text, size_t length);
bool tjs_download_add_header(TJSTransfer *transfer, const char *name, size_t name_length, const char *value,
                             size_t value_length);
/* Continues the last header's value, for a folded line. */
bool tjs_download_extend_header(TJSTransfer *transfer, const char *text, size_t length);
/* With `is_encoded`, the body will come as Content-Encoding says. */
bool tjs_download_end_head(TJSTransfer *transfer, bool is_encoded);
bool tjs_download_write(TJSTransfer *transfer, const void *bytes, size_t size);
/* The body is complete, though the exchange goes on for the upload's sake. */
void tjs_download_end_body(TJSTransfer *transfer);
bool tjs_download_is_full(const TJSTransfer *transfer);

/* As TJS_HttpRead(). */
ptrdiff_t tjs_upload_read(TJSTransfer *transfer, void *buffer, size_t capacity);
/* Whether tjs_upload_read() would give TJS_HTTP_AGAIN. */
bool tjs_upload_is_starved(const TJSTransfer *transfer);

/* ---- Between the transfer's own files ---- */

bool tjs_request_copy(TJSTransfer *transfer, const TJSTransferRequest *request);
void tjs_request_remove_header(TJSTransfer *transfer, const char *name);
/* Checks the target's permission and starts an exchange. */
bool tjs_request_send(TJSTransfer *transfer);

/* Sets download.location if the response is a redirect to follow. */
bool tjs_redirect_detect(TJSTransfer *transfer);
/* Points the request at download.location. */
bool tjs_redirect_follow(TJSTransfer *transfer);

/* Decodes and checks what a collected body has so far. */
void tjs_download_gather(TJSTransfer *transfer);
void tjs_download_drop_body(TJSTransfer *transfer);
void tjs_download_reset(TJSTransfer *transfer);

#endif
