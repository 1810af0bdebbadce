/* What a solve takes in memory, and how it fits a limit.
 *
 * The space and the number of shifts are chosen so that the most frugal way to go on would fit.
 * Each factorization then takes the fastest way for which there is room at the time.
 */
#include "engine/engine.h"

#include "support/pages.h"

#include <string.h>

/* An inner solver holds so many vectors for each pair; `hybrid` can take a few at a time. */
enum { INNER_VECTORS = 9, FEWEST_LOCAL_STEPS = 4, GUARD_VECTORS = 21 };

static double limit_of(const struct engine *e)
{
    return e->ctx->options.memory_limit ? (double)e->ctx->options.memory_limit : INFINITY;
}

static double block_bytes(int rows, int columns)
{
    return (double)rows * (double)padded(columns) * sizeof(scalar);
}

/* The input, its layouts and its plan, and the copy of the vectors that the caller may fetch. */
static double fixed_bytes(const struct engine *e)
{
    const struct pencil *p = &e->pencil;
    const struct problem *in = p->problem;
    const size_t input = in->step_arena.bytes + in->overlap_arena.bytes +
                         in->projector_arena.bytes + in->start_arena.bytes;
    const size_t layouts = p->arena.bytes + p->groups.arena.bytes + p->h.arena.bytes +
                           p->s.arena.bytes + p->projectors.bundles.arena.bytes;
    return (double)(input + layouts + e->plan.arena.bytes) +
           block_bytes(in->start.rows, in->start.columns) +
           block_bytes(p->n, e->ctx->options.eigenpairs);
}

static double dense_bytes(const struct engine *e)
{
    return (double)(e->dense.basis_arena.bytes + e->dense.result_arena.bytes);
}

static double factor_bytes(const struct engine *e)
{
    size_t bytes = e->k.ldl.arena.bytes;
    for (int k = 0; k < e->slice_count; k++) bytes += e->slices[k].ldl.arena.bytes;
    return (double)bytes;
}

/* V, H V and S V; three blocks; and the reduced problem. */
static double space_bytes(const struct engine *e, struct subspace_shape shape)
{
    const int n = e->pencil.n, size = shape.capacity;
    return 3 * block_bytes(n, size) + 3 * block_bytes(n, shape.block) +
           (shape.locks ? 9 : 8) * block_bytes(size, size) +
           (double)n * GUARD_VECTORS * sizeof(scalar);
}

/* What a frugal factorization does without: the three blocks, and the caller's copy. */
static double idle_bytes(const struct engine *e, struct subspace_shape shape)
{
    return 3 * block_bytes(e->pencil.n, shape.block) +
           block_bytes(e->pencil.n, e->ctx->options.eigenpairs);
}

static void discard_blocks(const struct iteration *it)
{
    const struct block blocks[] = {it->r, it->sx, it->w};
    for (int k = 0; k < 3; k++)
        hpc_discard(blocks[k].at, (size_t)block_bytes(blocks[k].rows, blocks[k].columns));
}

/* For the inner solver on `pairs` pairs, or for LAPACK on the reduced problem. */
static double scratch_bytes(const struct engine *e, struct subspace_shape shape, int pairs)
{
    return larger(INNER_VECTORS * block_bytes(e->pencil.n, pairs) +
                      block_bytes(e->pencil.n, shape.block),
                  4 * block_bytes(shape.capacity, shape.capacity));
}

static double held_bytes(const struct engine *e)
{
    return fixed_bytes(e) + dense_bytes(e) + factor_bytes(e) +
           space_bytes(e, e->iteration.space.shape);
}

/* Three square arrays. Most of the pairs, or a singular S, need LAPACK's divide and conquer. */
static double dense_peak(const struct engine *e, bool singular)
{
    const int n = e->pencil.n, m = e->ctx->options.eigenpairs;
    const double square = block_bytes(n, n), real_square = (double)n * n * sizeof(double);
    const double projecting = 2 * block_bytes(e->pencil.projectors.bundles.rank, n),
                 solving = 3 * block_bytes(n, m) + (4.0 * m > n ? 2 * real_square : 0);
    return held_bytes(e) - dense_bytes(e) + 3 * square + block_bytes(n, m) +
           (singular ? 2 * square + 2 * real_square : larger(projecting, solving));
}

/* With a factorization under way beside `held` bytes. */
static double factoring_peak(const struct engine *e, struct subspace_shape shape, double held,
                             enum storage storage)
{
    const double fast = held + ldl_peak_bytes(&e->plan, storage, false);
    return fast <= limit_of(e)
               ? fast
               : held - idle_bytes(e, shape) + ldl_peak_bytes(&e->plan, storage, true);
}

double memory_needed(const struct engine *e, hpc_method method, struct subspace_shape shape)
{
    if (method == HPC_METHOD_DENSE) return dense_peak(e, false);
    const enum storage storage = e->overlap_singular ? STORE_DOUBLE : STORE_SINGLE;
    const double base = fixed_bytes(e) + dense_bytes(e) + space_bytes(e, shape),
                 factor = ldl_stored_bytes(&e->plan, storage), all = base + e->shifts * factor;
    const int local = method == HPC_METHOD_HYBRID && !e->overlap_singular
                          ? imin(FEWEST_LOCAL_STEPS, shape.block)
                          : shape.block;
    const double peak = larger(all + scratch_bytes(e, shape, local),
                               factoring_peak(e, shape, all - factor, storage));
    const double counting = factoring_peak(e, shape, all, STORE_NOTHING);
    return counting <= limit_of(e) ? larger(peak, counting) : peak; /* or the factors give way */
}

bool dense_fits(const struct engine *e)
{
    return larger(dense_peak(e, false), dense_peak(e, e->pencil.s.values != NULL)) <= limit_of(e);
}

void note_dense_excess(struct engine *e)
{
    if (dense_peak(e, true) > limit_of(e))
        hpc_warn(e->ctx, HPC_OPERAND_OPTIONS,
                 "with a singular S the dense method took up to %.0f MB of memory, though its "
                 "limit is %.0f MB",
                 ceil(dense_peak(e, true) / 1e6), limit_of(e) / 1e6);
}

static hpc_status refuse_limit(struct engine *e, double needed)
{
    hpc_set_error(e->ctx, HPC_OPERAND_OPTIONS,
                  "the solver needs at least %.0f MB of memory, but its limit is %.0f MB",
                  ceil(needed / 1e6), limit_of(e) / 1e6);
    return HPC_NO_MEMORY;
}

hpc_status choose_shape(struct engine *e, hpc_method method, struct subspace_shape *shape)
{
    const bool needs_plan = method != HPC_METHOD_DENSE && !e->plan.order;
    hpc_status status = needs_plan ? ensure_plan(e) : HPC_OK;
    if (status != HPC_OK) return status;
    const bool may_slice =
        method == HPC_METHOD_HYBRID && isnan(e->ctx->options.shift) && !e->k.needs_double;
    for (int eighths = 8; eighths >= 0; eighths--) {
        e->shifts = may_slice ? imax(1, affordable_shifts(e) * eighths / 8) : 1;
        if (e->slice_count >= e->shifts) drop_slices(e);
        *shape = shape_for(e, method, eighths / 8.0);
        if (memory_needed(e, method, *shape) <= limit_of(e)) return HPC_OK;
    }
    return refuse_limit(e, memory_needed(e, method, *shape));
}

/* The slices go first, and then the preconditioner; whoever needs them factors again. */
static void give_up_factors(struct engine *e, double bytes)
{
    if (held_bytes(e) + bytes > limit_of(e)) drop_slices(e);
    if (held_bytes(e) + bytes > limit_of(e)) ldl_free(&e->k.ldl);
}

hpc_status reshape_within_limit(struct engine *e, struct subspace_shape shape)
{
    /* V and S V are copied while the old space is still there. */
    if (memcmp(&shape, &e->iteration.space.shape, sizeof shape) != 0 && e->iteration.space.size)
        give_up_factors(e, 2 * block_bytes(e->pencil.n, shape.capacity));
    const hpc_status status = iteration_reshape(&e->iteration, shape);
    give_up_factors(e, scratch_bytes(e, shape, imin(FEWEST_LOCAL_STEPS, shape.block)));
    return status;
}

hpc_status factor_within_limit(struct engine *e, struct combination matrix, enum storage storage,
                               struct ldl *ldl)
{
    ldl_free(ldl);
    const bool frugal = held_bytes(e) + ldl_peak_bytes(&e->plan, storage, false) > limit_of(e);
    const double bytes = ldl_peak_bytes(&e->plan, storage, frugal) -
                         (frugal ? idle_bytes(e, e->iteration.space.shape) : 0);
    const bool is_slice = storage != STORE_NOTHING && ldl != &e->k.ldl;
    if (!is_slice) give_up_factors(e, bytes);
    if (held_bytes(e) + bytes > limit_of(e)) return refuse_limit(e, held_bytes(e) + bytes);
    if (frugal) discard_blocks(&e->iteration);
    return ldl_factor(e->ctx, &e->plan, &e->pencil, matrix, storage, frugal, ldl);
}

int affordable_local_steps(const struct engine *e)
{
    const struct subspace_shape shape = e->iteration.space.shape;
    const double room = limit_of(e) - held_bytes(e);
    int pairs = shape.block;
    while (pairs > FEWEST_LOCAL_STEPS && scratch_bytes(e, shape, pairs) > room) pairs--;
    return pairs;
}

static bool has_room(struct engine *e, double bytes, const char *remedy)
{
    const double needed = held_bytes(e) + bytes;
    if (needed > limit_of(e))
        hpc_warn(e->ctx, HPC_OPERAND_OPTIONS,
                 "%s was left out: it needs %.0f MB of memory, but the solver's limit is %.0f MB",
                 remedy, ceil(needed / 1e6), limit_of(e) / 1e6);
    return needed <= limit_of(e);
}

bool has_room_for_double(struct engine *e)
{
    const double scratch = scratch_bytes(e, e->iteration.space.shape, FEWEST_LOCAL_STEPS);
    return has_room(e, ldl_stored_bytes(&e->plan, STORE_DOUBLE) + scratch - factor_bytes(e),
                    "a preconditioner in double precision");
}

bool has_room_to_refine(struct engine *e)
{
    const struct subspace_shape shape = e->iteration.space.shape;
    return has_room(e, scratch_bytes(e, shape, shape.wanted), "the refinement of stalled pairs");
}
