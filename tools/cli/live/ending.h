/* The end of a live run: it saves the state, ends the open tracks and writes the last result. */
#ifndef CLI_ENDING_H
#define CLI_ENDING_H

#include "live/session.h"

hm_status session_end(session *run, hm_error *err);

#endif
