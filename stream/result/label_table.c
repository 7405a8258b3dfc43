/* Labels as CSV. */
#include "stream/result/label_batch.h"
#include "stream/text/printer.h"

#include <string.h>

hm_status hm_labels_write_header(const hm_label_options *options, const hm_output *output,
                                 hm_error *err)
{
    hm_label_options how;
    HM_TRY(hm_label_options_read(options, &how, err));
    hm_printer out;
    hm_printer_start(&out, output);
    hm_print(&out, "id,cluster,distance");
    hm_print(&out, how.details ? ",source,row,piece,start,end,forward,score\n" : "\n");
    return hm_printer_flush(&out, err);
}

static void add_number(hm_printer *out, double value)
{
    hm_print_byte(out, ',');
    if (isfinite(value))
        hm_print_number(out, value);
    else if (value > 0)
        hm_print(out, "inf");
}

static void add_origin(hm_printer *out, const hm_origin *origin)
{
    if (!origin || !origin->source || !*origin->source) {
        hm_print(out, ",,,,,");
        return;
    }
    hm_print_byte(out, ',');
    hm_print_quoted(out, HM_FORMAT_CSV,
                    (hm_text){origin->source, strnlen(origin->source, HM_MAX_ID_BYTES)});
    hm_print_byte(out, ',');
    hm_print_integer(out, origin->row);
    hm_print_byte(out, ',');
    hm_print_integer(out, origin->piece);
    add_number(out, origin->start);
    add_number(out, origin->end);
}

static void print_row(hm_printer *out, const hm_labels *labels, size_t i,
                      const hm_label_options *how)
{
    hm_text id =
        hm_id_at(&(hm_curves){.id_text = labels->id_text, .id_starts = labels->id_starts}, i);
    if (id.size > 0)
        hm_print_quoted(out, HM_FORMAT_CSV, id);
    else
        hm_print_integer(out, labels->position + i);
    hm_print_byte(out, ',');
    if (labels->clusters[i] == HM_OUTLIER)
        hm_print(out, "-1");
    else
        hm_print_integer(out, labels->clusters[i]);
    add_number(out, labels->distances[i]);
    if (how->details) {
        add_origin(out, labels->origins ? &labels->origins[i] : NULL);
        hm_print(out, !labels->forward ? "," : labels->forward[i] ? ",true" : ",false");
        add_number(out, labels->scores ? labels->scores[i] : NAN);
    }
    hm_print_byte(out, '\n');
}

hm_status hm_labels_write(const hm_labels *labels, const hm_label_options *options,
                          const hm_output *output, hm_error *err)
{
    hm_label_options how;
    HM_TRY(hm_label_options_read(options, &how, err));
    hm_printer out;
    hm_printer_start(&out, output);
    for (size_t i = 0; i < labels->count; i++)
        print_row(&out, labels, i, &how);
    return hm_printer_flush(&out, err);
}
