/* The request's body, from the script to the transport. */
#include "net/http/transfer_state.h"

#include <string.h>

static size_t queued_size(const TJSUpload *upload) {
    return upload->queue.size - upload->offset;
}

static bool is_open(const TJSTransfer *transfer) {
    return !transfer->upload.is_ended && !transfer->is_exchange_over && !tjs_transfer_is_done(transfer);
}

TJSUploadState tjs_transfer_upload_state(const TJSTransfer *transfer) {
    const TJSUpload *upload = &transfer->upload;
    if (transfer->is_exchange_over || tjs_transfer_is_done(transfer)) {
        return TJS_UPLOAD_CLOSED;
    }
    if (upload->is_ended) {
        bool is_sent = upload->is_end_read || transfer->progress.sent == transfer->progress.send_total;
        return is_sent ? TJS_UPLOAD_CLOSED : TJS_UPLOAD_ENDING;
    }
    return queued_size(upload) < TJS_NET_HIGH_WATER ? TJS_UPLOAD_READY : TJS_UPLOAD_FULL;
}

static void wake_transport(TJSTransfer *transfer) {
    transfer->active_at = tjs_network_now();
    tjs_network_schedule(transfer->network, &transfer->changed_link);
}

static void fail_for_length(TJSTransfer *transfer, const char *comparison) {
    tjs_transfer_fail(transfer, TJS_NET_BAD_UPLOAD, "the request's body is %s than its Content-Length of %lld",
                      comparison, (long long)transfer->progress.send_total);
}

void tjs_transfer_write(TJSTransfer *transfer, const uint8_t *bytes, size_t size) {
    TJSUpload *upload = &transfer->upload;
    if (!is_open(transfer)) {
        return;
    }
    upload->written += (int64_t)size;
    if (transfer->progress.send_total >= 0 && upload->written > transfer->progress.send_total) {
        fail_for_length(transfer, "longer");
        return;
    }
    /* Moving the rest only when as much has been sent keeps the cost in step with the body. */
    size_t queued = queued_size(upload);
    if (upload->offset > 0 && upload->offset >= queued) {
        memmove(upload->queue.data, upload->queue.data + upload->offset, queued);
        upload->queue.size = queued;
        upload->offset = 0;
    }
    if (!tjs_buffer_append(transfer->network->heap, &upload->queue, bytes, size)) {
        tjs_transfer_fail_for_memory(transfer);
    }
    wake_transport(transfer);
}

void tjs_transfer_end_upload(TJSTransfer *transfer) {
    if (!is_open(transfer)) {
        return;
    }
    if (transfer->upload.written < transfer->progress.send_total) {
        fail_for_length(transfer, "shorter");
        return;
    }
    transfer->upload.is_ended = true;
    wake_transport(transfer);
}

bool tjs_upload_is_starved(const TJSTransfer *transfer) {
    return !transfer->upload.is_ended && queued_size(&transfer->upload) == 0;
}

ptrdiff_t tjs_upload_read(TJSTransfer *transfer, void *buffer, size_t capacity) {
    TJSUpload *upload = &transfer->upload;
    TJSTransferProgress *progress = &transfer->progress;
    if (transfer->error.message) {
        return TJS_HTTP_CANCELLED;
    }
    bool is_stream = upload->kind == TJS_BODY_STREAM;
    size_t available = is_stream ? queued_size(upload) : (size_t)(progress->send_total - progress->sent);
    size_t size = available < capacity ? available : capacity;
    if (size > 0) {
        memcpy(buffer, is_stream ? upload->queue.data + upload->offset : upload->bytes + progress->sent, size);
    } else if (upload->is_ended) {
        upload->is_end_read = true;
    } else {
        return TJS_HTTP_AGAIN;
    }
    upload->offset += is_stream ? size : 0;
    progress->sent += (int64_t)size;
    tjs_transfer_touch(transfer);
    return (ptrdiff_t)size;
}
