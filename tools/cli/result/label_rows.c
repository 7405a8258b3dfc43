#include "result/label_rows.h"

enum { CURVES_AT_ONCE = 8192 };

void label_header_write(output *out)
{
    output_string(out, "id,cluster,distance\n");
}

void label_row_write(output *out, const label_row *row)
{
    if (row->id.size > 0)
        output_text(out, HM_FORMAT_CSV, row->id);
    else
        output_integer(out, row->position);
    output_byte(out, ',');
    output_integer(out, row->cluster);
    output_byte(out, ',');
    output_number(out, row->distance);
    output_byte(out, '\n');
}

hm_status labelling_add(labelling *work, const hm_curves *curves, hm_error *err)
{
    uint32_t nearest[CURVES_AT_ONCE];
    double distances[CURVES_AT_ONCE];
    for (size_t first = 0; first < curves->count; first += CURVES_AT_ONCE) {
        size_t left = curves->count - first;
        hm_curves part =
            hm_curves_slice(curves, first, left < CURVES_AT_ONCE ? left : CURVES_AT_ONCE);
        TRY(hm_labeller_assign(work->labeller, &part, nearest, distances, err));
        for (size_t i = 0; i < part.count; i++) {
            label_row row = {text_of_id(&part, i), work->count++, nearest[i], distances[i]};
            work->take(work->context, &row);
        }
    }
    return HM_OK;
}
