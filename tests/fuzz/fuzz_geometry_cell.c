/* The decoders of a geometry in a cell, given the bytes directly: WKB as it is and in hexadecimal,
 * encoded polylines and pairs. */
#include "tests/fuzz/driver.h"

#include "hausmeans/table.h"
#include "stream/table/cells/geometry_cell.h"
#include "stream/table/cells/wkb.h"

static void check(hm_status status, const hm_geometry *geometry, const hm_error *err)
{
    fuzz_require(status == HM_OK || (status == HM_ERR_DATA && err->message[0]),
                 "a failure has a message");
    for (size_t i = 0; status == HM_OK && i < geometry->count; i++)
        fuzz_require(hm_geometry_line(geometry, i).count > 0 &&
                         geometry->ends[i] <= geometry->vertex_count,
                     "a curve has vertices");
}

/* The public decoder on the bytes agrees with the cell's on their digits. */
static void compare_wkb(const uint8_t *bytes, size_t size)
{
    char *digits = malloc(2 * size + 1);
    hm_wkb_decoder *decoder = NULL;
    if (!digits)
        abort();
    fuzz_require(hm_wkb_decoder_create(&decoder, NULL) == HM_OK, "there is memory");
    for (size_t i = 0; i < 2 * size; i++)
        digits[i] = "0123456789abcdef"[i % 2 ? bytes[i / 2] % 16 : bytes[i / 2] / 16];
    hm_cell_geometry cell = {0};
    hm_error err = {0};
    hm_status status =
        hm_wkb_read_hex((hm_text){digits, 2 * size}, &cell.bytes, &cell.geometry, &err);
    check(status, &cell.geometry, &err);
    const hm_wkb_curves *decoded;
    int64_t offsets[] = {0, (int64_t)size};
    fuzz_require(hm_wkb_decode(decoder, bytes, offsets, 1, 0, &decoded, NULL) == status,
                 "bytes and digits are equally valid");
    size_t vertices = status == HM_OK ? cell.geometry.vertex_count : 0;
    fuzz_require(vertices == 0 || (hm_vertex_total(&decoded->curves) == vertices &&
                                   memcmp(decoded->curves.vertices, cell.geometry.vertices,
                                          vertices * sizeof(hm_point)) == 0),
                 "bytes and digits give the same vertices");
    hm_cell_geometry_free(&cell);
    hm_wkb_decoder_destroy(decoder);
    free(digits);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const hm_notation NOTATIONS[] = {{HM_NOTATION_TAGGED, 0, false},
                                            {HM_NOTATION_POLYLINE, 1e5, false},
                                            {HM_NOTATION_PAIR, 0, true}};
    hm_text text = {(const char *)bytes, size};
    if (size == 0 || hm_cell_is_blank(text))
        return 0;
    compare_wkb(bytes, size);
    hm_cell_is_value(text);
    hm_cell_geometry cell = {0};
    for (size_t i = 0; i < HM_COUNT_OF(NOTATIONS); i++) {
        hm_error err = {0};
        check(hm_cell_geometry_read(&cell, text, &NOTATIONS[i], &err), &cell.geometry, &err);
    }
    hm_cell_geometry_free(&cell);
    return 0;
}
