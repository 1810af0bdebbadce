/* JSON as people type it: with comments, trailing commas, any kind of quotes or none, and the
 * lone backslashes of Windows paths. It is rewritten as strict JSON, which cJSON then parses. */
#ifndef FORMATS_LOOSE_JSON_H
#define FORMATS_LOOSE_JSON_H

#include "common/log.h"

#include <cjson/cJSON.h>

enum { MOST_JSON_DEPTH = 64 };

/* `text` has a NUL after its `length` bytes. Numbers arrive as strings, quoted or not, so that
 * there is one way to read them and it knows no locale. *root is an object, which the caller
 * deletes. */
hpc_status hpc_io_parse_loose_json(const char *path, const char *text, size_t length, cJSON **root,
                                   hpc_io_log *log);

#endif
