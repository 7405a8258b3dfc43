#include "stream/gis/geojson_system.h"

#include "stream/gis/epsg.h"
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

static void set_units(hm_geojson_system *system, hm_system_source source, hm_units units)
{
    if (source >= system->source) {
        system->source = source;
        system->units = units;
    }
}

static void read_crs(hm_geojson_system *system, const hm_json_event *event)
{
    if (event->kind == HM_JSON_OBJECT)
        set_units(system, HM_SYSTEM_UNKNOWN, HM_PLANAR);
    if (hm_text_rank(event->key, "crs name code href") == 0)
        return;
    hm_text name = event->text;
    unsigned code = last_number(hm_text_is_like(event->key, "code") ? name : after(name, "EPSG"));
    if (code != 0) {
        system->epsg = code;
        set_units(system, HM_SYSTEM_CRS, hm_epsg_units(code));
    } else if (after(name, "CRS84").data || after(name, "CRS83").data ||
               after(name, "CRS27").data || hm_text_is_like(name, "WGS84") ||
               hm_text_is_like(name, "WGS 84")) {
        set_units(system, HM_SYSTEM_CRS, HM_LONLAT);
    }
}

static bool read_degrees(const hm_json_event *event, double limit, double *value)
{
    return event->kind == HM_JSON_NUMBER &&
           hm_number_scan(event->text.data, event->text.data + event->text.size, '.', value) &&
           fabs(*value) <= limit;
}

static void read_result(hm_geojson_system *system, const hm_json_event *event)
{
    if (hm_text_is_like(event->key, "units") && hm_text_rank(event->text, "planar m") > 0)
        set_units(system, HM_SYSTEM_OURS,
                  hm_text_is_like(event->text, "m") ? HM_LONLAT : HM_PLANAR);
    if (hm_text_is_like(event->key, "lon_0"))
        system->has_plane_x = read_degrees(event, 360, &system->plane.x);
    if (hm_text_is_like(event->key, "lat_0"))
        system->has_plane_y = read_degrees(event, 90, &system->plane.y);
}

bool hm_geojson_system_take(hm_geojson_system *system, const hm_json_event *event)
{
    if (!system->inside) {
        if (event->key.size == 0 || hm_text_rank(event->key, "crs hausmeans") == 0)
            return false;
        system->in_crs = hm_text_is_like(event->key, "crs");
        system->is_ours |= !system->in_crs;
        system->depth = event->depth;
        system->declared = false;
    }
    system->inside = event->depth > system->depth || hm_json_opens(event);
    if (system->in_crs)
        read_crs(system, event);
    else
        read_result(system, event);
    return true;
}

hm_status hm_geojson_system_declare(hm_geojson_system *system, unsigned *latest_epsg,
                                    hm_intake *intake, uint64_t line, hm_error *err)
{
    if (system->declared)
        return HM_OK;
    system->declared = true;
    if (system->epsg != 0)
        HM_TRY(hm_epsg_follow(latest_epsg, system->epsg, intake, line, err));
    if (system->has_plane_x && system->has_plane_y && system->units == HM_LONLAT)
        hm_intake_set_plane(intake, system->plane);
    if (system->source == HM_SYSTEM_UNKNOWN && !hm_intake_options(intake)->force_units)
        hm_intake_note(intake, true,
                       "the crs has no EPSG code, so the coordinates are taken as planar; "
                       "--lonlat says that they are degrees");
    return hm_intake_units(intake, hm_geojson_system_units(system),
                           system->source >= HM_SYSTEM_OURS, err);
}
