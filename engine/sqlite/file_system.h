/* SQLite's own file system (VFS), with each file that it opens or deletes put to the current guard. */
#ifndef TJS_SQLITE_FILE_SYSTEM_H
#define TJS_SQLITE_FILE_SYSTEM_H

/* Its name. The first call registers it, though not as the default: the host's own use of SQLite is left alone. */
const char *tjs_sqlite_file_system(void);

#endif
