#include "net/connection/network.h"

#include <stdlib.h>
#include <string.h>

#define TEXT_OF(token) #token
#define VERSION_TEXT(major, minor, patch) TEXT_OF(major) "." TEXT_OF(minor) "." TEXT_OF(patch)
#define MIB ((size_t)1024 * 1024)

static const TJSNetworkOptions default_options = {
    .connect_timeout_ms = 30 * 1000,
    .stall_timeout_ms = 300 * 1000,
    .max_host_connections = 256,
    .max_header_size = MIB / 4,
    .max_body_size = 1024 * MIB,
    .max_inflated_size = 256 * MIB,
    .user_agent = "libtxiki/" VERSION_TEXT(TJS_VERSION_MAJOR, TJS_VERSION_MINOR, TJS_VERSION_PATCH),
};

static void free_options(TJSNetworkOptions *options) {
    free((char *)options->user_agent);
    free((char *)options->proxy);
    free((char *)options->ca_file);
}

static bool own_string(const char **text) {
    return !*text || (*text = strdup(*text));
}

static bool replace_options(TJSNetwork *network, const TJSNetworkOptions *given) {
    TJSNetworkOptions options = *given;
#define DEFAULT(field) options.field = options.field ? options.field : default_options.field
    DEFAULT(connect_timeout_ms);
    DEFAULT(stall_timeout_ms);
    DEFAULT(max_host_connections);
    DEFAULT(max_header_size);
    DEFAULT(max_body_size);
    DEFAULT(max_inflated_size);
    DEFAULT(user_agent);
#undef DEFAULT
    bool has_user_agent = own_string(&options.user_agent);
    bool has_proxy = own_string(&options.proxy);
    bool has_ca_file = own_string(&options.ca_file);
    if (!has_user_agent || !has_proxy || !has_ca_file) {
        free_options(&options);
        return false;
    }
    free_options(&network->options);
    network->options = options;
    return true;
}

static bool init_network(TJSRuntime *runtime, void *state) {
    TJSNetwork *network = state;
    network->runtime = runtime;
    network->heap = JS_GetRuntime(TJS_GetJSContext(runtime));
    return tjs_loop(runtime) && replace_options(network, &default_options);
}

void tjs_network_close(TJSNetwork *network) {
    network->is_closed = true;
}

static void close_network(TJSRuntime *runtime, void *state) {
    (void)runtime;
    TJSNetwork *network = state;
    tjs_network_close(network);
    free_options(&network->options);
}

static const TJSPartType network_part = {.size = sizeof(TJSNetwork), .init = init_network, .close = close_network};

TJSNetwork *tjs_network(TJSRuntime *runtime) {
    TJSNetwork *network = tjs_part(runtime, &network_part);
    return network && !network->is_closed ? network : NULL;
}

int TJS_SetNetworkOptions(TJSRuntime *runtime, const TJSNetworkOptions *options) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    options = options ? options : &default_options;
    if (options->version > TJS_NETWORK_OPTIONS_VERSION) {
        JS_ThrowTypeError(ctx, "TJSNetworkOptions has version %d, but this library knows only %d", options->version,
                          TJS_NETWORK_OPTIONS_VERSION);
        return -1;
    }
    if (options->user_agent && strpbrk(options->user_agent, "\r\n")) {
        JS_ThrowTypeError(ctx, "TJSNetworkOptions: user_agent holds a line break");
        return -1;
    }
    TJSNetwork *network = tjs_network(runtime);
    if (!network || !replace_options(network, options)) {
        JS_ThrowOutOfMemory(ctx);
        return -1;
    }
    return 0;
}

uint64_t tjs_network_now(void) {
    return uv_hrtime() / 1000000;
}
