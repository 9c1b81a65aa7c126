/* Everything that another thread, or a signal handler, may do to a runtime. */
#include "runtime/state.h"

#include <errno.h>
#include <stdlib.h>

#define STOP_GRACE_MS 250

_Static_assert(ATOMIC_LLONG_LOCK_FREE == 2 && ATOMIC_POINTER_LOCK_FREE == 2, "signal handlers need lock-free atomics");

struct TJSMailbox {
    atomic_size_t references;
    atomic_bool has_mail;
    atomic_bool is_awaited;
    uv_async_t *_Atomic wakeup; /* NULL while there is no loop */
    atomic_uint waker_count;    /* calls of TJS_Interrupt() and TJS_Stop() that are under way; they take no lock */
    uv_mutex_t lock;            /* guards the rest */
    TJSLink tasks;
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

static void wake(TJSMailbox *mailbox) {
    uv_async_t *wakeup = atomic_load(&mailbox->wakeup);
    if (wakeup) {
        uv_async_send(wakeup);
    }
}

void tjs_mailbox_set_wakeup(TJSMailbox *mailbox, uv_async_t *wakeup) {
    atomic_store(&mailbox->wakeup, wakeup);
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
        wake(mailbox); /* under the lock, which keeps the runtime's thread from freeing the loop meanwhile */
    }
    uv_mutex_unlock(&mailbox->lock);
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
    atomic_store(&mailbox->wakeup, NULL);
    uv_mutex_unlock(&mailbox->lock);
    /* The call that made the host free the runtime may not have returned yet. */
    while (atomic_load(&mailbox->waker_count) > 0) {
        uv_sleep(1);
    }
    tjs_mailbox_collect(mailbox, tasks);
}

bool tjs_mailbox_follow_fork(TJSMailbox *mailbox) {
    if (uv_mutex_trylock(&mailbox->lock) != 0) {
        return false;
    }
    atomic_store(&mailbox->waker_count, 0);
    uv_mutex_unlock(&mailbox->lock);
    return true;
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

/* ---- Safe in a signal handler: atomics, the clock and uv_async_send(), and errno is kept ---- */

static TJSMailbox *begin_waking(TJSRuntime *runtime) {
    TJSMailbox *mailbox = runtime->mailbox;
    atomic_fetch_add(&mailbox->waker_count, 1);
    return mailbox;
}

static void end_waking(TJSMailbox *mailbox) {
    int error = errno;
    wake(mailbox);
    errno = error;
    atomic_fetch_sub(&mailbox->waker_count, 1);
}

void TJS_Interrupt(TJSRuntime *runtime) {
    TJSMailbox *mailbox = begin_waking(runtime);
    atomic_store(&runtime->interrupt_time, 1);
    end_waking(mailbox);
}

void TJS_Stop(TJSRuntime *runtime) {
    TJSMailbox *mailbox = begin_waking(runtime);
    uint64_t none = 0;
    atomic_compare_exchange_strong(&runtime->interrupt_time, &none, uv_hrtime() + STOP_GRACE_MS * TJS_NS_PER_MS);
    atomic_store(&runtime->is_stop_requested, true);
    end_waking(mailbox);
}
