#include "native/http_arguments.h"

#include "generated/http.h"

/* Never called: each instance is of a subclass in another module, which has its own. */
void tjs_http_Gateway_finalize(TJSCall *call, tjs_http_Gateway *self) {
    (void)call;
    (void)self;
}
