/* Delimited text, with its plain rows read ahead on the pool.
 *
 * That is speculation: a thread takes each line of a block for a record, in the format that the
 * table had when the block was sent. The feeding thread goes through the blocks in order. It uses a
 * plain row only where a record does start and the format still holds, and gives all other text to
 * the ordinary path. So the threads change no result. */
#include "stream/table/delimited/plain_rows.h"
#include "stream/table/delimited/records.h"
#include "stream/table/parsers.h"

enum {
    BLOCK_BYTES = 64 << 10,
    LEAST_BLOCK_BYTES = 256,
    LEAST_QUEUED_BYTES = 8 << 10,
    BYTES_BEFORE_THREADS = 1 << 20,
    QUEUE_LENGTH = 16,
    BLOCKS_OF_PAUSE = 16 /* after one that had few plain rows */
};

typedef struct {
    hm_plain_block block;

    hm_bytes copy; /* of its text */
    hm_task task;
} queued_block;

typedef struct {
    hm_parser base;
    hm_pool *pool;
    hm_csv_records records;
    queued_block queue[QUEUE_LENGTH];
    size_t first, count;
    uint64_t bytes;
    unsigned pause;
} table_parser;

static bool is_at_plain_row(const hm_csv_records *records, const hm_plain_format *format)
{
    hm_plain_format now;
    return records->pending.size == 0 && hm_plain_format_of(&records->body, &now) &&
           hm_plain_formats_are_equal(&now, format);
}

static hm_status take_block(table_parser *parser, const hm_plain_block *block, hm_error *err)
{
    hm_csv_records *records = &parser->records;
    const char *text = block->text.data, *end = text + block->text.size;
    const hm_plain_format *format = &block->format;
    hm_text cells[HM_ROLES];
    for (hm_role role = 0; role < HM_ROLES; role++)
        cells[role] = hm_text_of("");
    size_t taken = 0;
    bool is_plain = false;
    for (size_t i = 0; i < block->count; i++) {
        const hm_plain_row *row = &block->rows[i];
        if (row->start != taken) {
            HM_TRY(hm_csv_records_feed(records, hm_text_between(text + taken, text + row->start),
                                       end, err));
            taken = row->start;
            is_plain = is_at_plain_row(records, format);
        }
        if (!is_plain || hm_may_mean_not_available(row->fix.point))
            continue;
        for (size_t j = 0; j < format->text_count; j++)
            cells[format->text_roles[j]] = block->cells[i * format->text_count + j];
        HM_TRY(hm_rows_take_fix(&records->body.rows, &row->fix, format->text_count ? cells : NULL,
                                records->line++, err));
        records->after_return = false;
        taken = row->end;
    }
    if (2 * block->plain_bytes + LEAST_BLOCK_BYTES < block->text.size)
        parser->pause = BLOCKS_OF_PAUSE;
    return hm_csv_records_feed(records, hm_text_between(text + taken, end), end, err);
}

static void read_block(void *context, unsigned worker)
{
    (void)worker;
    hm_plain_block_read(context);
}

static queued_block *dequeue(table_parser *parser)
{
    queued_block *oldest = &parser->queue[parser->first];
    parser->first = (parser->first + 1) % QUEUE_LENGTH;
    parser->count--;
    hm_pool_wait(parser->pool, &oldest->task);
    return oldest;
}

static hm_status drain(table_parser *parser, size_t keep, hm_error *err)
{
    while (parser->count > keep)
        HM_TRY(take_block(parser, &dequeue(parser)->block, err));
    return HM_OK;
}

static hm_status enqueue(table_parser *parser, hm_text text, const hm_plain_format *format,
                         hm_error *err)
{
    HM_TRY(drain(parser, QUEUE_LENGTH - 1, err));
    queued_block *next = &parser->queue[(parser->first + parser->count) % QUEUE_LENGTH];
    next->copy.size = 0;
    HM_TRY(hm_bytes_append(&next->copy, text.data, text.size, err));
    next->block.text = (hm_text){next->copy.data, text.size};
    next->block.format = *format;
    next->task = (hm_task){.run = read_block, .context = &next->block};
    parser->count++;
    hm_pool_submit(parser->pool, &next->task);
    return HM_OK;
}

static hm_status feed_block(table_parser *parser, hm_text text, hm_error *err)
{
    hm_plain_format format;
    bool is_plain = text.size >= LEAST_BLOCK_BYTES && parser->pause == 0 &&
                    hm_plain_format_of(&parser->records.body, &format);
    parser->pause -= parser->pause > 0;
    parser->bytes += text.size;
    if (is_plain && hm_pool_size(parser->pool) > 1 && parser->bytes > BYTES_BEFORE_THREADS &&
        (text.size >= LEAST_QUEUED_BYTES || parser->count > 0))
        return enqueue(parser, text, &format, err);
    HM_TRY(drain(parser, 0, err));
    if (!is_plain)
        return hm_csv_records_feed(&parser->records, text, text.data + text.size, err);
    hm_plain_block *block = &parser->queue[0].block;
    block->text = text;
    block->format = format;
    hm_plain_block_read(block);
    return take_block(parser, block, err);
}

/* Blocks start small, as no row is plain until the first ones have shown the layout. */
static hm_status feed(hm_parser *base, const char *bytes, size_t size, hm_error *err)
{
    table_parser *parser = (table_parser *)base;
    for (size_t at = 0, length; at < size; at += length) {
        length = hm_min_size(size - at, hm_min_size(parser->bytes + 1024, BLOCK_BYTES));
        HM_TRY(feed_block(parser, (hm_text){bytes + at, length}, err));
    }
    return HM_OK;
}

static hm_status idle(hm_parser *base, hm_error *err)
{
    table_parser *parser = (table_parser *)base;
    HM_TRY(drain(parser, 0, err));
    return hm_rows_idle(&parser->records.body.rows, err);
}

static hm_status end_input(hm_parser *base, hm_error *err)
{
    table_parser *parser = (table_parser *)base;
    HM_TRY(drain(parser, 0, err));
    return hm_csv_records_end(&parser->records, err);
}

static void destroy(hm_parser *base)
{
    table_parser *parser = (table_parser *)base;
    while (parser->count > 0)
        dequeue(parser);
    for (size_t i = 0; i < QUEUE_LENGTH; i++) {
        hm_plain_block_free(&parser->queue[i].block);
        hm_bytes_free(&parser->queue[i].copy);
    }
    hm_csv_records_free(&parser->records);
    free(parser);
}

hm_status hm_table_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    table_parser *parser = HM_NEW(table_parser, 1);
    if (!parser)
        return hm_out_of_memory(err);
    parser->base = (hm_parser){feed, idle, end_input, destroy};
    parser->pool = hm_intake_pool(intake);
    hm_csv_records_init(&parser->records, intake);
    hm_intake_set_format(intake, "table", NULL);
    *out = &parser->base;
    return HM_OK;
}
