#include "stream/tracks/live/record_queue.h"

#include "core/base/array.h"

#include <string.h>

static size_t size_of(const hm_curve *curve)
{
    return sizeof(hm_record) + curve->line.count * sizeof(hm_point) + curve->id.size;
}

hm_status hm_record_queue_add(hm_record_queue *queue, const hm_trip *trip, hm_error *err)
{
    const hm_curve *curve = &trip->curve;
    hm_record *record = malloc(size_of(curve));
    if (!record)
        return hm_out_of_memory(err);
    *record = (hm_record){.previous = queue->last, .trip = *trip};
    char *id = mempcpy(record->points, curve->line.points, curve->line.count * sizeof(hm_point));
    if (curve->id.size > 0)
        memcpy(id, curve->id.data, curve->id.size);
    record->trip.curve.line.points = record->points;
    record->trip.curve.id.data = id;
    record->trip.positions = NULL;
    *(queue->last ? &queue->last->next : &queue->first) = record;
    queue->last = record;
    queue->count++;
    queue->bytes += size_of(curve);
    return HM_OK;
}

hm_record *hm_record_queue_take(hm_record_queue *queue, hm_record *record)
{
    *(record == queue->first ? &queue->first : &record->previous->next) = record->next;
    *(record == queue->last ? &queue->last : &record->next->previous) = record->previous;
    queue->count--;
    queue->bytes -= size_of(&record->trip.curve);
    return record;
}

void hm_record_queue_free(hm_record_queue *queue)
{
    for (hm_record *record = queue->first, *next; record; record = next) {
        next = record->next;
        free(record);
    }
    *queue = (hm_record_queue){0};
}
