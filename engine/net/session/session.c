#include "net/session/session.h"

#include "net/http/transfer_state.h"
#include "net/session/attachment.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Roughly what libcurl holds for a pool that has been used. */
#define SESSION_OVERHEAD ((size_t)32 * 1024)

static void tell_owner(TJSSession *session) {
    const TJSSessionOwner *owner = &session->owner;
    /* Taken first, since the owner may add to it. */
    TJSBuffer trace = session->trace;
    session->trace = (TJSBuffer){0};
    if (trace.size > 0) {
        owner->on_trace(owner->user, trace.data, trace.size);
    }
    tjs_buffer_free(session->network->heap, &trace);
    for (TJSLink *link; (link = tjs_list_shift(&session->new_pipes));) {
        tjs_list_append(&session->pipes, link);
        owner->on_pipe(owner->user, TJS_CONTAINER_OF(link, TJSPipe, link));
    }
}

static void run_task(TJSRuntime *runtime, TJSTask *task) {
    TJSSession *session = TJS_CONTAINER_OF(task, TJSSession, task);
    session->is_task_queued = false;
    if (runtime) {
        tell_owner(session);
    }
    tjs_session_release(session);
}

void tjs_session_announce(TJSSession *session) {
    if (!session->is_task_queued && !session->network->is_closed && session->reference_count > 0) {
        session->is_task_queued = true;
        tjs_session_retain(session);
        tjs_task_queue(session->network->runtime, &session->task);
    }
}

void tjs_session_trace(TJSSession *session, const char *prefix, const char *text, size_t size) {
    JSRuntime *heap = session->network->heap;
    TJSBuffer *trace = &session->trace;
    for (const char *end = text + size; text < end;) {
        const char *newline = memchr(text, '\n', (size_t)(end - text));
        size_t length = (size_t)((newline ? newline : end) - text);
        if (tjs_buffer_reserve(heap, trace, strlen(prefix) + length + 1)) {
            tjs_buffer_append(heap, trace, prefix, strlen(prefix));
            tjs_buffer_append(heap, trace, text, length - (length > 0 && text[length - 1] == '\r'));
            tjs_buffer_append(heap, trace, "\n", 1);
        }
        text = newline ? newline + 1 : end;
    }
    tjs_session_announce(session);
}

static void retain_hook(TJSSessionHooks *hooks) {
    tjs_session_retain(TJS_CONTAINER_OF(hooks, TJSSession, hooks.connection));
}

static void release_hook(TJSSessionHooks *hooks) {
    tjs_session_release(TJS_CONTAINER_OF(hooks, TJSSession, hooks.connection));
}

TJSSession *tjs_session_new(TJSRuntime *runtime, const TJSSessionOwner *owner, TJSCookieJar *jar) {
    TJSNetwork *network = tjs_network(runtime);
    TJSSession *session = network ? calloc(1, sizeof *session) : NULL;
    if (!session || !tjs_memory_charge(runtime, SESSION_OVERHEAD)) {
        free(session);
        return NULL;
    }
    session->hooks = (TJSHttpSessionHooks){
        .connection = {.retain = retain_hook,
                       .release = release_hook,
                       .attach = tjs_attach_to_socket,
                       .is_tunnelled = owner->on_pipe != NULL},
        .attach = tjs_attach_to_exchange,
        .has_cookie_jar = jar != NULL,
    };
    session->network = network;
    session->reference_count = 1;
    session->owner = *owner;
    session->jar = tjs_cookie_jar_retain(jar);
    tjs_list_init(&session->attachments);
    tjs_list_init(&session->pipes);
    tjs_list_init(&session->new_pipes);
    tjs_task_init(&session->task, run_task);
    return session;
}

void tjs_session_abort_group(TJSRuntime *runtime, uint32_t group) {
    TJSDispatcher *dispatcher = tjs_dispatcher(runtime);
    if (!dispatcher) {
        return;
    }
    for (TJSLink *link = dispatcher->transfers.next; link != &dispatcher->transfers; link = link->next) {
        TJSTransfer *transfer = TJS_CONTAINER_OF(link, TJSTransfer, scheduling.link);
        const TJSSession *session = tjs_route_session(&transfer->route);
        if (session && session->owner.group == group) {
            tjs_transfer_fail(transfer, TJS_NET_ABORTED, "the session was closed");
        }
    }
}

void tjs_session_retain(TJSSession *session) {
    assert(session->reference_count > 0);
    session->reference_count++;
}

void tjs_session_release(TJSSession *session) {
    assert(session->reference_count > 0);
    if (--session->reference_count > 0) {
        return;
    }
    assert(tjs_list_is_empty(&session->attachments) && !session->is_task_queued);
    tjs_loop(session->network->runtime);
    tjs_curl_client_free(session->hooks.client); /* before the jar, which its handles share */
    tjs_cookie_jar_release(session->jar);
    for (TJSLink *link; (link = tjs_list_shift(&session->new_pipes));) {
        tjs_pipe_free(TJS_CONTAINER_OF(link, TJSPipe, link));
    }
    for (TJSLink *link; (link = tjs_list_shift(&session->pipes));) {
        TJS_CONTAINER_OF(link, TJSPipe, link)->session = NULL;
    }
    tjs_buffer_free(session->network->heap, &session->trace);
    tjs_memory_refund(session->network->runtime, SESSION_OVERHEAD);
    session->owner.on_free(session->owner.user);
    free(session);
}
