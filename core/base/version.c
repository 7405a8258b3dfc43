#include "hausmeans/base.h"

const char *hm_version(void)
{
    return HM_VERSION;
}
