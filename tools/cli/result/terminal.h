/* The result for a person at a terminal. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include <hausmeans.h>

/* On a terminal, shows the table of clusters and what was proved. */
void terminal_show_result(const hm_result *result);

#endif
