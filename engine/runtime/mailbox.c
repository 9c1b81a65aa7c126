/* Everything that another thread may do to a runtime. */
#include "runtime/state.h"

#include <stdlib.h>

#define STOP_GRACE_MS 250

struct TJSMailbox {
    atomic_size_t references;
    atomic_bool has_mail;
    atomic_bool is_awaited;
    uv_mutex_t lock; /* guards the rest */
    TJSLink tasks;
    uv_async_t *wakeup; /* NULL while there is no loop */
    bool is_closed;
};

typedef struct PostedCall {
    TJSTask task;
    TJSPostCallback *callback;
    void *user;
} PostedCall;

TJSMailbox *tjs_mailbox_new(void) {
    TJSMailbox *mailbox = calloc(1, sizeof *mailbox);
    if (!mailbox || uv_mutex_init(&mailbox->lock) != 0) {
        free(mailbox);
        return NULL;
    }
    atomic_init(&mailbox->references, 1);
    tjs_list_init(&mailbox->tasks);
    return mailbox;
}

TJSMailbox *tjs_mailbox_retain(TJSRuntime *runtime) {
    atomic_fetch_add(&runtime->mailbox->references, 1);
    return runtime->mailbox;
}

void tjs_mailbox_release(TJSMailbox *mailbox) {
    if (mailbox && atomic_fetch_sub(&mailbox->references, 1) == 1) {
        uv_mutex_destroy(&mailbox->lock);
        free(mailbox);
    }
}

/* Waking under the lock keeps the runtime's thread from freeing the loop in between. */
static void wake_and_unlock(TJSMailbox *mailbox) {
    if (mailbox->wakeup) {
        uv_async_send(mailbox->wakeup);
    }
    uv_mutex_unlock(&mailbox->lock);
}

void tjs_mailbox_set_wakeup(TJSMailbox *mailbox, uv_async_t *wakeup) {
    uv_mutex_lock(&mailbox->lock);
    mailbox->wakeup = wakeup;
    uv_mutex_unlock(&mailbox->lock);
}

bool tjs_mailbox_send(TJSMailbox *mailbox, TJSTask *task) {
    uv_mutex_lock(&mailbox->lock);
    bool is_open = !mailbox->is_closed;
    if (is_open) {
        tjs_list_append(&mailbox->tasks, &task->link);
        atomic_store(&mailbox->has_mail, true);
    }
    /* Read after has_mail is set, as the runtime reads that after it sets this, so one of them sees the other. */
    if (atomic_load(&mailbox->is_awaited)) {
        wake_and_unlock(mailbox);
    } else {
        uv_mutex_unlock(&mailbox->lock);
    }
    return is_open;
}

void tjs_mailbox_set_awaited(TJSMailbox *mailbox, bool is_awaited) {
    atomic_store(&mailbox->is_awaited, is_awaited);
}

bool tjs_mailbox_has_mail(TJSMailbox *mailbox) {
    return atomic_load(&mailbox->has_mail);
}

void tjs_mailbox_collect(TJSMailbox *mailbox, TJSLink *tasks) {
    if (!tjs_mailbox_has_mail(mailbox)) {
        return;
    }
    uv_mutex_lock(&mailbox->lock);
    tjs_list_append_all(tasks, &mailbox->tasks);
    atomic_store(&mailbox->has_mail, false);
    uv_mutex_unlock(&mailbox->lock);
}

void tjs_mailbox_close(TJSMailbox *mailbox, TJSLink *tasks) {
    uv_mutex_lock(&mailbox->lock);
    mailbox->is_closed = true;
    mailbox->wakeup = NULL;
    uv_mutex_unlock(&mailbox->lock);
    tjs_mailbox_collect(mailbox, tasks);
}

static void run_posted_call(TJSRuntime *runtime, TJSTask *task) {
    PostedCall call = *TJS_CONTAINER_OF(task, PostedCall, task);
    free(task);
    call.callback(runtime, call.user);
}

int TJS_Post(TJSRuntime *runtime, TJSPostCallback *callback, void *user) {
    PostedCall *call = malloc(sizeof *call);
    if (!call) {
        return -1;
    }
    *call = (PostedCall){.callback = callback, .user = user};
    tjs_task_init(&call->task, run_posted_call);
    if (!tjs_mailbox_send(runtime->mailbox, &call->task)) {
        free(call);
        return -1;
    }
    return 0;
}

void TJS_Interrupt(TJSRuntime *runtime) {
    TJSMailbox *mailbox = runtime->mailbox;
    uv_mutex_lock(&mailbox->lock);
    atomic_store(&runtime->interrupt_time, 1);
    wake_and_unlock(mailbox);
}

void TJS_Stop(TJSRuntime *runtime) {
    TJSMailbox *mailbox = runtime->mailbox;
    uv_mutex_lock(&mailbox->lock);
    uint64_t none = 0;
    atomic_compare_exchange_strong(&runtime->interrupt_time, &none, uv_hrtime() + STOP_GRACE_MS * TJS_NS_PER_MS);
    atomic_store(&runtime->is_stop_requested, true);
    wake_and_unlock(mailbox);
}
