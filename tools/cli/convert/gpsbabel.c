/* TCX, FIT, NMEA and IGC, through gpsbabel. */
#include "convert/converters.h"

#include <string.h>
#include <unistd.h>

enum { LONGEST_TITLE = 1024 };

/* A way to read a format: gpsbabel's name for it, and the start of a filter that names the track.
 */
typedef struct {
    hm_foreign_format format;
    const char *reader, *filter;
} recipe;

/* A format's next recipe is tried if the one before gave no point. */
static const recipe RECIPES[] = {
    {HM_FOREIGN_TCX, "gtrnctr", NULL},
    {HM_FOREIGN_FIT, "garmin_fit", "track"},
    /* One kind of sentence only: gpsbabel 1.8 shifts the points of a log with RMC before GGA. */
    {HM_FOREIGN_NMEA, "nmea,gpgga=0", "track"},
    {HM_FOREIGN_NMEA, "nmea,gprmc=0,date=19700102", "track"}, /* GGA has no date */
    /* gpsbabel gives one flight twice, with each of its two altitudes. */
    {HM_FOREIGN_IGC, "igc", "track,name=GNSSALTTRK"},
    {HM_FOREIGN_IGC, "igc", "track,name=PRESALTTRK"}};

/* The track takes the file's name, but for what has a meaning in a filter or no place in XML. */
static void write_filter(const char *start, const char *name, char filter[LONGEST_TITLE])
{
    int size = snprintf(filter, LONGEST_TITLE, "%s,title=", start);
    hm_text_show(name, strlen(name), filter + size, LONGEST_TITLE - (size_t)size);
    for (char *at = filter + size; (at = strpbrk(at, ",%=#"));)
        *at = '_';
}

static hm_status follow(const job *work, const char *program, const recipe *way, int input,
                        int output, bool *has_points, hm_error *err)
{
    char filter[LONGEST_TITLE];
    const char *arguments[] = {"gpsbabel", "-t",         "-i", way->reader,
                               "-f",       "/dev/stdin", "-x", "nuketypes,waypoints,routes",
                               "-x",       filter,       "-o", "gpx",
                               "-F",       "-",          NULL};
    if (way->filter)
        write_filter(way->filter, work->file.name, filter);
    else
        snprintf(filter, sizeof filter, "nuketypes,waypoints");
    if (ftruncate(output, 0) != 0 || lseek(output, 0, SEEK_SET) != 0)
        return FAIL(err, HM_ERR_IO, "cannot write a temporary file; TMPDIR names the folder");
    process child;
    TRY(process_start(program, arguments, input, output, &child, err));
    hm_status status = process_wait(&child, work->file.name, err);
    *has_points = file_has_near(output, 0, "<trkpt");
    bool is_last = way + 1 == RECIPES + LENGTH_OF(RECIPES) || way[1].format != way->format;
    if (status == HM_OK && (*has_points || is_last))
        process_warn(&child, work->file.name);
    process_close(&child);
    return status;
}

hm_status gpsbabel_convert(const job *work, int output, hm_error *err)
{
    char program[PATH_MAX];
    TRY(job_find_program(work, "gpsbabel", "gpsbabel", program, err));
    scratch_file copy;
    TRY(job_copy(work, NULL, &copy, err));
    hm_status status = HM_OK;
    bool has_points = false;
    for (size_t i = 0; i < LENGTH_OF(RECIPES) && status == HM_OK && !has_points; i++)
        if (RECIPES[i].format == work->found.format)
            status = follow(work, program, &RECIPES[i], copy.descriptor, output, &has_points, err);
    scratch_close(&copy);
    return status;
}
