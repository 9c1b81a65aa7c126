/* SQLite's own file system (VFS), with each file that it opens or deletes put to the current guard. */
#ifndef TJS_SQLITE_FILE_SYSTEM_H
#define TJS_SQLITE_FILE_SYSTEM_H

/* Makes it the default. Once, after SQLite has started. */
void tjs_sqlite_register_file_system(void);

#endif
