#include "json.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "support.h"

static void *allocate_bytes(size_t bytes) { return allocate(1, bytes); }

cJSON *json_begin(const struct settings *settings)
{
    cJSON_InitHooks(&(cJSON_Hooks){allocate_bytes, free}); /* so that no later call can fail */
    const int *repeat = settings->repeat;
    char name[128], cells[48] = "";
    if (repeat[0] * repeat[1] * repeat[2] > 1)
        snprintf(cells, sizeof cells, " %dx%dx%d", repeat[0], repeat[1], repeat[2]);
    snprintf(name, sizeof name, "%s%s, PUFE mesh %d, enrichment radius %g", settings->crystal->name,
             cells, settings->divisions, settings->radius);
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "format", 1);
    cJSON_AddStringToObject(object, "name", name);
    return object;
}

void json_save(const char *path, cJSON *object)
{
    char *text = cJSON_Print(object);
    text_save(path, text);
    free(text);
    cJSON_Delete(object);
}

void text_save(const char *path, const char *text)
{
    char *partial = formatted("%s.part", path);
    FILE *file = fopen(partial, "w");
    if (!file || fprintf(file, "%s\n", text) < 0 || fclose(file) != 0 || rename(partial, path)) {
        int cause = errno;
        remove(partial);
        fail(HPC_CANNOT_WRITE, "%s: %s", path, strerror(cause));
    }
    free(partial);
}

void require_writable(const char *path)
{
    struct stat existing;
    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
        fail(HPC_CANNOT_WRITE, "%s: not a regular file", path);
    char *partial = formatted("%s.part", path);
    FILE *file = fopen(partial, "w");
    if (!file) fail(HPC_CANNOT_WRITE, "%s: %s", path, strerror(errno));
    fclose(file);
    remove(partial);
    free(partial);
}
