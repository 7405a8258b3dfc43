/* The public calls, and the checks on their options. */
#include "core/base/sized.h"
#include "stream/plot/page.h"
#include "stream/plot/parts.h"

enum { MOST_TILES_BYTES = 2048 };

void hm_plot_options_init(hm_plot_options *options, size_t size)
{
    hm_sized_init(options, size, &(hm_plot_options){0}, sizeof *options);
}

static bool has_only_known_placeholders(const char *url)
{
    for (const char *at = strchr(url, '{'); at; at = strchr(at + 1, '{'))
        if (!hm_text_rank((hm_text){at, strcspn(at, "}")}, "{x {y {-y {z {s {r"))
            return false;
    return true;
}

static hm_status check_tiles(const char *url, hm_error *err)
{
    hm_text text = hm_text_of(url);
    if (text.size > MOST_TILES_BYTES)
        return hm_fail(err, HM_ERR_ARGUMENT, "`tiles` is longer than the limit of %d bytes",
                       MOST_TILES_BYTES);
    bool is_url =
        hm_text_rank((hm_text){url, strcspn(url, ":")}, "http https file") && strchr(url, ':');
    bool is_template = strstr(url, "{z}") && strstr(url, "{x}") && strstr(url, "y}");
    if (is_url && (is_template ? has_only_known_placeholders(url) : !strchr(url, '{')))
        return HM_OK;
    return hm_fail(err, HM_ERR_ARGUMENT,
                   "`tiles` is \"%.200s\", expected none, a URL such as "
                   "https://example.org/{z}/{x}/{y}.png, or that of a TileJSON file",
                   url);
}

/* Leaves `tiles` NULL for none. */
static hm_status read_options(const hm_plot_options *given, hm_plot_options *how, hm_error *err)
{
    hm_plot_options_init(how, sizeof *how);
    HM_TRY(hm_sized_read(how, sizeof *how, given, "hm_plot_options_init", err));
    if (how->format == HM_PLOT_SVG)
        return HM_OK;
    if (how->format != HM_PLOT_HTML)
        return hm_fail(err, HM_ERR_ARGUMENT, "%d is not a format of plot", (int)how->format);
    if (!hm_page_has_leaflet())
        return hm_fail(err, HM_ERR_ARGUMENT,
                       "this build has no HTML map: install Leaflet (Debian's libjs-leaflet) and "
                       "build hausmeans again, or draw an SVG");
    if (!(how->reload_seconds >= 0))
        return hm_fail(err, HM_ERR_ARGUMENT, "reload_seconds must not be negative");
    how->tiles = how->tiles ? how->tiles : HM_DEFAULT_TILES;
    if (!hm_text_is_like(hm_text_of(how->tiles), "none"))
        return check_tiles(how->tiles, err);
    how->tiles = NULL;
    return HM_OK;
}

hm_status hm_plot_check(const hm_plot_options *options, hm_error *err)
{
    hm_plot_options how;
    return read_options(options, &how, err);
}

hm_status hm_plot_write(const hm_result *result, const hm_plot_options *options,
                        const hm_output *output, hm_error *err)
{
    hm_error unwanted;
    err = err ? err : &unwanted;
    hm_plot_options how;
    HM_TRY(read_options(options, &how, err));
    hm_printer out;
    hm_printer_start(&out, output);
    HM_TRY(how.format == HM_PLOT_HTML ? hm_draw_page(&out, result, &how, err)
                                      : hm_draw_figure(&out, result, err));
    return hm_printer_flush(&out, err);
}
