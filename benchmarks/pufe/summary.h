/* The end of a run: for the terminal, and as JSON for scripts. */
#ifndef PUFE_SUMMARY_H
#define PUFE_SUMMARY_H

#include "history.h"
#include "settings.h"

void summary_print(const struct settings *settings, const struct history *history,
                   double elapsed_seconds);
void summary_write(const struct settings *settings, const struct history *history,
                   double elapsed_seconds);

#endif
