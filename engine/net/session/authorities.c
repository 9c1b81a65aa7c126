#include "net/session/authorities.h"

#include "platform/whole_file.h"

#include <stdio.h>
#include <string.h>

char *tjs_authorities_built_in_file(const TJSCurl *curl) {
    CURL *easy = curl->curl_easy_init();
    char *path = NULL;
    if (easy) {
        curl->curl_easy_getinfo(easy, CURLINFO_CAINFO, &path);
    }
    path = path ? strdup(path) : NULL;
    curl->curl_easy_cleanup(easy);
    return path;
}

static int copy_certificates(JSRuntime *heap, FILE *file, TJSBuffer *certificates) {
    bool is_inside = false;
    for (char line[1024]; fgets(line, sizeof line, file);) {
        const char *boundary = strstr(line, "-----BEGIN ");
        if (boundary) {
            is_inside = strstr(boundary, " CERTIFICATE-----") != NULL;
        }
        const char *text = boundary ? boundary : line; /* past a byte order mark */
        size_t length = strcspn(text, "\r\n");
        bool is_end = strstr(line, "-----END ") != NULL;
        if (is_inside && (!tjs_buffer_append(heap, certificates, text, length) ||
                          !tjs_buffer_append(heap, certificates, "\n", text[length] != '\0' || is_end))) {
            return UV_ENOMEM;
        }
        is_inside &= !is_end;
    }
    return ferror(file) ? UV_EIO : 0;
}

static int copy_from_text(JSRuntime *heap, char *text, size_t length, TJSBuffer *certificates) {
    FILE *file = fmemopen(text, length, "r");
    if (!file) {
        return UV_ENOMEM;
    }
    int status = copy_certificates(heap, file, certificates);
    fclose(file);
    return status;
}

int tjs_authorities_read(JSRuntime *heap, const char *path, TJSBuffer *certificates) {
    uv_fs_t request;
    int status = uv_fs_stat(NULL, &request, path, NULL);
    uv_fs_req_cleanup(&request);
    if (status < 0 || !S_ISREG(request.statbuf.st_mode)) {
        return status < 0 ? status : UV_EFTYPE;
    }
    size_t size = (size_t)request.statbuf.st_size;
    TJSFileRead read = {.path = path, .buffer = js_malloc_rt(heap, size + 1), .capacity = size};
    status = read.buffer ? tjs_read_file(&read) : UV_ENOMEM;
    if (status == 0 && read.length > 0) {
        status = copy_from_text(heap, read.buffer, read.length, certificates);
    }
    js_free_rt(heap, read.buffer);
    return status;
}
