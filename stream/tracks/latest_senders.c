#include "stream/tracks/latest_senders.h"

#include "core/base/scalar.h"

static const double OVER_SPACING = 20, OVER_POINT_SPACING = 1000;

void hm_latest_senders_add(hm_latest_senders *senders, hm_text key, double time)
{
    struct hm_sender_time *latest = senders->latest;
    senders->earliest = senders->points++ > 0 ? hm_min(senders->earliest, time) : time;
    if (senders->count == HM_LATEST_SENDERS && time <= latest[HM_LATEST_SENDERS - 1].time)
        return;
    uint64_t sender = hm_key_hash(key, 0);
    size_t at = 0;
    while (at < senders->count && latest[at].sender != sender)
        at++;
    if (at < senders->count && time <= latest[at].time)
        return;
    if (at == HM_LATEST_SENDERS)
        at--;
    else if (at == senders->count)
        senders->count++;
    for (; at > 0 && latest[at - 1].time < time; at--)
        latest[at] = latest[at - 1];
    latest[at] = (struct hm_sender_time){sender, time};
}

size_t hm_latest_senders_alone(const hm_latest_senders *senders, double *far)
{
    const struct hm_sender_time *latest = senders->latest;
    size_t middle = senders->count / 2, last = senders->count - 1;
    if (senders->count < 2)
        return 0;
    /* Both from the earlier half, where no wrong clock is expected. */
    if (last > middle)
        *far = hm_max(*far, OVER_SPACING * (latest[middle].time - latest[last].time) /
                                (double)(last - middle));
    double span = latest[middle].time - senders->earliest;
    *far = hm_max(*far, span * hm_min(OVER_POINT_SPACING / (double)senders->points, 1));
    size_t alone = 0;
    while (alone < middle && latest[alone].time - latest[alone + 1].time > *far)
        alone++;
    return alone;
}
