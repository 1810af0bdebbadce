#include "iteration/inner.h"

hpc_status inner_apply(struct inner *inner, struct block x, struct block y)
{
    const struct operators *op = inner->op;
    const int count = inner->running_count;
    const struct block in = repacked(inner->packed[0], count),
                       h = repacked(inner->packed[1], count), s = repacked(inner->packed[2], count);
    block_select(inner->ctx, in, x, inner->running);
    hpc_status status = op->hamiltonian(op->self, in, h);
    if (status == HPC_OK) status = op->overlap(op->self, in, s);
    for (int k = 0; k < count; k++) inner->packed_values[k] = -inner->values[inner->running[k]];
    block_combine(inner->ctx, h, NULL, s, inner->packed_values);
    if (count < y.columns) block_clear(y);
    block_place(y, inner->running, h);
    return status;
}

bool inner_keep_running(struct inner *inner, const double *norms)
{
    int count = 0;
    for (int k = 0; k < inner->running_count; k++)
        if (norms[inner->running[k]] > inner->targets[inner->running[k]])
            inner->running[count++] = inner->running[k];
    inner->running_count = count;
    return count > 0;
}
