/* What `solve` shows while it runs and when it ends. Under --quiet, nothing. */
#ifndef CLI_SOLVE_DISPLAY_H
#define CLI_SOLVE_DISPLAY_H

#include "job.h"

void display_heading(const struct job *job);
void display_step(const struct job *job, const hpc_io_step *step);
void display_summary(struct job *job);

#endif
