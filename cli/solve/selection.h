/* The part of a run that --k and --steps select. */
#ifndef CLI_SOLVE_SELECTION_H
#define CLI_SOLVE_SELECTION_H

#include "hybridpc_io.h"

struct selection {
    int *kpoints; /* ascending; the caller frees them */
    int count;
    int first_step, last_step;
};

/* NULL for either text selects all. */
hpc_status parse_selection(const char *kpoints, const char *steps, const hpc_io_run_info *run,
                           struct selection *selection, hpc_io_log *log);

static inline int64_t selected_steps(const struct selection *selection)
{
    return (int64_t)selection->count * (selection->last_step - selection->first_step + 1);
}

#endif
