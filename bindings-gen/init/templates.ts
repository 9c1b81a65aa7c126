// The files of a new host project that are the same wherever the library is.

export const INTERFACE_FILE = `/** @module app:host */
import type { u32 } from 'libtxiki/idl';

/** Greets \`name\`, with \`excitement\` exclamation marks. */
export declare function greet(name: string, excitement: u32): string;
`;

export const C_FILE = `/* Generated from host.idl.ts by the build. It declares the functions to implement. */
#include "host.h"

#include <stdio.h>

TJSString host_greet(TJSCall *call, TJSString name, uint32_t excitement) {
    if (excitement > 3) {
        TJS_Fail(call, "RangeError", NULL, "%u exclamation marks are too many", excitement);
        return TJS_String("");
    }
    return TJS_Format(call, "Hello, %s%.*s", name.data, (int)excitement, "!!!");
}

static void print_error(TJSRuntime *runtime) {
    TJSError *error = TJS_TakeError(runtime);
    size_t length = 0;
    const char *source = TJS_GetModuleSource(runtime, error->filename, &length);
    char *text = TJS_FormatError(error, source, length);
    fprintf(stderr, "%s\\n", text ? text : error->message);
    TJS_FreeString(text);
    TJS_FreeError(error);
}

int main(int argc, char **argv) {
    TJSRuntime *runtime = TJS_NewRuntime();
    if (!runtime) {
        return 1;
    }
    TJS_SetLogCallback(runtime, TJS_LogToStdio, NULL);

    const char *script = argc > 1 ? argv[1] : "main.js";
    JSValue module = host_register(runtime, NULL) < 0 ? JS_EXCEPTION : TJS_Import(runtime, script);
    bool has_failed = JS_IsException(module) || TJS_Run(runtime) != 0;
    if (has_failed) {
        print_error(runtime);
    }
    JS_FreeValue(TJS_GetJSContext(runtime), module);
    TJS_FreeRuntime(runtime);
    return has_failed;
}
`;

export const SCRIPT = `import { greet } from 'app:host';

console.log(greet('world', 1));
`;

/** `findLibrary` is the command that defines txiki::txiki. */
export function cmakeLists(findLibrary: string): string {
  return `cmake_minimum_required(VERSION 3.21)
set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type")
project(host C)

${findLibrary}

add_executable(host main.c)
target_link_libraries(host PRIVATE txiki::txiki)
txiki_add_bindings(host host.idl.ts OUT bindings)
`;
}
