/* Sorted sets of indices, and the sparse pattern that elements' dense blocks add up to. */
#ifndef PUFE_PATTERN_H
#define PUFE_PATTERN_H

#include <stdbool.h>
#include <stdint.h>

/* Ascending, without repeats. Starts from zeros; free `index`. */
struct set {
    int count;
    int32_t *index;
};

void set_insert(struct set *set, int32_t index);

/* Where `index` is in the set, or would be. */
int set_find(const struct set *set, int32_t index);

/* Compressed rows. */
struct pattern {
    int rows, columns;
    bool lower; /* the lower triangle of a Hermitian matrix */
    int64_t *starts;
    int32_t *indices;
};

/* Set the first three fields. The pattern is the union of the blocks rows[b] by columns[b]. */
void pattern_build(struct pattern *pattern, int blocks, const struct set *rows,
                   const struct set *columns);
void pattern_free(struct pattern *pattern);

#endif
