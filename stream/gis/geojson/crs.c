#include "stream/gis/geojson/crs.h"

#include "stream/text/ascii.h"
#include "stream/text/number.h"

enum { LONGEST_CODE = 9 };

/* What follows the first `word` in `text`; its data is NULL if there is no such word. */
static hm_text after(hm_text text, const char *word)
{
    for (; text.size > 0; text.data++, text.size--)
        if (hm_text_starts_like(text, hm_text_of(word)))
            return (hm_text){text.data + strlen(word), text.size - strlen(word)};
    return (hm_text){0};
}

/* The number that ends `text` or, in the name of a compound system, its horizontal part; or 0. */
static unsigned last_number(hm_text text)
{
    unsigned code = 0, digits = 0;
    for (size_t i = 0; i < text.size && text.data[i] != ',' && text.data[i] != '+'; i++) {
        digits = hm_is_digit(text.data[i]) ? digits + 1 : 0;
        code = digits > 0 ? 10 * code + hm_digit_value(text.data[i]) : 0;
    }
    return digits <= LONGEST_CODE ? code : 0;
}

static void set_units(hm_geojson_crs *crs, hm_crs_source source, hm_units units)
{
    if (source >= crs->source) {
        crs->source = source;
        crs->units = units;
    }
}

static void read_crs(hm_geojson_crs *crs, const hm_json_event *event)
{
    if (event->kind == HM_JSON_OBJECT)
        set_units(crs, HM_CRS_UNKNOWN, HM_PLANAR);
    if (hm_text_rank(event->key, "crs name code href") == 0)
        return;
    hm_text name = event->text;
    unsigned code = last_number(hm_text_is_like(event->key, "code") ? name : after(name, "EPSG"));
    if (code != 0) {
        crs->epsg = code;
        set_units(crs, HM_CRS_STATED, hm_epsg_units(code));
    } else if (after(name, "CRS84").data || after(name, "CRS83").data ||
               after(name, "CRS27").data || hm_text_is_like(name, "WGS84") ||
               hm_text_is_like(name, "WGS 84")) {
        set_units(crs, HM_CRS_STATED, HM_LONLAT);
    }
}

static bool read_degrees(const hm_json_event *event, double limit, double *value)
{
    return event->kind == HM_JSON_NUMBER &&
           hm_number_scan(event->text.data, event->text.data + event->text.size, '.', value) &&
           fabs(*value) <= limit;
}

static void read_result(hm_geojson_crs *crs, const hm_json_event *event)
{
    if (hm_text_is_like(event->key, "units") && hm_text_rank(event->text, "planar m") > 0)
        set_units(crs, HM_CRS_OF_RESULT, hm_text_is_like(event->text, "m") ? HM_LONLAT : HM_PLANAR);
    if (hm_text_is_like(event->key, "lon_0"))
        crs->has_plane_x = read_degrees(event, 360, &crs->plane.x);
    if (hm_text_is_like(event->key, "lat_0"))
        crs->has_plane_y = read_degrees(event, 90, &crs->plane.y);
}

bool hm_geojson_crs_take(hm_geojson_crs *crs, const hm_json_event *event)
{
    if (!crs->inside) {
        if (event->key.size == 0 || hm_text_rank(event->key, "crs hausmeans") == 0)
            return false;
        crs->in_crs = hm_text_is_like(event->key, "crs");
        crs->is_result |= !crs->in_crs;
        crs->depth = event->depth;
        crs->declared = false;
    }
    crs->inside = event->depth > crs->depth || hm_json_opens(event);
    if (crs->in_crs)
        read_crs(crs, event);
    else
        read_result(crs, event);
    return true;
}

hm_status hm_geojson_crs_declare(hm_geojson_crs *crs, hm_input_crs *latest, hm_intake *intake,
                                 uint64_t line, hm_error *err)
{
    if (crs->declared)
        return HM_OK;
    crs->declared = true;
    if (crs->epsg != 0)
        HM_TRY(hm_epsg_follow(latest, crs->epsg, intake, line, err));
    else if (latest->conversion) /* what follows in no stated system is in degrees */
        *latest = (hm_input_crs){0};
    if (crs->has_plane_x && crs->has_plane_y && crs->units == HM_LONLAT)
        hm_intake_set_plane(intake, crs->plane);
    if (crs->source == HM_CRS_UNKNOWN && !hm_intake_options(intake)->force_units)
        hm_intake_note(intake, true,
                       "the crs has no EPSG code, so the coordinates are taken as planar; "
                       "`lonlat` says that they are degrees");
    return hm_intake_units(intake, hm_geojson_crs_units(crs), crs->source >= HM_CRS_OF_RESULT, err);
}
