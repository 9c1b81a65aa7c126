/* Loads all that a module statically imports, side by side, so that compiling it then waits for nothing. */
#ifndef TJS_MODULES_GRAPH_H
#define TJS_MODULES_GRAPH_H

#include "modules/common/source.h"

typedef struct TJSGraph {
    TJSModules *modules;
    uint64_t id;
    TJSLink visits; /* all that are not done */
    TJSLink ready;  /* those that wait for no download */
    TJSTask *task;  /* queued when a visit becomes ready; may be NULL */
} TJSGraph;

/* Loads nothing yet. Call tjs_graph_end() even when it throws. */
int tjs_graph_begin(TJSGraph *graph, TJSModules *modules, TJSModuleSource *root, TJSModuleType type);

/* Does all that needs no waiting, which may run scripts. Only a limit throws: other failures wait for the compiler. */
int tjs_graph_advance(TJSGraph *graph);

static inline bool tjs_graph_is_done(const TJSGraph *graph) {
    return tjs_list_is_empty(&graph->visits);
}

/* Cancels the downloads that no other graph waits for. */
void tjs_graph_end(TJSGraph *graph);

/* The download of `source` is over. Runs no script. */
void tjs_graph_wake_waiters(TJSModuleSource *source);

#endif
