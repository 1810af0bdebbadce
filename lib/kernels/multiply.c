/* The product of kernels.h, built once for each instruction set, precision and field.
 *
 * C is covered by tiles that fit the registers. A complex entry of A counts as two real rows, whose
 * sums are joined only when the tile is stored, so both fields run the same inner loop.
 */
#include "kernels/kernels.h"
#include "kernels/lanes.h"

enum { MAX_ROWS = SUMS == 24 ? 8 : 6, MAX_VECTORS = 6 };

/* Rows from `row` on, and lanes from `lane` on. The last vector begins `last` lanes further: it
 * overlaps its neighbour where the width is no multiple of LANES, which spares all masking. */
struct place {
    int row, lane, last;
};

typedef vector tile_sums[MAX_ROWS * PARTS][MAX_VECTORS];

ALWAYS_INLINE int lane_of(struct place at, int v, const int vectors)
{
    return vectors > 1 && v == vectors - 1 ? at.last : v * LANES;
}

/* One step of the depth. The longer side of the tile is outermost, so the shorter stays in
 * registers. */
ALWAYS_INLINE void add_outer_product(tile_sums sum, const real *a, ptrdiff_t a_row, const real *b,
                                     struct place at, const int rows, const int vectors)
{
    const int lines = rows * PARTS;
#pragma GCC unroll 24
    for (int k = 0; k < lines * vectors; k++) {
        const int i = lines >= vectors ? k / vectors : k % lines;
        const int v = lines >= vectors ? k % vectors : k / lines;
        sum[i][v] +=
            a[i / PARTS * a_row + i % PARTS] * *(const vector *)(b + lane_of(at, v, vectors));
    }
}

ALWAYS_INLINE void store_row(const struct product *p, vector (*sum)[MAX_VECTORS], real *c,
                             struct place at, const int vectors)
{
    const real sign = p->mode == PRODUCT_SUBTRACT ? -1 : 1, turn = p->conjugate ? -1 : 1;
    const bool adds = p->mode != PRODUCT_SET;
    vector value[MAX_VECTORS];
#pragma GCC unroll 6
    for (int v = 0; v < vectors; v++) {
        value[v] = sum[0][v];
        if (HPC_COMPLEX) value[v] += turn * times_i(sum[PARTS - 1][v]);
    }
    if (vectors == 1 && p->width * PARTS < LANES) {
        const vector narrow = sign * value[0];
        for (int l = 0; l < p->width * PARTS; l++) c[l] = adds ? c[l] + narrow[l] : narrow[l];
        return;
    }
    if (adds) {
#pragma GCC unroll 6
        for (int v = 0; v < vectors; v++)
            value[v] = *(vector *)(c + lane_of(at, v, vectors)) + sign * value[v];
    }
#pragma GCC unroll 6
    for (int v = 0; v < vectors; v++) *(vector *)(c + lane_of(at, v, vectors)) = value[v];
}

ALWAYS_INLINE void tile(const struct product *p, struct place at, const int rows, const int vectors)
{
    if (rows > MAX_ROWS || rows * PARTS * vectors > SUMS) return;
    const ptrdiff_t a_row = p->a_row * PARTS, a_step = p->a_step * PARTS, ldb = p->ldb * PARTS;
    const real *a = (const real *)p->a + at.row * a_row, *b = (const real *)p->b + at.lane;
    tile_sums sum;
#pragma GCC unroll 24
    for (int k = 0; k < rows * PARTS * vectors; k++) sum[k / vectors][k % vectors] = (vector){0};
    if (p->b_rows) {
        for (const int *k = p->b_rows, *end = k + p->depth; k < end; k++, a += a_step)
            add_outer_product(sum, a, a_row, b + *k * ldb, at, rows, vectors);
    } else {
        for (int k = p->depth; k > 0; k--, a += a_step, b += ldb)
            add_outer_product(sum, a, a_row, b, at, rows, vectors);
    }
#pragma GCC unroll 8
    for (int i = 0; i < rows; i++) {
        ptrdiff_t row = p->c_rows ? p->c_rows[at.row + i] : at.row + i;
        store_row(p, sum + i * PARTS, (real *)p->c + row * p->ldc * PARTS + at.lane, at, vectors);
    }
}

/* A band of rows, in strips of nearly equal width. The wider strips come last, so that the
 * overlapping vector has its neighbour in the same tile. */
ALWAYS_INLINE void band(const struct product *p, int row, const int rows)
{
    if (rows * PARTS > SUMS) return;
    const int fit = SUMS / (rows * PARTS), widest = fit < MAX_VECTORS ? fit : MAX_VECTORS;
    const int lanes = p->width * PARTS;
    int left = (lanes + LANES - 1) / LANES;
    for (int lane = 0; left > 0;) {
        int vectors = left <= widest ? left : left < 2 * widest ? left / 2 : widest;
        left -= vectors;
        struct place at = {row, lane, left ? (vectors - 1) * LANES : lanes - lane - LANES};
        switch (vectors) {
        case 1: tile(p, at, rows, 1); break;
        case 2: tile(p, at, rows, 2); break;
        case 3: tile(p, at, rows, 3); break;
        case 4: tile(p, at, rows, 4); break;
        case 5: tile(p, at, rows, 5); break;
        default: tile(p, at, rows, 6); break;
        }
        lane += vectors * LANES;
    }
}

/* The height that leaves the fewest registers idle at this width. */
static int band_height(int width)
{
    int vectors = (width * PARTS + LANES - 1) / LANES;
    if (vectors == 1) return MAX_ROWS;
    if (vectors == 2) return SUMS / 2 / PARTS < MAX_ROWS ? SUMS / 2 / PARTS : MAX_ROWS;
    return (vectors % (SUMS / 6) == 0 ? 6 : SUMS / 3) / PARTS;
}

void HPC_KERNEL(const struct product *product)
{
    const struct product p = *product; /* a copy that stores to C cannot alias */
    const int height = band_height(p.width);
    for (int row = 0; row < p.rows; row += height) {
        switch (p.rows - row < height ? p.rows - row : height) {
        case 1: band(&p, row, 1); break;
        case 2: band(&p, row, 2); break;
        case 3: band(&p, row, 3); break;
        case 4: band(&p, row, 4); break;
        case 5: band(&p, row, 5); break;
        case 6: band(&p, row, 6); break;
        case 7: band(&p, row, 7); break;
        default: band(&p, row, 8); break;
        }
    }
}
