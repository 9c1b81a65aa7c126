/*
 * The other end of the client benchmarks, which does as little as it can. It prints its port on loopback, and serves:
 *
 *     /json        a small object
 *     /bytes/N     N MiB of the letter x
 *     /chunks/N    N chunks of ten bytes
 *     /echo        a WebSocket that returns messages of up to 125 bytes
 */
#include "bench.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <openssl/evp.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#define JSON_BODY "{\"id\":42,\"name\":\"benchmark\",\"tags\":[\"a\",\"b\"]}"
#define JSON_LENGTH "45"
#define CHUNK "a\r\nxxxxxxxxxx\r\n"
#define KEY_HEADER "sec-websocket-key: "
#define INPUT_SIZE 4096
#define MOST_SOCKETS 8192
#define MIB (1 << 20)

_Static_assert(sizeof JSON_BODY - 1 == 45, "JSON_LENGTH is the body's");

typedef struct Client {
    int socket;
    bool is_websocket;
    size_t length;
    char input[INPUT_SIZE + 1];
} Client;

/* Sockets block, so this sends all. A client that has left is noticed at its next read. */
static void send_bytes(const Client *client, const void *bytes, size_t length) {
    send(client->socket, bytes, length, MSG_NOSIGNAL);
}

static void send_text(const Client *client, const char *text) {
    send_bytes(client, text, strlen(text));
}

static void send_mebibytes(const Client *client, long count) {
    static char block[MIB];
    char head[128];
    snprintf(head, sizeof head, "HTTP/1.1 200 OK\r\nContent-Length: %ld\r\n\r\n", count * MIB);
    send_text(client, head);
    memset(block, 'x', sizeof block);
    for (long i = 0; i < count; i++) {
        send_bytes(client, block, sizeof block);
    }
}

static void send_chunks(const Client *client, long count) {
    send_text(client, "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n");
    for (long i = 0; i < count; i++) {
        send(client->socket, CHUNK, strlen(CHUNK), MSG_NOSIGNAL | MSG_MORE);
    }
    send_text(client, "0\r\n\r\n");
}

static void accept_websocket(Client *client, const char *key) {
    char text[256];
    unsigned char digest[20];
    unsigned char answer[32];
    int length = snprintf(text, sizeof text, "%.24s258EAFA5-E914-47DA-95CA-C5AB0DC85B11", key);
    EVP_Digest(text, (size_t)length, digest, NULL, EVP_sha1(), NULL);
    EVP_EncodeBlock(answer, digest, sizeof digest);
    snprintf(text, sizeof text,
             "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
             "Sec-WebSocket-Accept: %s\r\n\r\n",
             answer);
    send_text(client, text);
    client->is_websocket = true;
}

static const char *after(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

/* Returns how much of the input it used. */
static size_t answer_request(Client *client) {
    const char *request = client->input;
    const char *end = strstr(request, "\r\n\r\n");
    if (!end) {
        return 0;
    }
    if (after(request, "GET /json")) {
        send_text(client, "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: " JSON_LENGTH
                          "\r\n\r\n" JSON_BODY);
    } else if (after(request, "GET /bytes/")) {
        send_mebibytes(client, strtol(after(request, "GET /bytes/"), NULL, 10));
    } else if (after(request, "GET /chunks/")) {
        send_chunks(client, strtol(after(request, "GET /chunks/"), NULL, 10));
    } else if (after(request, "GET /echo") && strcasestr(request, KEY_HEADER)) {
        accept_websocket(client, strcasestr(request, KEY_HEADER) + strlen(KEY_HEADER));
    } else {
        send_text(client, "HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n");
    }
    return (size_t)(end - request) + 4;
}

/* The same, for frames: two bytes, a mask of four, and the payload. */
static size_t echo_frames(const Client *client) {
    char output[INPUT_SIZE];
    size_t used = 0;
    size_t written = 0;
    bool is_closing = false;
    while (client->length - used >= 6) {
        const char *frame = client->input + used;
        size_t length = frame[1] & 0x7F;
        if (client->length - used < 6 + length) {
            break;
        }
        is_closing = (frame[0] & 0x0F) == 8;
        output[written++] = frame[0];
        output[written++] = (char)length;
        for (size_t i = 0; i < length; i++) {
            output[written++] = (char)(frame[6 + i] ^ frame[2 + i % 4]);
        }
        used += 6 + length;
    }
    send_bytes(client, output, written);
    if (is_closing) {
        shutdown(client->socket, SHUT_WR);
    }
    return used;
}

static void serve(Client *client) {
    ssize_t received = recv(client->socket, client->input + client->length, INPUT_SIZE - client->length, 0);
    if (received <= 0) {
        close(client->socket);
        return;
    }
    client->length += (size_t)received;
    client->input[client->length] = '\0';
    size_t used = client->is_websocket ? echo_frames(client) : answer_request(client);
    client->length -= used;
    memmove(client->input, client->input + used, client->length);
}

static void admit(int poller, int listener) {
    static Client by_socket[MOST_SOCKETS];
    int accepted = accept(listener, NULL, NULL);
    require(accepted >= 0 && accepted < MOST_SOCKETS, "a descriptor for each client");
    Client *client = &by_socket[accepted];
    *client = (Client){.socket = accepted};
    setsockopt(client->socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    epoll_ctl(poller, EPOLL_CTL_ADD, client->socket, &(struct epoll_event){EPOLLIN, {.ptr = client}});
}

int main(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    require(listener >= 0 && bind(listener, (struct sockaddr *)&address, size) == 0 &&
                listen(listener, SOMAXCONN) == 0 && getsockname(listener, (struct sockaddr *)&address, &size) == 0,
            "a port on loopback");
    printf("%d\n", ntohs(address.sin_port));
    fflush(stdout);

    int poller = epoll_create1(0);
    epoll_ctl(poller, EPOLL_CTL_ADD, listener, &(struct epoll_event){EPOLLIN, {.ptr = NULL}});
    for (;;) {
        struct epoll_event events[64];
        int count = epoll_wait(poller, events, 64, -1);
        for (int i = 0; i < count; i++) {
            if (events[i].data.ptr) {
                serve(events[i].data.ptr);
            } else {
                admit(poller, listener);
            }
        }
    }
}
