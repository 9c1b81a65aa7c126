/*
 * bench_server [CERTIFICATE KEY]: the other end of the client benchmarks, which does as little as it can. It prints its
 * port on loopback, and serves:
 *
 *     /json        a small object; a POST gets its own body back
 *     /bytes/N     N MiB of the letter x
 *     /chunks/N    N chunks of ten bytes
 *     /echo        a WebSocket that returns messages of up to 125 bytes
 *
 * Given the two PEM files it speaks HTTP/1.1 over TLS, and serves only /json.
 */
#include "bench.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/ssl.h>
#include <signal.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#define JSON_BODY "{\"id\":42,\"name\":\"benchmark\",\"tags\":[\"a\",\"b\"]}"
#define JSON_LENGTH "45"
#define CHUNK "a\r\nxxxxxxxxxx\r\n"
#define JSON_HEAD "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: "
#define NOT_FOUND "HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n"
#define LENGTH_HEADER "content-length: "
#define KEY_HEADER "sec-websocket-key: "
#define INPUT_SIZE 4096
#define MOST_SOCKETS 8192
#define MIB (1 << 20)

_Static_assert(sizeof JSON_BODY - 1 == 45, "JSON_LENGTH is the body's");

typedef struct Client {
    int socket;
    SSL *tls; /* or NULL */
    bool is_websocket;
    size_t length;
    char input[INPUT_SIZE + 1];
} Client;

/* Sends all: plain sockets block, and answers over TLS are small. A client that has left is noticed at its next read.
 */
static void send_bytes(const Client *client, const void *bytes, size_t length) {
    if (client->tls) {
        SSL_write(client->tls, bytes, (int)length);
    } else {
        send(client->socket, bytes, length, MSG_NOSIGNAL);
    }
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

/* Returns how much of the input it used, which is none until all of the body is in. */
static size_t echo_body(const Client *client, size_t head_length) {
    const char *stated = strcasestr(client->input, LENGTH_HEADER);
    require(stated != NULL, "a POST to state its length");
    size_t length = strtoul(stated + strlen(LENGTH_HEADER), NULL, 10);
    if (client->length - head_length < length) {
        return 0;
    }
    char output[2 * INPUT_SIZE];
    snprintf(output, sizeof output, JSON_HEAD "%zu\r\n\r\n%.*s", length, (int)length, client->input + head_length);
    send_text(client, output);
    return head_length + length;
}

/* Returns how much of the input it used. */
static size_t answer_request(Client *client) {
    const char *request = client->input;
    const char *end = strstr(request, "\r\n\r\n");
    if (!end) {
        return 0;
    }
    size_t head_length = (size_t)(end - request) + 4;
    if (after(request, "POST /json")) {
        return echo_body(client, head_length);
    }
    require(!client->tls || after(request, "GET /json"), "only /json to be asked for over TLS");
    if (after(request, "GET /json")) {
        send_text(client, JSON_HEAD JSON_LENGTH "\r\n\r\n" JSON_BODY);
    } else if (after(request, "GET /bytes/")) {
        send_mebibytes(client, strtol(after(request, "GET /bytes/"), NULL, 10));
    } else if (after(request, "GET /chunks/")) {
        send_chunks(client, strtol(after(request, "GET /chunks/"), NULL, 10));
    } else if (after(request, "GET /echo") && strcasestr(request, KEY_HEADER)) {
        accept_websocket(client, strcasestr(request, KEY_HEADER) + strlen(KEY_HEADER));
    } else {
        send_text(client, NOT_FOUND);
    }
    return head_length;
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

/* False once the client has left. */
static bool receive(Client *client) {
    do {
        char *room = client->input + client->length;
        size_t size = INPUT_SIZE - client->length;
        int received = client->tls ? SSL_read(client->tls, room, (int)size) : (int)recv(client->socket, room, size, 0);
        if (received <= 0) {
            return client->tls && SSL_get_error(client->tls, received) == SSL_ERROR_WANT_READ;
        }
        client->length += (size_t)received;
    } while (client->tls && SSL_has_pending(client->tls));
    return true;
}

static void serve(Client *client) {
    if (!receive(client)) {
        SSL_free(client->tls);
        ERR_clear_error();
        close(client->socket);
        return;
    }
    client->input[client->length] = '\0';
    size_t used = client->is_websocket ? echo_frames(client) : answer_request(client);
    client->length -= used;
    memmove(client->input, client->input + used, client->length);
}

static SSL_CTX *new_tls_context(const char *certificate, const char *key) {
    SSL_CTX *context = SSL_CTX_new(TLS_server_method());
    require(context && SSL_CTX_use_certificate_chain_file(context, certificate) == 1 &&
                SSL_CTX_use_PrivateKey_file(context, key, SSL_FILETYPE_PEM) == 1,
            "a certificate and its key");
    SSL_CTX_set_read_ahead(context, 1); /* one system call for a record rather than two */
    signal(SIGPIPE, SIG_IGN);
    return context;
}

/* The socket does not block, or one client's handshake would hold up the others. */
static void begin_tls(Client *client, SSL_CTX *context) {
    client->tls = SSL_new(context);
    require(client->tls && SSL_set_fd(client->tls, client->socket) == 1, "memory for TLS");
    SSL_set_accept_state(client->tls);
    fcntl(client->socket, F_SETFL, O_NONBLOCK);
}

static void admit(int poller, int listener, SSL_CTX *tls_context) {
    static Client by_socket[MOST_SOCKETS];
    int accepted = accept(listener, NULL, NULL);
    require(accepted >= 0 && accepted < MOST_SOCKETS, "a descriptor for each client");
    Client *client = &by_socket[accepted];
    *client = (Client){.socket = accepted};
    if (tls_context) {
        begin_tls(client, tls_context);
    }
    setsockopt(client->socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    epoll_ctl(poller, EPOLL_CTL_ADD, client->socket, &(struct epoll_event){EPOLLIN, {.ptr = client}});
}

int main(int argc, char **argv) {
    SSL_CTX *tls_context = argc == 3 ? new_tls_context(argv[1], argv[2]) : NULL;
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
                admit(poller, listener, tls_context);
            }
        }
    }
}
