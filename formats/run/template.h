/* Paths with {k} and {step} in them. {k:03} pads with zeros; {{ and }} stand for braces. */
#ifndef FORMATS_TEMPLATE_H
#define FORMATS_TEMPLATE_H

#include "hybridpc_io/run.h"

#include <stdbool.h>

/* Fills in a template, which is relative to the folder of the file `beside` (or NULL).
 * Returns NULL, or what is wrong with it. */
const char *hpc_io_expand_template(const char *beside, const char *pattern, int k, int step,
                                   char path[HPC_IO_PATH_SIZE]);

/* Whether a valid template has {k}, or {step}. */
bool hpc_io_template_has_k(const char *pattern);
bool hpc_io_template_has_step(const char *pattern);

/* The template that stands for exactly this path, for free(); NULL if memory ran out. */
char *hpc_io_literal_template(const char *path);

#endif
