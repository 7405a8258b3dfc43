/* Signals. By default SIGINT, SIGTERM and SIGHUP remove unfinished files and end the process. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <stdbool.h>

/* Also turns a closed pipe and a file size limit into failed writes. */
void signals_install(void);

/* From now on those three only ask the command to stop, until the user insists with another. */
void signals_defer_stop(void);
bool signals_stop_requested(void);

/* Undoes signals_defer_stop, for work that cannot end early with a result. A request that was
 * made counts as met. */
void signals_restore_stop(void);

/* From now on SIGUSR1 asks for a result. Taking the request clears it. */
void signals_accept_result_requests(void);
bool signals_take_result_request(void);

/* Removes `path`, which must stay valid, if a signal ends the process before it is released. */
void signals_guard_file(const char *path);
void signals_release_file(const char *path);

#endif
