#include "io/input.h"

#include "base/clock.h"
#include "base/messages.h"
#include "base/signals.h"
#include "convert/convert.h"
#include "io/progress.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK_SIZE = 1 << 18, PIPE_SIZE = 1 << 20, TICK_MILLISECONDS = 50 };
/* A faster feed fills the buffers downstream soon enough by itself. */
static const double TRICKLE_BYTES_PER_SECOND = 500e3;

/* The state of one call of input_feed. */
typedef struct {
    hm_reader *reader;
    const input_hooks *hooks;
    progress progress;
    double quiet_seconds;  /* spent waiting since the last byte */
    double waited_seconds; /* spent waiting since the pace was last judged */
    uint64_t recent_bytes; /* read since then */
} feed;

const char *input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static hm_status fail_to_read(const input *source, int cause, hm_error *err)
{
    return FAIL(err, HM_ERR_IO, "cannot read %s: %s", source->name, strerror(cause));
}

static void take_measure(input *source)
{
    struct stat status;
    if (fstat(source->descriptor, &status) != 0)
        return;
    source->is_file = S_ISREG(status.st_mode);
    source->size = source->is_file ? (uint64_t)status.st_size : 0;
    if (S_ISFIFO(status.st_mode))
        fcntl(source->descriptor, F_SETPIPE_SZ, PIPE_SIZE); /* fewer switches, where allowed */
}

hm_status input_open(const char *path, input *source, hm_error *err)
{
    *source = (input){.name = input_name(path)};
    do {
        source->descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                    : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    } while (source->descriptor < 0 && errno == EINTR && !signals_stop_requested());
    if (source->descriptor < 0)
        return fail_to_read(source, errno, err);
    take_measure(source);
    return HM_OK;
}

hm_status input_open_curves(const char *path, const hm_reader_options *options, input *source,
                            hm_error *err)
{
    TRY(input_open(path, source, err));
    int converted;
    hm_status status =
        convert_input(strcmp(path, "-") == 0 ? NULL : path, source->name, source->descriptor,
                      options, &converted, &source->converter, err);
    if (status != HM_OK) {
        input_close(source);
    } else if (converted >= 0) {
        close(source->descriptor);
        source->descriptor = converted;
        take_measure(source);
    }
    return status;
}

void input_close(input *source)
{
    if (source->descriptor >= 0)
        close(source->descriptor);
    source->descriptor = -1;
    process_close(&source->converter);
}

/* A converter that has failed has closed its pipe too, which must not pass for the end. */
static hm_status confirm_end(input *source, hm_error *err)
{
    if (source->converter.id == 0)
        return HM_OK;
    TRY(process_wait(&source->converter, source->name, err));
    process_warn(&source->converter, source->name);
    return HM_OK;
}

static bool wait_for_bytes(const input *source, int milliseconds)
{
    struct pollfd wanted = {.fd = source->descriptor, .events = POLLIN};
    return source->is_file || poll(&wanted, 1, milliseconds) > 0;
}

static hm_status read_block(input *source, hm_reader *reader, hm_error *err)
{
    char block[BLOCK_SIZE];
    ssize_t size = read(source->descriptor, block, sizeof block);
    if (size < 0)
        return errno == EINTR || errno == EAGAIN ? HM_OK : fail_to_read(source, errno, err);
    /* Ctrl-C ends the writer of a pipe too, and the cut that it leaves is no fault. */
    if (size == 0 && signals_stop_requested())
        return HM_OK;
    if (size == 0)
        TRY(confirm_end(source, err));
    if (source->bytes_read == 0)
        TRY(hm_reader_begin(reader, source->name, err));
    source->bytes_read += (uint64_t)size;
    source->at_end = size == 0;
    return size ? hm_reader_feed(reader, block, (size_t)size, err) : hm_reader_end(reader, err);
}

hm_status input_fill(input *source, void *bytes, size_t capacity, size_t *size, hm_error *err)
{
    for (*size = 0; *size < capacity && !source->at_end;) {
        wait_for_bytes(source, -1);
        ssize_t more = read(source->descriptor, (char *)bytes + *size, capacity - *size);
        if (more < 0 && errno != EINTR && errno != EAGAIN)
            return fail_to_read(source, errno, err);
        *size += more > 0 ? (size_t)more : 0;
        source->at_end = more == 0;
    }
    return source->at_end ? confirm_end(source, err) : HM_OK;
}

/* Only time spent waiting counts, so a command that is itself held up never finds a feed slow. */
static hm_status judge_pace(feed *state, const input *source, hm_error *err)
{
    const input_hooks *hooks = state->hooks;
    if (hooks->patience == 0 || state->waited_seconds < hooks->patience)
        return HM_OK;
    bool slow = (double)state->recent_bytes < TRICKLE_BYTES_PER_SECOND * state->waited_seconds;
    state->waited_seconds = 0;
    state->recent_bytes = 0;
    if (!slow || source->bytes_read == 0 || source->at_end)
        return HM_OK;
    TRY(hm_reader_idle(state->reader, state->quiet_seconds, err));
    return hooks->slow ? hooks->slow(hooks->context, err) : HM_OK;
}

static hm_status take_turn(feed *state, input *source, hm_error *err)
{
    double start = clock_seconds();
    bool ready = wait_for_bytes(source, TICK_MILLISECONDS);
    double waited = source->is_file ? 0 : clock_seconds() - start;
    state->waited_seconds += waited;
    state->quiet_seconds = ready ? 0 : state->quiet_seconds + waited;

    uint64_t before = source->bytes_read;
    if (ready)
        TRY(read_block(source, state->reader, err));
    state->recent_bytes += source->bytes_read - before;
    TRY(judge_pace(state, source, err));
    source->understood = hm_reader_describe(state->reader);
    if (state->hooks->show_progress)
        progress_of_reading(&state->progress, source->bytes_read - before,
                            source->understood->curves);
    return state->hooks->tick ? state->hooks->tick(state->hooks->context, err) : HM_OK;
}

static hm_status feed_input(feed *state, input *source, hm_error *err)
{
    const input_hooks *hooks = state->hooks;
    bool skip = false;
    if (hooks->begin)
        TRY(hooks->begin(hooks->context, source, &skip, err));
    while (!skip && !source->at_end && !signals_stop_requested())
        TRY(take_turn(state, source, err));
    return source->at_end && hooks->end ? hooks->end(hooks->context, source, err) : HM_OK;
}

/* The size of all inputs, or 0 if a pipe hides it. */
static uint64_t total_size(const char *const *paths, size_t count)
{
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        struct stat status;
        bool standard = strcmp(paths[i], "-") == 0;
        if ((standard ? fstat(STDIN_FILENO, &status) : stat(paths[i], &status)) != 0 ||
            !S_ISREG(status.st_mode))
            return 0;
        total += (uint64_t)status.st_size;
    }
    return total;
}

hm_status input_feed_all(const cli_options *options, hm_reader *reader, const input_hooks *hooks,
                         hm_error *err)
{
    const char *const *paths = options->files;
    size_t count = options->file_count;
    static const input_hooks no_hooks;
    feed state = {.reader = reader,
                  .hooks = hooks ? hooks : &no_hooks,
                  .progress = progress_start((double)total_size(paths, count))};
    hm_status status = HM_OK;
    for (size_t i = 0; i < count && status == HM_OK && !signals_stop_requested(); i++) {
        input source;
        if (input_open_curves(paths[i], &options->reader, &source, err) != HM_OK)
            return signals_stop_requested() ? HM_OK : err->status;
        if (state.progress.total > 0) /* a converted file has a size of its own */
            state.progress.total = source.is_file ? state.progress.total + (double)source.size -
                                                        (double)total_size(paths + i, 1)
                                                  : 0;
        status = feed_input(&state, &source, err);
        input_close(&source);
    }
    status_erase();
    return status;
}

hm_status input_feed_open(input *source, hm_reader *reader, const input_hooks *hooks, hm_error *err)
{
    feed state = {
        .reader = reader, .hooks = hooks, .progress = progress_start((double)source->size)};
    return feed_input(&state, source, err);
}

bool input_is_repeatable(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 &&
           (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

hm_status input_read(const cli_options *options, const hm_sink *sink, const input_hooks *hooks,
                     hm_error *err)
{
    hm_reader *reader;
    TRY(hm_reader_create(&options->reader, sink, &reader, err));
    if (hooks && hooks->reader)
        *hooks->reader = reader;
    if (options->reader.live)
        signals_defer_stop();
    hm_status status = input_feed_all(options, reader, hooks, err);
    if (status == HM_OK)
        status = hm_reader_finish(reader, err);
    if (status == HM_OK && hooks && hooks->finish)
        status = hooks->finish(hooks->context, hm_reader_describe(reader), err);
    hm_reader_destroy(reader);
    return status;
}

hm_status input_fail_empty(const cli_options *options, hm_error *err)
{
    if (options->file_count > 1)
        return FAIL(err, HM_ERR_DATA, "the inputs are empty: they hold no curves");
    return FAIL(err, HM_ERR_DATA, "%s is empty: it holds no curves", input_name(options->files[0]));
}

hm_status input_check_units(const char *one, hm_units units, const char *other,
                            hm_units other_units, hm_error *err)
{
    if (units == other_units)
        return HM_OK;
    return FAIL(err, HM_ERR_DATA,
                "mixed units: degrees in %s but planar coordinates in %s; --lonlat or --planar "
                "reads both alike",
                units == HM_LONLAT ? one : other, units == HM_LONLAT ? other : one);
}
