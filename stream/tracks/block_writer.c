#include "stream/tracks/block_writer.h"

static void write_batch(void *context, unsigned worker)
{
    (void)worker;
    hm_block_writer *writer = context;
    hm_error *failure = &writer->failure;
    for (size_t i = 0; i < writer->writing.count && failure->status == HM_OK; i++) {
        const hm_bytes *block = &writer->writing.blocks[i];
        failure->status = hm_spool_write(&writer->spool, block->data, block->size, failure);
    }
}

static hm_status wait_for_batch(hm_block_writer *writer, hm_error *err)
{
    if (writer->is_writing)
        hm_pool_wait(writer->pool, &writer->task);
    writer->is_writing = false;
    const hm_error *failure = &writer->failure;
    return failure->status == HM_OK ? HM_OK : hm_fail(err, failure->status, "%s", failure->message);
}

static hm_status send_batch(hm_block_writer *writer, hm_error *err)
{
    HM_TRY(wait_for_batch(writer, err));
    hm_block_batch written = writer->writing;
    writer->writing = writer->filling;
    writer->filling = written;
    writer->filling.count = 0;
    writer->task = (hm_task){.run = write_batch, .context = writer};
    writer->is_writing = true;
    hm_pool_submit(writer->pool, &writer->task);
    return HM_OK;
}

hm_status hm_block_writer_add(hm_block_writer *writer, hm_bytes *block, hm_error *err)
{
    size_t size = block->size;
    if (hm_pool_size(writer->pool) == 1) {
        HM_TRY(hm_spool_write(&writer->spool, block->data, size, err));
    } else {
        if (writer->filling.count == HM_BLOCKS_A_BATCH)
            HM_TRY(send_batch(writer, err));
        hm_bytes *place = &writer->filling.blocks[writer->filling.count++], spare = *place;
        *place = *block;
        *block = spare;
    }
    writer->size += size;
    block->size = 0;
    return HM_OK;
}

hm_status hm_block_writer_flush(hm_block_writer *writer, hm_error *err)
{
    if (writer->filling.count > 0)
        HM_TRY(send_batch(writer, err));
    return wait_for_batch(writer, err);
}

void hm_block_writer_free(hm_block_writer *writer)
{
    (void)wait_for_batch(writer, NULL);
    for (size_t i = 0; i < HM_BLOCKS_A_BATCH; i++) {
        hm_bytes_free(&writer->filling.blocks[i]);
        hm_bytes_free(&writer->writing.blocks[i]);
    }
    hm_spool_free(&writer->spool);
}
