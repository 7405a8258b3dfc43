/* What the usual names of columns mean. */
#ifndef HM_TABLE_NAMES_H
#define HM_TABLE_NAMES_H

#include "stream/table/cells/cell.h"

#define HM_MINUTE_NAMES "minute min minutes minuto minuut minut"
#define HM_SECOND_NAMES "second sec seconds seconde sekunde segundo secondo"

/* A name in lower case, without its punctuation and its unit: "Start Lat (deg)" is startlat. */
typedef struct {
    char text[64];
    size_t size;
    size_t leaf; /* where the last part of a path such as gps.time starts */
    char unit[8];
} hm_name_key;

hm_name_key hm_name_key_of(hm_text name);

static inline hm_text hm_name_key_text(const hm_name_key *key)
{
    return (hm_text){key->text, key->size};
}

/* The place from 1 of the key, or else of its leaf, among `words`; 0 if it is not there. */
int hm_name_key_rank(const hm_name_key *key, const char *words);

/* Whether the key starts with, ends with or has one of `words`. */
bool hm_name_key_has(const hm_name_key *key, const char *words);
bool hm_name_key_starts_with(const hm_name_key *key, const char *words);
bool hm_name_key_ends_with(const hm_name_key *key, const char *words);

/* A coordinate's name is an axis and what is left, such as lat and start. */
typedef struct {
    bool is_y, in_degrees;
    hm_name_key rest;
} hm_axis_name;

bool hm_name_is_axis(hm_text name, hm_axis_name *out);

typedef enum {
    HM_PAIR_PLAIN,    /* lat, pos_x */
    HM_PAIR_START,    /* slat, pickup_longitude */
    HM_PAIR_END,      /* elat, xend */
    HM_PAIR_NUMBERED, /* x1 */
    HM_PAIR_OTHER,    /* usa_lat */
    HM_PAIR_KINDS
} hm_pair_kind;

hm_pair_kind hm_pair_kind_of(const hm_name_key *rest);

/* From the surest to the least sure. */
typedef enum {
    HM_ID_OF_TRACK,  /* trip_id */
    HM_ID_OF_MOVER,  /* mmsi */
    HM_ID_BARE,      /* id */
    HM_ID_OF_DEVICE, /* tag-local-identifier */
    HM_ID_OF_OTHER,  /* anything_id */
    HM_ID_LABEL,     /* name */
    HM_ID_NONE
} hm_id_kind;

hm_id_kind hm_name_id_kind(hm_text name);

bool hm_name_is_geometry(hm_text name);
bool hm_name_is_position(hm_text name);

/* Whether a cell under a coordinate's name gives its unit or type, or only rules off the header. */
bool hm_name_is_unit(hm_text cell);

#endif
