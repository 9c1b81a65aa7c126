#include "server.h"
#include "file.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static void respond(const Server *server, int client) {
    char request[4096] = "";
    for (size_t received = 0; !strstr(request, "\r\n\r\n");) {
        ssize_t count = recv(client, request + received, sizeof request - 1 - received, 0);
        if (count <= 0) {
            return;
        }
        received += (size_t)count;
    }
    char name[256] = "";
    char path[4096];
    size_t length = 0;
    char *body = NULL;
    if (sscanf(request, "GET /%255[^/ ] HTTP", name) == 1) {
        snprintf(path, sizeof path, "%s/%s", server->folder, name);
        body = read_file(path, &length);
    }

    char head[256];
    snprintf(head, sizeof head, "HTTP/1.1 %s\r\nContent-Type: %s\r\nContent-Length: %zu\r\nConnection: close\r\n\r\n",
             body ? "200 OK" : "404 Not Found", strstr(name, ".json") ? "application/json" : "text/javascript", length);
    send(client, head, strlen(head), MSG_NOSIGNAL);
    send(client, body ? body : "", length, MSG_NOSIGNAL);
    free(body);
}

static void *serve(void *user) {
    const Server *server = user;
    for (int client; (client = accept(server->socket, NULL, NULL)) >= 0; close(client)) {
        respond(server, client);
    }
    return NULL;
}

bool server_start(Server *server, const char *folder) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    *server = (Server){.folder = folder, .socket = socket(AF_INET, SOCK_STREAM, 0)};
    if (server->socket < 0 || bind(server->socket, (struct sockaddr *)&address, size) != 0 ||
        listen(server->socket, SOMAXCONN) != 0 ||
        getsockname(server->socket, (struct sockaddr *)&address, &size) != 0) {
        return false;
    }
    server->port = ntohs(address.sin_port);
    return pthread_create(&server->thread, NULL, serve, server) == 0;
}

void server_stop(Server *server) {
    shutdown(server->socket, SHUT_RDWR);
    pthread_join(server->thread, NULL);
    close(server->socket);
}
