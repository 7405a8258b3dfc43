#include "stream/text/lines.h"

#include <string.h>

static const char *find(const char *at, const char *end, char wanted)
{
    const char *found = memchr(at, wanted, (size_t)(end - at));
    return found ? found : end;
}

hm_status hm_lines_feed(hm_lines *lines, hm_text text, hm_line_handler *handle, void *context,
                        hm_error *err)
{
    if (text.size == 0)
        return HM_OK;
    const char *at = text.data, *end = at + text.size;
    const char *feed = find(at, end, '\n'), *carriage_return = find(at, end, '\r');
    while (at < end) {
        if (feed < at)
            feed = find(at, end, '\n');
        if (carriage_return < at)
            carriage_return = find(at, end, '\r');
        const char *stop = feed < carriage_return ? feed : carriage_return;
        bool completes_pair = lines->after_return && feed == at;
        lines->after_return = carriage_return < feed;
        if (!completes_pair) {
            HM_TRY(handle(context, (hm_text){at, (size_t)(stop - at)}, stop < end, err));
            lines->ended += stop < end;
        }
        at = stop + (stop < end);
    }
    return HM_OK;
}
