/* What callbacks and promises share with their runtime. It is counted, and outlives the runtime while they do. */
#ifndef TJS_BINDINGS_CHANNEL_H
#define TJS_BINDINGS_CHANNEL_H

#include "bindings/state.h"

#include <stdatomic.h>

struct TJSChannel {
    atomic_size_t references;
    TJSMailbox *mailbox;
    JSRuntime *engine;     /* to free a JSValue, whose existence shows that the engine is still there */
    uv_mutex_t abort_lock; /* recursive; held while an abort callback runs */
    uv_mutex_t lock;       /* guards all that follows */
    uv_cond_t changed;
    TJSBindings *bindings; /* NULL once closed */
    bool is_closing;
    TJSLink undelivered;
    TJSPointerMap mentions; /* of objects, in values that are on their way */
    atomic_size_t mention_count;
    TJSCallback *_Atomic released; /* callbacks for the runtime's thread to free */
    TJSTask sweep;
    bool is_sweep_sent;
};

/* The runtime's channel, made on first use and not retained. NULL without memory. */
TJSChannel *tjs_channel(TJSBindings *bindings);

TJSChannel *tjs_channel_retain(TJSChannel *channel);
void tjs_channel_release(TJSChannel *channel);

/*
 * Any thread. The task will run on the runtime's thread, with or without a runtime but while the engine exists. False
 * once the channel has closed.
 */
bool tjs_channel_send(TJSChannel *channel, TJSTask *task);
bool tjs_channel_send_locked(TJSChannel *channel, TJSTask *task);

/* The two steps of closing. The first wakes every thread that waits for a callback. */
void tjs_channel_begin_closing(TJSChannel *channel);
void tjs_channel_close(TJSChannel *channel);

#endif
