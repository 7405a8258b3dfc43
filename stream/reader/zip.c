#include "stream/reader/zip.h"

#include "core/base/array.h"
#include "stream/text/ascii.h"

#include <errno.h>
#include <minizip/unzip.h>
#include <stdio.h>

enum { ENCRYPTED_FLAG = 1, LONGEST_NAME_SHOWN = 100 };

/* What comes with data and holds no tracks. */
static const char OTHER_ENDINGS[] = "md rst pdf html htm doc docx rtf png jpg jpeg gif svg css xsd "
                                    "dbf shx prj cpg sbn sbx qix qmd qpj qml lyr ini db";
static const char *const OTHER_STARTS[] = {".",        "readme",  "read_me",  "license",
                                           "licence",  "copying", "citation", "changelog",
                                           "metadata", "manifest"};

struct hm_zip {
    const hm_file *file;
    uint64_t position;
    hm_error read_failure;
    unzFile archive;
    bool is_unpacked;
    char member[HM_ZIP_MAX_NAME];
};

/* The files of one kind in an archive. */
typedef struct {
    size_t count;
    unz64_file_pos first;
    char names[2][HM_ZIP_MAX_NAME];
} entries;

typedef struct {
    entries data, main; /* `main`: those that a GTFS feed or a KMZ file is read by */
    bool is_gtfs;
    const char *workbook;
} listing;

static voidpf on_open(voidpf zip, const void *name, int mode)
{
    (void)name;
    (void)mode;
    return zip;
}

static uLong on_read(voidpf context, voidpf stream, void *bytes, uLong size)
{
    (void)stream;
    hm_zip *zip = context;
    const hm_file *file = zip->file;
    if (zip->position >= file->size || zip->read_failure.status != HM_OK)
        return 0;
    size = size < file->size - zip->position ? size : file->size - zip->position;
    zip->read_failure.status =
        file->read(file->context, zip->position, bytes, size, &zip->read_failure);
    zip->position += size;
    return zip->read_failure.status == HM_OK ? size : 0;
}

static ZPOS64_T on_tell(voidpf zip, voidpf stream)
{
    (void)stream;
    return ((hm_zip *)zip)->position;
}

static long on_seek(voidpf context, voidpf stream, ZPOS64_T offset, int origin)
{
    (void)stream;
    hm_zip *zip = context;
    zip->position = offset + (origin == ZLIB_FILEFUNC_SEEK_END   ? zip->file->size
                              : origin == ZLIB_FILEFUNC_SEEK_CUR ? zip->position
                                                                 : 0);
    return 0;
}

/* Both to close, which needs nothing, and to ask for an error, which `read_failure` holds. */
static int on_other(voidpf zip, voidpf stream)
{
    (void)zip;
    (void)stream;
    return 0;
}

static hm_status fail(const hm_zip *zip, int code, const char *cause, hm_error *err)
{
    if (zip->read_failure.status != HM_OK)
        return hm_fail(err, zip->read_failure.status, "%s", zip->read_failure.message);
    if (code == Z_MEM_ERROR || code == UNZ_INTERNALERROR)
        return hm_out_of_memory(err);
    return hm_fail(err, HM_ERR_DATA, "the zip archive is %s", cause);
}

static bool is_data(const char *path, const char *name)
{
    const char *dot = strrchr(name, '.');
    if (!*name || strstr(path, "__MACOSX/") ||
        (dot && hm_text_rank(hm_text_of(dot + 1), OTHER_ENDINGS)) || strcasestr(name, ".shp.xml"))
        return false;
    for (size_t i = 0; i < HM_COUNT_OF(OTHER_STARTS); i++)
        if (hm_text_starts_like(hm_text_of(name), hm_text_of(OTHER_STARTS[i])))
            return false;
    return true;
}

static void add_entry(hm_zip *zip, entries *kind, const char *path)
{
    if (kind->count == 0)
        unzGetFilePos64(zip->archive, &kind->first);
    if (kind->count < HM_COUNT_OF(kind->names))
        snprintf(kind->names[kind->count], HM_ZIP_MAX_NAME, "%s", path);
    kind->count++;
}

static hm_status list_entries(hm_zip *zip, listing *found, hm_error *err)
{
    int code = unzGoToFirstFile(zip->archive);
    for (size_t count = 0; code == UNZ_OK; code = unzGoToNextFile(zip->archive)) {
        char path[HM_ZIP_MAX_NAME] = {0};
        code = unzGetCurrentFileInfo64(zip->archive, NULL, path, sizeof path - 1, NULL, 0, NULL, 0);
        if (code != UNZ_OK)
            break;
        if (++count > HM_ZIP_MAX_ENTRIES)
            return hm_fail(err, HM_ERR_DATA, "the zip archive is past the limit of %d files",
                           HM_ZIP_MAX_ENTRIES);
        const char *name = path + strlen(path);
        while (name > path && name[-1] != '/' && name[-1] != '\\')
            name--;
        if (strcmp(path, "[Content_Types].xml") == 0 || strcmp(path, "mimetype") == 0)
            found->workbook = *path == '[' ? "an Excel workbook (xlsx)" : "a spreadsheet (ods)";
        if (!is_data(path, name))
            continue;
        add_entry(zip, &found->data, path);
        if (hm_text_is_like(hm_text_of(name), "shapes.txt") || strcmp(path, "doc.kml") == 0)
            add_entry(zip, &found->main, path);
        found->is_gtfs |= hm_text_rank(hm_text_of(name), "stop_times.txt routes.txt") > 0;
    }
    return code == UNZ_END_OF_LIST_OF_FILE
               ? HM_OK
               : fail(zip, code, "corrupt: its list of files can't be read", err);
}

static hm_status choose_entry(const listing *found, const entries **chosen, hm_error *err)
{
    *chosen = found->main.count > 0 ? &found->main : &found->data;
    if (found->workbook)
        return hm_fail(err, HM_ERR_DATA,
                       "this is %s, which hausmeans does not read; convert it with: ogr2ogr -f CSV "
                       "out.csv FILE",
                       found->workbook);
    if (found->is_gtfs && found->main.count == 0 && found->data.count > 1)
        return hm_fail(err, HM_ERR_DATA,
                       "the GTFS feed has no shapes.txt, which holds the paths of its routes");
    if ((*chosen)->count == 0)
        return hm_fail(err, HM_ERR_DATA, "the zip archive holds no file of tracks");
    if ((*chosen)->count > 1)
        return hm_fail(err, HM_ERR_DATA,
                       "the zip archive holds %zu files that may be tracks, such as \"%.*s\" and "
                       "\"%.*s\"; unzip it, and give those that you want",
                       (*chosen)->count, LONGEST_NAME_SHOWN, (*chosen)->names[0],
                       LONGEST_NAME_SHOWN, (*chosen)->names[1]);
    return HM_OK;
}

static hm_status open_member(hm_zip *zip, hm_error *err)
{
    listing found = {0};
    const entries *chosen;
    HM_TRY(list_entries(zip, &found, err));
    HM_TRY(choose_entry(&found, &chosen, err));
    memcpy(zip->member, chosen->names[0], HM_ZIP_MAX_NAME);
    unz_file_info64 facts;
    int code = unzGoToFilePos64(zip->archive, &chosen->first);
    if (code == UNZ_OK)
        code = unzGetCurrentFileInfo64(zip->archive, &facts, NULL, 0, NULL, 0, NULL, 0);
    if (code == UNZ_OK && facts.flag & ENCRYPTED_FLAG)
        return fail(zip, code, "encrypted; unzip it first", err);
    if (code == UNZ_OK && facts.compression_method != 0 && facts.compression_method != Z_DEFLATED)
        return fail(zip, code, "packed by another method than deflate; unzip it first", err);
    if (code == UNZ_OK)
        code = unzOpenCurrentFile(zip->archive);
    return code == UNZ_OK ? HM_OK : fail(zip, code, "corrupt: its file can't be opened", err);
}

hm_status hm_zip_open(const hm_file *file, hm_zip **out, hm_error *err)
{
    hm_zip *zip = *out = HM_NEW(hm_zip, 1);
    if (!zip)
        return hm_out_of_memory(err);
    zip->file = file;
    zlib_filefunc64_def calls = {on_open, on_read, NULL, on_tell, on_seek, on_other, on_other, zip};
    errno = 0;
    zip->archive = unzOpen2_64("", &calls);
    hm_status status = zip->archive ? open_member(zip, err)
                                    : fail(zip, errno == ENOMEM ? Z_MEM_ERROR : UNZ_OK,
                                           "cut short or corrupt: it has no list of files", err);
    if (status != HM_OK) {
        hm_zip_close(zip);
        *out = NULL;
    }
    return status;
}

hm_status hm_zip_read(hm_zip *zip, char *bytes, size_t capacity, size_t *size, hm_error *err)
{
    int code = zip->is_unpacked ? 0 : unzReadCurrentFile(zip->archive, bytes, (unsigned)capacity);
    *size = code > 0 ? (size_t)code : 0;
    if (code == 0 && !zip->is_unpacked) {
        zip->is_unpacked = true;
        /* minizip checks the sum only of a file that has reached its stated size. */
        code = unzeof(zip->archive) == 1 ? unzCloseCurrentFile(zip->archive) : UNZ_CRCERROR;
    }
    return code >= 0 ? HM_OK : fail(zip, code, "corrupt: its file fails its check", err);
}

const char *hm_zip_member(const hm_zip *zip)
{
    return zip->member;
}

void hm_zip_close(hm_zip *zip)
{
    if (zip && zip->archive)
        unzClose(zip->archive);
    free(zip);
}
