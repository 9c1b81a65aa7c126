#ifndef TJS_MODULES_DATA_URL_H
#define TJS_MODULES_DATA_URL_H

#include "modules/common/source.h"

/* Gives the source the bytes and the media type that its data: URL holds. */
int tjs_data_url_load(TJSModules *modules, TJSModuleSource *source);

#endif
