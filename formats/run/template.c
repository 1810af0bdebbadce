#include "run/template.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Reads "{name}", "{name:0W}" or "{name:0Wd}" and moves past it. */
static bool take_field(const char **text, const char *name, int *width)
{
    if (**text != '{' || strncmp(*text + 1, name, strlen(name)) != 0) return false;
    const char *c = *text + 1 + strlen(name);
    *width = 0;
    if (c[0] == ':' && c[1] == '0' && c[2] >= '1' && c[2] <= '9') {
        *width = c[2] - '0';
        c += c[3] == 'd' ? 4 : 3;
    }
    if (*c != '}') return false;
    *text = c + 1;
    return true;
}

const char *hpc_io_expand_template(const char *beside, const char *pattern, int k, int step,
                                   char path[HPC_IO_PATH_SIZE])
{
    static const char too_long[] = "the path is too long";
    enum { ROOM = HPC_IO_PATH_SIZE - 16 }; /* which leaves enough for a last number */
    const char *slash = beside && *pattern != '/' ? strrchr(beside, '/') : NULL;
    size_t length = slash ? (size_t)(slash + 1 - beside) : 0;
    path[0] = '\0';
    if (length >= ROOM) return too_long;
    if (slash) memcpy(path, beside, length);

    const char *fault = NULL;
    for (int width; *pattern && !fault;) {
        if (length >= ROOM) {
            fault = too_long;
        } else if (take_field(&pattern, "k", &width)) {
            length += sprintf(path + length, "%0*d", width, k);
        } else if (take_field(&pattern, "step", &width)) {
            length += sprintf(path + length, "%0*d", width, step);
        } else {
            bool brace = *pattern == '{' || *pattern == '}';
            if (brace && pattern[1] != *pattern)
                fault = "braces may hold only k or step, as in {k} or {step:03}";
            path[length++] = *pattern;
            pattern += brace && !fault ? 2 : 1;
        }
    }
    path[length] = '\0';
    return fault;
}

static bool varies(const char *pattern, int k, int step)
{
    char first[HPC_IO_PATH_SIZE], other[HPC_IO_PATH_SIZE];
    hpc_io_expand_template(NULL, pattern, 1, 1, first);
    hpc_io_expand_template(NULL, pattern, k, step, other);
    return strcmp(first, other) != 0;
}

bool hpc_io_template_has_k(const char *pattern) { return varies(pattern, 2, 1); }

bool hpc_io_template_has_step(const char *pattern) { return varies(pattern, 1, 2); }

char *hpc_io_literal_template(const char *path)
{
    char *pattern = malloc(2 * strlen(path) + 1), *end = pattern;
    if (!pattern) return NULL;
    for (; *path; path++) {
        if (*path == '{' || *path == '}') *end++ = *path;
        *end++ = *path;
    }
    *end = '\0';
    return pattern;
}
