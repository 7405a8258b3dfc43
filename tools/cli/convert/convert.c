#include "convert/convert.h"

#include "convert/converters.h"

#include <sys/stat.h>
#include <unistd.h>

static hm_status convert_to_file(const job *work, int *converted, hm_error *err)
{
    hm_foreign_format format = work->found.format;
    bool is_gis = format == HM_FOREIGN_SHAPEFILE || format == HM_FOREIGN_GEOPACKAGE ||
                  format == HM_FOREIGN_FLATGEOBUF || format == HM_FOREIGN_KML;
    scratch_file result;
    TRY(scratch_create(NULL, &result, err));
    hm_status status = (is_gis ? gdal_convert : gpsbabel_convert)(work, result.descriptor, err);
    if (status != HM_OK) {
        scratch_close(&result);
        return status;
    }
    lseek(result.descriptor, 0, SEEK_SET);
    *converted = result.descriptor;
    return HM_OK;
}

hm_status convert_input(const char *path, const char *name, int descriptor,
                        const hm_reader_options *options, int *converted, process *child,
                        hm_error *err)
{
    *converted = -1;
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return HM_OK;
    if (S_ISDIR(status.st_mode) && path && parquet_is_in_folder(path))
        return parquet_start(path, options, child, converted, err);
    if (!S_ISREG(status.st_mode) || lseek(descriptor, 0, SEEK_CUR) != 0)
        return HM_OK;
    job work;
    hm_status outcome = job_identify(&work, path, name, descriptor, (uint64_t)status.st_size, err);
    /* The size of some special files is not what they hold. The reader will report a real fault. */
    if (outcome != HM_OK || work.found.format == HM_FOREIGN_NONE)
        return outcome == HM_ERR_MEMORY ? outcome : HM_OK;
    if (work.found.format != HM_FOREIGN_PARQUET)
        return convert_to_file(&work, converted, err);
    return path && !job_is_packed(&work) ? parquet_start(path, options, child, converted, err)
                                         : HM_OK;
}
