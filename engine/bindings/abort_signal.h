/* AbortSignals, through the interface that scripts see. */
#ifndef TJS_BINDINGS_ABORT_SIGNAL_H
#define TJS_BINDINGS_ABORT_SIGNAL_H

#include "bindings/convert.h"

bool tjs_decode_signal(TJSDecoder *decoder, JSValueConst value, const TJSPlace *place, void *out);

/* Throws the reason, and returns false, if one of the scope's signals has aborted. */
bool tjs_check_signals(const TJSScope *scope);

/* Tells C that all of the scope's signals have aborted, whatever their script objects say. */
void tjs_signals_abort(const TJSScope *scope);

#endif
