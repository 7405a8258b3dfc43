#include "stream/reader/recognise.h"

#include "stream/binary/parser.h"
#include "stream/checkpoint/decoder.h"
#include "stream/gis/gpx/parser.h"
#include "stream/gis/wkt.h"
#include "stream/intake/state.h"
#include "stream/reader/decompress.h"
#include "stream/reader/encoding.h"
#include "stream/reader/json_detection.h"
#include "stream/reader/transcode.h"
#include "stream/reader/unsupported.h"
#include "stream/reader/xml_documents.h"
#include "stream/reader/zip.h"
#include "stream/summary/decoder.h"
#include "stream/table/parsers.h"
#include "stream/text/ascii.h"
#include "stream/trackfile/parsers.h"

enum { MOST_LAYERS = 2 };

static const hm_text BYTE_ORDER_MARK = HM_BYTES_OF("\xef\xbb\xbf");
static const hm_text GZIP_MAGIC = HM_BYTES_OF("\x1f\x8b");
static const hm_text ZSTD_MAGIC = HM_BYTES_OF("\x28\xb5\x2f\xfd");
static const hm_text ZSTD_SKIPPABLE_MAGIC = HM_BYTES_OF("\x2a\x4d\x18"); /* after one byte */

static const hm_part_decoders PART_DECODERS = {
    {[HM_PART_SUMMARY] = hm_summary_decoder_create,
     [HM_PART_CHECKPOINT] = hm_checkpoint_decoder_create}};

typedef struct {
    hm_verdict (*matches)(hm_text start);
    hm_parser_create *create;
} text_format;

/* They are tried in this order, with JSON between the two lists. Any other text is a table. */
static const text_format GEOMETRY_FORMATS[] = {{hm_gpx_matches, hm_gpx_parser_create},
                                               {hm_wkt_matches, hm_wkt_parser_create}};
static const text_format TRACK_FILES[] = {{hm_plt_matches, hm_plt_parser_create},
                                          {hm_hurdat_matches, hm_hurdat_parser_create},
                                          {hm_hysplit_matches, hm_hysplit_parser_create},
                                          {hm_traclus_matches, hm_traclus_parser_create}};

static hm_status choose_among(const hm_prefix *prefix, hm_text start, const text_format *formats,
                              size_t count, hm_choice *choice, bool *needs_more, hm_error *err)
{
    for (size_t i = 0; i < count && !*needs_more; i++) {
        hm_verdict match = hm_prefix_verdict(prefix, formats[i].matches(start));
        if (match == HM_VERDICT_YES)
            return formats[i].create(prefix->intake, &choice->next, err);
        *needs_more = match == HM_VERDICT_NEEDS_MORE;
    }
    return HM_OK;
}

static hm_status choose_text_format(const hm_prefix *prefix, hm_choice *choice, hm_error *err)
{
    hm_verdict match;
    while ((match = hm_prefix_has(prefix, choice->mark_size, BYTE_ORDER_MARK)) == HM_VERDICT_YES)
        choice->mark_size += BYTE_ORDER_MARK.size;
    hm_text start = {prefix->start.data + choice->mark_size,
                     prefix->start.size - choice->mark_size};
    bool needs_more = match == HM_VERDICT_NEEDS_MORE;
    HM_TRY(choose_among(prefix, start, GEOMETRY_FORMATS, HM_COUNT_OF(GEOMETRY_FORMATS), choice,
                        &needs_more, err));
    if (!needs_more && !choice->next)
        HM_TRY(hm_choose_json(prefix, start, choice, &needs_more, err));
    if (!needs_more && !choice->next)
        HM_TRY(choose_among(prefix, start, TRACK_FILES, HM_COUNT_OF(TRACK_FILES), choice,
                            &needs_more, err));
    if (!needs_more && !choice->next)
        HM_TRY(hm_refuse_unsupported_text(prefix, start, &needs_more, err));
    return needs_more || choice->next ? HM_OK
                                      : hm_table_parser_create(prefix->intake, &choice->next, err);
}

/* In an encoding that keeps ASCII as it is. */
static bool starts_as_xml(hm_text start)
{
    size_t mark = hm_text_starts_like(start, BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.size : 0;
    return start.size > mark + 1 && start.data[mark] == '<' && start.data[mark + 1] != 0;
}

static hm_status choose_encoding(const hm_prefix *prefix, hm_choice *choice, hm_error *err)
{
    const hm_reader_options *options = &prefix->intake->options;
    hm_encoding found;
    hm_text json;
    hm_verdict match = hm_encoding_recognise(prefix, &found);
    if (match == HM_VERDICT_NO && options->skip_bad) /* line noise before a feed */
        match = hm_prefix_verdict(prefix, hm_json_follows_greeting(prefix->start, &json));
    bool is_short = found.is_certain && prefix->start.size < BYTE_ORDER_MARK.size + 2;
    if (match == HM_VERDICT_NEEDS_MORE || (is_short && !prefix->is_final))
        return HM_OK;
    const char *encoding = options->encoding;
    if (match == HM_VERDICT_NO && !encoding)
        return hm_refuse_unknown_binary(prefix, err);
    bool may_switch = !encoding && starts_as_xml(prefix->start);
    if (found.is_certain || (!encoding && found.name[0]))
        encoding = found.name;
    hm_parser *format;
    HM_TRY(hm_detector_create(prefix->intake, choose_text_format, 0, &format, err));
    HM_TRY(hm_transcode_stage_create(prefix->intake, encoding, format, &choice->next, err));
    if (!may_switch)
        return HM_OK;
    hm_parser *transcoder = choice->next;
    choice->next = NULL;
    return hm_xml_documents_stage_create(prefix->intake, transcoder, &choice->next, err);
}

static hm_chooser choose_container;

static hm_status create_inner_detector(const hm_prefix *prefix, const char *compression,
                                       hm_parser **inner, hm_error *err)
{
    if (prefix->layers == MOST_LAYERS)
        return hm_intake_fail(prefix->intake, 0, err,
                              "it is compressed more than the limit of %d times over", MOST_LAYERS);
    if (prefix->layers == 0)
        prefix->intake->info.compression = compression;
    return hm_detector_create(prefix->intake, choose_container, prefix->layers + 1, inner, err);
}

/* The binary parser decompresses its own frames, so that it can hold each back until it's whole. */
static hm_status choose_within_zstd(const hm_prefix *prefix, hm_choice *choice, hm_error *err)
{
    hm_verdict match;
    HM_TRY(hm_zstd_holds_binary(prefix->start, &match, err));
    match = hm_prefix_verdict(prefix, match);
    if (match == HM_VERDICT_NEEDS_MORE)
        return HM_OK;
    if (match == HM_VERDICT_YES) {
        prefix->intake->info.compression = "zstd";
        return hm_binary_parser_create(prefix->intake, &PART_DECODERS, &choice->next, err);
    }
    hm_parser *inner = NULL;
    HM_TRY(create_inner_detector(prefix, "zstd", &inner, err));
    return hm_zstd_stage_create(prefix->intake, inner, &choice->next, err);
}

static bool is_cut_signature(const hm_prefix *prefix, hm_text signature)
{
    hm_text start = prefix->start;
    return prefix->is_final && start.size < signature.size &&
           memcmp(start.data, signature.data, start.size) == 0;
}

static hm_status choose_container(const hm_prefix *prefix, hm_choice *choice, hm_error *err)
{
    if (prefix->start.size < ZSTD_MAGIC.size && !prefix->is_final)
        return HM_OK;
    if (hm_prefix_has(prefix, 0, GZIP_MAGIC) == HM_VERDICT_YES ||
        is_cut_signature(prefix, GZIP_MAGIC)) {
        hm_parser *inner = NULL;
        HM_TRY(create_inner_detector(prefix, "gzip", &inner, err));
        return hm_gzip_stage_create(prefix->intake, inner, &choice->next, err);
    }
    if (hm_prefix_has(prefix, 0, ZSTD_MAGIC) == HM_VERDICT_YES ||
        hm_prefix_has(prefix, 1, ZSTD_SKIPPABLE_MAGIC) == HM_VERDICT_YES ||
        is_cut_signature(prefix, ZSTD_MAGIC))
        return choose_within_zstd(prefix, choice, err);
    hm_verdict match = hm_prefix_verdict(prefix, hm_binary_matches(prefix->start));
    if (match == HM_VERDICT_YES)
        return hm_binary_parser_create(prefix->intake, &PART_DECODERS, &choice->next, err);
    bool needs_more = match == HM_VERDICT_NEEDS_MORE;
    if (!needs_more && prefix->intake->is_resuming)
        return hm_intake_fail_as_no_state(prefix->intake, err);
    if (hm_prefix_has(prefix, 0, hm_text_of(HM_ZIP_MAGIC)) == HM_VERDICT_YES) {
        hm_parser *inner = NULL;
        HM_TRY(create_inner_detector(prefix, "zip", &inner, err));
        return hm_zip_stage_create(prefix->intake, inner, &choice->next, err);
    }
    if (!needs_more)
        HM_TRY(hm_refuse_unsupported_binary(prefix, &needs_more, err));
    return needs_more ? HM_OK : choose_encoding(prefix, choice, err);
}

hm_status hm_any_parser_create(hm_intake *intake, hm_parser **out, hm_error *err)
{
    return hm_detector_create(intake, choose_container, 0, out, err);
}
