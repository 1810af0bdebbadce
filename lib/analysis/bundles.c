#include "analysis/bundles.h"

#include <stdlib.h>
#include <string.h>

/* A bundle may store this many times the entries of its components. */
static const double PADDING = 1.25;

static int root_of(int *parent, int a)
{
    while (parent[a] != a) a = parent[a] = parent[parent[a]];
    return a;
}

static void find_components(const struct sparse *g, int *parent, int *next_place, struct bundles *u)
{
    for (int a = 0; a < u->rank; a++) parent[a] = a;
    for (int a = 0; a < u->rank; a++) {
        for (int64_t e = g->starts[a]; e < g->starts[a + 1]; e++) {
            if (sparse_re(g, e) == 0 && sparse_im(g, e) == 0) continue;
            int one = root_of(parent, a), other = root_of(parent, g->indices[e]);
            parent[imax(one, other)] = imin(one, other);
        }
    }
    for (int a = 0; a < u->rank; a++) next_place[root_of(parent, a)]++;
    for (int a = 0; a < u->rank; a++) {
        if (parent[a] == a) {
            int first = u->component_start[u->components];
            u->component_start[++u->components] = first + next_place[a];
            next_place[a] = first;
        }
        u->place_of[a] = next_place[root_of(parent, a)]++;
        u->projector_at[u->place_of[a]] = a;
    }
}

/* Lists the rows that component c touches and returns their number. */
static int list_support(const struct bundles *u, const struct sparse *columns, int c, int *seen_by,
                        int *support)
{
    int count = 0;
    for (int place = u->component_start[c]; place < u->component_start[c + 1]; place++) {
        int a = u->projector_at[place];
        for (int64_t e = columns->starts[a]; e < columns->starts[a + 1]; e++) {
            int row = columns->indices[e];
            if (seen_by[row] == c + 1 || (sparse_re(columns, e) == 0 && sparse_im(columns, e) == 0))
                continue;
            seen_by[row] = c + 1;
            support[count++] = row;
        }
    }
    return count;
}

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static void sort_rows(int *rows, int count)
{
    for (int r = 1; r < count; r++) {
        if (rows[r - 1] < rows[r]) continue;
        qsort(rows, count, sizeof *rows, ascending);
        return;
    }
}

static void gather_bundles(struct bundles *u, const struct sparse *columns, int *seen_by,
                           int *held_by, int *support)
{
    double useful = 0;
    for (int c = 0; c < u->components; c++) {
        int first = u->component_start[c], end = u->component_start[c + 1];
        int count = list_support(u, columns, c, seen_by, support), fresh = 0, b = u->count - 1;
        for (int r = 0; r < count; r++) fresh += held_by[support[r]] != u->count;
        double entries = (double)count * (end - first);
        if (b < 0 || (double)(bundle_height(u, b) + fresh) * (end - u->first_place[b]) >
                         PADDING * (useful + entries)) {
            b = u->count++;
            u->first_row[b + 1] = u->first_row[b];
            useful = 0;
        }
        useful += entries;
        for (int r = 0; r < count; r++) {
            if (held_by[support[r]] != u->count) u->rows[u->first_row[b + 1]++] = support[r];
            held_by[support[r]] = u->count;
        }
        u->first_place[b + 1] = end;
        for (int place = first; place < end; place++) u->bundle_of[place] = b;
    }
    for (int b = 0; b < u->count; b++) {
        sort_rows(u->rows + u->first_row[b], bundle_height(u, b));
        u->first_value[b + 1] =
            u->first_value[b] + (int64_t)bundle_height(u, b) * bundle_width(u, b);
    }
}

static bool build(struct arena *scratch, const struct sparse *f, const struct sparse *g,
                  struct bundles *u)
{
    size_t rank = u->rank = g->rows;
    u->projector_at = hpc_take(&u->arena, rank, sizeof(int));
    u->place_of = hpc_take(&u->arena, rank, sizeof(int));
    u->bundle_of = hpc_take(&u->arena, rank, sizeof(int));
    u->component_start = hpc_take(&u->arena, rank + 1, sizeof(int));
    u->first_place = hpc_take(&u->arena, rank + 1, sizeof(int));
    u->first_row = hpc_take(&u->arena, rank + 1, sizeof(int64_t));
    u->first_value = hpc_take(&u->arena, rank + 1, sizeof(int64_t));
    u->rows = hpc_take(&u->arena, sparse_entries(f), sizeof(int));
    int *parent = hpc_take(scratch, rank, sizeof(int)),
        *next_place = hpc_take(scratch, rank, sizeof(int));
    int *seen_by = hpc_take(scratch, f->rows, sizeof(int)),
        *held_by = hpc_take(scratch, f->rows, sizeof(int));
    int *support = hpc_take(scratch, f->rows, sizeof(int));
    struct sparse columns;
    if (u->arena.failed || scratch->failed || !hpc_sparse_transpose(scratch, f, false, &columns))
        return false;
    find_components(g, parent, next_place, u);
    gather_bundles(u, &columns, seen_by, held_by, support);
    return true;
}

hpc_status hpc_bundles_build(struct context *ctx, const struct sparse *f, const struct sparse *g,
                             struct bundles *out)
{
    struct arena scratch = {0};
    bool built = build(&scratch, f, g, out);
    hpc_release(&scratch);
    if (built) return HPC_OK;
    hpc_bundles_free(out);
    return hpc_no_memory(ctx);
}

void hpc_bundles_free(struct bundles *bundles)
{
    hpc_release(&bundles->arena);
    memset(bundles, 0, sizeof *bundles);
}

bool hpc_bundles_same_pattern(const struct bundles *a, const struct bundles *b)
{
    if (a->count != b->count) return false;
    size_t ends = (size_t)a->count + 1;
    return a->count == 0 || (memcmp(a->first_place, b->first_place, ends * sizeof(int)) == 0 &&
                             memcmp(a->first_row, b->first_row, ends * sizeof(int64_t)) == 0 &&
                             memcmp(a->rows, b->rows, a->first_row[a->count] * sizeof(int)) == 0);
}

int hpc_bundle_rows_before(const struct bundles *bundles, int b, int row)
{
    const int *rows = bundles->rows + bundles->first_row[b];
    int low = 0, high = bundle_height(bundles, b);
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (rows[middle] < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
