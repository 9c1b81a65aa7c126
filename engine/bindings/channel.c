#include "bindings/channel.h"

#include "bindings/callback.h"

#include <stdlib.h>

static void run_sweep(TJSRuntime *runtime, TJSTask *task) {
    (void)runtime;
    TJSChannel *channel = TJS_CONTAINER_OF(task, TJSChannel, sweep);
    uv_mutex_lock(&channel->lock);
    channel->is_sweep_sent = false;
    uv_mutex_unlock(&channel->lock);
    tjs_callbacks_sweep(channel);
}

static bool init_locks(TJSChannel *channel) {
    if (uv_mutex_init(&channel->lock) == 0) {
        if (uv_mutex_init_recursive(&channel->abort_lock) == 0) {
            if (uv_cond_init(&channel->changed) == 0) {
                return true;
            }
            uv_mutex_destroy(&channel->abort_lock);
        }
        uv_mutex_destroy(&channel->lock);
    }
    return false;
}

TJSChannel *tjs_channel(TJSBindings *bindings) {
    if (bindings->channel || bindings->is_closing) {
        return bindings->channel;
    }
    TJSChannel *channel = calloc(1, sizeof(TJSChannel));
    if (!channel || !init_locks(channel)) {
        free(channel);
        return NULL;
    }
    atomic_init(&channel->references, 1);
    channel->mailbox = tjs_mailbox_retain(bindings->runtime);
    if (!channel->mailbox) {
        tjs_channel_release(channel);
        return NULL;
    }
    channel->engine = bindings->engine;
    channel->bindings = bindings;
    tjs_list_init(&channel->undelivered);
    tjs_task_init(&channel->sweep, run_sweep);
    bindings->channel = channel;
    return channel;
}

TJSChannel *tjs_channel_retain(TJSChannel *channel) {
    atomic_fetch_add(&channel->references, 1);
    return channel;
}

void tjs_channel_release(TJSChannel *channel) {
    if (!channel || atomic_fetch_sub(&channel->references, 1) > 1) {
        return;
    }
    if (channel->mailbox) {
        tjs_mailbox_release(channel->mailbox);
    }
    tjs_pointer_map_free(&channel->mentions);
    uv_cond_destroy(&channel->changed);
    uv_mutex_destroy(&channel->abort_lock);
    uv_mutex_destroy(&channel->lock);
    free(channel);
}

bool tjs_channel_send_locked(TJSChannel *channel, TJSTask *task) {
    if (!channel->bindings) {
        return false;
    }
    /* The mailbox closes first, but what the last workers return must still be finalized. */
    if (!tjs_mailbox_send(channel->mailbox, task)) {
        tjs_list_append(&channel->undelivered, &task->link);
    }
    return true;
}

bool tjs_channel_send(TJSChannel *channel, TJSTask *task) {
    uv_mutex_lock(&channel->lock);
    bool is_sent = tjs_channel_send_locked(channel, task);
    uv_mutex_unlock(&channel->lock);
    return is_sent;
}

void tjs_channel_begin_closing(TJSChannel *channel) {
    uv_mutex_lock(&channel->lock);
    channel->is_closing = true;
    uv_cond_broadcast(&channel->changed);
    uv_mutex_unlock(&channel->lock);
}

void tjs_channel_close(TJSChannel *channel) {
    uv_mutex_lock(&channel->lock);
    channel->bindings = NULL;
    uv_mutex_unlock(&channel->lock);
    TJSLink *link;
    while ((link = tjs_list_shift(&channel->undelivered))) {
        TJSTask *task = TJS_CONTAINER_OF(link, TJSTask, link);
        task->run(NULL, task);
    }
}
