/* Writing to an hpc_io_log, which may be NULL. */
#ifndef FORMATS_LOG_H
#define FORMATS_LOG_H

#include "hybridpc_io/log.h"

/* Returns `status`, so that a caller can fail in one statement. */
__attribute__((format(printf, 3, 4))) hpc_status hpc_io_fail(hpc_io_log *log, hpc_status status,
                                                             const char *format, ...);
__attribute__((format(printf, 2, 3))) void hpc_io_warn(hpc_io_log *log, const char *format, ...);

#endif
