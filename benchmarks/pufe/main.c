/* pufe: a small Kohn-Sham code in a partition-of-unity finite-element basis. See docs/pufe.md. */
#include <stdio.h>
#include <stdlib.h>

#include "dump.h"
#include "json.h"
#include "scf.h"
#include "summary.h"
#include "support.h"

static bool succeeded(const struct settings *settings, const struct history *history)
{
    if (history->complete == 0) return false;
    if (history->converged) return true;
    return settings->steps_given && history_totals(history).unconverged_solves == 0;
}

int main(int argc, char **argv)
{
    double began = wall_seconds();
    struct settings settings = settings_parse(argc, argv);
    if (settings.dump) dump_begin(&settings);
    if (settings.summary) require_writable(settings.summary);

    struct cell *cell = cell_create(settings.crystal, settings.repeat);
    struct mesh mesh;
    struct basis basis;
    mesh_init(&mesh, cell, settings.divisions, settings.order);
    basis_init(&basis, &mesh, settings.radius);
    printf("%s: %d atoms, n = %d, %.0f entries a row, nonlocal rank %d, m = %d\n",
           settings.crystal->name, cell->atoms, basis.n,
           2.0 * (double)basis.square.starts[basis.n] / basis.n - 1, basis.rank, settings.states);
    fflush(stdout);

    struct history history = scf_run(&settings, &basis);
    summary_print(&settings, &history, wall_seconds() - began);
    if (settings.summary) summary_write(&settings, &history, wall_seconds() - began);
    if (settings.dump) dump_finish(&settings, &history);
    int status = succeeded(&settings, &history) ? HPC_OK : HPC_NOT_CONVERGED;

    history_free(&history);
    basis_free(&basis);
    mesh_free(&mesh);
    free(cell);
    return status;
}
