#include "net/session/session.h"

#include "net/http/transfer_state.h"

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

TJSSession *tjs_session_new(TJSRuntime *runtime, const TJSSessionOwner *owner, TJSCookieJar *jar) {
    TJSNetwork *network = tjs_network(runtime);
    TJSSession *session = network ? calloc(1, sizeof *session) : NULL;
    if (!session || !tjs_memory_charge(runtime, SESSION_OVERHEAD)) {
        free(session);
        return NULL;
    }
    session->network = network;
    session->reference_count = 1;
    session->owner = *owner;
    session->jar = tjs_cookie_jar_retain(jar);
    tjs_list_init(&session->visits);
    tjs_list_init(&session->pipes);
    tjs_list_init(&session->new_pipes);
    tjs_task_init(&session->task, run_task);
    return session;
}

void tjs_session_abort_group(TJSNetwork *network, uint32_t group) {
    TJSLink *transfers = &network->transfers;
    for (TJSLink *link = transfers->next; link != transfers; link = link->next) {
        TJSTransfer *transfer = TJS_CONTAINER_OF(link, TJSTransfer, link);
        if (transfer->detour.session && transfer->detour.session->owner.group == group) {
            tjs_transfer_fail(transfer, TJS_NET_ABORTED, "the session was closed");
        }
    }
}

bool tjs_session_is_tunnelled(const TJSSession *session) {
    return session && session->owner.on_pipe;
}

void tjs_session_retain(TJSSession *session) {
    if (session) {
        session->reference_count++;
    }
}

void tjs_session_release(TJSSession *session) {
    if (!session || --session->reference_count > 0) {
        return;
    }
    tjs_loop(session->network->runtime);
    tjs_curl_client_free(session->client); /* before the jar, which its handles share */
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
