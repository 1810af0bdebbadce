/* A host that applies H and S itself, and assembles them only when it is asked to.
 * Prints a line for each step: the numbers of assemblies and factorizations, then the eigenvalues.
 */
#include <hybridpc.h>

#include <complex.h>
#include <stdio.h>

enum { N = 300, PAIRS = 3, STEPS = 6, STEP_OF_NEW_OVERLAP = 5 };

struct chain {
    double diagonal;
    double complex below;
    double complex values[2 * N];
};

struct host {
    struct chain H, S;
    int32_t starts[N + 1], indices[2 * N];
    int assemblies;
};

static int apply(const struct chain *a, int columns, const double complex *x, double complex *y)
{
    for (int k = 0; k < N * columns; k++) {
        y[k] = a->diagonal * x[k];
        if (k % N > 0) y[k] += a->below * x[k - 1];
        if (k % N < N - 1) y[k] += conj(a->below) * x[k + 1];
    }
    return 0;
}

static int apply_hamiltonian(void *host, int32_t columns, const void *x, void *y)
{
    return apply(&((struct host *)host)->H, columns, x, y);
}

static int apply_overlap(void *host, int32_t columns, const void *x, void *y)
{
    return apply(&((struct host *)host)->S, columns, x, y);
}

/* The upper triangle by columns, counted from 1. */
static hpc_matrix assemble_chain(struct host *host, struct chain *a)
{
    int entry = 0;
    for (int j = 0; j < N; j++) {
        host->starts[j] = entry + 1;
        for (int i = j > 0 ? j - 1 : 0; i <= j; i++, entry++) {
            host->indices[entry] = i + 1;
            a->values[entry] = i == j ? a->diagonal : conj(a->below);
        }
    }
    host->starts[N] = entry + 1;
    return (hpc_matrix){.size = sizeof(hpc_matrix),
                        .rows = N,
                        .columns = N,
                        .layout = HPC_CSC,
                        .part = HPC_UPPER,
                        .is_complex = 1,
                        .base = 1,
                        .starts = host->starts,
                        .indices = host->indices,
                        .values = a->values};
}

static int assemble(void *context, hpc_matrix *H_loc, hpc_matrix *S)
{
    struct host *host = context;
    host->assemblies++;
    *H_loc = assemble_chain(host, &host->H);
    *S = assemble_chain(host, &host->S);
    return 0;
}

int main(void)
{
    static struct host host = {.H = {.below = -I}, .S = {.diagonal = 4, .below = I}};
    hpc_operators operators = {.size = sizeof operators,
                               .n = N,
                               .is_complex = 1,
                               .context = &host,
                               .apply_hamiltonian = apply_hamiltonian,
                               .apply_overlap = apply_overlap,
                               .assemble = assemble};
    hpc_options options;
    hpc_options_init(&options, sizeof options);
    options.eigenpairs = PAIRS;
    options.method = HPC_METHOD_HYBRID;
    options.verify = HPC_VERIFY_LAST;

    hpc_solver *solver;
    hpc_status status = hpc_create(&options, &solver);
    for (int step = 1; status == HPC_OK && step <= STEPS; step++) {
        host.H.diagonal = 2 + 1e-5 * step;
        host.assemblies = 0;
        operators.overlap_changed = step == STEP_OF_NEW_OVERLAP;
        if (operators.overlap_changed) host.S.diagonal = 5;
        status = hpc_solve_operators(solver, &operators);
        if (status != HPC_OK) break;
        const double *e = hpc_eigenvalues(solver);
        hpc_report report = {.size = sizeof report};
        status = hpc_get_report(solver, &report);
        printf("step %d: %d %d %.17g %.17g %.17g\n", step, host.assemblies,
               (int)report.factorizations, e[0], e[1], e[2]);
    }
    if (status != HPC_OK) fprintf(stderr, "%s\n", hpc_error_message(solver));
    hpc_destroy(solver);
    return status;
}
