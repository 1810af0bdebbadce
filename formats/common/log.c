#include "common/log.h"

#include <stdarg.h>
#include <stdio.h>

hpc_status hpc_io_fail(hpc_io_log *log, hpc_status status, const char *format, ...)
{
    if (!log) return status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(log->error, sizeof log->error, format, arguments);
    va_end(arguments);
    return status;
}

void hpc_io_warn(hpc_io_log *log, const char *format, ...)
{
    if (!log || !log->warn) return;
    char message[sizeof log->error];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    log->warn(log->context, message);
}
