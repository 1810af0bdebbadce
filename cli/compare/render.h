/* A verdict for a terminal, for a CI job's summary page, and for its list of tests. */
#ifndef CLI_RENDER_H
#define CLI_RENDER_H

#include "verdict.h"

#include <stdio.h>

void render_text(FILE *out, const struct verdict *verdict);
void render_markdown(FILE *out, const struct verdict *verdict);
void render_junit(FILE *out, const struct verdict *verdict);

#endif
