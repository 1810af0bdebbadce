#include "harness.h"

#include <fcntl.h>
#include <ftw.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_KEPT = 1024, PATIENCE_SECONDS = 300 };

static char checkout[4096], scratch[4096];
static struct {
    char *text;
    cJSON *json;
} kept[MOST_KEPT];
static int kept_count;

int enter_scratch(void **state)
{
    (void)state;
    const char *temporary = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/hybridpc-test-XXXXXX", temporary ? temporary : "/tmp");
    alarm(PATIENCE_SECONDS); /* a hang fails */
    return !getenv("HYBRIDPC") || !getcwd(checkout, sizeof checkout) || !mkdtemp(scratch) ||
           chdir(scratch) != 0;
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *place)
{
    (void)file, (void)kind, (void)place;
    return remove(path);
}

int leave_scratch(void **state)
{
    (void)state;
    for (; kept_count > 0; kept_count--) {
        free(kept[kept_count - 1].text);
        cJSON_Delete(kept[kept_count - 1].json);
    }
    return chdir(checkout) != 0 || nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS) != 0;
}

pid_t start_shell(const char *command)
{
    pid_t process = fork();
    assert_true(process >= 0);
    if (process > 0) return process;
    signal(SIGINT, SIG_DFL);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(open("stdout", O_WRONLY | O_CREAT | O_TRUNC, 0666), STDOUT_FILENO);
    dup2(open("stderr", O_WRONLY | O_CREAT | O_TRUNC, 0666), STDERR_FILENO);
    execl("/bin/sh", "sh", "-c", command, (char *)NULL);
    _exit(127);
}

int finish(pid_t process)
{
    int status = 0;
    assert_int_equal(waitpid(process, &status, 0), process);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static void run(int expected, const char *prefix, const char *format, va_list arguments)
{
    char command[4096];
    int length = snprintf(command, sizeof command, "%s", prefix);
    vsnprintf(command + length, sizeof command - length, format, arguments);
    int status = finish(start_shell(command));
    if (status != expected)
        fail_msg("%s\nhas status %d, not %d:\n%s", command, status, expected, text_of("stderr"));
}

void shell(int expected, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    run(expected, "", format, arguments);
    va_end(arguments);
}

void hybridpc(int expected, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    run(expected, "\"$HYBRIDPC\" ", format, arguments);
    va_end(arguments);
}

void write_text(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

bool exists(const char *path) { return access(path, F_OK) == 0; }

const char *text_of(const char *path)
{
    struct stat about = {0};
    if (stat(path, &about) != 0) fail_msg("there is no %s", path);
    assert_true(kept_count < MOST_KEPT);
    char *text = calloc(about.st_size + 1, 1);
    kept[kept_count].text = text;
    kept[kept_count++].json = NULL;
    int file = open(path, O_RDONLY);
    assert_int_equal(read(file, text, about.st_size), about.st_size);
    close(file);
    return text;
}

const cJSON *json_of(const char *path)
{
    cJSON *json = cJSON_ParseWithOpts(text_of(path), NULL, true);
    if (!json) fail_msg("%s is not JSON", path);
    return kept[kept_count - 1].json = json;
}

int occurrences(const char *path, const char *text)
{
    int count = 0;
    for (const char *c = text_of(path); (c = strstr(c, text)); c++) count++;
    return count;
}

void assert_mentions(const char *path, const char *text)
{
    if (!occurrences(path, text)) fail_msg("%s lacks '%s':\n%s", path, text, text_of(path));
}

const cJSON *at(const cJSON *root, const char *format, ...)
{
    char path[256], *rest = NULL;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path, sizeof path, format, arguments);
    va_end(arguments);
    for (char *key = strtok_r(path, "/", &rest); key; key = strtok_r(NULL, "/", &rest)) {
        root = cJSON_IsArray(root) ? cJSON_GetArrayItem(root, atoi(key))
                                   : cJSON_GetObjectItemCaseSensitive(root, key);
        if (!root) fail_msg("%s: there is no %s", format, key);
    }
    return root;
}

void assert_near(double found, double expected, double allowed)
{
    if (!(fabs(found - expected) <= allowed))
        fail_msg("%.17g is not within %g of %.17g", found, allowed, expected);
}
