/* The pattern of F G F^H. Projectors that G couples form a component, and components on nearly the
 * same rows form a bundle, whose part of F is stored as one dense tile. A narrow dense F is a
 * single bundle; a PAW term has about one per atom. */
#ifndef HPC_BUNDLES_H
#define HPC_BUNDLES_H

#include "input/sparse.h"

struct bundles {
    int count, rank, components;
    int *projector_at, *place_of; /* projectors in order of bundle and component, and the inverse */
    int *bundle_of;               /* of each place */
    int *component_start;         /* places */
    int *first_place;             /* of each bundle */
    int64_t *first_row;           /* of each bundle, in `rows` */
    int *rows;                    /* ascending within a bundle */
    int64_t *first_value;         /* of each bundle's tile: its rows by its places, row-major */
    struct arena arena;
};

/* F and G may be absent. */
hpc_status hpc_bundles_build(struct context *ctx, const struct sparse *f, const struct sparse *g,
                             struct bundles *out);
void hpc_bundles_free(struct bundles *bundles);

bool hpc_bundles_same_pattern(const struct bundles *a, const struct bundles *b);

/* How many rows of bundle b come before `row`. */
int hpc_bundle_rows_before(const struct bundles *bundles, int b, int row);

static inline int bundle_width(const struct bundles *u, int b)
{
    return u->first_place[b + 1] - u->first_place[b];
}
static inline int bundle_height(const struct bundles *u, int b)
{
    return (int)(u->first_row[b + 1] - u->first_row[b]);
}

#endif
