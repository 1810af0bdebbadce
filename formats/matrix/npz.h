/* SciPy's sparse .npz, and the shortcut that ours carry.
 *
 * We write the COO format with every entry, so that SciPy loads the true matrix. A Hermitian one
 * has its lower triangle first. One more member, which SciPy ignores, says so: we then read only
 * that half, and need not sort it or compare it with the other. */
#ifndef FORMATS_NPZ_H
#define FORMATS_NPZ_H

#include <stdint.h>

enum coo_array { COO_ROW, COO_COLUMN, COO_DATA, COO_ARRAYS };
static const char *const COO_NAMES[COO_ARRAYS] = {"row.npy", "col.npy", "data.npy"};

static const char SHORTCUT_NAME[] = "hybridpc.npy";

enum shortcut_kind { NO_SHORTCUT, LOWER_TRIANGLE_FIRST, DENSE_BY_COLUMNS };

/* The int64 words of that member. */
enum shortcut_word {
    SHORTCUT_KIND,
    SHORTCUT_COUNT, /* of the entries to read */
    /* Each array's CRC. If the archive's differs, someone changed the matrix: no shortcut. */
    SHORTCUT_WHOLE_CRC,
    /* The CRC of each array up to SHORTCUT_COUNT, header included. */
    SHORTCUT_PART_CRC = SHORTCUT_WHOLE_CRC + COO_ARRAYS,
    SHORTCUT_WORDS = SHORTCUT_PART_CRC + COO_ARRAYS
};

#endif
