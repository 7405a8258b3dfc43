#include "stream/table/rows/held_rows.h"

hm_status hm_held_rows_add(hm_held_rows *held, hm_held_row row, hm_error *err)
{
    enum { BYTES_A_ROW = 160 }; /* of the arrays here and of a guess, and malloc's */
    HM_TRY(HM_RESERVE(held->all, held->capacity, held->count + 1, err));
    HM_TRY(HM_RESERVE(held->good, held->good_capacity, held->good_count + 1, err));
    if (!(row.row.cells = hm_row_copy(row.row)))
        return hm_out_of_memory(err);
    held->all[held->count++] = row;
    if (!row.is_bad)
        held->good[held->good_count++] = row.row;
    held->bytes += BYTES_A_ROW;
    for (size_t i = 0; i < row.row.count; i++)
        held->bytes += sizeof(hm_text) + row.row.cells[i].size;
    return HM_OK;
}

void hm_held_rows_free(hm_held_rows *held)
{
    for (size_t i = 0; i < held->count; i++)
        hm_row_release(&held->all[i].row);
    free(held->all);
    free(held->good);
    *held = (hm_held_rows){0};
}
