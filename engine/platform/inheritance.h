/*
 * Keeping our descriptors apart from the host's: out of the programs that it starts, and off the numbers of standard
 * streams that it has closed, where whatever it printed would go to our peer.
 */
#ifndef TJS_PLATFORM_INHERITANCE_H
#define TJS_PLATFORM_INHERITANCE_H

#include <stdbool.h>
#include <sys/socket.h>

/* As socket(2) and accept(2), with close-on-exec and a number above 2. */
int tjs_open_socket(int family, int type, int protocol);
int tjs_accept_socket(int listener, struct sockaddr *address, socklen_t *size);

/* For a new pipe or socket pair. Returns 0, or closes both ends and returns a libuv error. */
int tjs_move_pair_above_standard_streams(int ends[2]);

/*
 * For a pipe or a socket pair that another library makes without close-on-exec and never shows. New descriptors get
 * the lowest free numbers, so noting those beforehand tells which they are.
 */
typedef struct TJSFreeDescriptors {
    int numbers[3];
} TJSFreeDescriptors;

/* False when there are too few. */
bool tjs_note_free_descriptors(TJSFreeDescriptors *noted);

/*
 * Sets close-on-exec on the first two, if they have since become the inheritable ends of a pipe or of a socket
 * pair and nothing else has been opened or closed. False if not: another thread may have got in between.
 */
bool tjs_claim_new_pair(const TJSFreeDescriptors *noted);

/* The same when the library has shown one end, which is proof enough. */
void tjs_claim_pair_of(const TJSFreeDescriptors *noted, int first_end);

#endif
