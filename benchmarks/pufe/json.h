/* What the dump and the summary share. */
#ifndef PUFE_JSON_H
#define PUFE_JSON_H

#include <cjson/cJSON.h>

#include "settings.h"

/* A new object with "format" and the run's "name". */
cJSON *json_begin(const struct settings *settings);

/* Both write the file whole or not at all. json_save deletes the object. */
void json_save(const char *path, cJSON *object);
void text_save(const char *path, const char *text);

/* Fails now, and not after the run, if those two could not write `path`. */
void require_writable(const char *path);

#endif
