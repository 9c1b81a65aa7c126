/*
 * Clients that do next to nothing, so that their rates show what the server can give.
 *
 *     bench_bare_client PORT bytes MEBIBYTES
 *     bench_bare_client PORT echo MILLISECONDS
 */
#include "bench.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <string.h>

#define IN_FLIGHT 32
#define MESSAGE "0123456789"
#define SENT_FRAME "\x81\x8a\0\0\0\0" MESSAGE /* a mask of zeros leaves the text as it is */
#define ECHOED_FRAME "\x81\x0a" MESSAGE
#define MIB (1 << 20)

static int connect_to_loopback(int port) {
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons((uint16_t)port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int server = socket(AF_INET, SOCK_STREAM, 0);
    require(server >= 0 && connect(server, (struct sockaddr *)&address, sizeof address) == 0, "a connection");
    setsockopt(server, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return server;
}

static void send_all(int server, const char *bytes, size_t size) {
    require(send(server, bytes, size, 0) == (ssize_t)size, "the server to take all");
}

/* Sends a request, and reads the response's head. */
static void ask(int server, const char *request) {
    send_all(server, request, strlen(request));
    char tail[4] = {0};
    while (memcmp(tail, "\r\n\r\n", sizeof tail) != 0) {
        memmove(tail, tail + 1, sizeof tail - 1);
        require(recv(server, tail + sizeof tail - 1, 1, 0) == 1, "a response");
    }
}

static double download(int server, int mebibytes) {
    static char block[MIB / 4];
    char request[64];
    snprintf(request, sizeof request, "GET /bytes/%d HTTP/1.1\r\n\r\n", mebibytes);
    double start = wall_seconds();
    ask(server, request);
    for (long left = (long)mebibytes * MIB; left > 0;) {
        ssize_t size = recv(server, block, sizeof block, 0);
        require(size > 0 && block[size - 1] == 'x', "the whole body");
        left -= size;
    }
    return (double)mebibytes * MIB / (wall_seconds() - start);
}

static double echo(int server, int milliseconds) {
    char sent[IN_FLIGHT][sizeof SENT_FRAME - 1];
    char echoed[IN_FLIGHT][sizeof ECHOED_FRAME - 1];
    for (int i = 0; i < IN_FLIGHT; i++) {
        memcpy(sent[i], SENT_FRAME, sizeof sent[i]);
    }
    ask(server, "GET /echo HTTP/1.1\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n");
    double start = wall_seconds();
    long count = 0;
    for (; wall_seconds() < start + milliseconds / 1000.0; count += IN_FLIGHT) {
        send_all(server, (const char *)sent, sizeof sent);
        require(recv(server, echoed, sizeof echoed, MSG_WAITALL) == (ssize_t)sizeof echoed, "every echo");
        for (int i = 0; i < IN_FLIGHT; i++) {
            require(memcmp(echoed[i], ECHOED_FRAME, sizeof echoed[i]) == 0, "the message back");
        }
    }
    return (double)count / (wall_seconds() - start);
}

int main(int argc, char **argv) {
    require(argc == 4 && (strcmp(argv[2], "bytes") == 0 || strcmp(argv[2], "echo") == 0), "a port, a job and a count");
    int server = connect_to_loopback(to_count(argv[1]));
    int count = to_count(argv[3]);
    printf("{\"rate\": %g}\n", strcmp(argv[2], "echo") == 0 ? echo(server, count) : download(server, count));
    return 0;
}
