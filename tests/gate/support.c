#include "support.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int enter_scratch(void **state)
{
    (void)state;
    char top[PATH_MAX], scratch[PATH_MAX];
    const char *temporary = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/hybridpc-gate-XXXXXX", temporary ? temporary : "/tmp");
    if (!getcwd(top, sizeof top) || !mkdtemp(scratch)) return -1;
    return setenv("TOP", top, 1) || setenv("SCRATCH", scratch, 1) || chdir(scratch);
}

int leave_scratch(void **state)
{
    (void)state;
    const char *top = getenv("TOP");
    return !top || chdir(top) || system("rm -r \"$SCRATCH\"");
}

int shell(const char *format, ...)
{
    char command[2048], line[sizeof command + 32];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    snprintf(line, sizeof line, "{ %s; } >out 2>err", command);
    int status = system(line);
    assert_true(WIFEXITED(status));
    return WEXITSTATUS(status);
}

int hybridpc(const char *arguments)
{
    return shell("\"${HYBRIDPC:-$TOP/build/hybridpc}\" %s", arguments);
}

char *read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_int_equal(fseek(file, 0, SEEK_END), 0);
    size_t length = ftell(file);
    assert_int_equal(fseek(file, 0, SEEK_SET), 0);
    char *text = calloc(length + 1, 1);
    assert_non_null(text);
    assert_int_equal(fread(text, 1, length, file), length);
    fclose(file);
    return text;
}

void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

int occurrences(const char *path, const char *text)
{
    char *content = read_file(path);
    int count = 0;
    for (const char *at = strstr(content, text); at; at = strstr(at + 1, text)) count++;
    free(content);
    return count;
}

void assert_holds(const char *path, const char *text)
{
    if (occurrences(path, text) > 0) return;
    char *content = read_file(path);
    print_error("%s lacks \"%s\":\n%.900s\n", path, text, content);
    free(content);
    fail();
}
