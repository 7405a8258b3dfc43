#include "stream/table/cells/wkb.h"

#include "core/base/scalar.h"
#include "stream/text/ascii.h"

enum { POINT = HM_WKB_POINT, LINE, POLYGON, MULTIPOINT, MULTILINE, MULTIPOLYGON, COLLECTION };
enum { LAST_TYPE = 17, HEADER_BYTES = 5, SMALLEST_BYTES = HEADER_BYTES + 4 };

static const uint32_t EWKB_Z = 1U << 31, EWKB_M = 1U << 30, EWKB_SRID = 1U << 29;

typedef struct {
    const char *at, *end;
    bool is_little_endian;
} cursor;

typedef struct {
    unsigned type; /* 0: there is none such */
    unsigned dimensions;
    bool has_srid;
} header;

static hm_status require(const cursor *in, uint64_t size, hm_error *err)
{
    return size <= (uint64_t)(in->end - in->at) ? HM_OK
                                                : hm_fail(err, HM_ERR_DATA, "the WKB is cut short");
}

static uint32_t take_word(cursor *in)
{
    uint32_t word;
    memcpy(&word, in->at, sizeof word);
    in->at += sizeof word;
    return in->is_little_endian ? le32toh(word) : be32toh(word);
}

static double double_at(const cursor *in, size_t index)
{
    uint64_t bits = hm_load_eight(in->at + index * sizeof(double));
    return hm_from_bits(in->is_little_endian ? bits : __builtin_bswap64(bits));
}

static hm_status take_count(cursor *in, uint32_t *count, hm_error *err)
{
    HM_TRY(require(in, sizeof *count, err));
    *count = take_word(in);
    return HM_OK;
}

/* ISO adds 1000 to the type for Z, 2000 for M and 3000 for both; EWKB sets high bits. */
static header take_header(cursor *in)
{
    char order = *in->at++;
    in->is_little_endian = order == 1;
    uint32_t word = take_word(in), code = word & (EWKB_SRID - 1), thousands = code / 1000;
    if ((order != 0 && order != 1) || thousands > 3 || code % 1000 > LAST_TYPE)
        return (header){0};
    bool has_z = word & EWKB_Z || thousands & 1, has_m = word & EWKB_M || thousands & 2;
    return (header){code % 1000, 2U + has_z + has_m, (word & EWKB_SRID) != 0};
}

static hm_status take_positions(cursor *in, uint32_t count, header form, hm_geometry *geometry,
                                hm_error *err)
{
    size_t stride = form.dimensions * sizeof(double);
    HM_TRY(require(in, (uint64_t)count * stride, err));
    for (uint32_t i = 0; i < count; i++, in->at += stride) {
        hm_point vertex = {double_at(in, 0), double_at(in, 1)};
        if (form.type == POINT && isnan(vertex.x) && isnan(vertex.y))
            continue; /* the usual way to write an empty point */
        if (!isfinite(vertex.x) || !isfinite(vertex.y))
            return hm_fail(err, HM_ERR_DATA, "the WKB has a coordinate that is not finite");
        HM_TRY(hm_geometry_add_vertex(geometry, vertex, err));
        geometry->has_points |= form.type == POINT;
        geometry->has_rings |= form.type == POLYGON;
    }
    geometry->has_z_or_m |= count > 0 && form.dimensions > 2;
    return hm_geometry_end_curve(geometry, err);
}

/* Takes a point, a line or a polygon whole. Of a collection it takes only the count of `members`,
 * which follow. */
static hm_status take_geometry(cursor *in, hm_geometry *geometry, uint32_t *members, hm_error *err)
{
    HM_TRY(require(in, HEADER_BYTES, err));
    header form = take_header(in);
    if (form.type == 0)
        return hm_fail(err, HM_ERR_DATA, "expected WKB, with a byte order and a geometry type");
    if (form.type > COLLECTION)
        return hm_fail(err, HM_ERR_DATA,
                       "the WKB has type %u, an arc or a surface; convert it to lines first",
                       form.type);
    uint32_t count = 1, srid = 0;
    if (form.has_srid)
        HM_TRY(take_count(in, &srid, err));
    if (geometry->srid == 0 && srid <= INT32_MAX) /* old PostGIS writes -1 for none */
        geometry->srid = srid;
    if (form.type != POINT)
        HM_TRY(take_count(in, &count, err));
    *members = form.type >= MULTIPOINT ? count : 0;
    if (form.type <= LINE)
        return take_positions(in, count, form, geometry, err);
    for (uint32_t ring = 0, length; form.type == POLYGON && ring < count; ring++) {
        HM_TRY(take_count(in, &length, err));
        HM_TRY(take_positions(in, length, form, geometry, err));
    }
    return HM_OK;
}

hm_status hm_wkb_read(hm_text bytes, hm_geometry *geometry, hm_error *err)
{
    cursor in = {bytes.data, bytes.data + bytes.size, false};
    uint32_t left[HM_WKB_MAX_DEPTH + 1] = {1}; /* the members still to come, at each depth */
    hm_geometry_clear(geometry);
    for (unsigned depth = 0; depth > 0 || left[0] > 0;) {
        if (left[depth] == 0) {
            depth--;
            continue;
        }
        if (depth == HM_WKB_MAX_DEPTH)
            return hm_fail(err, HM_ERR_DATA, "the WKB is nested deeper than the limit of %d",
                           HM_WKB_MAX_DEPTH);
        left[depth++]--;
        HM_TRY(take_geometry(&in, geometry, &left[depth], err));
    }
    return in.at == in.end ? HM_OK : hm_fail(err, HM_ERR_DATA, "more bytes follow the WKB");
}

static hm_text without_prefix(hm_text text)
{
    bool has_prefix = text.size >= 2 && hm_lower(text.data[1]) == 'x' &&
                      (*text.data == '\\' || *text.data == '0');
    return has_prefix ? (hm_text){text.data + 2, text.size - 2} : text;
}

/* Over 15 for a byte that is no hexadecimal digit. */
static unsigned hex_value(char c)
{
    unsigned digit = hm_digit_value(c), letter = ((unsigned)(unsigned char)c | 0x20U) - 'a';
    return digit < 10 ? digit : letter < 6 ? letter + 10 : 16;
}

static bool decode_hex(const char *text, size_t count, char *bytes)
{
    unsigned all = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned high = hex_value(text[2 * i]), low = hex_value(text[2 * i + 1]);
        all |= high | low;
        bytes[i] = (char)(high << 4 | low);
    }
    return all < 16;
}

hm_status hm_wkb_read_hex(hm_text text, hm_bytes *scratch, hm_geometry *geometry, hm_error *err)
{
    text = without_prefix(text);
    size_t count = text.size / 2;
    HM_TRY(HM_RESERVE(scratch->data, scratch->capacity, count + 1, err));
    if (text.size % 2 || !decode_hex(text.data, count, scratch->data))
        return hm_fail(err, HM_ERR_DATA, "the WKB is not all pairs of hexadecimal digits");
    return hm_wkb_read((hm_text){scratch->data, count}, geometry, err);
}

unsigned hm_wkb_hex_type(hm_text text)
{
    char start[SMALLEST_BYTES];
    text = without_prefix(text);
    if (text.size < 2 * sizeof start || *text.data != '0' ||
        !decode_hex(text.data, sizeof start, start))
        return 0;
    cursor in = {start, start + sizeof start, false};
    return take_header(&in).type;
}
