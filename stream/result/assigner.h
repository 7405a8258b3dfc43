/* What the exact pass needs of an assigner. The rest is in hausmeans/labels.h. */
#ifndef HM_RESULT_ASSIGNER_H
#define HM_RESULT_ASSIGNER_H

#include "hausmeans/labels.h"

enum { HM_LABELS_AT_ONCE = 8192 };

hm_status hm_label_options_read(const hm_label_options *given, hm_label_options *full,
                                hm_error *err);

const hm_labeller *hm_assigner_labeller(const hm_assigner *assigner);

#endif
