#include "net/http/curl/header_list.h"

#include "base/list.h"
#include "net/http/decoder.h"
#include "net/http/syntax.h"

#include <stdlib.h>
#include <string.h>

typedef struct HeaderList {
    struct curl_slist *lines;
    size_t count;
    char *text;
} HeaderList;

static void add_line(HeaderList *list, const char *line) {
    if (list->count > 0) {
        list->lines[list->count - 1].next = &list->lines[list->count];
    }
    list->lines[list->count++] = (struct curl_slist){.data = (char *)line};
}

static void add_header(HeaderList *list, const TJSHttpHeader *header) {
    add_line(list, list->text);
    /* libcurl sends "Name;" as an empty header, and takes "Name:" as an order to send none. */
    list->text = stpcpy(stpcpy(stpcpy(list->text, header->name), *header->value ? ": " : ";"), header->value) + 1;
}

static bool has_header(const TJSHttpRequest *request, const char *name) {
    return tjs_http_find_header(request->headers, request->header_count, name);
}

struct curl_slist *tjs_curl_new_header_list(const TJSHttpRequest *request, bool has_jar, bool may_use_proxy) {
    /* libcurl searches the list some twenty times for each request, so it gets no line that it does not need. */
    bool has_body = request->body_length != TJS_HTTP_NO_BODY;
    const struct {
        bool applies;
        const char *name;
        const char *line;
    } habits[] = {
        {has_body, "expect", "Expect:"},
        {has_body, "content-type", "Content-Type:"},
        {may_use_proxy, "proxy-connection", "Proxy-Connection:"},
    };

    size_t line_count = request->header_count + TJS_COUNT_OF(habits) + 1;
    size_t size = line_count * sizeof(struct curl_slist);
    for (size_t i = 0; i < request->header_count; i++) {
        size += strlen(request->headers[i].name) + sizeof ": " + strlen(request->headers[i].value);
    }
    HeaderList list = {.lines = malloc(size)};
    if (!list.lines) {
        return NULL;
    }
    list.text = (char *)(list.lines + line_count);
    for (size_t i = 0; i < request->header_count; i++) {
        if (!has_jar || !tjs_http_names_match(request->headers[i].name, "cookie")) {
            add_header(&list, &request->headers[i]);
        }
    }
    if (!has_header(request, "accept-encoding")) {
        /* A range of a compressed body could not be decoded. */
        add_line(&list, has_header(request, "range") ? "Accept-Encoding: identity"
                                                     : "Accept-Encoding: " TJS_ACCEPTED_ENCODINGS);
    }
    for (size_t i = 0; i < TJS_COUNT_OF(habits); i++) {
        if (habits[i].applies && !has_header(request, habits[i].name)) {
            add_line(&list, habits[i].line);
        }
    }
    return list.lines;
}
