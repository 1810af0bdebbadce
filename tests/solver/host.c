#include "host.h"

#include <math.h>

static int apply(struct host *host, struct matrix a, double noise, int columns, const void *x,
                 void *y)
{
    const int n = a.rows;
    const bool is_complex = host->operators.is_complex;
    number *in = take(2 * n, sizeof *in), *out = in + n;
    for (int first = 0; first < columns * n; first += n) {
        for (int i = 0; i < n; i++) {
            in[i] = is_complex ? ((const number *)x)[first + i] : ((const double *)x)[first + i];
            out[i] = noise == 0 ? 0 : noise * uniform(-1, 1) * in[i];
        }
        add_product(a, false, in, out);
        for (int i = 0; i < n; i++) {
            if (is_complex)
                ((number *)y)[first + i] = out[i];
            else
                ((double *)y)[first + i] = creal(out[i]);
        }
    }
    if (++host->calls == host->spoil_at) *(double *)y = NAN;
    return host->calls == host->cancel_at;
}

static int apply_hamiltonian(void *context, int32_t columns, const void *x, void *y)
{
    struct host *host = context;
    return apply(host, host->model->h, host->noise, columns, x, y);
}

static int apply_overlap(void *context, int32_t columns, const void *x, void *y)
{
    struct host *host = context;
    return apply(host, host->model->s, 0, columns, x, y);
}

static int assemble(void *context, hpc_matrix *h, hpc_matrix *s)
{
    struct host *host = context;
    *h = *view(host->model->h);
    if (host->operators.apply_overlap) *s = *view(host->model->s);
    host->assemblies++;
    return ++host->calls == host->cancel_at;
}

hpc_status solve_by_host(hpc_solver *solver, struct host *host, bool applies_overlap)
{
    const struct model *model = host->model;
    host->operators = (hpc_operators){.size = sizeof host->operators,
                                      .n = model->h.rows,
                                      .is_complex = has_imaginary_part(model->h),
                                      .context = host,
                                      .apply_hamiltonian = apply_hamiltonian,
                                      .apply_overlap = applies_overlap ? apply_overlap : NULL,
                                      .assemble = assemble,
                                      .overlap_changed = host->operators.overlap_changed};
    hpc_status status = applies_overlap ? HPC_OK : hpc_set_overlap(solver, view(model->s));
    if (status == HPC_OK) status = hpc_set_projectors(solver, view(model->f), view(model->g));
    return status == HPC_OK ? hpc_solve_operators(solver, &host->operators) : status;
}
