#include "core/certificate/space/space.h"

#include "core/base/array.h"

#include <string.h>

enum { TABLE_ALIGNMENT = HM_BLOCK_SLOTS * sizeof(double) };

/* `width` numbers for each curve. */
typedef struct {
    const double *values;
    size_t width;
} key_table;

static size_t widest_key(const uint32_t *curves, size_t count, key_table keys)
{
    size_t widest = 0;
    double most = -1;
    for (size_t key = 0; key < keys.width; key++) {
        double sum = 0, squares = 0, first = keys.values[(*curves * keys.width) + key];
        for (size_t i = 0; i < count; i++) {
            double offset = keys.values[(curves[i] * keys.width) + key] - first;
            sum += offset;
            squares += offset * offset;
        }
        double spread = squares - (sum * sum / (double)count);
        if (spread > most) {
            most = spread;
            widest = key;
        }
    }
    return widest;
}

static int compare_by_key(const void *first, const void *second, void *context)
{
    const key_table *keys = context;
    size_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    double of_a = keys->values[a * keys->width], of_b = keys->values[b * keys->width];
    if (of_a != of_b)
        return of_a < of_b ? -1 : 1;
    return (a > b) - (a < b);
}

/* Leaves the curves as the leaves of a k-d tree, a block to a leaf. */
static void order_curves(uint32_t *curves, size_t count, key_table keys)
{
    if (count <= HM_BLOCK_SLOTS)
        return;
    key_table column = {keys.values + widest_key(curves, count, keys), keys.width};
    qsort_r(curves, count, sizeof *curves, compare_by_key, &column);
    size_t half = ((count / 2) + HM_BLOCK_SLOTS - 1) / HM_BLOCK_SLOTS * HM_BLOCK_SLOTS;
    order_curves(curves, half, keys);
    order_curves(curves + half, count - half, keys);
}

hm_status hm_space_arrange(hm_space *space, const double *keys, size_t width, hm_error *err)
{
    size_t count = space->scaling->curves->count;
    space->blocks = (count + HM_BLOCK_SLOTS - 1) / HM_BLOCK_SLOTS;
    size_t slots = hm_space_slots(space);
    space->root = HM_NEW(double, 2 * space->dimensions);
    space->curves = HM_NEW(uint32_t, slots);
    space->weights = HM_NEW(double, slots);
    space->keys = HM_NEW(double, (slots * HM_KEYS));
    space->table =
        aligned_alloc(TABLE_ALIGNMENT, slots * hm_max_size(space->fields, 1) * sizeof(double));
    if (!space->root || !space->curves || !space->weights || !space->keys || !space->table)
        return hm_out_of_memory(err);
    for (size_t slot = 0; slot < count; slot++)
        space->curves[slot] = (uint32_t)slot;
    order_curves(space->curves, count, (key_table){keys, width});
    for (size_t slot = 0; slot < slots; slot++) {
        size_t curve = space->curves[slot] = space->curves[hm_min_size(slot, count - 1)];
        space->weights[slot] = slot < count ? hm_scaled_weight(space->scaling, curve) : 0;
        memcpy(space->keys + (slot * HM_KEYS), keys + (curve * width), HM_KEYS * sizeof *keys);
    }
    return HM_OK;
}

void hm_space_free(hm_space *space)
{
    free(space->features);
    free(space->root);
    free(space->curves);
    free(space->weights);
    free(space->keys);
    free(space->table);
    *space = (hm_space){0};
}

void hm_space_orient(const hm_space *space, double *point)
{
    if (!hm_space_is_mirrored(space, point, point))
        return;
    for (size_t a = 0, b = space->dimensions - 2; a < b; a += 2, b -= 2) {
        hm_point first = {point[a], point[a + 1]};
        point[a] = point[b];
        point[a + 1] = point[b + 1];
        point[b] = first.x;
        point[b + 1] = first.y;
    }
}

void hm_space_seed(const hm_space *space, size_t slot, double *point)
{
    if (space->of_vertices) {
        space->embed(space, hm_space_line(space, slot), point);
        return;
    }
    for (size_t j = 0; j < space->dimensions; j++)
        point[j] = hm_space_row(space, slot)[j * HM_BLOCK_SLOTS];
}
