#include "base/signals.h"

#include "base/clock.h"
#include "base/failure.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

/* timeout(1) and some shells send one signal twice; that is not the user insisting. */
static const double REPEAT_SECONDS = 0.5;
enum { MOST_GUARDED_FILES = 16 };

static atomic_bool stop_is_deferred, stop_is_requested, result_is_requested;
static _Atomic double request_time;
static _Atomic(const char *) guarded_files[MOST_GUARDED_FILES];

static void handle(int number, void (*handler)(int))
{
    /* No SA_RESTART: a signal must wake a call that waits for a pipe. */
    struct sigaction action = {.sa_handler = handler};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void on_stop(int number)
{
    if (stop_is_deferred && !stop_is_requested) {
        request_time = clock_seconds();
        stop_is_requested = true;
    }
    if (request_time > 0 && clock_seconds() - request_time < REPEAT_SECONDS)
        return;
    for (size_t i = 0; i < MOST_GUARDED_FILES; i++) {
        const char *path = guarded_files[i];
        if (path)
            unlink(path);
    }
    handle(number, SIG_DFL);
    raise(number);
}

static void on_result_request(int number)
{
    (void)number;
    result_is_requested = true;
}

void signals_install(void)
{
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
    /* nohup, and a shell's background jobs, pass a signal on as ignored so that it stays so. */
    static const int stops[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < LENGTH_OF(stops); i++) {
        struct sigaction inherited;
        if (sigaction(stops[i], NULL, &inherited) != 0 || inherited.sa_handler != SIG_IGN)
            handle(stops[i], on_stop);
    }
}

void signals_defer_stop(void)
{
    stop_is_deferred = true;
}

bool signals_stop_requested(void)
{
    return stop_is_requested;
}

void signals_restore_stop(void)
{
    stop_is_deferred = false;
    stop_is_requested = false;
}

void signals_accept_result_requests(void)
{
    handle(SIGUSR1, on_result_request);
}

bool signals_take_result_request(void)
{
    return atomic_exchange(&result_is_requested, false);
}

static void replace_guarded(const char *old, const char *fresh)
{
    for (size_t i = 0; i < MOST_GUARDED_FILES; i++) {
        const char *expected = old;
        if (atomic_compare_exchange_strong(&guarded_files[i], &expected, fresh))
            return;
    }
}

void signals_guard_file(const char *path)
{
    replace_guarded(NULL, path);
}

void signals_release_file(const char *path)
{
    replace_guarded(path, NULL);
}
