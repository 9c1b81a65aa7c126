#include "net/socket/lookup.h"

#include "platform/thread.h"

#include <netdb.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* For each runtime. More lookups than this wait their turn. */
#define MAX_THREADS 16

struct TJSLookup {
    TJSTask task;
    TJSLink link;        /* among those that wait */
    TJSSocket *socket;   /* NULL once it has lost interest */
    TJSMailbox *mailbox; /* the thread's */
    atomic_int holder_count;
    char host[TJS_HOST_SIZE];
    uint16_t port;
    int family;
    bool is_done;
    TJSLookupResult result;
};

typedef struct Lookups {
    TJSLink waiting;
    size_t thread_count;
} Lookups;

static bool init_lookups(TJSRuntime *runtime, void *state) {
    (void)runtime;
    tjs_list_init(&((Lookups *)state)->waiting);
    return true;
}

static const TJSPartType lookups_part = {.size = sizeof(Lookups), .init = init_lookups};

static void resolve(TJSLookup *lookup) {
    TJSLookupResult *result = &lookup->result;
    struct addrinfo hints = {.ai_family = lookup->family, .ai_socktype = SOCK_STREAM};
    struct addrinfo *list = NULL;
    int status = getaddrinfo(lookup->host, NULL, &hints, &list);
    for (struct addrinfo *item = list; item && result->count < TJS_MAX_ADDRESSES; item = item->ai_next) {
        if (item->ai_addrlen <= sizeof(TJSAddress)) {
            TJSAddress *address = memcpy(&result->addresses[result->count++], item->ai_addr, item->ai_addrlen);
            tjs_address_set_port(address, lookup->port);
        }
    }
    if (list) {
        freeaddrinfo(list);
    }
    result->problem = result->count > 0 ? NULL : gai_strerror(status ? status : EAI_NONAME);
}

/* The lookup is freed by the last of the socket and the thread to let go of it. */
static void let_go(TJSLookup *lookup) {
    if (atomic_fetch_sub(&lookup->holder_count, 1) == 1) {
        free(lookup);
    }
}

static void *run_thread(void *pointer) {
    TJSLookup *lookup = pointer;
    TJSMailbox *mailbox = lookup->mailbox;
    resolve(lookup);
    if (!tjs_mailbox_send(mailbox, &lookup->task)) {
        let_go(lookup);
    }
    tjs_mailbox_release(mailbox);
    return NULL;
}

static void finish(TJSLookup *lookup) {
    lookup->is_done = true;
    if (lookup->socket) {
        tjs_socket_wake(lookup->socket);
    }
}

static void start_waiting(TJSRuntime *runtime, Lookups *lookups) {
    for (TJSLink *link; lookups->thread_count < MAX_THREADS && (link = tjs_list_shift(&lookups->waiting));) {
        TJSLookup *lookup = TJS_CONTAINER_OF(link, TJSLookup, link);
        lookup->mailbox = tjs_mailbox_retain(runtime);
        atomic_store(&lookup->holder_count, 2);
        if (tjs_thread_start_detached(run_thread, lookup) == 0) {
            lookups->thread_count++;
            continue;
        }
        atomic_store(&lookup->holder_count, 1);
        tjs_mailbox_release(lookup->mailbox);
        lookup->result.problem = "cannot start a thread";
        finish(lookup);
    }
}

static void on_resolved(TJSRuntime *runtime, TJSTask *task) {
    TJSLookup *lookup = TJS_CONTAINER_OF(task, TJSLookup, task);
    if (runtime) {
        Lookups *lookups = tjs_find_part(runtime, &lookups_part);
        lookups->thread_count--;
        finish(lookup);
        start_waiting(runtime, lookups);
    }
    let_go(lookup);
}

TJSLookup *tjs_lookup_start(TJSSocket *socket, const char *host, uint16_t port, int family) {
    Lookups *lookups = tjs_part(socket->runtime, &lookups_part);
    TJSLookup *lookup = lookups ? calloc(1, sizeof *lookup) : NULL;
    if (!lookup) {
        return NULL;
    }
    atomic_init(&lookup->holder_count, 1);
    tjs_task_init(&lookup->task, on_resolved);
    tjs_list_init(&lookup->link);
    if (tjs_address_parse(lookup->result.addresses, host, port)) {
        lookup->result.count = 1;
        lookup->is_done = true;
        return lookup;
    }
    lookup->socket = socket;
    lookup->port = port;
    lookup->family = family;
    snprintf(lookup->host, sizeof lookup->host, "%s", host);
    tjs_list_append(&lookups->waiting, &lookup->link);
    start_waiting(socket->runtime, lookups);
    return lookup;
}

const TJSLookupResult *tjs_lookup_result(const TJSLookup *lookup) {
    return lookup->is_done ? &lookup->result : NULL;
}

void tjs_lookup_free(TJSLookup *lookup) {
    if (lookup) {
        lookup->socket = NULL;
        tjs_list_remove(&lookup->link);
        let_go(lookup);
    }
}
