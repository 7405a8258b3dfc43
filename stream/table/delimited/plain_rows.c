#include "stream/table/delimited/plain_rows.h"

#include "stream/tracks/key_bytes.h"

bool hm_plain_format_of(const hm_body *body, hm_plain_format *format)
{
    static const hm_role TEXTS[HM_MOST_TEXT_ROLES] = {
        HM_ROLE_ID,    HM_ROLE_ID_PART, HM_ROLE_OTHER_ID, HM_ROLE_SPLIT,
        HM_ROLE_VALID, HM_ROLE_OUTLIER, HM_ROLE_ZONE};
    const hm_interpreter *interpreter = &body->rows.interpreter;
    const hm_layout *layout = &interpreter->layout;
    if (!body->has_rows || body->total.count || !hm_rows_take_points(&body->rows))
        return false;
    *format = (hm_plain_format){.width = body->width,
                                .x = layout->columns[HM_ROLE_X],
                                .y = layout->columns[HM_ROLE_Y],
                                .time = layout->columns[HM_ROLE_TIME],
                                .date = layout->columns[HM_ROLE_DATE],
                                .delimiter = body->delimiter,
                                .decimal_mark = interpreter->decimals.known};
    for (size_t i = 0; i < HM_MOST_TEXT_ROLES; i++)
        if (hm_layout_has(layout, TEXTS[i])) {
            format->text_roles[format->text_count] = TEXTS[i];
            format->text_columns[format->text_count++] = layout->columns[TEXTS[i]];
        }
    return hm_plain_times_of(&interpreter->times, &format->times);
}

bool hm_plain_formats_are_equal(const hm_plain_format *one, const hm_plain_format *other)
{
    return one->times.kind == other->times.kind && one->times.order == other->times.order &&
           one->times.ticks == other->times.ticks && one->width == other->width &&
           one->x == other->x && one->y == other->y && one->time == other->time &&
           one->date == other->date && one->decimal_mark == other->decimal_mark &&
           one->text_count == other->text_count &&
           memcmp(one->text_roles, other->text_roles, sizeof one->text_roles) == 0 &&
           memcmp(one->text_columns, other->text_columns, sizeof one->text_columns) == 0;
}

static bool read_numbers(const hm_plain_format *format, hm_row cells, hm_plain_row *row)
{
    hm_decimals decimals = {.known = format->decimal_mark};
    return cells.count == format->width && !hm_row_is_total(cells) &&
           hm_decimals_read_plain(&decimals, hm_row_cell(cells, format->x), &row->point.x) &&
           hm_decimals_read_plain(&decimals, hm_row_cell(cells, format->y), &row->point.y) &&
           row->point.x != HM_AIS_NO_LONGITUDE && row->point.y != HM_AIS_NO_LATITUDE &&
           hm_plain_times_read(&format->times, hm_row_cell(cells, format->time),
                               hm_row_cell(cells, format->date), &row->time);
}

/* Adds the line if it is a plain row. `rows` has room for it. */
static void add_row(hm_plain_block *block, const char *start, const char *end)
{
    const hm_plain_format *format = &block->format;
    hm_row cells = hm_tokeniser_row(&block->tokeniser);
    hm_plain_row row;
    if (!read_numbers(format, cells, &row))
        return;
    char *first = block->rows.data + block->rows.size, *to = first + sizeof row;
    for (size_t i = 0; i < format->text_count; i++) {
        hm_text cell = hm_row_cell(cells, format->text_columns[i]);
        uint16_t size = (uint16_t)cell.size;
        if (cell.size > HM_MAX_ID_BYTES || (cell.size == 0 && format->text_roles[i] == HM_ROLE_ID))
            return;
        memcpy(to, &size, sizeof size);
        hm_copy_key(to + sizeof size, cell);
        to += sizeof size + size;
    }
    row.start = (uint32_t)(start - block->text.data);
    row.end = (uint32_t)(end - block->text.data);
    memcpy(first, &row, sizeof row);
    block->rows.size += (size_t)(to - first);
    block->plain_bytes += row.end - row.start;
}

/* Where the line after the one that ends at `stop` starts. */
static const char *next_line(const char *stop)
{
    return stop + 1 + (stop[0] == '\r' && stop[1] == '\n');
}

void hm_plain_block_read(hm_plain_block *block)
{
    enum {
        ROOM = sizeof(hm_plain_row) + HM_MOST_TEXT_ROLES * (sizeof(uint16_t) + HM_MAX_ID_BYTES)
    };
    hm_tokenise_fast *tokenise_fast = hm_tokenise_fast_choose();
    char delimiter = block->format.delimiter;
    /* The first line may have started earlier. The last byte stays, to look past a CR. */
    const char *end = block->text.data + block->text.size - 1;
    const char *stop = hm_find_line_end(block->text.data, end);
    block->rows.size = block->plain_bytes = 0;
    for (const char *at; stop < end && (at = next_line(stop)) < end;) {
        if (HM_RESERVE(block->rows.data, block->rows.capacity, block->rows.size + ROOM, NULL))
            return;
        stop = tokenise_fast ? tokenise_fast(&block->tokeniser, delimiter, at, end) : NULL;
        bool has_cells = stop != NULL;
        if (!has_cells) {
            stop = hm_find_line_end(at, end);
            has_cells = stop < end && hm_tokenise(&block->tokeniser, hm_text_between(at, stop),
                                                  delimiter, NULL) == HM_OK;
        }
        if (has_cells && *at != '#')
            add_row(block, at, next_line(stop));
    }
}

void hm_plain_block_free(hm_plain_block *block)
{
    hm_bytes_free(&block->rows);
    hm_tokeniser_free(&block->tokeniser);
}
