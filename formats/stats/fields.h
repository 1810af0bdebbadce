/* Typed access to the members of JSON objects.
 *
 * The first failure sticks: later calls return harmless values and leave its message alone, so a
 * caller reads a whole object and looks at `status` once. */
#ifndef STATS_FIELDS_H
#define STATS_FIELDS_H

#include "hybridpc_io/log.h"

#include <cjson/cJSON.h>
#include <stdbool.h>

struct field_errors {
    const char *path;
    hpc_io_log *log;
    hpc_status status;
};

/* An object, and how a message names it. */
struct fields {
    struct field_errors *errors;
    const cJSON *object;
    char place[96]; /* "" at the top, else such as "kpoints[1].steps[0]." */
};

void hpc_io_field_refuse(const struct fields *f, const char *key, const char *expected);

/* Whether the key is there with a value other than null. */
bool hpc_io_field_given(const struct fields *f, const char *key);

bool hpc_io_field_flag(const struct fields *f, const char *key);
int hpc_io_field_flag_or_null(const struct fields *f, const char *key); /* null is -1 */
int64_t hpc_io_field_count(const struct fields *f, const char *key, int64_t most);
double hpc_io_field_amount(const struct fields *f, const char *key);         /* finite and >= 0 */
double hpc_io_field_number_or_null(const struct fields *f, const char *key); /* null is NaN */
const char *hpc_io_field_text(const struct fields *f, const char *key);
const cJSON *hpc_io_field_list(const struct fields *f, const char *key);

/* A list of exactly `count` numbers; a null among them is NaN. */
void hpc_io_field_numbers(const struct fields *f, const char *key, int count, double *numbers);

struct fields hpc_io_field_object(const struct fields *f, const char *key);

/* `item`, the object at `index` of the list `key`. */
struct fields hpc_io_field_item(const struct fields *f, const char *key, int index,
                                const cJSON *item);

#endif
