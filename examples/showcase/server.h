/* Just enough of a web server to import from: it serves one folder on 127.0.0.1, from a thread of its own. */
#ifndef SHOWCASE_SERVER_H
#define SHOWCASE_SERVER_H

#include <pthread.h>
#include <stdbool.h>

typedef struct Server {
    const char *folder;
    int port; /* chosen by the system */
    int socket;
    pthread_t thread;
} Server;

bool server_start(Server *server, const char *folder);
void server_stop(Server *server);

#endif
