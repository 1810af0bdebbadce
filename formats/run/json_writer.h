/* Streams JSON into a file. cJSON's printer is not used, because it may round a double. */
#ifndef FORMATS_JSON_WRITER_H
#define FORMATS_JSON_WRITER_H

#include "common/output.h"

/* Start from zeros, with `output` set. */
struct json {
    struct hpc_io_output *output;
    int depth;
    int flat_from; /* the depth from which everything goes on one line, or 0 */
    bool has_items;
};

/* `key` is NULL for the items of a list and for the root. */
void hpc_io_json_open(struct json *json, const char *key, char bracket, bool flat);
void hpc_io_json_close(struct json *json, char bracket);
void hpc_io_json_text(struct json *json, const char *key, const char *text); /* NULL: null */
void hpc_io_json_number(struct json *json, const char *key, double value);   /* NaN: null */
void hpc_io_json_flag(struct json *json, const char *key, int flag);         /* negative: null */
void hpc_io_json_numbers(struct json *json, const char *key, const double *values, int count);

#endif
