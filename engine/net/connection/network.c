#include "net/connection/network.h"

#include "net/http/curl_client.h"
#include "net/http/host_transport.h"
#include "net/http/transfer_state.h"

#include <stdlib.h>
#include <string.h>

#define TEXT_OF(token) #token
#define VERSION_TEXT(major, minor, patch) TEXT_OF(major) "." TEXT_OF(minor) "." TEXT_OF(patch)
#define MIB ((size_t)1024 * 1024)

/* Checking deadlines visits every transfer, so close ones are checked together. */
#define DEADLINE_RESOLUTION_MS 10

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
    uv_loop_t *loop = tjs_loop(runtime);
    if (!loop || !replace_options(network, &default_options)) {
        return false;
    }
    network->runtime = runtime;
    network->heap = JS_GetRuntime(TJS_GetJSContext(runtime));
    tjs_list_init(&network->transfers);
    tjs_list_init(&network->changed);
    tjs_list_init(&network->postponed);
    uv_timer_init(loop, &network->pump_timer);
    uv_idle_init(loop, &network->next_round);
    uv_timer_init(loop, &network->deadline_timer);
    uv_unref((uv_handle_t *)&network->deadline_timer);
    uv_prepare_init(loop, &network->keep_alive);
    return true;
}

static void close_network(TJSRuntime *runtime, void *state) {
    (void)runtime;
    TJSNetwork *network = state;
    network->is_closed = true;
    while (!tjs_list_is_empty(&network->transfers)) {
        tjs_transfer_detach(TJS_CONTAINER_OF(network->transfers.next, TJSTransfer, link));
    }
    tjs_curl_client_free(network->curl);
    tjs_host_transport_release(network->host);
    uv_close((uv_handle_t *)&network->pump_timer, NULL);
    uv_close((uv_handle_t *)&network->deadline_timer, NULL);
    uv_close((uv_handle_t *)&network->next_round, NULL);
    uv_close((uv_handle_t *)&network->keep_alive, NULL);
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

static void on_pump_timer(uv_timer_t *timer) {
    tjs_network_pump(TJS_CONTAINER_OF(timer, TJSNetwork, pump_timer));
}

void tjs_network_schedule(TJSNetwork *network, TJSLink *changed_link) {
    if (!tjs_list_is_empty(changed_link)) {
        return;
    }
    tjs_list_append(&network->changed, changed_link);
    if (!network->is_pump_due && !uv_is_active((uv_handle_t *)&network->pump_timer)) {
        tjs_loop(network->runtime);
        uv_timer_start(&network->pump_timer, on_pump_timer, 0, 0);
    }
}

static void on_next_round(uv_idle_t *idle) {
    TJSNetwork *network = TJS_CONTAINER_OF(idle, TJSNetwork, next_round);
    /* One a round, so that a round is short however many there are. */
    TJSLink *link = tjs_list_shift(&network->postponed);
    if (link) {
        tjs_list_append(&network->changed, link);
        tjs_network_pump(network);
    }
    if (tjs_list_is_empty(&network->postponed)) {
        uv_idle_stop(idle);
    }
}

void tjs_network_postpone(TJSNetwork *network, TJSLink *changed_link) {
    tjs_list_remove(changed_link);
    tjs_list_append(&network->postponed, changed_link);
    tjs_loop(network->runtime);
    uv_idle_start(&network->next_round, on_next_round);
}

void tjs_network_defer_pump(TJSNetwork *network) {
    network->is_pump_due = true;
}

void tjs_network_pump(TJSNetwork *network) {
    network->is_pump_due = true;
    for (TJSLink *link; (link = tjs_list_shift(&network->changed));) {
        tjs_transfer_advance(TJS_CONTAINER_OF(link, TJSTransfer, changed_link));
    }
    network->is_pump_due = false;
}

static void on_deadline_timer(uv_timer_t *timer) {
    TJSNetwork *network = TJS_CONTAINER_OF(timer, TJSNetwork, deadline_timer);
    tjs_network_defer_pump(network);
    uint64_t now = tjs_network_now();
    uint64_t next = UINT64_MAX;
    for (TJSLink *link = network->transfers.next; link != &network->transfers; link = link->next) {
        uint64_t deadline = tjs_transfer_check_deadlines(TJS_CONTAINER_OF(link, TJSTransfer, link), now);
        next = deadline < next ? deadline : next;
    }
    tjs_network_set_deadline(network, next > now + DEADLINE_RESOLUTION_MS ? next : now + DEADLINE_RESOLUTION_MS);
    tjs_network_pump(network);
}

void tjs_network_set_deadline(TJSNetwork *network, uint64_t time) {
    uv_timer_t *timer = &network->deadline_timer;
    if (time == UINT64_MAX || (uv_is_active((uv_handle_t *)timer) && network->next_deadline <= time)) {
        return;
    }
    uint64_t now = tjs_network_now();
    network->next_deadline = time;
    tjs_loop(network->runtime);
    uv_timer_start(timer, on_deadline_timer, time > now ? time - now : 0, 0);
}

static void stay_alive(uv_prepare_t *handle) {
    (void)handle;
}

void tjs_network_update_liveness(TJSNetwork *network) {
    if (network->alive_count == 0) {
        uv_prepare_stop(&network->keep_alive);
    } else if (!uv_is_active((uv_handle_t *)&network->keep_alive)) {
        tjs_loop(network->runtime);
        uv_prepare_start(&network->keep_alive, stay_alive);
    }
    if (network->running_count == 0) {
        uv_timer_stop(&network->deadline_timer);
    }
}
