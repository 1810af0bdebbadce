/* Made-up statistics, and edits to them. */
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void write_step(FILE *out, int k, int step, int eigenpairs)
{
    fprintf(out, "%s\n{\"eigenvalues\": [-2", step > 1 ? "," : "");
    for (int i = 1; i < eigenpairs; i++)
        fprintf(out, ", %.17g", (3 * i + sin(0.05 * k + i) + pow(0.2, step)) / eigenpairs - 2);
    fprintf(out,
            "], \"tolerance\": 1e-%d, \"residual_start\": 1e-%d, \"residual_end\": 5e-%d, "
            "\"outer_iterations\": 4, \"inner_iterations\": %d, \"converged\": true, "
            "\"complete\": true}",
            step + 2, step, step + 3, 2 * eigenpairs);
}

void write_sample(const char *path, int kpoints, int steps, int eigenpairs)
{
    FILE *out = fopen(path, "w");
    assert_non_null(out);
    fputs("{\"format\": 1, \"name\": \"sample\", \"converged\": true, \"Hp\": 4, \"La\": 0.5,\n"
          "\"seconds\": {\"total\": 4, \"read\": 1.5, \"solve\": 2, \"write\": 0.25},\n"
          "\"columns\": {\"H\": 1000, \"S\": 800, \"preconditioner\": 600},\n"
          "\"peak_memory_bytes\": 5000000000, \"kpoints\": [",
          out);
    for (int k = 0; k < kpoints; k++) {
        fprintf(out,
                "%s\n{\"k\": [%g, 0, 0.5], \"weight\": %g, \"n\": 500, \"method\": \"hybrid\", "
                "\"shift\": -1, \"factorizations\": 2, \"steps\": [",
                k > 0 ? "," : "", (double)k / kpoints, 1.0 / kpoints);
        for (int step = 1; step <= steps; step++) write_step(out, k, step, eigenpairs);
        fputs("]}", out);
    }
    fputs("]}", out);
    assert_int_equal(fclose(out), 0);
}

static cJSON *load(const char *path)
{
    char *text = read_file(path);
    cJSON *document = cJSON_Parse(text);
    free(text);
    assert_non_null(document);
    return document;
}

static cJSON *child(const cJSON *parent, const char *place)
{
    if (cJSON_IsArray(parent)) return cJSON_GetArrayItem(parent, (int)strtol(place, NULL, 10));
    char key[64];
    snprintf(key, sizeof key, "%.*s", (int)strcspn(place, "/"), place);
    return cJSON_GetObjectItemCaseSensitive(parent, key);
}

/* Leaves *place at its last part. */
static cJSON *parent_of(cJSON *item, const char **place)
{
    for (const char *slash; (slash = strchr(*place, '/')); *place = slash + 1)
        item = child(item, *place);
    assert_non_null(item);
    return item;
}

void edit(const char *path, const char *place, const char *json)
{
    cJSON *document = load(path), *parent = parent_of(document, &place);
    cJSON *old = child(parent, place);
    if (json && cJSON_IsArray(parent)) {
        assert_true(cJSON_ReplaceItemViaPointer(parent, old, cJSON_CreateRaw(json)));
    } else {
        assert_true(old || json);
        cJSON_Delete(cJSON_DetachItemViaPointer(parent, old));
        if (json) cJSON_AddRawToObject(parent, place, json);
    }
    char *text = cJSON_Print(document);
    write_file(path, text);
    free(text);
    cJSON_Delete(document);
}

double number_at(const char *path, const char *place)
{
    cJSON *document = load(path), *parent = parent_of(document, &place);
    double number = cJSON_GetNumberValue(child(parent, place));
    cJSON_Delete(document);
    assert_false(isnan(number));
    return number;
}
