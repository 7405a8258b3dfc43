#include "stream/table/columns/names.h"

#include "core/base/array.h"

static const char UNITS[] = "deg degree degrees dd wgs84 4326 m km ft mm cm px meters metres "
                            "s sec secs seconds ms millis us ns min minutes h hours days utc gmt";

static bool is_word_byte(char c)
{
    return hm_is_letter(c) || hm_is_digit(c) || (unsigned char)c >= 0x80;
}

static void set_unit(hm_name_key *key, hm_text unit)
{
    if (unit.size < sizeof key->unit && hm_text_rank(unit, UNITS))
        for (size_t i = 0; i < unit.size; i++)
            key->unit[i] = hm_lower(unit.data[i]);
}

/* Cuts off a unit in brackets, or one that is the last word. */
static hm_text cut_unit(hm_text name, hm_name_key *key)
{
    static const hm_text WIDE_BRACKET = {"\xef\xbc\x88", 3};
    const char *end = name.data + name.size, *word = end;
    for (const char *at = name.data + 1; at < end; at++) {
        bool wide = hm_text_starts_like(hm_text_between(at, end), WIDE_BRACKET);
        if (!wide && *at != '(' && *at != '[')
            continue;
        const char *unit = at + (wide ? WIDE_BRACKET.size : 1), *stop = unit;
        while (stop < end && hm_is_letter(*stop))
            stop++;
        if (stop < end && hm_is_digit(*stop) && stop == unit)
            return name; /* an index, as in x[1] */
        set_unit(key, hm_text_between(unit, stop));
        return hm_cell_trim(hm_text_between(name.data, at));
    }
    while (word > name.data && is_word_byte(word[-1]))
        word--;
    if (word == name.data || !hm_text_rank(hm_text_between(word, end), UNITS))
        return name;
    set_unit(key, hm_text_between(word, end));
    return hm_text_between(name.data, word - 1);
}

hm_name_key hm_name_key_of(hm_text name)
{
    enum { LONGEST_NAME = 256 };
    hm_name_key key = {0};
    name = hm_cell_trim(name);
    if (name.size == 0 || name.size > LONGEST_NAME)
        return key;
    name = cut_unit(name, &key);
    for (size_t i = 0; i < name.size && key.size < sizeof key.text; i++) {
        char c = name.data[i];
        if (c == '\xc2' && i + 1 < name.size) /* a no-break space, a degree sign or their like */
            i++;
        else if (is_word_byte(c))
            key.text[key.size++] = hm_lower(c);
        else if (c == '.' && i + 1 < name.size)
            key.leaf = key.size;
    }
    return key;
}

int hm_name_key_rank(const hm_name_key *key, const char *words)
{
    enum { AFTER_WHOLE_NAMES = 1000 };
    int rank = hm_text_rank(hm_name_key_text(key), words);
    if (rank || key->leaf == 0)
        return rank;
    rank = hm_text_rank((hm_text){key->text + key->leaf, key->size - key->leaf}, words);
    return rank ? AFTER_WHOLE_NAMES + rank : 0;
}

/* Takes the next word of a list. */
static hm_text next_word(const char **words)
{
    hm_text word = {*words, strcspn(*words, " ")};
    *words += word.size + (word.data[word.size] == ' ');
    return word;
}

typedef enum { AT_START = 1, AT_END = 2, ANYWHERE = 4 } place;

/* Removes the first of `words` that the key has in one of these places. */
static bool remove_word(hm_name_key *key, const char *words, unsigned places)
{
    while (*words) {
        hm_text word = next_word(&words);
        if (word.size > key->size)
            continue;
        char *at = key->text + key->size - word.size;
        if (!(places & (AT_END | ANYWHERE)) || memcmp(at, word.data, word.size) != 0)
            at = memmem(key->text, key->size, word.data, word.size);
        bool at_end = at && at + word.size == key->text + key->size;
        if (!at || !(places & ANYWHERE || (places & AT_START && at == key->text) ||
                     (places & AT_END && at_end)))
            continue;
        key->size -= word.size;
        key->leaf = 0;
        memmove(at, at + word.size, key->size - (size_t)(at - key->text));
        return true;
    }
    return false;
}

static bool has_word(hm_name_key key, const char *words, unsigned places)
{
    return remove_word(&key, words, places);
}

bool hm_name_key_has(const hm_name_key *key, const char *words)
{
    return has_word(*key, words, ANYWHERE);
}

bool hm_name_key_starts_with(const hm_name_key *key, const char *words)
{
    return has_word(*key, words, AT_START);
}

bool hm_name_key_ends_with(const hm_name_key *key, const char *words)
{
    return has_word(*key, words, AT_END);
}

bool hm_name_is_axis(hm_text name, hm_axis_name *out)
{
    static const struct {
        const char *words;
        unsigned places;
        bool is_y, in_degrees;
    } AXES[] = {
        {"longitude longitudine longitud l\xc3\xa4ngengrad", ANYWHERE, false, true},
        {"latitude latitudine latitud breitengrad", ANYWHERE, true, true},
        {"long lon lng", AT_START | AT_END, false, true},
        {"lat", AT_START | AT_END, true, true},
        {"easting rechtswert east", AT_START | AT_END, false, false},
        {"northing hochwert north", AT_START | AT_END, true, false},
        {"x", AT_END, false, false},
        {"y", AT_END, true, false},
        {"x", AT_START, false, false},
        {"y", AT_START, true, false},
    };
    hm_name_key key = hm_name_key_of(name);
    for (size_t i = 0; i < HM_COUNT_OF(AXES); i++)
        if (remove_word(&key, AXES[i].words, AXES[i].places)) {
            if (AXES[i].in_degrees && key.size == 1) /* as in x_lon and y_lat */
                remove_word(&key, AXES[i].is_y ? "y" : "x", AT_START);
            if (AXES[i].in_degrees && hm_name_key_rank(&key, AXES[i].is_y ? "ns n north degn degns"
                                                                          : "ew east dege degew"))
                key.size = key.leaf = 0; /* as in Latitude N/S */
            *out = (hm_axis_name){AXES[i].is_y, AXES[i].in_degrees, key};
            return true;
        }
    return false;
}

hm_pair_kind hm_pair_kind_of(const hm_name_key *rest)
{
    hm_name_key key = *rest;
    remove_word(&key, "e7 e6 e5 semicircles", AT_END);
    while (remove_word(&key,
                       "location position coordinates coordinate coords coord decimal point "
                       "shapept gps geo pos loc",
                       AT_START | AT_END))
        continue;
    hm_text text = hm_name_key_text(&key);
    if (key.size == 0 || hm_text_rank(text, "dd deg"))
        return HM_PAIR_PLAIN;
    if (hm_cell_is_integer(text) || hm_text_rank(text, "p0 p1 p2 p3"))
        return HM_PAIR_NUMBERED;
    if (hm_text_rank(text, "s o a pu dep beg first") ||
        has_word(key, "start begin orig from source src pickup depart", AT_START | AT_END))
        return HM_PAIR_START;
    if (hm_text_rank(text, "e d b do to arr last stop") ||
        has_word(key, "end finish destination dest tonode tostation target dst dropoff arriv",
                 AT_START | AT_END))
        return HM_PAIR_END;
    return HM_PAIR_OTHER;
}

hm_id_kind hm_name_id_kind(hm_text name)
{
    hm_name_key key = hm_name_key_of(name), stem = key;
    bool numbered = remove_word(&stem, "identifier uuid id number num no nr", AT_END);
    if (hm_name_key_rank(&stem,
                         "track trk trip trajectory traj trace flight storm voyage journey ride "
                         "shape curve line path route run stroke tour") &&
        (numbered || !hm_name_key_rank(&key, "shape line path")))
        return HM_ID_OF_TRACK;
    if (hm_name_key_rank(&key, "sid trackfid routefid"))
        return HM_ID_OF_TRACK;
    if (hm_name_key_rank(&key, "mmsi icao24 individuallocalidentifier") ||
        hm_name_key_rank(&stem,
                         "vehicle vessel ship boat taxi cab bus car truck bike aircraft drone "
                         "animal individual bird buoy drifter float agent particle person "
                         "pedestrian player robot"))
        return HM_ID_OF_MOVER;
    if (numbered && hm_name_key_rank(&stem, "device tracker"))
        return HM_ID_OF_MOVER;
    if (hm_name_key_rank(&key, "id"))
        return HM_ID_BARE;
    if (hm_name_key_rank(&key, "taglocalidentifier imei deveui icao tid uid") ||
        hm_name_key_rank(&stem, "device tracker sensor tag user"))
        return HM_ID_OF_DEVICE;
    bool of_row =
        hm_name_key_ends_with(&stem, "point pt event row record fix message msg obs vertex "
                                     "observation sample position location frame seq type");
    size_t size = name.size;
    bool ends_in_id = size > 2 && hm_name_key_ends_with(&key, "id") &&
                      (!hm_is_letter(name.data[size - 3]) ||
                       (name.data[size - 2] == 'I' && name.data[size - 3] >= 'a'));
    if (ends_in_id && !of_row)
        return HM_ID_OF_OTHER;
    if (hm_name_key_rank(&key, "name trackname tripname routename vesselname shipname stormname "
                               "callsign imo"))
        return HM_ID_LABEL;
    return HM_ID_NONE;
}

bool hm_name_is_geometry(hm_text name)
{
    hm_name_key key = hm_name_key_of(name);
    return hm_name_key_rank(&key,
                            "geometry geom thegeom wkt ewkt wktgeom geomwkt geometrywkt stastext "
                            "geojson linestring coordinates coords wkb ewkb wkbgeometry") ||
           hm_name_key_ends_with(&key, "polyline polyline5 polyline6 polylinepoints");
}

bool hm_name_is_position(hm_text name)
{
    hm_name_key key = hm_name_key_of(name);
    return hm_name_key_rank(
        &key, "position pos location loc point xy lonlat lnglat latlon latlng latlong");
}

bool hm_name_is_unit(hm_text cell)
{
    hm_name_key key = hm_name_key_of(cell);
    if (hm_cell_is_missing(cell))
        return false;
    return key.size == 0 || cell.data[0] == '[' || cell.data[0] == '(' ||
           hm_name_key_rank(&key, UNITS) || hm_name_key_rank(&key, "n e") ||
           hm_name_key_starts_with(
               &key, "deg dec grad met kilomet feet mile pix unit float double real num");
}
