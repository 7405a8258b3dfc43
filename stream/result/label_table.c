/* Labels as CSV. */
#include "stream/result/assigner.h"
#include "stream/text/printer.h"

hm_status hm_labels_write_header(const hm_label_options *options, const hm_output *output,
                                 hm_error *err)
{
    hm_label_options how;
    HM_TRY(hm_label_options_read(options, &how, err));
    hm_printer out;
    hm_printer_start(&out, output);
    hm_print(&out, "id,cluster,distance\n");
    return hm_printer_flush(&out, err);
}

hm_status hm_labels_write(const hm_labels *labels, const hm_label_options *options,
                          const hm_output *output, hm_error *err)
{
    hm_label_options how;
    HM_TRY(hm_label_options_read(options, &how, err));
    hm_printer out;
    hm_printer_start(&out, output);
    hm_curves ids = {.id_text = labels->id_text, .id_starts = labels->id_starts};
    for (size_t i = 0; i < labels->count; i++) {
        hm_text id = hm_id_at(&ids, i);
        if (id.size > 0)
            hm_print_quoted(&out, HM_FORMAT_CSV, id);
        else
            hm_print_integer(&out, labels->position + i);
        hm_print_byte(&out, ',');
        hm_print_integer(&out, labels->clusters[i]);
        hm_print_byte(&out, ',');
        hm_print_number(&out, labels->distances[i]);
        hm_print_byte(&out, '\n');
    }
    return hm_printer_flush(&out, err);
}
