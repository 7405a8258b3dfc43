/* The public decoder of a column of WKB. */
#include "hausmeans/table.h"

#include "core/base/batch.h"
#include "stream/table/cells/wkb.h"

#include <inttypes.h>

struct hm_wkb_decoder {
    hm_geometry geometry;
    hm_batch batch;
    size_t *rows, row_capacity;
    hm_wkb_curves decoded;
};

hm_status hm_wkb_decoder_create(hm_wkb_decoder **out, hm_error *err)
{
    *out = HM_NEW(hm_wkb_decoder, 1);
    return *out ? HM_OK : hm_out_of_memory(err);
}

static hm_status add_value(hm_wkb_decoder *decoder, hm_text value, size_t row, hm_error *err)
{
    const hm_geometry *geometry = &decoder->geometry;
    hm_wkb_curves *decoded = &decoder->decoded;
    HM_TRY(hm_wkb_read(value, &decoder->geometry, err));
    if (geometry->srid && decoded->srid && geometry->srid != decoded->srid)
        return hm_fail(err, HM_ERR_DATA, "SRID %u follows SRID %" PRIu32, geometry->srid,
                       decoded->srid);
    decoded->srid = geometry->srid ? geometry->srid : decoded->srid;
    decoded->has_z_or_m |= geometry->has_z_or_m;
    decoded->all_points &=
        geometry->count == 0 || (geometry->has_points && geometry->vertex_count == 1);
    HM_TRY(HM_RESERVE(decoder->rows, decoder->row_capacity, decoder->batch.count + geometry->count,
                      err));
    for (size_t i = 0; i < geometry->count; i++) {
        decoder->rows[decoder->batch.count] = row;
        HM_TRY(hm_batch_add_line(&decoder->batch, hm_geometry_line(geometry, i), err));
    }
    return HM_OK;
}

hm_status hm_wkb_decode(hm_wkb_decoder *decoder, const void *bytes, const int64_t *offsets,
                        size_t count, uint64_t first_row, const hm_wkb_curves **out, hm_error *err)
{
    *out = NULL;
    hm_batch_clear(&decoder->batch);
    decoder->decoded = (hm_wkb_curves){.all_points = true};
    for (size_t i = 0; i < count; i++) {
        if (offsets[i] < 0 || offsets[i + 1] < offsets[i])
            return hm_fail(err, HM_ERR_ARGUMENT, "offsets must not be negative, or fall");
        if (offsets[i + 1] == offsets[i])
            continue;
        hm_error cause;
        hm_text value = {(const char *)bytes + offsets[i], (size_t)(offsets[i + 1] - offsets[i])};
        hm_status status = add_value(decoder, value, i, &cause);
        if (status != HM_OK)
            return hm_fail(err, status, "row %" PRIu64 ": %s", first_row + i, cause.message);
    }
    hm_curves all = hm_batch_view(&decoder->batch);
    decoder->decoded.curves =
        (hm_curves){.count = all.count, .vertices = all.vertices, .starts = all.starts};
    decoder->decoded.rows = decoder->rows;
    *out = &decoder->decoded;
    return HM_OK;
}

void hm_wkb_decoder_destroy(hm_wkb_decoder *decoder)
{
    if (!decoder)
        return;
    hm_geometry_free(&decoder->geometry);
    hm_batch_free(&decoder->batch);
    free(decoder->rows);
    free(decoder);
}
