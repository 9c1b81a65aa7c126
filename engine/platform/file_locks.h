/*
 * Opening and closing files that others in the process may have locked.
 *
 * A POSIX record lock belongs to the process, and closing any descriptor of its file drops it, whoever took it. So a
 * descriptor from here is really closed only while nobody holds a lock on the file. Until then it is parked: the next
 * open of that file takes it over, and each later open or close looks whether it can go. There are thus never more
 * parked descriptors of a file than were once open together.
 *
 * Our own locks belong to the open file description, where the system has that. They conflict with the host's POSIX
 * locks and with each other, and no close but their own drops them. A forked child does not inherit them.
 *
 * Any thread. Failure is -1 with errno set, as for the system calls that these stand for.
 */
#ifndef TJS_PLATFORM_FILE_LOCKS_H
#define TJS_PLATFORM_FILE_LOCKS_H

#include <fcntl.h>
#include <stdbool.h>

/* As open(2), always with close-on-exec. */
int tjs_shared_file_open(const char *path, int flags, int mode);

/* As close(2). Releases the locks that were taken through this descriptor, and no others. */
int tjs_shared_file_close(int descriptor);

/* Closes every parked descriptor whose file is no longer locked. */
void tjs_close_parked_files(void);

/* As fcntl(2) with F_GETLK, F_SETLK or F_SETLKW. */
int tjs_shared_file_control(int descriptor, int command, struct flock *lock);

/* Whether an SQLite connection, in any process, has its locks on this file: a database, or the -shm file of one. */
bool tjs_is_database_in_use(int descriptor);

#endif
