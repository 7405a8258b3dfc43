#include "io/output.h"

#include "base/messages.h"
#include "io/destination.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_SIZE = 1 << 16, MOST_FORMATTED = 2048 };

struct output {
    destination to;
    bool durable;
    int failure; /* the errno of the first write that failed */
    size_t used;
    char buffer[BUFFER_SIZE];
};

/* Frees `*out` if its destination did not open. */
static hm_status keep_if_open(hm_status opening, output **out)
{
    if (opening != HM_OK) {
        free(*out);
        *out = NULL;
    }
    return opening;
}

static hm_status open_destination(const char *path, unsigned flags, destination *to, hm_error *err)
{
    TRY(destination_open(path, to, err));
    if (!(flags & OUTPUT_BINARY) || !to->is_terminal)
        return HM_OK;
    destination_close(to);
    return FAIL(err, HM_ERR_ARGUMENT,
                "binary output is not written to a terminal; use -o FILE or a pipe");
}

hm_status output_open(const char *path, unsigned flags, output **out, hm_error *err)
{
    if (!(*out = calloc(1, sizeof **out)))
        return FAIL_MEMORY(err);
    (*out)->durable = flags & OUTPUT_DURABLE;
    return keep_if_open(open_destination(path, flags, &(*out)->to, err), out);
}

hm_status output_try(const char *path, hm_error *err)
{
    struct stat status;
    if (path && stat(path, &status) == 0 && S_ISFIFO(status.st_mode))
        return HM_OK;
    destination to;
    TRY(destination_open(path, &to, err));
    destination_close(&to);
    return HM_OK;
}

hm_status output_open_scratch(output **out, hm_error *err)
{
    if (!(*out = calloc(1, sizeof **out)))
        return FAIL_MEMORY(err);
    return keep_if_open(destination_open_scratch(&(*out)->to, err), out);
}

hm_status output_rewind(output *out, input *source, hm_error *err)
{
    TRY(output_flush(out, err));
    off_t size = lseek(out->to.descriptor, 0, SEEK_CUR);
    if (size < 0 || lseek(out->to.descriptor, 0, SEEK_SET) != 0)
        out->failure = errno;
    *source = (input){.name = "a temporary file",
                      .descriptor = out->to.descriptor,
                      .is_file = true,
                      .size = (uint64_t)size};
    return output_check(out, err);
}

bool output_is_watched(const output *out)
{
    return out->to.is_pipe || out->to.is_terminal;
}

bool output_replaces_file(const output *out)
{
    return out->to.replaces;
}

static void write_raw(output *out, const char *bytes, size_t size)
{
    while (size > 0 && !out->failure) {
        ssize_t written = write(out->to.descriptor, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = out->to.descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            out->failure = errno;
        }
    }
}

/* A terminal would obey the control characters in an id, so they are spelled out for it. */
static void write_shown(output *out, const char *bytes, size_t size)
{
    enum { PIECE = 1024, LONGEST_TAIL = 3 };
    char shown[HM_TEXT_ROOM(PIECE + LONGEST_TAIL)];
    while (size > 0) {
        size_t taken = 0;
        while (taken < size && bytes[taken] != '\n' &&
               taken < PIECE + ((bytes[taken] & 0xc0) == 0x80 ? LONGEST_TAIL : 0))
            taken++;
        size_t used = strlen(hm_text_show(bytes, taken, shown, sizeof shown));
        if (taken < size && bytes[taken] == '\n')
            shown[used++] = bytes[taken++];
        write_raw(out, shown, used);
        bytes += taken;
        size -= taken;
    }
}

static void write_through(output *out, const char *bytes, size_t size)
{
    if (size > 0 && out->to.is_terminal) {
        status_erase();
        write_shown(out, bytes, size);
    } else {
        write_raw(out, bytes, size);
    }
}

static void drain(output *out)
{
    write_through(out, out->buffer, out->used);
    out->used = 0;
}

static char *make_room(output *out, size_t size)
{
    if (size > BUFFER_SIZE - out->used)
        drain(out);
    return out->buffer + out->used;
}

void output_byte(output *out, char byte)
{
    *make_room(out, 1) = byte;
    out->used++;
}

void output_bytes(output *out, const void *bytes, size_t size)
{
    char *room = make_room(out, size);
    if (size > BUFFER_SIZE) {
        write_through(out, bytes, size);
    } else if (size > 0) {
        memcpy(room, bytes, size);
        out->used += size;
    }
}

void output_string(output *out, const char *string)
{
    output_bytes(out, string, strlen(string));
}

void output_format(output *out, const char *format, ...)
{
    char *room = make_room(out, MOST_FORMATTED);
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(room, MOST_FORMATTED, format, arguments);
    va_end(arguments);
    if (size >= 0 && size < MOST_FORMATTED)
        out->used += (size_t)size;
    else
        out->failure = EOVERFLOW;
}

void output_integer(output *out, uint64_t value)
{
    char digits[HM_NUMBER_SIZE];
    size_t first = sizeof digits;
    do {
        digits[--first] = (char)('0' + value % 10);
        value /= 10;
    } while (value > 0);
    output_bytes(out, digits + first, sizeof digits - first);
}

void output_number(output *out, double value)
{
    char *room = make_room(out, HM_NUMBER_SIZE);
    out->used += hm_number_format(value, room);
}

void output_text(output *out, hm_format format, text source)
{
    if (source.size > HM_MAX_ID_BYTES) {
        out->failure = EOVERFLOW;
        return;
    }
    char *room = make_room(out, HM_TEXT_ROOM(source.size));
    out->used += hm_text_format(format, source.bytes, source.size, room);
}

static hm_status write_for_library(void *context, const void *bytes, size_t size, hm_error *err)
{
    output_bytes(context, bytes, size);
    return output_check(context, err);
}

hm_output output_for_library(output *out)
{
    return (hm_output){.context = out, .write = write_for_library};
}

hm_status output_check(const output *out, hm_error *err)
{
    return out->failure ? destination_fail(&out->to, out->failure, err) : HM_OK;
}

hm_status output_flush(output *out, hm_error *err)
{
    drain(out);
    return output_check(out, err);
}

hm_status output_commit(output *out, hm_error *err)
{
    TRY(output_flush(out, err));
    return destination_commit(&out->to, out->durable, err);
}

void output_close(output *out)
{
    if (!out)
        return;
    if (!output_replaces_file(out) && !out->to.is_scratch)
        drain(out);
    destination_close(&out->to);
    free(out);
}
