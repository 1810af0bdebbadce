/* Further shifts, for pairs so many that one shift serves them badly and a factorization is cheap
 * beside an iteration. A shift leaves about |e - shift| / (top - shift) of a pair's error, where
 * top is the highest value in the block, so the slices are even in the logarithm of top - e. */
#include "engine/engine.h"

/* All the shifts together may cost as much as this many iterations on every pair. */
static const double ITERATIONS_WORTH = 4;
static const double NARROWEST_RATIO = 1.2, LARGEST_GROWTH = 1e5;
enum { FEWEST_PAIRS = 24 };

int affordable_shifts(const struct engine *e)
{
    const int m = e->ctx->options.eigenpairs;
    const double by_cost = ITERATIONS_WORTH * m * column_flops(e) / e->plan.flops;
    return (int)larger(1, fmin(by_cost, imin(m / FEWEST_PAIRS, MAX_SHIFTS)));
}

void drop_slices(struct engine *e)
{
    for (; e->slice_count > 0; e->slice_count--) ldl_free(&e->slices[e->slice_count - 1].ldl);
}

/* Covers the first m values with slices whose distances from the top vary by at most `ratio`.
 * Slice k is pairs first[k] to first[k + 1] - 1. Returns their number, or `most` + 1. */
static int cover(const double *values, int m, double top, double ratio, int most, int *first)
{
    const double nearest = (top - values[0]) / 32;
    int count = 0;
    for (int j = 0; j < m; first[++count] = j) {
        if (count == most) return most + 1;
        const double far = larger(top - values[j], nearest);
        while (j < m && ratio * larger(top - values[j], nearest) >= far) j++;
    }
    return count;
}

/* The middle of the widest gap near the centre of a slice, clear of its eigenvalues. */
static double shift_within(const double *values, int first, int last, double top)
{
    const double far = top - values[first], near = larger(top - values[last], far / 20);
    const double distance = sqrt(far * near), reach = larger(distance / 20, (far - near) / 8);
    const double low = top - distance - reach, high = top - distance + reach;
    double shift = low, widest = 0;
    for (int j = 0; j <= last + 1; j++) {
        const double from = j > 0 ? larger(values[j - 1], low) : low,
                     to = j <= last ? fmin(values[j], high) : high;
        if (to - from > widest) widest = to - from, shift = (from + to) / 2;
    }
    return shift;
}

hpc_status place_slices(struct engine *e)
{
    const struct subspace *space = &e->iteration.space;
    const double *values = space->values, top = values[space->ritz_count - 1];
    const int m = imin(space->shape.wanted, space->ritz_count);
    int first[MAX_SHIFTS + 1] = {0}, count = 0;
    double ratio = NARROWEST_RATIO;
    while ((count = cover(values, m, top, ratio, e->shifts, first)) > e->shifts) ratio *= 1.1;

    drop_slices(e);
    hpc_status status = move_shift(e, first[count - 1], m - 1);
    for (int k = 0; status == HPC_OK && e->k.ldl.storage == STORE_SINGLE && k < count - 1; k++) {
        struct slice *slice = &e->slices[e->slice_count++];
        slice->ceiling = (values[first[k + 1] - 1] + values[first[k + 1]]) / 2;
        status = factor_at(e, shift_within(values, first[k], first[k + 1] - 1, top), STORE_SINGLE,
                           &slice->ldl, &slice->multiplier);
        if (slice->ldl.inertia.perturbed || !(slice->ldl.inertia.growth <= LARGEST_GROWTH)) {
            ldl_free(&slice->ldl); /* the next slice serves its pairs too */
            e->slice_count--;
        }
    }
    return status;
}

void precondition_pairs(void *engine, struct block b, const double *values)
{
    struct engine *e = engine;
    int first = 0;
    for (int k = 0, end = 0; k < e->slice_count; k++, first = end) {
        const struct slice *slice = &e->slices[k];
        while (end < b.columns && values[end] < slice->ceiling) end++;
        ldl_solve(e->ctx, &e->plan, &slice->ldl, e->pencil.scale, slice->multiplier,
                  columns_of(b, first, end - first));
    }
    e->ctx->report.columns_preconditioner += first;
    e->operators.precondition(e, columns_of(b, first, b.columns - first));
}
