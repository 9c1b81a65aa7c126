#ifndef TJS_RUNTIME_REAL_PATH_H
#define TJS_RUNTIME_REAL_PATH_H

/*
 * The absolute path, free of `.`, `..` and symbolic links, that opening `path` would reach. Unlike realpath(3) it works
 * for a file that does not exist yet. For free(). NULL for a loop of links, or when memory runs out.
 */
char *tjs_real_path(const char *path);

#endif
