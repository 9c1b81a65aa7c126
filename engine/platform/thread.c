#include "platform/thread.h"

#include "platform/process.h"
#include "platform/signals.h"

int tjs_thread_start(TJSThread *thread, size_t stack_size, TJSThreadBody *body, void *user) {
    pthread_attr_t attributes;
    int error = pthread_attr_init(&attributes);
    if (error) {
        return uv_translate_sys_error(error);
    }
    if (stack_size != 0) {
        pthread_attr_setstacksize(&attributes, stack_size);
    }
    TJSSignalMask previous;
    tjs_block_signals(&previous);
    error = pthread_create(thread, &attributes, body, user);
    tjs_restore_signals(&previous);
    pthread_attr_destroy(&attributes);
    return uv_translate_sys_error(error);
}

void tjs_thread_join(TJSThread thread) {
    pthread_join(thread, NULL);
}

int tjs_thread_start_detached(TJSThreadBody *body, void *user) {
    tjs_pin_code();
    TJSThread thread = {0};
    int status = tjs_thread_start(&thread, 0, body, user);
    if (status == 0) {
        pthread_detach(thread);
    }
    return status;
}
