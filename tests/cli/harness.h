/* Runs the command as a user does: through a shell, in a scratch folder of the test's own. */
#ifndef TESTS_CLI_HARNESS_H
#define TESTS_CLI_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cjson/cJSON.h>
#include <cmocka.h>
#include <sys/types.h>

/* cmocka fixtures: make a folder and enter it; leave and remove it. */
int enter_scratch(void **state);
int leave_scratch(void **state);
#define SCRATCH_TEST(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)

/* Starts a shell command, in which "$HYBRIDPC" is the program. Its output goes to the files
 * "stdout" and "stderr". */
pid_t start_shell(const char *command);
int finish(pid_t process); /* the exit status, or 128 + the signal */

/* These fail the test, showing standard error, unless the exit status is as expected. */
__attribute__((format(printf, 2, 3))) void shell(int expected, const char *format, ...);
__attribute__((format(printf, 2, 3))) void hybridpc(int expected, const char *format, ...);

void write_text(const char *path, const char *text);
bool exists(const char *path);

/* These last until the test ends. */
const char *text_of(const char *path);
const cJSON *json_of(const char *path);

int occurrences(const char *path, const char *text);
void assert_mentions(const char *path, const char *text);

/* The value at a path such as "kpoints/0/steps/2/tolerance", which must exist. */
__attribute__((format(printf, 2, 3))) const cJSON *at(const cJSON *root, const char *format, ...);

void assert_near(double found, double expected, double allowed);

#endif
