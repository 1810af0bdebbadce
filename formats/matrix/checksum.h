/* The CRC-32 of ZIP archives. */
#ifndef FORMATS_CHECKSUM_H
#define FORMATS_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

/* As zlib's crc32_z, which would take longer than reading the bytes does. Start from 0. */
uint32_t hpc_io_crc32(uint32_t crc, const void *bytes, size_t length);

#endif
