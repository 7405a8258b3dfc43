#include "stream/plot/page.h"

#include "stream/plot/page_data.h"
#include "stream/plot/parts.h"

/* Made by cmake/Assets.cmake. */
extern const unsigned char hm_asset_leaflet_script[], hm_asset_leaflet_style[],
    hm_asset_leaflet_licence[], hm_asset_page_script[], hm_asset_page_style[];

enum { CHART_WIDTH = 332, CHART_HEIGHT = 200 };

bool hm_page_has_leaflet(void)
{
    return hm_asset_leaflet_script[0] != 0;
}

static void print_asset(hm_printer *out, const char *before, const unsigned char *text,
                        const char *after)
{
    hm_print(out, before);
    hm_print(out, (const char *)text);
    hm_print(out, after);
}

static void print_element(hm_printer *out, const char *tag, const char *attributes,
                          const char *words)
{
    if (!*words)
        return;
    hm_print_format(out, "<%s%s>", tag, attributes);
    hm_svg_escape(out, hm_text_of(words));
    hm_print_format(out, "</%s>\n", tag);
}

/* The policy lets the page load nothing but tiles. */
static void print_head(hm_printer *out, const hm_result *result, bool has_tiles)
{
    const char *sources = has_tiles ? "http: https: file:" : "'none'";
    hm_print_format(out,
                    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: %s; "
                    "connect-src %s\">\n<link rel=\"icon\" href=\"data:,\">\n",
                    has_tiles ? sources : "", sources);
    print_element(out, "title", "", hm_result_say(result, HM_SAY_HEADLINE).text);
    print_asset(out, "<!--\n", hm_asset_leaflet_licence, "-->\n");
    print_asset(out, "<style>\n", hm_asset_leaflet_style, "");
    print_asset(out, "", hm_asset_page_style, "</style>\n</head>\n");
}

static void print_panel(hm_printer *out, const hm_result *result)
{
    hm_print(out, "<aside>\n<div id=\"switches\"></div>\n<dl id=\"feed\"></dl>\n"
                  "<div id=\"advice\"></div>\n<div id=\"legend\"></div>\n");
    if (!isnan(result->solved->lower_bound))
        print_element(out, "p", " id=\"proof\"", hm_result_say(result, HM_SAY_PROOF).text);
    print_element(out, "p", " class=\"small\"", hm_result_say(result, HM_SAY_STATISTICS).text);
    if (result->cost_count > 0) {
        hm_print_format(out, "<svg viewBox=\"0 0 %d %d\" fill=\"" SVG_INK "\">\n", CHART_WIDTH,
                        CHART_HEIGHT);
        hm_draw_cost_chart(out, result, (hm_box){0, 0, CHART_WIDTH, CHART_HEIGHT});
        hm_print(out, "</svg>\n");
    }
    print_element(out, "p", " class=\"small\"", hm_result_say(result, HM_SAY_CHOICE).text);
}

static void print_body(hm_printer *out, const hm_scene *view)
{
    const hm_result *result = view->result;
    hm_print(out, "<body>\n<header>\n");
    print_element(out, "h1", "", hm_result_say(result, HM_SAY_HEADLINE).text);
    print_element(out, "p", "", hm_result_say(result, HM_SAY_COST).text);
    hm_print(out, "</header>\n<main>\n<div id=\"map\"></div>\n"
                  "<p id=\"offline\" class=\"small\" hidden>The base map could not be loaded.</p>\n"
                  "</main>\n");
    print_panel(out, result);
    print_element(out, "p", " class=\"small\"", hm_scene_key(view).text);
    hm_sentence dropped = hm_say_dropped(result->dropped);
    if (*dropped.text)
        hm_print_format(out, "<p class=\"small\">Preparing the tracks %s.</p>\n", dropped.text);
    hm_print(out, "</aside>\n");
}

hm_status hm_draw_page(hm_printer *out, const hm_result *result, const hm_plot_options *how,
                       hm_error *err)
{
    hm_scene view;
    hm_status status = hm_scene_compose(result, HM_PAGE_CURVES, &view, err);
    if (status == HM_OK) {
        print_head(out, result, how->tiles);
        print_body(out, &view);
        hm_print(out, "<script id=\"data\" type=\"application/json\">");
        status = hm_print_page_data(out, &view, how, err);
        print_asset(out, "</script>\n<script>\n", hm_asset_leaflet_script, "</script>\n");
        print_asset(out, "<script>\n", hm_asset_page_script, "</script>\n</body>\n</html>\n");
    }
    hm_scene_release(&view);
    return status;
}
