/* Where the global preconditioner's shift goes. Every factorization counts the eigenvalues below
 * its shift, which keeps a guess from landing above the wanted ones. */
#include "engine/engine.h"

/* Pivot growth that single precision can carry, and that any precision can. */
static const double GROWTH_FOR_SINGLE = 1e4, LARGEST_GROWTH = 1e8;
/* A pivot this small, with S not yet tested, hints at dependent basis functions. */
static const double SUSPECT_PIVOT = 3e-12;
enum { MAX_NUDGES = 6, MAX_TRIALS = 80 };

static hpc_status factor_preconditioner(struct engine *e, double shift)
{
    struct preconditioner *k = &e->k;
    const bool single = !e->overlap_singular && !(k->needs_double && has_room_for_double(e));
    hpc_status status =
        factor_at(e, shift, single ? STORE_SINGLE : STORE_DOUBLE, &k->ldl, &k->multiplier);
    k->shift = shift, k->step = e->step;
    e->iteration.waste = 0;
    if (status != HPC_OK || !single) return status;
    const struct inertia inertia = k->ldl.inertia;
    if (inertia.smallest_pivot < SUSPECT_PIVOT) status = test_overlap(e);
    if (status != HPC_OK) return status;
    const bool grown = inertia.growth > GROWTH_FOR_SINGLE && inertia.growth <= LARGEST_GROWTH;
    if (e->overlap_singular || (grown && has_room_for_double(e)))
        return factor_at(e, shift, STORE_DOUBLE, &k->ldl, &k->multiplier);
    /* The test of S may have needed its room. */
    return k->ldl.storage ? HPC_OK : factor_at(e, shift, STORE_SINGLE, &k->ldl, &k->multiplier);
}

/* Pivots stay within their panel, so a shift on an eigenvalue of a leading block spoils the
 * factor. A nearby shift does not. */
static hpc_status factor_soundly(struct engine *e, double shift, double stride)
{
    hpc_status status = factor_preconditioner(e, shift);
    const struct inertia *inertia = &e->k.ldl.inertia;
    double nudge = larger(stride / 64, 1e-10 * e->pencil.magnitude);
    for (int k = 0; status == HPC_OK && k < MAX_NUDGES &&
                    (inertia->perturbed || !(inertia->growth <= LARGEST_GROWTH));
         k++) {
        status = factor_preconditioner(e, shift - nudge);
        nudge *= 7;
    }
    return status;
}

hpc_status place_shift(struct engine *e, double target, double stride, int limit)
{
    const struct preconditioner *k = &e->k;
    bool has_floor = k->ldl.storage && k->step == e->step && k->ldl.inertia.negative <= limit &&
                     k->shift < target;
    const double floor = k->shift;
    for (int trial = 0;; trial++) {
        hpc_status status = factor_soundly(e, target, stride);
        if (status != HPC_OK || k->ldl.inertia.negative <= limit) return status;
        if (trial == MAX_TRIALS) break;
        has_floor = has_floor && trial < 8;
        target = has_floor ? larger(target - stride, (floor + target) / 2) : target - stride;
        stride *= 4;
    }
    hpc_status status = test_overlap(e);
    if (status != HPC_OK) return status;
    hpc_set_error(
        e->ctx, HPC_OPERAND_H,
        "H is negative in a direction where S is singular, so the spectrum has no lower end");
    return HPC_BAD_INPUT;
}

/* Zero is where most codes put the vacuum or the mean potential, so it is seldom far off. */
hpc_status place_first_shift(struct engine *e)
{
    const hpc_options *options = &e->ctx->options;
    const double magnitude = e->pencil.magnitude;
    double target = isnan(options->shift) ? -1e-6 * magnitude : options->shift;
    e->k.given_shift = options->shift;
    return place_shift(e, target, larger(magnitude, fabs(target)) / 64, options->eigenpairs);
}

/* The point nearest to `target` that keeps `clearance` from the Ritz values. */
static double keep_clear(const double *values, int count, double target, double clearance)
{
    double best = fmin(target, values[0] - clearance);
    for (int j = 1; j < count; j++) {
        if (values[j] - values[j - 1] < 2 * clearance) continue;
        double candidate = fmin(larger(target, values[j - 1] + clearance), values[j] - clearance);
        if (fabs(candidate - target) < fabs(best - target)) best = candidate;
    }
    return best;
}

/* Outside the block, K (H - e S) has eigenvalues from (top - e) / (top - shift) to 1, where top is
 * the block's highest value. The geometric mean of the distances to top balances the two ends. */
hpc_status move_shift(struct engine *e, int first, int last)
{
    const struct subspace *space = &e->iteration.space;
    const int count = space->ritz_count, m = imin(space->shape.wanted, count);
    const double *values = space->values, top = values[count - 1];
    const double least = 1e-9 * larger(e->pencil.magnitude, fabs(top));
    if (e->iteration.goal.method != HPC_METHOD_HYBRID) {
        /* As in the paper: a little below the spectrum. */
        double margin =
            larger(0.1 * (values[m - 1] - values[0]), larger(1e-3 * fabs(values[0]), 1e3 * least));
        return place_shift(e, values[0] - margin, margin, 0);
    }
    const double far = top - values[first], near = larger(top - values[last], far / 20);
    const double distance =
        larger(sqrt(far * near), larger(least, 0.1 * e->iteration.pairs.errors[first]));
    return place_shift(e, keep_clear(values, m, top - distance, distance / 50), distance,
                       space->shape.wanted);
}
