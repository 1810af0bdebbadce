/* Is S definite, singular or indefinite? A count on the pencil cannot tell: a direction with
 * x^H S x < 0 need not change the inertia of H - shift S. So S is factored itself. */
#include "engine/engine.h"

hpc_status refuse_overlap(struct engine *e)
{
    hpc_set_error(e->ctx, HPC_OPERAND_S,
                  "S is not positive definite: scaled to a unit diagonal, it has a negative "
                  "eigenvalue below -%g",
                  LARGEST_NOISE);
    return HPC_BAD_INPUT;
}

void note_singular_overlap(struct engine *e, double noise)
{
    if (!e->overlap_singular)
        hpc_warn(e->ctx, HPC_OPERAND_S,
                 "S is singular: some basis functions depend on the others. "
                 "Those directions are left out, and the eigenvalues are those of the rest");
    e->overlap_singular = true;
    e->operators.overlap_noise = larger(ROUNDING_NOISE, noise);
}

void add_regularization(const struct engine *e, struct block x, struct block y)
{
    const double multiple = e->operators.overlap_noise * e->pencil.magnitude;
    for (int i = 0; i < x.rows; i++)
        for (int j = 0; j < x.columns; j++)
            row_of(y, i)[j] += multiple * e->pencil.weights[i] * row_of(x, i)[j];
}

double largest_size(const struct engine *e, struct block x)
{
    double *sizes = e->iteration.space.spare_values, largest = 0;
    block_dots(e->ctx, x, x, e->pencil.weights, sizes);
    for (int j = 0; j < x.columns; j++) largest = larger(largest, sizes[j]);
    return largest;
}

static hpc_status is_definite(struct engine *e, double added, bool *definite)
{
    struct ldl ldl = {0};
    hpc_status status =
        factor_within_limit(e, (struct combination){0, 1, added}, STORE_NOTHING, &ldl);
    *definite = ldl.inertia.negative == 0 && ldl.inertia.perturbed == 0;
    ldl_free(&ldl);
    return status;
}

static hpc_status classify(struct engine *e)
{
    bool definite = e->pencil.s.values == NULL;
    hpc_status status = definite ? HPC_OK : is_definite(e, -ROUNDING_NOISE / 10, &definite);
    e->overlap_singular = false;
    e->operators.overlap_noise = ROUNDING_NOISE;
    if (status != HPC_OK || definite) return status;
    const double noises[] = {ROUNDING_NOISE / 10, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9, LARGEST_NOISE};
    int low = 0, high = sizeof noises / sizeof *noises, count = high;
    for (int k = 0; status == HPC_OK && low < high; k = (low + high) / 2) {
        status = is_definite(e, noises[k], &definite);
        if (definite)
            high = k;
        else
            low = k + 1;
    }
    if (status != HPC_OK) return status;
    if (low == count) return refuse_overlap(e);
    note_singular_overlap(e, 10 * noises[low]);
    return HPC_OK;
}

hpc_status test_overlap(struct engine *e)
{
    if (e->tested_version == e->pencil.overlap_version) return HPC_OK;
    hpc_status status = ensure_plan(e);
    hpc_phase phase = hpc_enter_phase(e->ctx, HPC_PHASE_VERIFICATION);
    if (status == HPC_OK) status = classify(e);
    hpc_enter_phase(e->ctx, phase);
    e->tested_version = e->pencil.overlap_version;
    return status;
}

hpc_status lower_overlap_noise(struct engine *e)
{
    if (e->overlap_singular || e->operators.overlap_noise < ROUNDING_NOISE) return HPC_OK;
    bool definite = e->pencil.s.values == NULL;
    hpc_status status = definite ? HPC_OK : is_definite(e, -LARGEST_NOISE, &definite);
    if (definite) e->operators.overlap_noise = ROUNDING_NOISE / 10;
    return status;
}
