/* A scratch folder, statistics to edit, and the command as a user runs it. */
#ifndef TESTS_GATE_SUPPORT_H
#define TESTS_GATE_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cjson/cJSON.h>
#include <cmocka.h>

/* A group's set-up and tear-down. Its tests run in a new folder, with the checkout in $TOP. */
int enter_scratch(void **state);
int leave_scratch(void **state);

/* Each returns the exit status. Standard output goes to the file "out", standard error to "err". */
__attribute__((format(printf, 1, 2))) int shell(const char *format, ...);
int hybridpc(const char *arguments);

char *read_file(const char *path); /* the caller frees it */
void write_file(const char *path, const char *text);
int occurrences(const char *path, const char *text);
void assert_holds(const char *path, const char *text);

/* Writes statistics with only the required keys. At step s, from 1, the tolerance is 10^(-2 - s);
 * the lowest eigenvalue of the first k-point is -2 and the largest in size. Hp is 4 and La 0.5. */
void write_sample(const char *path, int kpoints, int steps, int eigenpairs);

/* Replaces or adds the value at a place such as "kpoints/0/steps/2/converged". NULL removes it. */
void edit(const char *path, const char *place, const char *json);
double number_at(const char *path, const char *place);

#endif
