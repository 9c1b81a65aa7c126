#include "generated/process.h"
#include "base/system_error.h"
#include "runtime/entry.h"

#include <stdlib.h>

#define LONGEST_PATH 4096

typedef struct Process {
    TJSString *args; /* one block, with the text after the array */
    size_t arg_count;
    int exit_code;
    bool has_exited;
} Process;

static void destroy_process(void *state) {
    free(((Process *)state)->args);
}

static const TJSPartType process_part = {.size = sizeof(Process), .destroy = destroy_process};

int TJS_SetArgs(TJSRuntime *runtime, int count, char *const *args) {
    size_t arg_count = count > 0 ? (size_t)count : 0;
    size_t size = 1;
    for (size_t i = 0; i < arg_count; i++) {
        size += sizeof(TJSString) + TJS_String(args[i]).length;
    }
    Process *process = tjs_part(runtime, &process_part);
    TJSString *copies = process ? malloc(size) : NULL;
    if (!copies) {
        JS_ThrowOutOfMemory(TJS_GetJSContext(runtime));
        return -1;
    }
    char *text = (char *)(copies + arg_count);
    for (size_t i = 0; i < arg_count; i++) {
        TJSString arg = TJS_String(args[i]);
        copies[i] = (TJSString){memcpy(text, arg.data, arg.length), arg.length};
        text += arg.length;
    }
    free(process->args);
    process->args = copies;
    process->arg_count = arg_count;
    return 0;
}

bool TJS_TakeExitCode(TJSRuntime *runtime, int *code) {
    Process *process = tjs_find_part(runtime, &process_part);
    if (!process || !process->has_exited) {
        return false;
    }
    process->has_exited = false;
    if (code) {
        *code = process->exit_code;
    }
    return true;
}

TJSString tjs_process_get_version(TJSCall *call) {
    (void)call;
    return TJS_String(TJS_GetVersion());
}

tjs_process_StringArray tjs_process_args(TJSCall *call) {
    Process *process = tjs_find_part(TJS_GetCallRuntime(call), &process_part);
    return process ? (tjs_process_StringArray){process->args, process->arg_count} : (tjs_process_StringArray){0};
}

void tjs_process_exit(TJSCall *call, int32_t code) {
    TJSRuntime *runtime = TJS_GetCallRuntime(call);
    Process *process = tjs_part(runtime, &process_part);
    if (!process) {
        TJS_FailOutOfMemory(call);
        return;
    }
    process->exit_code = code;
    process->has_exited = true;
    tjs_throw_exit(runtime);
    TJS_FailWithException(call);
}

TJSString tjs_process_current_folder(TJSCall *call) {
    if (TJS_CheckPermission(TJS_GetCallRuntime(call), TJS_ALLOW_READ, ".") < 0) {
        TJS_FailWithException(call);
        return (TJSString){0};
    }
    char folder[LONGEST_PATH];
    size_t length = sizeof folder;
    int status = uv_cwd(folder, &length);
    if (status < 0) {
        TJS_Fail(call, NULL, TJS_SYSTEM_ERROR_NAME(status), "cannot find the current folder: %s",
                 TJS_SYSTEM_ERROR_TEXT(status));
        return (TJSString){0};
    }
    return TJS_CopyString(call, folder, length);
}

tjs_process_OptionalString tjs_process_read_variable(TJSCall *call, TJSString name) {
    if (TJS_CheckPermission(TJS_GetCallRuntime(call), TJS_ALLOW_ENV, name.data) < 0) {
        TJS_FailWithException(call);
        return (tjs_process_OptionalString){0};
    }
    const char *value = getenv(name.data);
    return (tjs_process_OptionalString){.has_value = value != NULL, .value = TJS_String(value)};
}

tjs_process_StringArray tjs_process_variable_names(TJSCall *call) {
    uv_env_item_t *items;
    int count;
    if (uv_os_environ(&items, &count) < 0) {
        TJS_FailOutOfMemory(call);
        return (tjs_process_StringArray){0};
    }
    TJSString *names = TJS_Alloc(call, (size_t)count + 1, sizeof *names);
    size_t length = 0;
    for (int i = 0; names && i < count; i++) {
        if (tjs_is_allowed(TJS_GetCallRuntime(call), TJS_ALLOW_ENV, items[i].name)) {
            names[length++] = TJS_CopyString(call, items[i].name, strlen(items[i].name));
        }
    }
    uv_os_free_environ(items, count);
    return (tjs_process_StringArray){names, length};
}
