#include "stats/fields.h"

#include "common/log.h"

#include <math.h>
#include <stdio.h>

static const cJSON *member(const struct fields *f, const char *key)
{
    return cJSON_IsObject(f->object) ? cJSON_GetObjectItemCaseSensitive(f->object, key) : NULL;
}

static void fail(const struct fields *f, const char *key, const char *fault, const char *expected)
{
    struct field_errors *errors = f->errors;
    if (errors->status != HPC_OK) return;
    errors->status = hpc_io_fail(errors->log, HPC_BAD_INPUT, "%s: \"%s%s\" %s %s", errors->path,
                                 f->place, key, fault, expected);
}

void hpc_io_field_refuse(const struct fields *f, const char *key, const char *expected)
{
    fail(f, key, member(f, key) ? "must be" : "is missing; a stats.json has it as", expected);
}

/* cJSON reads 1e999 as infinity. */
static bool is_finite(const cJSON *item)
{
    return item && cJSON_IsNumber(item) && isfinite(item->valuedouble);
}

bool hpc_io_field_given(const struct fields *f, const char *key)
{
    const cJSON *item = member(f, key);
    return item && !cJSON_IsNull(item);
}

bool hpc_io_field_flag(const struct fields *f, const char *key)
{
    const cJSON *item = member(f, key);
    if (!cJSON_IsBool(item)) hpc_io_field_refuse(f, key, "true or false");
    return cJSON_IsTrue(item);
}

int hpc_io_field_flag_or_null(const struct fields *f, const char *key)
{
    const cJSON *item = member(f, key);
    if (cJSON_IsBool(item)) return cJSON_IsTrue(item) ? 1 : 0;
    if (!cJSON_IsNull(item)) hpc_io_field_refuse(f, key, "true, false or null");
    return -1;
}

int64_t hpc_io_field_count(const struct fields *f, const char *key, int64_t most)
{
    const cJSON *item = member(f, key);
    double value = is_finite(item) ? item->valuedouble : -1;
    if (value >= 0 && value <= (double)most && value == floor(value)) return (int64_t)value;
    char expected[64];
    snprintf(expected, sizeof expected, "a whole number from 0 to %lld", (long long)most);
    hpc_io_field_refuse(f, key, expected);
    return 0;
}

double hpc_io_field_amount(const struct fields *f, const char *key)
{
    const cJSON *item = member(f, key);
    if (is_finite(item) && item->valuedouble >= 0) return item->valuedouble;
    hpc_io_field_refuse(f, key, "a finite number that is not negative");
    return 0;
}

double hpc_io_field_number_or_null(const struct fields *f, const char *key)
{
    const cJSON *item = member(f, key);
    if (is_finite(item)) return item->valuedouble;
    if (!cJSON_IsNull(item)) hpc_io_field_refuse(f, key, "a finite number or null");
    return NAN;
}

const char *hpc_io_field_text(const struct fields *f, const char *key)
{
    const char *text = cJSON_GetStringValue(member(f, key));
    if (!text) hpc_io_field_refuse(f, key, "a string");
    return text ? text : "";
}

const cJSON *hpc_io_field_list(const struct fields *f, const char *key)
{
    const cJSON *item = member(f, key);
    if (cJSON_IsArray(item)) return item;
    hpc_io_field_refuse(f, key, "a list");
    return NULL;
}

void hpc_io_field_numbers(const struct fields *f, const char *key, int count, double *numbers)
{
    const cJSON *list = hpc_io_field_list(f, key);
    const cJSON *item = list ? list->child : NULL;
    int i = 0;
    for (; i < count && (is_finite(item) || (item && cJSON_IsNull(item))); i++, item = item->next)
        numbers[i] = is_finite(item) ? item->valuedouble : NAN;
    if (i == count && !item) return;
    char expected[64];
    snprintf(expected, sizeof expected, "a list of %d finite numbers", count);
    hpc_io_field_refuse(f, key, expected);
}

static struct fields enter(const struct fields *f, const char *name, const cJSON *object)
{
    struct fields inner = {.errors = f->errors, .object = object};
    snprintf(inner.place, sizeof inner.place, "%.48s%.40s.", f->place, name);
    return inner;
}

struct fields hpc_io_field_object(const struct fields *f, const char *key)
{
    const cJSON *item = member(f, key);
    if (!cJSON_IsObject(item)) hpc_io_field_refuse(f, key, "an object");
    return enter(f, key, item);
}

struct fields hpc_io_field_item(const struct fields *f, const char *key, int index,
                                const cJSON *item)
{
    char name[40];
    snprintf(name, sizeof name, "%s[%d]", key, index);
    if (!cJSON_IsObject(item)) fail(f, name, "must be", "an object");
    return enter(f, name, item);
}
