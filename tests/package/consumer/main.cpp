// Reads two parallel segments from text, in C++. Their centre is the segment between them.
#include <hausmeans.h>

#include <cmath>
#include <cstdio>
#include <cstring>

static hm_status add(void *clusterer, const hm_curves *curves, hm_error *err)
{
    return hm_clusterer_add(static_cast<hm_clusterer *>(clusterer), curves, err);
}

int main()
{
    const char text[] = "LINESTRING (0 0, 10 0)\nLINESTRING (0 2, 10 2)\n";
    hm_options options;
    hm_options_init(&options, sizeof options);
    options.k = 1;
    hm_error err = {};
    hm_clusterer *clusterer = nullptr;
    hm_reader *reader = nullptr;
    hm_result *result = nullptr;
    bool failed = hm_clusterer_create(&options, &clusterer, &err);
    hm_sink sink = {clusterer, add, nullptr, nullptr, nullptr};
    failed = failed || hm_reader_create(nullptr, &sink, &reader, &err) ||
             hm_reader_begin(reader, "text", &err) ||
             hm_reader_feed(reader, text, std::strlen(text), &err) || hm_reader_end(reader, &err) ||
             hm_reader_finish(reader, &err) ||
             hm_clusterer_solve(clusterer, nullptr, &result, &err);
    if (failed)
        std::fprintf(stderr, "%s\n", err.message);
    bool right =
        !failed && std::fabs(result->cost - 2) < 0.01 && std::strcmp(hm_version(), HM_VERSION) == 0;
    hm_result_destroy(result);
    hm_reader_destroy(reader);
    hm_clusterer_destroy(clusterer);
    return right ? 0 : 1;
}
