#include "runtime/real_path.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <uv.h>

#define MOST_LINKS 40 /* as Linux */
#define LONGEST_PATH 4096

static void remove_last_name(TJSText *path) {
    const char *start = tjs_text_string(path);
    const char *slash = strrchr(start, '/');
    tjs_text_truncate(path, slash ? (size_t)(slash - start) : 0);
}

/* Whether readlink(2) found no link there, or a path that cannot be used anyway. Else the truth is unknown. */
static bool rules_out_link(int status) {
    return status == UV_EINVAL || status == UV_ENOENT || status == UV_ENOTDIR || status == UV_EACCES ||
           status == UV_ENAMETOOLONG;
}

/*
 * Adds the names in `path` to `resolved`. At a symbolic link it stops, and returns what is still to be walked: the
 * link's target and the rest of the path.
 */
static char *walk_to_link(TJSText *resolved, const char *path) {
    if (*path == '/') {
        tjs_text_truncate(resolved, 0);
    }
    for (size_t length; *(path += strspn(path, "/")) && !resolved->has_failed; path += length) {
        length = strcspn(path, "/");
        if (length <= 2 && strncmp(path, "..", length) == 0) {
            if (length == 2) {
                remove_last_name(resolved);
            }
            continue;
        }
        tjs_text_append_string(resolved, "/");
        tjs_text_append(resolved, path, length);
        resolved->has_failed |= resolved->length > LONGEST_PATH;

        uv_fs_t request = {0};
        int status = resolved->has_failed ? UV_ENOMEM : uv_fs_readlink(NULL, &request, tjs_text_string(resolved), NULL);
        if (status == 0) {
            TJSText rest = {0};
            tjs_text_printf(&rest, "%s%s", (const char *)request.ptr, path + length);
            uv_fs_req_cleanup(&request);
            remove_last_name(resolved);
            char *unwalked = tjs_text_finish(&rest);
            resolved->has_failed |= !unwalked;
            return unwalked;
        }
        uv_fs_req_cleanup(&request);
        resolved->has_failed |= !rules_out_link(status);
    }
    return NULL;
}

char *tjs_real_path(const char *path) {
    TJSText resolved = {0};
    if (*path != '/') {
        char folder[LONGEST_PATH];
        size_t length = sizeof folder;
        if (uv_cwd(folder, &length) != 0) {
            return NULL;
        }
        tjs_text_append(&resolved, folder, length > 1 ? length : 0);
    }
    char *rest = walk_to_link(&resolved, path);
    for (int links = 1; rest; links++) {
        resolved.has_failed |= links > MOST_LINKS;
        char *walked = rest;
        rest = walk_to_link(&resolved, walked);
        free(walked);
    }
    if (resolved.length == 0) {
        tjs_text_append_string(&resolved, "/");
    }
    return tjs_text_finish(&resolved);
}
