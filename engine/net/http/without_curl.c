/* Built in place of the curl folders when TXIKI_WITH_NET is off. A host's transport gives bodies already decoded. */
#include "net/http/curl_client.h"
#include "net/http/transfer_state.h"

static bool fail_for_option(TJSTransfer *transfer) {
    return tjs_transfer_fail(transfer, TJS_NET_NOT_BUILT_IN,
                             "this build has no HTTP client: turn on the CMake option TXIKI_WITH_NET");
}

void tjs_curl_client_start(TJSTransfer *transfer, const TJSHttpRequest *request) {
    (void)request;
    fail_for_option(transfer);
}

void tjs_curl_client_free(TJSCurlClient *client) {
    (void)client;
}

bool tjs_decoder_new(TJSTransfer *transfer, const TJSTransferResponse *response, TJSDecoder **decoder) {
    (void)response;
    *decoder = NULL;
    return fail_for_option(transfer);
}

TJSReadResult tjs_decoder_read(TJSDecoder *decoder, TJSBuffer *output) {
    (void)decoder;
    (void)output;
    return TJS_READ_FAILED;
}

void tjs_decoder_free(TJSDecoder *decoder) {
    (void)decoder;
}
