#include "stream/gis/epsg.h"

#include "stream/gis/epsg_table.h"

#include <stdio.h>
#include <stdlib.h>

static int compare_with_run(const void *key, const void *member)
{
    unsigned code = *(const unsigned *)key;
    const hm_epsg_run *run = member;
    return (code > run->last) - (code < run->first);
}

const hm_epsg_system *hm_epsg_describe(unsigned code)
{
    static const hm_epsg_system UNKNOWN = {HM_EPSG_UNKNOWN, "", 1, 0};
    const hm_epsg_run *run =
        bsearch(&code, hm_epsg_runs, hm_epsg_run_count, sizeof *run, compare_with_run);
    return run ? &hm_epsg_classes[run->class_index] : &UNKNOWN;
}

/* Datums differ from WGS 84 by too little to matter to distances between curves. */
hm_units hm_epsg_units(unsigned code)
{
    return hm_epsg_describe(code)->kind == HM_EPSG_GEOGRAPHIC ? HM_LONLAT : HM_PLANAR;
}

bool hm_epsg_is_plain_degrees(unsigned code)
{
    const hm_epsg_system *system = hm_epsg_describe(code);
    return system->kind == HM_EPSG_GEOGRAPHIC && system->factor == 1 && system->prime_meridian == 0;
}

static void note_doubts(unsigned code, hm_epsg_kind kind, hm_intake *intake)
{
    if (kind == HM_EPSG_UNKNOWN)
        hm_intake_note(intake, true,
                       "the code %u is not in the EPSG table, so the coordinates are taken as "
                       "planar metres; `lonlat` says that they are degrees",
                       code);
    if (kind == HM_EPSG_OTHER)
        hm_intake_note(intake, true,
                       "EPSG:%u is neither a geographic nor a projected system; its first two "
                       "coordinates are read as planar",
                       code);
}

hm_status hm_epsg_follow(hm_input_crs *latest, unsigned code, hm_intake *intake, uint64_t line,
                         hm_error *err)
{
    if (code == latest->code)
        return HM_OK;
    if (latest->code != 0 &&
        (hm_epsg_units(code) == HM_PLANAR || hm_epsg_units(latest->code) == HM_PLANAR))
        return hm_intake_fail(intake, line, err,
                              "EPSG:%u follows EPSG:%u; transform the curves to one system", code,
                              latest->code);
    char name[sizeof "EPSG:4294967295"];
    int size = snprintf(name, sizeof name, "EPSG:%u", code);
    hm_intake_set_crs(intake, (hm_text){name, (size_t)size});

    const hm_reader_options *options = hm_intake_options(intake);
    const hm_epsg_system *system = hm_epsg_describe(code);
    bool converts = system->kind == HM_EPSG_GEOGRAPHIC && !hm_epsg_is_plain_degrees(code) &&
                    !(options->force_units && options->units == HM_PLANAR);
    *latest = (hm_input_crs){code, converts ? system : NULL};
    if (converts)
        hm_intake_note(intake, false,
                       "EPSG:%u counts %ss from a meridian of its own; they are converted to "
                       "degrees from Greenwich",
                       code, system->unit);
    if (!options->force_units)
        note_doubts(code, system->kind, intake);
    if (system->kind == HM_EPSG_PROJECTED)
        hm_intake_set_unit(intake, system->factor);
    return HM_OK;
}
