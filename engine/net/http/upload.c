/* The request's body, from the script to the transport. */
#include "net/http/transfer_state.h"

#include <string.h>

static bool is_closed(const TJSTransfer *transfer) {
    return transfer->state >= TJS_TRANSFER_ENDING;
}

static bool is_open(const TJSTransfer *transfer) {
    return tjs_upload_is_writing(transfer) && !is_closed(transfer);
}

TJSUploadState tjs_transfer_upload_state(const TJSTransfer *transfer) {
    const TJSUpload *upload = &transfer->upload;
    if (is_closed(transfer) || upload->phase == TJS_UPLOAD_PHASE_TAKEN) {
        return TJS_UPLOAD_CLOSED;
    }
    if (upload->phase == TJS_UPLOAD_PHASE_COMPLETE) {
        return transfer->progress.sent == transfer->progress.send_total ? TJS_UPLOAD_CLOSED : TJS_UPLOAD_ENDING;
    }
    return tjs_queue_size(&upload->queue) < TJS_NET_HIGH_WATER ? TJS_UPLOAD_READY : TJS_UPLOAD_FULL;
}

static void wake_transport(TJSTransfer *transfer) {
    transfer->timing.active_at = tjs_network_now();
    tjs_transfer_schedule(transfer);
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
    uint8_t *room = size > 0 ? tjs_queue_extend(transfer->network->heap, &upload->queue, size) : NULL;
    if (room) {
        memcpy(room, bytes, size);
    } else if (size > 0) {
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
    transfer->upload.phase = TJS_UPLOAD_PHASE_COMPLETE;
    wake_transport(transfer);
}

bool tjs_upload_is_starved(const TJSTransfer *transfer) {
    return tjs_upload_is_writing(transfer) && tjs_queue_size(&transfer->upload.queue) == 0;
}

ptrdiff_t tjs_upload_read(TJSTransfer *transfer, void *buffer, size_t capacity) {
    TJSUpload *upload = &transfer->upload;
    TJSTransferProgress *progress = &transfer->progress;
    if (tjs_transfer_has_failed(transfer)) {
        return TJS_HTTP_CANCELLED;
    }
    bool is_stream = upload->kind == TJS_BODY_STREAM;
    size_t available = is_stream ? tjs_queue_size(&upload->queue) : (size_t)(progress->send_total - progress->sent);
    size_t size = available < capacity ? available : capacity;
    if (size > 0) {
        memcpy(buffer, is_stream ? tjs_queue_front(&upload->queue) : upload->bytes + progress->sent, size);
    } else if (!tjs_upload_is_writing(transfer)) {
        upload->phase = TJS_UPLOAD_PHASE_TAKEN;
    } else {
        return TJS_HTTP_AGAIN;
    }
    upload->queue.start += is_stream ? size : 0;
    progress->sent += (int64_t)size;
    tjs_transfer_touch(transfer);
    return (ptrdiff_t)size;
}
