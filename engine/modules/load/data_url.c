#include "modules/load/data_url.h"

#include "base/base64.h"
#include "url/url.h"

#define BASE64_MARK ";base64"

int tjs_data_url_load(TJSModules *modules, TJSModuleSource *source) {
    JSContext *ctx = modules->ctx;
    const char *header = source->url + strlen("data:");
    size_t header_length = strcspn(header, ",#");
    if (header[header_length] != ',') {
        return tjs_fail(ctx, "a data: URL needs a comma before its content");
    }
    const char *encoded = header + header_length + 1;
    TJSContent *bytes = &source->bytes;
    source->media_type = js_strndup(ctx, header, header_length);
    if (!source->media_type || tjs_content_copy(ctx, bytes, encoded, strcspn(encoded, "#")) < 0) {
        return -1;
    }
    bytes->size = tjs_url_percent_decode(bytes->data, bytes->data, bytes->size);
    bool is_base64 = header_length >= strlen(BASE64_MARK) &&
                     tjs_starts_with_any_case(header + header_length - strlen(BASE64_MARK), BASE64_MARK);
    if (is_base64 && !tjs_base64_decode(bytes->data, &bytes->size, bytes->data, bytes->size)) {
        return tjs_fail(ctx, "its content is not valid base64");
    }
    bytes->data[bytes->size] = '\0';
    return tjs_check_module_size(modules, bytes->size);
}
