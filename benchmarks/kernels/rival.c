/* CHOLMOD's supernodal Cholesky: the numeric phase, and cholmod_solve. */
#include <cholmod.h>
#include <math.h>

#include "harness.h"
#include "operations.h"

struct rival {
    cholmod_common common;
    cholmod_sparse *a;
    cholmod_factor *factor;
    cholmod_dense *b;
};

static int64_t row_start(const hpc_matrix *a, int row)
{
    return a->starts ? a->starts[row] : a->starts64[row];
}

/* Stores the mirror image: from an upper triangle CHOLMOD needs one transposition fewer. */
static void add_entry(cholmod_triplet *t, int row, int column, double re, double im)
{
    const size_t k = t->nnz++;
    double *values = t->x;
    ((int *)t->i)[k] = column, ((int *)t->j)[k] = row;
    if (t->xtype == CHOLMOD_COMPLEX)
        values[2 * k] = re, values[2 * k + 1] = -im;
    else
        values[k] = re;
}

static void add_matrix(cholmod_triplet *t, const hpc_matrix *a, double times)
{
    const double *values = a->values;
    for (int row = 0; row < a->rows; row++)
        for (int64_t k = row_start(a, row); k < row_start(a, row + 1); k++)
            add_entry(t, row, a->indices[k], times * values[a->is_complex ? 2 * k : k],
                      a->is_complex ? times * values[2 * k + 1] : 0);
}

static cholmod_sparse *shifted(const hpc_matrix *H, const hpc_matrix *S, double shift,
                               cholmod_common *common)
{
    const int n = H->rows, upper = 1;
    const int type = H->is_complex || (S && S->is_complex) ? CHOLMOD_COMPLEX : CHOLMOD_REAL;
    const size_t entries = row_start(H, n) + (S ? row_start(S, n) : n);
    cholmod_triplet *t = cholmod_allocate_triplet(n, n, entries, upper, type, common);
    require(t != NULL, "out of memory");
    add_matrix(t, H, 1);
    if (S) add_matrix(t, S, -shift);
    for (int row = 0; !S && row < n; row++) add_entry(t, row, row, -shift, 0);
    cholmod_sparse *sum = cholmod_triplet_to_sparse(t, 0, common);
    cholmod_free_triplet(&t, common);
    return sum;
}

static void factor(void *context)
{
    struct rival *r = context;
    cholmod_factorize(r->a, r->factor, &r->common);
    require(r->common.status == CHOLMOD_OK, "CHOLMOD could not factor the matrix");
}

static void solve(void *context)
{
    struct rival *r = context;
    cholmod_dense *x = cholmod_solve(CHOLMOD_A, r->factor, r->b, &r->common);
    require(x != NULL, "cholmod_solve failed");
    cholmod_free_dense(&x, &r->common);
}

static void try_ordering(struct rival *r, int ordering, struct rival_timings *best)
{
    r->common.method[0].ordering = ordering;
    r->factor = cholmod_analyze(r->a, &r->common);
    require(r->factor != NULL, "CHOLMOD could not order the matrix");
    const double parts = r->a->xtype == CHOLMOD_COMPLEX ? 2 : 1, entry = parts * sizeof(double);
    const double entries = r->common.lnz, flops = parts * parts * r->common.fl;
    /* An ordering with twice the work of another cannot win, and may take minutes. */
    if (flops < 2 * best->factor.flops) {
        const struct timing factoring = {median_seconds(factor, NULL, r), flops,
                                         entry * (entries + (double)r->a->nzmax), false};
        const struct timing solving = {median_seconds(solve, NULL, r),
                                       4 * parts * parts * entries * BLOCK_COLUMNS,
                                       2 * entry * (entries + (double)r->b->nzmax), false};
        if (factoring.seconds < best->factor.seconds) best->factor = factoring;
        if (solving.seconds < best->solve.seconds) best->solve = solving;
    }
    cholmod_free_factor(&r->factor, &r->common);
}

struct rival_timings time_cholmod(const hpc_matrix *H_loc, const hpc_matrix *S, double shift)
{
    struct rival r;
    cholmod_start(&r.common);
    r.common.supernodal = CHOLMOD_SUPERNODAL;
    r.common.nmethods = 1;
    r.a = shifted(H_loc, S, shift, &r.common);
    require(r.a != NULL, "out of memory");
    r.b = cholmod_ones(r.a->nrow, BLOCK_COLUMNS, r.a->xtype, &r.common);
    require(r.b != NULL, "out of memory");

    const struct timing untried = {.seconds = INFINITY, .flops = INFINITY};
    struct rival_timings best = {untried, untried};
    try_ordering(&r, CHOLMOD_METIS, &best);
    try_ordering(&r, CHOLMOD_NESDIS, &best);
    try_ordering(&r, CHOLMOD_AMD, &best);
    cholmod_free_dense(&r.b, &r.common);
    cholmod_free_sparse(&r.a, &r.common);
    cholmod_finish(&r.common);
    return best;
}
