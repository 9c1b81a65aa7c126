/*
 * In place of uv_err_name() and uv_strerror(), which leak for each error that libuv does not know, such as a full
 * quota. The text lasts until the end of the enclosing block.
 */
#ifndef TJS_BASE_SYSTEM_ERROR_H
#define TJS_BASE_SYSTEM_ERROR_H

#include <uv.h>

#define TJS_SYSTEM_ERROR_NAME(status) uv_err_name_r((status), (char[48]){0}, 48)
#define TJS_SYSTEM_ERROR_TEXT(status) uv_strerror_r((status), (char[96]){0}, 96)

#endif
