/* A circular, intrusive, doubly linked list. A head and an unlinked node both point to themselves. */
#ifndef TJS_BASE_LIST_H
#define TJS_BASE_LIST_H

#include <stdbool.h>
#include <stddef.h>

#define TJS_CONTAINER_OF(pointer, type, member) ((type *)(void *)((char *)(pointer) - (offsetof(type, member))))
#define TJS_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct TJSLink {
    struct TJSLink *next;
    struct TJSLink *previous;
} TJSLink;

static inline void tjs_list_init(TJSLink *link) {
    link->next = link;
    link->previous = link;
}

static inline bool tjs_list_is_empty(const TJSLink *head) {
    return head->next == head;
}

static inline void tjs_list_append(TJSLink *head, TJSLink *link) {
    link->next = head;
    link->previous = head->previous;
    head->previous->next = link;
    head->previous = link;
}

/* Moves all the nodes of `from` to the end of `head`. */
static inline void tjs_list_append_all(TJSLink *head, TJSLink *from) {
    if (!tjs_list_is_empty(from)) {
        from->next->previous = head->previous;
        head->previous->next = from->next;
        from->previous->next = head;
        head->previous = from->previous;
        tjs_list_init(from);
    }
}

/* Harmless on a node that is in no list. */
static inline void tjs_list_remove(TJSLink *link) {
    link->previous->next = link->next;
    link->next->previous = link->previous;
    tjs_list_init(link);
}

/* Unlinks and returns the first node, or NULL. */
static inline TJSLink *tjs_list_shift(TJSLink *head) {
    TJSLink *first = head->next;
    if (first == head) {
        return NULL;
    }
    head->next = first->next;
    first->next->previous = head;
    tjs_list_init(first);
    return first;
}

#endif
