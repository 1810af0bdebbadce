/* Proves that no eigenvalue was missed. By Sylvester's law, the negative pivots of H - shift S
 * number the eigenvalues below the shift; there must be as many Ritz values. */
#include "engine/engine.h"

#include <float.h>
#include <string.h>

/* Relative to max|e|: how far below e_m a count may be taken, and the narrowest gap worth using. */
static const double WINDOW = 0.9e-4, NARROWEST_GAP = 1e-7;
/* Relative to the largest entry of H. */
static const double ROUNDING_WINDOW = 1000 * DBL_EPSILON, NEARLY_CONVERGED = 1e-6;
/* A count this cheap, in operations or in columns per wanted pair, is taken at every step. */
static const double CHEAP_FLOPS = 1e8, CHEAP_COLUMNS = 0.5;
enum { MAX_DOUBTS = 4, MAX_COUNTS = 64 };

/* Where to count: high among the extra pairs, to give the guard room; in the first gap above e_m;
 * or, if the block ends inside e_m's level, just under that level. */
enum site { HIGH, ABOVE, UNDER };

struct count {
    double shift, clearance; /* from the Ritz values */
    bool proves;             /* it is near enough to e_m */
};

/* How far rounding, and the multiple of I in factor_at, may move the block's eigenvalues. */
static double blur(const struct engine *e)
{
    const struct subspace *space = &e->iteration.space;
    const struct block x =
        columns_of(space->v, 0, imin(space->ritz_count, space->shape.wanted + 1));
    const double size = larger(1, largest_size(e, x));
    return 2 * e->operators.overlap_noise *
           larger(e->pencil.magnitude, pairs_scale(&e->iteration.pairs)) * size;
}

static struct count within_gap(double low, double high, double offset, double blurred)
{
    offset = fmin(larger(offset, 2 * blurred), (high - low) / 2);
    return (struct count){low + offset, offset, true};
}

/* Just under e_m's level. A state can hide between there and e_m, so the count is as near as the
 * tolerance asks, unless the pivots were in doubt there. */
static struct count under_level(const struct engine *e, int doubts, double jitter, double blurred)
{
    const struct pairs *pairs = &e->iteration.pairs;
    const double *values = pairs->values, scale = pairs_scale(pairs);
    const int m = pairs->wanted;
    const double near = larger(4 * e->ctx->options.tolerance * scale, 5 * blurred);
    const double bottom = values[m - 1] - fmin(WINDOW * scale, near * pow(100, doubts));
    struct count under = {0};
    for (int j = m - 1; j >= 0 && values[j] >= bottom; j--) {
        double low = j > 0 ? larger(values[j - 1], bottom) : bottom, half = (values[j] - low) / 2;
        if (half > under.clearance)
            under = (struct count){values[j] - half * (2 - jitter) * 0.75, half / 2, true};
    }
    if (under.clearance > blurred) return under;
    int j = m - 1;
    while (j > 0 && values[j] - values[j - 1] < 8 * blurred) j--;
    /* Where the wanted values are all zero, the nearest count is a few rounding errors away. */
    const double shift = values[j] - (1 + jitter) * blurred;
    return (struct count){shift, blurred,
                          values[m - 1] - shift <=
                              larger(WINDOW * scale, ROUNDING_WINDOW * e->pencil.magnitude)};
}

/* Each doubtful count moves the shift. */
static struct count choose_count(const struct engine *e, enum site site, int doubts)
{
    const double jitter = 1 - 0.23 * doubts;
    const struct pairs *pairs = &e->iteration.pairs;
    const double *values = pairs->values, scale = pairs_scale(pairs), blurred = blur(e);
    const double narrowest = larger(NARROWEST_GAP * scale, 4 * blurred);
    const int m = pairs->wanted, known = e->iteration.space.ritz_count;
    int best = 0;
    for (int j = (m + known + 1) / 2; site == HIGH && j < known; j++)
        if (values[j] - values[j - 1] > (best ? values[best] - values[best - 1] : 1e3 * narrowest))
            best = j;
    for (int j = m; site != UNDER && !best && j < known; j++)
        if (values[j] - values[j - 1] > narrowest) best = j;
    if (best) {
        double gap = values[best] - values[best - 1];
        return within_gap(values[best - 1], values[best], jitter * gap / (site == HIGH ? 4 : 16),
                          blurred);
    }
    bool no_more_known =
        known == m || known == e->pencil.n || known < e->iteration.space.shape.block;
    if (site != UNDER && no_more_known)
        return within_gap(values[known - 1], INFINITY, jitter * WINDOW * scale, blurred);
    return under_level(e, doubts, jitter, blurred);
}

static hpc_status place_count(struct engine *e, enum site site, int doubts, struct count *count)
{
    *count = choose_count(e, site, doubts);
    if (count->proves) return HPC_OK;
    hpc_status status = lower_overlap_noise(e);
    *count = choose_count(e, site, doubts);
    return status;
}

/* *below is -1 if the pivots make the count doubtful. */
static hpc_status take_count(struct engine *e, struct count count, int *below)
{
    struct ldl ldl = {0};
    double multiplier = 0;
    hpc_status status = factor_at(e, count.shift, STORE_NOTHING, &ldl, &multiplier);
    bool trusted = ldl.inertia.perturbed == 0 &&
                   DBL_EPSILON * ldl.inertia.growth < count.clearance * multiplier;
    *below = trusted ? ldl.inertia.negative : -1;
    ldl_free(&ldl);
    return status;
}

static bool converged(const struct engine *e)
{
    return pairs_meeting(&e->iteration.pairs, e->ctx->options.tolerance) ==
           e->iteration.pairs.wanted;
}

/* A missing state can itself be what keeps the pairs above it from their last digits. */
static bool worth_counting(const struct engine *e)
{
    const struct iteration *it = &e->iteration;
    if (converged(e)) return true;
    for (int j = 0; j < it->pairs.wanted; j++)
        if (!(it->pairs.errors[j] < NEARLY_CONVERGED * e->pencil.magnitude)) return false;
    return e->ctx->report.outer_iterations < it->goal.max_outer;
}

static hpc_status prove_complete(struct engine *e, enum site site)
{
    hpc_report *report = &e->ctx->report;
    const struct pairs *pairs = &e->iteration.pairs;
    hpc_status status = HPC_OK;
    for (int doubts = 0, counts = 0;
         doubts < MAX_DOUBTS && counts < MAX_COUNTS && worth_counting(e); counts++) {
        struct count count;
        const double highest = pairs->values[pairs->wanted - 1];
        int below = 0;
        status = place_count(e, site, doubts, &count);
        if (status == HPC_OK) status = take_count(e, count, &below);
        if (status != HPC_OK) break;
        if (below > ritz_values_below(e, count.shift)) status = search_below(e, count.shift, below);
        if (status != HPC_OK) break;
        const int found = ritz_values_below(e, count.shift);
        if (below == found) {
            report->complete = count.proves ? 1 : -1;
            if (count.proves) report->inertia_shift = count.shift, report->inertia_below = below;
            guard_anchor(e, count.shift);
            e->uncounted_steps = 0;
            break;
        }
        report->complete = -1;
        if (below < found) {
            doubts++;
        } else if (found < e->iteration.space.shape.block) {
            /* The search failed. What it sought may lie above e_m, which a count under it shows. */
            if (site == UNDER) report->complete = 0, doubts += 2;
            site = UNDER;
        } else if (highest - pairs->values[pairs->wanted - 1] < WINDOW * pairs_scale(pairs)) {
            site = site == HIGH ? ABOVE : UNDER; /* more states lie there than the block holds */
        }
    }
    return status;
}

/* The values that are no longer among the wanted, since lower ones were found. */
static int displaced(const double *before, const struct pairs *now, double tolerance)
{
    const double slack =
        larger(10 * tolerance, 1e-8) * larger(pairs_scale(now), fabs(before[now->wanted - 1]));
    int matched = 0;
    for (int j = 0; j < now->wanted; j++) matched += now->values[j] >= before[matched] - slack;
    return now->wanted - matched;
}

static hpc_status count_if_due(struct engine *e, bool cold, bool foreign_start)
{
    const hpc_options *options = &e->ctx->options;
    const struct preconditioner *k = &e->k;
    hpc_status status = HPC_OK;
    e->guard.sampled = false;
    /* A preconditioner of this step brings a count of its own, for nothing. */
    if (k->step == e->step && k->ldl.inertia.negative > ritz_values_below(e, k->shift))
        status = search_below(e, k->shift, k->ldl.inertia.negative);
    if (status != HPC_OK || options->verify == HPC_VERIFY_NONE) return status;
    if (options->verify == HPC_VERIFY_ALL || options->last_step) return prove_complete(e, ABOVE);
    if (options->verify == HPC_VERIFY_LAST) return HPC_OK;
    if (e->plan.flops <= larger(CHEAP_FLOPS, CHEAP_COLUMNS * options->eigenpairs * column_flops(e)))
        return prove_complete(e, ABOVE);

    status = guard_sample(e);
    if (status != HPC_OK) return status;
    const bool stalled = k->needs_double && k->step == e->step;
    if (foreign_start || stalled || (!cold && !guard_allows(e))) return prove_complete(e, HIGH);
    if (cold)
        guard_anchor(e, e->iteration.pairs.values[e->iteration.space.ritz_count -
                                                  1]); /* random vectors touch every state */
    return HPC_OK;
}

hpc_status verify_step(struct engine *e, bool cold, bool foreign_start)
{
    hpc_report *report = &e->ctx->report;
    const struct pairs *pairs = &e->iteration.pairs;
    const int uncounted = e->uncounted_steps++;
    if (!worth_counting(e)) return HPC_OK;
    struct arena scratch = {0};
    double *before = hpc_take(&scratch, pairs->wanted, sizeof(double));
    if (!before) return hpc_no_memory(e->ctx);
    memcpy(before, pairs->values, pairs->wanted * sizeof(double));
    hpc_status status = count_if_due(e, cold, foreign_start);
    report->missed_states = displaced(before, pairs, e->ctx->options.tolerance);
    if (report->missed_states) report->suspect_steps = uncounted;
    hpc_release(&scratch);
    return status;
}
