#include "pattern.h"

#include <stdlib.h>
#include <string.h>

#include "support.h"

int set_find(const struct set *set, int32_t index)
{
    int place = set->count;
    while (place > 0 && set->index[place - 1] >= index) place--;
    return place;
}

void set_insert(struct set *set, int32_t index)
{
    int place = set_find(set, index), count = set->count;
    if (place < count && set->index[place] == index) return;
    if ((count & (count - 1)) == 0) /* room doubles at each power of two */
        set->index = reallocate(set->index, 2 * (size_t)count, sizeof *set->index);
    memmove(&set->index[place + 1], &set->index[place], (count - place) * sizeof *set->index);
    set->index[place] = index;
    set->count++;
}

/* `both` becomes the union of a and b, as far as the index `last`. */
static void unite(const struct set *a, const struct set *b, int32_t last, struct set *both)
{
    both->count = 0;
    for (int i = 0, j = 0;;) {
        int32_t from_a = i < a->count ? a->index[i] : INT32_MAX;
        int32_t from_b = j < b->count ? b->index[j] : INT32_MAX;
        int32_t next = from_a < from_b ? from_a : from_b;
        if (next > last) return;
        both->index[both->count++] = next;
        i += from_a == next;
        j += from_b == next;
    }
}

void pattern_build(struct pattern *pattern, int blocks, const struct set *rows,
                   const struct set *columns)
{
    struct set *blocks_of_row = allocate(pattern->rows, sizeof *blocks_of_row);
    for (int b = 0; b < blocks; b++)
        for (int i = 0; i < rows[b].count; i++) set_insert(&blocks_of_row[rows[b].index[i]], b);

    struct set row = {0, allocate(pattern->columns, sizeof(int32_t))};
    struct set spare = {0, allocate(pattern->columns, sizeof(int32_t))};
    int64_t *starts = allocate(pattern->rows + 1, sizeof *starts), capacity = pattern->rows;
    int32_t *indices = allocate(capacity, sizeof *indices);
    for (int i = 0; i < pattern->rows; i++) {
        int32_t last = pattern->lower ? i : pattern->columns - 1;
        row.count = 0;
        for (int b = 0; b < blocks_of_row[i].count; b++) {
            struct set before = row;
            unite(&before, &columns[blocks_of_row[i].index[b]], last, &spare);
            row = spare;
            spare = before;
        }
        starts[i + 1] = starts[i] + row.count;
        if (starts[i + 1] > capacity) {
            capacity = 2 * starts[i + 1];
            indices = reallocate(indices, capacity, sizeof *indices);
        }
        memcpy(&indices[starts[i]], row.index, row.count * sizeof *indices);
        free(blocks_of_row[i].index);
    }
    pattern->starts = starts;
    pattern->indices = indices;
    free(row.index);
    free(spare.index);
    free(blocks_of_row);
}

void pattern_free(struct pattern *pattern)
{
    free(pattern->starts);
    free(pattern->indices);
}
