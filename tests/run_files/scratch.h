/* A folder for each test to write files in, and a log that keeps its warnings. */
#ifndef TESTS_RUN_FILES_SCRATCH_H
#define TESTS_RUN_FILES_SCRATCH_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "hybridpc_io.h"

#include <cmocka.h>

int enter_scratch(void **state);
int leave_scratch(void **state);
#define SCRATCH_TEST(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)

void write_bytes(const char *path, const void *bytes, size_t length);
void write_text(const char *path, const char *text);

/* Reads a run.json, which must be good. The run lasts until the next read, as do the warnings. */
const hpc_io_run *read_run(const char *path);
const hpc_io_run *run_of(const char *text);
const char *warnings(void);

/* Fails unless a run.json with this text is refused with a message that contains `cause`. */
void assert_refused(const char *text, const char *cause);

void assert_contains(const char *text, const char *part);
void assert_same(double found, double expected);

hpc_io_run_info info_of(const hpc_io_run *run);
hpc_io_problem problem_of(const hpc_io_run *run, int k, int step);

#endif
