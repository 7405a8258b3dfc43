#include "live/label_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HEADER_SIZE = 256 };

typedef struct {
    char text[HEADER_SIZE];
    size_t size;
} header;

static hm_status fail(const label_file *table, hm_error *err)
{
    return FAIL(err, HM_ERR_IO, "cannot write %s: %s", table->path, strerror(errno));
}

static hm_status write_bytes(void *context, const void *bytes, size_t size, hm_error *err)
{
    label_file *table = context;
    return fwrite(bytes, 1, size, table->file) == size ? HM_OK : fail(table, err);
}

static hm_status keep_header(void *context, const void *bytes, size_t size, hm_error *err)
{
    header *kept = context;
    if (size > HEADER_SIZE - kept->size)
        return FAIL(err, HM_ERR_ARGUMENT, "the labels' header is too long");
    memcpy(kept->text + kept->size, bytes, size);
    kept->size += size;
    return HM_OK;
}

/* A crash can cut the last row short. Its curve is not in the state, so it is labelled again. */
static hm_status drop_cut_row(label_file *table, off_t size, hm_error *err)
{
    int descriptor = fileno(table->file);
    char last = 0;
    while (size > 0 && pread(descriptor, &last, 1, size - 1) == 1 && last != '\n')
        size--;
    return ftruncate(descriptor, size) == 0 ? HM_OK : fail(table, err);
}

static hm_status open_file(label_file *table, bool appends, const header *wanted, hm_error *err)
{
    struct stat status;
    table->file = fopen(table->path, appends ? "a+e" : "we");
    if (!table->file || fstat(fileno(table->file), &status) != 0)
        return fail(table, err);
    if (status.st_size == 0)
        return write_bytes(table, wanted->text, wanted->size, err);
    char found[HEADER_SIZE];
    if (pread(fileno(table->file), found, wanted->size, 0) != (ssize_t)wanted->size ||
        memcmp(found, wanted->text, wanted->size) != 0)
        return FAIL(err, HM_ERR_DATA,
                    "with --state, labels are added to %s, but its columns are not %.*s; name "
                    "another file",
                    table->path, (int)wanted->size - 1, wanted->text);
    return drop_cut_row(table, status.st_size, err);
}

hm_status label_file_open(label_file *table, const char *path, bool appends,
                          const hm_label_options *how, hm_error *err)
{
    *table = (label_file){.path = path};
    header wanted = {0};
    TRY(hm_labels_write_header(how, &(hm_output){&wanted, keep_header}, err));
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode))) {
        TRY(output_open(path, OUTPUT_TEXT, &table->stream, err));
        output_bytes(table->stream, wanted.text, wanted.size);
    } else {
        TRY(open_file(table, appends, &wanted, err));
    }
    return label_file_flush(table, false, err);
}

hm_output label_file_output(label_file *table)
{
    return table->stream ? output_for_library(table->stream) : (hm_output){table, write_bytes};
}

hm_status label_file_flush(label_file *table, bool is_durable, hm_error *err)
{
    if (table->stream)
        return output_flush(table->stream, err);
    bool is_done = fflush(table->file) == 0 && (!is_durable || fdatasync(fileno(table->file)) == 0);
    return is_done ? HM_OK : fail(table, err);
}

void label_file_close(label_file *table)
{
    output_close(table->stream);
    if (table->file)
        fclose(table->file);
}
