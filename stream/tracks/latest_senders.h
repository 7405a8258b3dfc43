/* The few ids with the latest times, among points that come in any order. */
#ifndef HM_TRACKS_LATEST_SENDERS_H
#define HM_TRACKS_LATEST_SENDERS_H

#include "stream/tracks/track.h"

enum { HM_LATEST_SENDERS = 8 };

/* All zeros is empty. */
typedef struct {
    struct hm_sender_time {
        uint64_t sender;
        double time;
    } latest[HM_LATEST_SENDERS]; /* the latest first */
    size_t count;
    double earliest; /* of any point */
    uint64_t points;
} hm_latest_senders;

void hm_latest_senders_add(hm_latest_senders *senders, hm_text key, double time);

/* How many of the first stand alone, each more than `*far` ahead of the next. `*far` is raised
 * first, to suit the usual distance between the senders. */
size_t hm_latest_senders_alone(const hm_latest_senders *senders, double *far);

#endif
