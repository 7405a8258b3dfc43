#include "io/iterator.h"

#include "base/messages.h"
#include "io/input.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

struct iterator {
    const cli_options *options;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    const hm_curves *chunk; /* on offer, while the reader waits; else NULL */
    size_t taken;           /* of its curves */
    bool ended;
    atomic_bool stopping;
    hm_error outcome; /* once ended */
};

static hm_status check_wanted(void *context, hm_error *err)
{
    return ((iterator *)context)->stopping ? FAIL(err, HM_ERR_IO, "no longer wanted") : HM_OK;
}

static hm_status offer(void *context, const hm_curves *curves, hm_error *err)
{
    iterator *source = context;
    pthread_mutex_lock(&source->lock);
    source->chunk = curves;
    source->taken = 0;
    pthread_cond_broadcast(&source->changed);
    while (source->chunk && !source->stopping)
        pthread_cond_wait(&source->changed, &source->lock);
    pthread_mutex_unlock(&source->lock);
    return check_wanted(source, err);
}

static void *read_all(void *context)
{
    iterator *source = context;
    hm_sink sink = {.context = source, .curves = offer, .note = say_reader_note};
    input_hooks hooks = {.context = source, .tick = check_wanted, .patience = INPUT_PROMPT_SECONDS};
    source->outcome.status = input_read(source->options, &sink, &hooks, &source->outcome);
    pthread_mutex_lock(&source->lock);
    source->ended = true;
    pthread_cond_broadcast(&source->changed);
    pthread_mutex_unlock(&source->lock);
    return NULL;
}

hm_status iterator_start(const cli_options *options, iterator **out, hm_error *err)
{
    *out = NULL;
    iterator *source = malloc(sizeof *source);
    if (!source)
        return FAIL_MEMORY(err);
    *source = (iterator){
        .options = options, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    if (pthread_create(&source->thread, NULL, read_all, source) != 0) {
        free(source);
        return FAIL(err, HM_ERR_MEMORY, "cannot start a thread");
    }
    *out = source;
    return HM_OK;
}

hm_status iterator_next(iterator *source, size_t most, hm_curves *curves, hm_error *err)
{
    pthread_mutex_lock(&source->lock);
    while (!source->ended && (!source->chunk || source->taken == source->chunk->count)) {
        source->chunk = NULL;
        pthread_cond_broadcast(&source->changed);
        pthread_cond_wait(&source->changed, &source->lock);
    }
    *curves = (hm_curves){0};
    hm_status status = HM_OK;
    if (source->ended) {
        *err = source->outcome;
        status = err->status;
    } else {
        size_t left = source->chunk->count - source->taken;
        *curves = hm_curves_slice(source->chunk, source->taken, left < most ? left : most);
        source->taken += curves->count;
    }
    pthread_mutex_unlock(&source->lock);
    return status;
}

void iterator_stop(iterator *source)
{
    if (!source)
        return;
    pthread_mutex_lock(&source->lock);
    source->stopping = true;
    pthread_cond_broadcast(&source->changed);
    pthread_mutex_unlock(&source->lock);
    pthread_join(source->thread, NULL);
    free(source);
}
