#include "platform/inheritance.h"

#include "base/list.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>
#include <uv.h>

static int keep_from_children(int descriptor) {
    if (descriptor >= 0) {
        fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    }
    return descriptor;
}

static int move_above_standard_streams(int descriptor) {
    if (descriptor < 0 || descriptor > STDERR_FILENO) {
        return descriptor;
    }
    int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    int error = errno;
    close(descriptor);
    errno = error;
    return moved;
}

static int open_lowest_socket(int family, int type, int protocol) {
#ifdef SOCK_CLOEXEC
    return socket(family, type | SOCK_CLOEXEC, protocol);
#else
    return keep_from_children(socket(family, type, protocol));
#endif
}

int tjs_open_socket(int family, int type, int protocol) {
    return move_above_standard_streams(open_lowest_socket(family, type, protocol));
}

int tjs_accept_socket(int listener, struct sockaddr *address, socklen_t *size) {
#ifdef SOCK_CLOEXEC
    return move_above_standard_streams(accept4(listener, address, size, SOCK_CLOEXEC));
#else
    return move_above_standard_streams(keep_from_children(accept(listener, address, size)));
#endif
}

int tjs_move_pair_above_standard_streams(int ends[2]) {
    int status = 0;
    for (int i = 0; i < 2; i++) {
        ends[i] = move_above_standard_streams(ends[i]);
        status = ends[i] < 0 ? uv_translate_sys_error(errno) : status;
    }
    for (int i = 0; i < 2 && status < 0; i++) {
        if (ends[i] >= 0) {
            close(ends[i]);
            ends[i] = -1;
        }
    }
    return status;
}

/* Any descriptor would do. A socket needs no file system. */
static int take_lowest_free(void) {
    return open_lowest_socket(AF_UNIX, SOCK_DGRAM, 0);
}

bool tjs_note_free_descriptors(TJSFreeDescriptors *noted) {
    size_t count = 0;
    while (count < TJS_COUNT_OF(noted->numbers) && (noted->numbers[count] = take_lowest_free()) >= 0) {
        count++;
    }
    for (size_t i = 0; i < count; i++) {
        close(noted->numbers[i]);
    }
    return count == TJS_COUNT_OF(noted->numbers);
}

static bool is_end_of_pair(int descriptor) {
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISFIFO(status.st_mode)) {
        return true;
    }
    struct sockaddr_un peer = {0};
    socklen_t size = sizeof peer;
    return getpeername(descriptor, (struct sockaddr *)&peer, &size) == 0 && peer.sun_family == AF_UNIX &&
           peer.sun_path[0] == '\0' && peer.sun_path[1] == '\0';
}

static bool claim_if_pair(const TJSFreeDescriptors *noted) {
    bool are_inheritable = fcntl(noted->numbers[0], F_GETFD) == 0 && fcntl(noted->numbers[1], F_GETFD) == 0;
    bool is_pair = are_inheritable && is_end_of_pair(noted->numbers[0]) && is_end_of_pair(noted->numbers[1]);
    if (is_pair) {
        keep_from_children(noted->numbers[0]);
        keep_from_children(noted->numbers[1]);
    }
    return is_pair;
}

bool tjs_claim_new_pair(const TJSFreeDescriptors *noted) {
    int next = take_lowest_free();
    if (next >= 0) {
        close(next);
    }
    return next == noted->numbers[2] && claim_if_pair(noted);
}

void tjs_claim_pair_of(const TJSFreeDescriptors *noted, int first_end) {
    if (first_end == noted->numbers[0]) {
        claim_if_pair(noted);
    }
}
