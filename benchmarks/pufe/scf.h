#ifndef PUFE_SCF_H
#define PUFE_SCF_H

#include "basis.h"
#include "history.h"
#include "settings.h"

/* Iterates to self-consistency, printing a line a step. */
struct history scf_run(const struct settings *settings, const struct basis *basis);

#endif
