/* The search for states that a count has shown to be missing. */
#include "engine/engine.h"

enum { MAX_ROUNDS = 48, MAX_STALLS = 2 };

static bool satisfied(const struct engine *e, double shift, int count)
{
    return ritz_values_below(e, shift) >= imin(count, e->iteration.space.shape.block);
}

/* The lowest missing state lies between `clean` and `lacking`. */
struct bracket {
    double clean, lacking, stride;
};

/* Moves the preconditioner toward the lowest missing state, where random vectors will find it. */
static hpc_status close_in(struct engine *e, struct bracket *b, bool first)
{
    const double target = first             ? b->lacking
                          : isnan(b->clean) ? b->lacking - b->stride
                                            : (b->clean + b->lacking) / 2;
    hpc_status status = place_shift(e, target, b->stride / 16, e->pencil.n);
    if (e->k.ldl.inertia.negative > ritz_values_below(e, e->k.shift))
        b->lacking = e->k.shift;
    else
        b->clean = e->k.shift;
    if (isnan(b->clean) && !first) b->stride *= 4;
    return status;
}

hpc_status search_below(struct engine *e, double shift, int count)
{
    struct iteration *it = &e->iteration;
    const struct goal usual = it->goal;
    const double spread = it->pairs.values[it->space.ritz_count - 1] - it->pairs.values[0];
    const struct bracket whole = {NAN, shift, larger(spread, 1e-6 * e->pencil.magnitude)};
    struct bracket bracket = whole;
    enum outcome outcome = CONVERGED;
    hpc_status status = HPC_OK;
    it->goal.tight = imax(usual.tight, imin(count, it->space.shape.block));
    it->goal.method = HPC_METHOD_HYBRID; /* the others would keep to a shift that no longer fits */
    it->goal.max_inner = imax(usual.max_inner, 1);
    for (int round = 0, futile = 0, stalls = 0;
         status == HPC_OK && round < MAX_ROUNDS && outcome != OUT_OF_ITERATIONS; round++) {
        const int found = ritz_values_below(e, shift);
        if (satisfied(e, shift, count)) break;
        /* Often a Ritz value just has not come down far enough, so the cheap things come first. */
        if (futile > 0)
            it->goal.tolerance = fmin(usual.tolerance, larger(it->goal.tolerance / 10, 1e-8));
        if (futile > 1 || !e->k.ldl.storage) status = close_in(e, &bracket, futile <= 2);
        if (status == HPC_OK) status = iteration_explore(it, count - found + 2);
        if (status == HPC_OK) status = converge(e, &outcome);
        futile = ritz_values_below(e, shift) > found ? 0 : futile + 1;
        if (futile == 0) bracket = whole;
        if (futile > 0 && outcome == STALLED && ++stalls == MAX_STALLS) break;
    }
    it->goal = usual;
    if (status == HPC_OK && usual.method != HPC_METHOD_HYBRID && isnan(e->ctx->options.shift))
        status = move_shift(e, 0, it->pairs.wanted - 1);
    return status;
}
