#include "stream/table/delimited/plain_rows.h"

#include "stream/text/formula.h"
#include "stream/tracks/key_bytes.h"

bool hm_plain_format_of(const hm_body *body, hm_plain_format *format)
{
    static const hm_role TEXTS[HM_MOST_TEXT_ROLES] = {HM_ROLE_ID_PART, HM_ROLE_OTHER_ID,
                                                      HM_ROLE_VALID, HM_ROLE_OUTLIER, HM_ROLE_ZONE};
    const hm_interpreter *interpreter = &body->rows.interpreter;
    const hm_layout *layout = &interpreter->layout;
    if (!body->has_rows || body->needed > body->width || body->total.count ||
        !hm_rows_take_fixes(&body->rows))
        return false;
    *format = (hm_plain_format){.width = body->width,
                                .x = layout->columns[HM_ROLE_X],
                                .y = layout->columns[HM_ROLE_Y],
                                .time = layout->columns[HM_ROLE_TIME],
                                .date = layout->columns[HM_ROLE_DATE],
                                .id = layout->columns[HM_ROLE_ID],
                                .split = layout->columns[HM_ROLE_SPLIT],
                                .time_is_rank = layout->time_is_rank,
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
           one->date == other->date && one->id == other->id && one->split == other->split &&
           one->time_is_rank == other->time_is_rank && one->decimal_mark == other->decimal_mark &&
           one->text_count == other->text_count &&
           memcmp(one->text_roles, other->text_roles, sizeof one->text_roles) == 0 &&
           memcmp(one->text_columns, other->text_columns, sizeof one->text_columns) == 0;
}

/* Cells from the fast tokeniser lie in the block's text. */
static inline bool read_number(const hm_plain_block *block, hm_text cell, bool is_in_text,
                               double *value)
{
    hm_decimals decimals = {.known = block->format.decimal_mark};
#ifdef HM_X86
    const char *end = cell.data + cell.size;
    if (is_in_text && decimals.known && end - block->text.data >= HM_SHORT_NUMBER_BYTES &&
        hm_number_read_short_avx2(cell.data, end, decimals.known, value))
        return true;
#else
    (void)is_in_text;
#endif
    return hm_decimals_read_plain(&decimals, cell, value);
}

static bool read_numbers(const hm_plain_block *block, hm_row cells, bool is_in_text, hm_fix *row)
{
    const hm_plain_format *format = &block->format;
    return cells.count == format->width && !hm_row_is_total(cells) &&
           read_number(block, cells.cells[format->x], is_in_text, &row->point.x) &&
           read_number(block, cells.cells[format->y], is_in_text, &row->point.y) &&
           hm_plain_times_read(&format->times, hm_row_cell(cells, format->time),
                               hm_row_cell(cells, format->date), &row->time);
}

/* `copies` has room for all the text, so it never moves. */
static bool copy_cell(hm_plain_block *block, hm_text cell, hm_text *copy)
{
    if (cell.size > block->copies.capacity - block->copies.size)
        return false;
    char *to = block->copies.data + block->copies.size;
    hm_copy_key(to, cell);
    block->copies.size += cell.size;
    *copy = (hm_text){to, cell.size};
    return true;
}

static bool read_texts(hm_plain_block *block, hm_row cells, hm_fix *fix)
{
    const hm_plain_format *format = &block->format;
    hm_text id = hm_row_cell(cells, format->id);
    fix->id = (hm_text){NULL, 0};
    if (format->id != HM_NO_COLUMN &&
        (hm_is_no_id(id, true) || !copy_cell(block, hm_without_formula_guard(id), &fix->id)))
        return false;
    fix->split =
        format->split == HM_NO_COLUMN ? 0 : hm_split_hash(hm_row_cell(cells, format->split));
    for (size_t i = 0; i < format->text_count; i++)
        if (!copy_cell(block, hm_row_cell(cells, format->text_columns[i]),
                       &block->cells[block->count * format->text_count + i]))
            return false;
    return true;
}

/* Adds the line if it is a plain row. It is built in place, as a copy of what was just stored
 * stalls. */
static void add_row(hm_plain_block *block, const char *start, const char *end, bool is_in_text)
{
    hm_row cells = hm_tokeniser_row(&block->tokeniser);
    hm_plain_row *row = &block->rows[block->count];
    if (!read_numbers(block, cells, is_in_text, &row->fix) || !read_texts(block, cells, &row->fix))
        return;
    row->fix.weight = 1;
    row->fix.time_is_rank = block->format.time_is_rank;
    row->start = (uint32_t)(start - block->text.data);
    row->end = (uint32_t)(end - block->text.data);
    block->plain_bytes += (size_t)(end - start);
    block->count++;
}

static hm_status reserve_row(hm_plain_block *block)
{
    HM_TRY(HM_RESERVE(block->rows, block->capacity, block->count + 1, NULL));
    return HM_RESERVE(block->cells, block->cell_capacity,
                      (block->count + 1) * block->format.text_count, NULL);
}

/* Where the line after the one that ends at `stop` starts. */
static const char *next_line(const char *stop)
{
    return stop + 1 + (stop[0] == '\r' && stop[1] == '\n');
}

void hm_plain_block_read(hm_plain_block *block)
{
    hm_tokenise_fast *tokenise_fast = hm_tokenise_fast_choose();
    char delimiter = block->format.delimiter;
    /* The first line may have started earlier. The last byte stays, to look past a CR. */
    const char *end = block->text.data + block->text.size - 1;
    const char *stop = hm_find_line_end(block->text.data, end);
    block->count = block->copies.size = block->plain_bytes = 0;
    if (HM_RESERVE(block->copies.data, block->copies.capacity, block->text.size, NULL) != HM_OK)
        return;
    for (const char *at; stop < end && (at = next_line(stop)) < end;) {
        if (reserve_row(block) != HM_OK)
            return;
        stop = tokenise_fast ? tokenise_fast(&block->tokeniser, delimiter, at, end) : NULL;
        bool is_in_text = stop != NULL, has_cells = is_in_text;
        if (!has_cells) {
            stop = hm_find_line_end(at, end);
            has_cells = stop < end && hm_tokenise(&block->tokeniser, hm_text_between(at, stop),
                                                  delimiter, NULL) == HM_OK;
        }
        if (has_cells && *at != '#')
            add_row(block, at, next_line(stop), is_in_text);
    }
}

void hm_plain_block_free(hm_plain_block *block)
{
    free(block->rows);
    free(block->cells);
    hm_bytes_free(&block->copies);
    hm_tokeniser_free(&block->tokeniser);
}
