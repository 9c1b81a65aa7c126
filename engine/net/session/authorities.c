#include "net/session/authorities.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

static int copy_certificates(JSRuntime *heap, FILE *file, TJSNetBuffer *certificates) {
    bool is_inside = false;
    for (char line[1024]; fgets(line, sizeof line, file);) {
        const char *boundary = strstr(line, "-----BEGIN ");
        if (boundary) {
            is_inside = strstr(boundary, " CERTIFICATE-----") != NULL;
        }
        const char *text = boundary ? boundary : line; /* past a byte order mark */
        size_t length = strcspn(text, "\r\n");
        bool is_end = strstr(line, "-----END ") != NULL;
        if (is_inside && (!tjs_net_buffer_append(heap, certificates, text, length) ||
                          !tjs_net_buffer_append(heap, certificates, "\n", text[length] != '\0' || is_end))) {
            return UV_ENOMEM;
        }
        is_inside &= !is_end;
    }
    return ferror(file) ? UV_EIO : 0;
}

int tjs_authorities_read(JSRuntime *heap, const char *path, TJSNetBuffer *certificates) {
    /* A pipe or a device could keep the loop waiting for ever. */
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        return uv_translate_sys_error(errno);
    }
    struct stat info;
    bool is_regular = fstat(descriptor, &info) == 0 && S_ISREG(info.st_mode);
    FILE *file = is_regular ? fdopen(descriptor, "r") : NULL;
    if (!file) {
        close(descriptor);
        return is_regular ? UV_ENOMEM : UV_EFTYPE;
    }
    int status = copy_certificates(heap, file, certificates);
    fclose(file);
    return status;
}
