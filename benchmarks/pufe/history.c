#include "history.h"

#include <stdlib.h>

struct totals history_totals(const struct history *history)
{
    struct totals totals = {0};
    double outer = 0, inner_per_pair = 0;
    for (int s = 0; s < history->steps; s++)
        for (int k = 0; k < history->kpoints; k++) {
            const struct solve_record *solve = &history->step[s].solve[k];
            outer += solve->report.outer_iterations;
            inner_per_pair += (double)solve->report.inner_iterations / solve->report.eigenpairs;
            totals.cpu_seconds += solve->cpu_seconds;
            totals.unconverged_solves += !solve->report.converged;
        }
    totals.Hp = outer / (history->steps * history->kpoints);
    totals.La = outer > 0 ? inner_per_pair / outer : 0;
    return totals;
}

void history_free(struct history *history)
{
    for (int s = 0; s < history->steps; s++)
        for (int k = 0; k < history->kpoints; k++) free(history->step[s].solve[k].eigenvalues);
    free(history->step);
}
