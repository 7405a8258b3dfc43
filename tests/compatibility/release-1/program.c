/* A program written for release 1 and compiled against its headers. It reads tracks, stores and
 * reopens their summary, solves and labels, and prints what it finds. */
#include <hausmeans.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static hm_error err;

#define CHECK(call)                                          \
    do {                                                     \
        if ((call) != HM_OK) {                               \
            fprintf(stderr, "%s: %s\n", #call, err.message); \
            exit(EXIT_FAILURE);                              \
        }                                                    \
    } while (0)

/* Each struct ends in bytes that the library must neither write nor take for options. */
#define GUARDED(type, name, init)                    \
    struct {                                         \
        type value;                                  \
        unsigned char guard[256];                    \
    }(name);                                         \
    memset(&(name), 0xff, sizeof(name));             \
    init(&(name).value, sizeof(name).value);         \
    if (memchr((name).guard, 0, sizeof(name).guard)) \
    exit(EXIT_FAILURE)

static const char TABLE[] = "id,x,y\na,0,0\na,10,0\nb,0,2\nb,10,2\nc,10,100\nc,0,100\n";

typedef struct {
    char bytes[1 << 16];
    size_t size;
} buffer;

static hm_status append(void *context, const void *bytes, size_t size, hm_error *error)
{
    buffer *to = context;
    (void)error;
    if (size > sizeof to->bytes - to->size)
        return HM_ERR_IO;
    memcpy(to->bytes + to->size, bytes, size);
    to->size += size;
    return HM_OK;
}

static hm_status add(void *clusterer, const hm_curves *curves, hm_error *error)
{
    return hm_clusterer_add(clusterer, curves, error);
}

static hm_status merge(void *clusterer, const hm_clusterer *summary, hm_error *error)
{
    return hm_clusterer_merge(clusterer, summary, error);
}

static hm_clusterer *read_all(const void *bytes, size_t size)
{
    GUARDED(hm_options, options, hm_options_init);
    GUARDED(hm_reader_options, reading, hm_reader_options_init);
    options.value.k = 2;
    reading.value.force_units = true;
    hm_clusterer *clusterer;
    CHECK(hm_clusterer_create(&options.value, &clusterer, &err));
    hm_sink sink = {clusterer, add, merge, NULL, NULL};
    hm_reader *reader;
    CHECK(hm_reader_create(&reading.value, &sink, &reader, &err));
    CHECK(hm_reader_begin(reader, "input", &err));
    CHECK(hm_reader_feed(reader, bytes, size, &err));
    CHECK(hm_reader_end(reader, &err));
    CHECK(hm_reader_finish(reader, &err));
    const hm_clusterer_info *info = hm_clusterer_describe(clusterer);
    printf("%s: %d curves of weight %g for k = %zu\n", hm_reader_describe(reader)->format,
           (int)info->curves, info->weight, info->options.k);
    hm_reader_destroy(reader);
    return clusterer;
}

int main(void)
{
    static buffer summary;
    hm_clusterer *clusterer = read_all(TABLE, sizeof TABLE - 1);
    CHECK(hm_summary_write(clusterer, &(hm_output){&summary, append}, &err));
    hm_clusterer_destroy(clusterer);
    clusterer = read_all(summary.bytes, summary.size);

    GUARDED(hm_solve_options, solving, hm_solve_options_init);
    hm_result *result;
    CHECK(hm_clusterer_solve(clusterer, &solving.value, &result, &err));
    printf("cost %.1f, %s; weights %g and %g\n", result->cost,
           result->solved->within_epsilon ? "proved" : "not proved", result->centres.weights[0],
           result->centres.weights[1]);

    hm_labeller *labeller;
    uint32_t labels[3], moved_to[2];
    double distances[3];
    CHECK(hm_labeller_create(&result->centres, NULL, 1, &labeller, &err));
    CHECK(hm_labeller_assign(labeller, &result->solved->curves, labels, distances, &err));
    CHECK(hm_result_make_exact(result, labeller, moved_to, &err));
    printf("labels %u %u %u\n", labels[0], labels[1], labels[2]);
    hm_labeller_destroy(labeller);
    hm_result_destroy(result);
    hm_clusterer_destroy(clusterer);
    return EXIT_SUCCESS;
}
