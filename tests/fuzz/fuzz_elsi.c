/* ELSI's .csc files. */
#include "read_matrix.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= MAGIC_BYTES && hpc_io_is_elsi(data)) read_in_both_roles(data, size);
    return 0;
}
