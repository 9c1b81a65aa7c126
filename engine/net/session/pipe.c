#include "net/session/pipe.h"

#include "net/http/transfer_state.h"
#include "net/session/attachment.h"
#include "net/session/session.h"
#include "net/socket/system_state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Roughly what libcurl and TLS hold for a connection, and the system for a pair of sockets. */
#define PIPE_OVERHEAD ((size_t)32 * 1024)

static void forget_far_end(TJSLink *pipes, int descriptor) {
    for (TJSLink *link = pipes->next; link != pipes; link = link->next) {
        TJSPipe *pipe = TJS_CONTAINER_OF(link, TJSPipe, link);
        pipe->far_end = pipe->far_end == descriptor ? -1 : pipe->far_end;
    }
}

bool tjs_pipe_new(TJSSession *session, const TJSDestination *destination, TJSPair pair, bool is_pooled) {
    TJSRuntime *runtime = session->network->runtime;
    TJSPipe *pipe = calloc(1, sizeof *pipe);
    TJSSystemSocket *near_end = pipe ? tjs_system_new(runtime, &(TJSSocketOptions){0}) : NULL;
    if (!near_end) {
        close(pair.near_end);
    }
    if (!near_end || tjs_system_adopt(near_end, pair.near_end) < 0 || !tjs_memory_charge(runtime, PIPE_OVERHEAD)) {
        tjs_socket_close((TJSSocket *)near_end);
        free(pipe);
        return false;
    }
    forget_far_end(&session->pipes, pair.far_end);
    forget_far_end(&session->new_pipes, pair.far_end);
    *pipe = (TJSPipe){&near_end->socket, session, {0}, *destination, pair.far_end, is_pooled};
    pipe->socket->is_open = true;
    if (is_pooled) {
        tjs_socket_move_to_background(pipe->socket);
    }
    tjs_list_append(&session->new_pipes, &pipe->link);
    tjs_session_announce(session);
    return true;
}

void tjs_pipe_free(TJSPipe *pipe) {
    if (pipe) {
        tjs_memory_refund(pipe->socket->runtime, PIPE_OVERHEAD);
        tjs_socket_close(pipe->socket);
        tjs_list_remove(&pipe->link);
        free(pipe);
    }
}

bool tjs_pipe_write(TJSPipe *pipe, const uint8_t *bytes, size_t size) {
    if (!pipe->session) {
        return false;
    }
    size_t limit = pipe->session->network->options.max_body_size;
    size_t queued_size = tjs_queue_size(&pipe->socket->output);
    if (queued_size > limit && queued_size > 2 * TJS_SOCKET_HIGH_WATER) {
        char message[128];
        snprintf(message, sizeof message, "the tunnel has more than the limit of %zu bytes that nobody reads", limit);
        tjs_pipe_fail(pipe, TJS_NET_TOO_LARGE, false, message);
        return false;
    }
    if (!tjs_socket_queue(pipe->socket, bytes, size)) {
        tjs_pipe_fail(pipe, TJS_NET_OUT_OF_MEMORY, false, "out of memory");
        return false;
    }
    return true;
}

/* The attachment after `link` that is on the pipe or, as libcurl does not tell of every HTTP/2 stream, may be. Or NULL.
 */
static TJSAttachment *next_user(const TJSPipe *pipe, const TJSLink *link) {
    const TJSLink *attachments = &pipe->session->attachments;
    for (link = link->next; link != attachments; link = link->next) {
        TJSAttachment *attachment = TJS_CONTAINER_OF(link, TJSAttachment, link);
        curl_socket_t socket = attachment->job->socket;
        if ((socket == CURL_SOCKET_BAD || socket == pipe->far_end) &&
            attachment->destination.port == pipe->destination.port &&
            strcmp(attachment->destination.host, pipe->destination.host) == 0) {
            return attachment;
        }
    }
    return NULL;
}

static TJSAttachment *first_user(const TJSPipe *pipe) {
    return pipe->session ? next_user(pipe, &pipe->session->attachments) : NULL;
}

void tjs_pipe_fail(TJSPipe *pipe, int code, bool is_denied, const char *message) {
    for (TJSAttachment *attachment = first_user(pipe); attachment; attachment = next_user(pipe, &attachment->link)) {
        if (attachment->job->socket != CURL_SOCKET_BAD) {
            tjs_attachment_fail(attachment, code, is_denied, message);
        }
    }
}

TJSPipeUse tjs_pipe_use(const TJSPipe *pipe) {
    TJSPipeUse use = TJS_PIPE_IDLE;
    for (TJSAttachment *attachment = first_user(pipe); attachment; attachment = next_user(pipe, &attachment->link)) {
        if (!attachment->transfer || attachment->transfer->owner.is_awaited) {
            return TJS_PIPE_AWAITED;
        }
        use = TJS_PIPE_UNAWAITED;
    }
    return use;
}
