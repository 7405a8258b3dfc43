#include "stream/result/members.h"

#include "stream/text/ascii.h"

enum { FLAG_SIZE = 64 };

void hm_json_number(hm_printer *out, double value)
{
    if (isfinite(value))
        hm_print_number(out, value);
    else
        hm_print(out, "null");
}

void hm_json_numbers(hm_printer *out, const double *values, size_t count)
{
    hm_print_byte(out, '[');
    for (size_t i = 0; i < count; i++) {
        hm_print(out, i ? ", " : "");
        hm_json_number(out, values ? values[i] : 1);
    }
    hm_print_byte(out, ']');
}

void hm_member_key(hm_printer *out, const char *key)
{
    hm_print_format(out, ", \"%s\": ", key);
}

void hm_member_number(hm_printer *out, const char *key, double value)
{
    hm_member_key(out, key);
    hm_json_number(out, value);
}

void hm_member_count(hm_printer *out, const char *key, uint64_t value)
{
    hm_member_key(out, key);
    hm_print_integer(out, value);
}

void hm_member_flag(hm_printer *out, const char *key, bool value)
{
    hm_member_key(out, key);
    hm_print(out, value ? "true" : "false");
}

void hm_member_text(hm_printer *out, const char *key, hm_text value)
{
    hm_member_key(out, key);
    hm_print_quoted(out, HM_FORMAT_GEOJSON, value);
}

void hm_member_string(hm_printer *out, const char *key, const char *value)
{
    if (value)
        hm_member_text(out, key, hm_text_of(value));
    else
        hm_member_number(out, key, NAN);
}

/* A file outlives the front end that wrote it, so it always has the command's spelling. */
static void write_flag(hm_printer *out, const char *key)
{
    char flag[FLAG_SIZE];
    key = strcmp(key, "segments") == 0 ? "l" : key;
    hm_format_text(flag, sizeof flag, "%s%s", strlen(key) == 1 ? "-" : "--", key);
    for (char *gap = strchr(flag, '_'); gap; gap = strchr(gap, '_'))
        *gap = '-';
    hm_print_quoted(out, HM_FORMAT_GEOJSON, hm_text_of(flag));
}

void hm_member_advice(hm_printer *out, const hm_result *result)
{
    hm_print(out, ", \"advice\": [");
    for (size_t i = 0; i < result->advice_count; i++) {
        hm_print_format(out, "%s{\"option\": ", i ? ", " : "");
        write_flag(out, result->advice[i].option);
        hm_member_string(out, "value", result->advice[i].value);
        hm_member_string(out, "reason", result->advice[i].reason);
        hm_print_byte(out, '}');
    }
    hm_print_byte(out, ']');
}

void hm_member_feed(hm_printer *out, const hm_feed_health *feed)
{
    if (!feed)
        return;
    hm_print(out, ", \"feed\": {\"time\": ");
    hm_json_number(out, feed->time);
    hm_member_number(out, "written", feed->written);
    hm_member_number(out, "last_input", feed->last_input);
    hm_member_count(out, "open_tracks", feed->open_tracks);
    hm_member_count(out, "set_aside", feed->set_aside);
    hm_print_byte(out, '}');
}
