/* Tells GPX from other text by its first element. */
#include "stream/gis/gpx/parser.h"

#include "stream/text/ascii.h"

/* Where the declaration, comment or instruction that starts at `at` stops, or NULL. */
static const char *after_prolog_item(const char *at, const char *end)
{
    hm_text rest = hm_text_between(at, end);
    if (hm_text_starts_like(rest, hm_text_of("<!--"))) {
        const char *close = memmem(at, rest.size, "-->", strlen("-->"));
        return close ? close + strlen("-->") : NULL;
    }
    const char *close = memchr(at, '>', rest.size);
    return close ? close + 1 : NULL;
}

/* Whether the name at `at` is "gpx", with or without a prefix. */
static hm_verdict name_matches(const char *at, const char *end)
{
    const char *local = at;
    for (; at < end && (unsigned char)*at > ' ' && !strchr(">/[", *at); at++)
        if (*at == ':')
            local = at + 1;
    if (at == end)
        return HM_VERDICT_NEEDS_MORE;
    return hm_text_is_like(hm_text_between(local, at), "gpx") ? HM_VERDICT_YES : HM_VERDICT_NO;
}

hm_verdict hm_gpx_matches(hm_text start)
{
    if (start.size == 0)
        return HM_VERDICT_NEEDS_MORE;
    const char *at = start.data, *end = at + start.size;
    while (at && end - at >= 2) {
        if ((unsigned char)*at <= ' ')
            at++;
        else if (*at != '<')
            return HM_VERDICT_NO;
        else if (hm_text_starts_like(hm_text_between(at, end), hm_text_of("<!DOCTYPE ")))
            return name_matches(at + strlen("<!DOCTYPE "), end);
        else if (at[1] == '?' || at[1] == '!')
            at = after_prolog_item(at, end);
        else
            return name_matches(at + 1, end);
    }
    return HM_VERDICT_NEEDS_MORE;
}
