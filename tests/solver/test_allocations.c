/* Refuses each allocation in turn, the library's and CHOLMOD's. */
#include "judge.h"

#include <SuiteSparse_config.h>

/* The linker sends the program's calls to the __wrap_ names. */
void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void real_free(void *block) __asm__("__real_free");
void *test_heap_malloc(size_t size) __asm__("__wrap_malloc");
void *test_heap_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *test_heap_realloc(void *block, size_t size) __asm__("__wrap_realloc");
void test_heap_free(void *block) __asm__("__wrap_free");

static struct {
    long countdown, live_blocks;
    bool refused;
} heap;

static bool refuses(void) { return --heap.countdown == 0 && (heap.refused = true); }

static void *counted(void *block)
{
    heap.live_blocks += block != NULL;
    return block;
}

void *test_heap_malloc(size_t size) { return refuses() ? NULL : counted(real_malloc(size)); }

void *test_heap_calloc(size_t count, size_t size)
{
    return refuses() ? NULL : counted(real_calloc(count, size));
}

void *test_heap_realloc(void *block, size_t size)
{
    if (!block) return test_heap_malloc(size);
    return refuses() ? NULL : real_realloc(block, size);
}

void test_heap_free(void *block)
{
    heap.live_blocks -= block != NULL;
    real_free(block);
}

static int watch_suitesparse(void **state)
{
    (void)state;
#if SUITESPARSE_MAIN_VERSION >= 7
    SuiteSparse_config_malloc_func_set(test_heap_malloc);
    SuiteSparse_config_calloc_func_set(test_heap_calloc);
    SuiteSparse_config_realloc_func_set(test_heap_realloc);
    SuiteSparse_config_free_func_set(test_heap_free);
#else
    SuiteSparse_config.malloc_func = test_heap_malloc;
    SuiteSparse_config.calloc_func = test_heap_calloc;
    SuiteSparse_config.realloc_func = test_heap_realloc;
    SuiteSparse_config.free_func = test_heap_free;
#endif
    return 0;
}

/* The views are made beforehand, so that the test itself allocates nothing during a run. */
struct run {
    hpc_options options;
    int steps;
    const struct model *models;
    const hpc_matrix *h[2], *s[2], *f[2], *g[2];
};

static hpc_status take_step(hpc_solver *solver, const struct run *run, int step)
{
    hpc_matrix x = {.size = sizeof x};
    int64_t bytes = 0;
    hpc_status status = hpc_set_overlap(solver, run->s[step]);
    if (status == HPC_OK) status = hpc_set_projectors(solver, run->f[step], run->g[step]);
    if (status == HPC_OK && step == 0) status = hpc_estimate_memory(solver, run->h[step], &bytes);
    if (status == HPC_OK) status = hpc_solve(solver, run->h[step]);
    return status == HPC_OK ? hpc_eigenvectors(solver, &x) : status;
}

/* Now and then the handle is used again after the failure, and must then be right. */
static void run_refusing(const struct run *run, long refused_allocation)
{
    heap.countdown = refused_allocation, heap.refused = false, heap.live_blocks = 0;
    hpc_solver *solver = NULL;
    hpc_status status = hpc_create(&run->options, &solver);
    int step = -1;
    while (status == HPC_OK && step + 1 < run->steps) status = take_step(solver, run, ++step);
    heap.countdown = 0;
    if (status != HPC_OK) {
        assert_true(heap.refused);
        assert_int_equal(status, HPC_NO_MEMORY);
        expect_words(hpc_error_message(solver), "memory");
    }
    if (solver && status != HPC_OK && refused_allocation % 7 == 0) {
        status = take_step(solver, run, step);
        assert_int_equal(status, HPC_OK);
    }
    if (status == HPC_OK) {
        const long solvers_blocks = heap.live_blocks;
        expect_right(solver, status, &run->models[step]);
        heap.live_blocks = solvers_blocks;
    }
    hpc_destroy(solver);
    assert_int_equal(heap.live_blocks, 0);
}

static void sweep(hpc_options options, int steps, const struct model *models)
{
    struct run run = {.options = options, .steps = steps, .models = models};
    for (int k = 0; k < steps; k++) {
        run.h[k] = stored_as(models[k].h, (struct storage_form){HPC_CSC, HPC_UPPER, 1, false});
        run.s[k] = view(models[k].s), run.f[k] = view(models[k].f);
        run.g[k] = stored_as(models[k].g, (struct storage_form){.layout = HPC_ROW_MAJOR});
    }
    long refused_allocation = 0;
    do run_refusing(&run, ++refused_allocation);
    while (heap.refused);
    assert_true(refused_allocation > 50);
}

static void test_a_sequence_that_turns_complex(void **state)
{
    (void)state;
    const struct model models[] = {random_model(20, false, 2, 5), random_model(20, true, 2, 20)};
    hpc_options options = options_for(2, HPC_METHOD_HYBRID);
    options.tolerance = 1e-5;
    sweep(options, 2, models);
}

static void test_the_other_methods(void **state)
{
    (void)state;
    const struct model model = random_model(20, true, 2, 5);
    hpc_options options = options_for(2, HPC_METHOD_PAPER);
    options.tolerance = 1e-4;
    sweep(options, 1, &model);
    sweep(options_for(2, HPC_METHOD_DENSE), 1, &model);
}

static void test_a_singular_overlap_at_rounding_level(void **state)
{
    (void)state;
    const struct model narrow = random_model(24, false, 1, 5),
                       model = with_dependent_functions(&narrow, 6);
    hpc_options options = options_for(2, HPC_METHOD_HYBRID);
    options.tolerance = 0;
    sweep(options, 1, &model);
}

static void test_the_search_for_a_missed_state(void **state)
{
    (void)state;
    struct model models[2];
    for (int k = 0; k < 2; k++) {
        models[k] = (struct model){zero_matrix(40, 40), .f = zero_matrix(40, 1), zero_matrix(1, 1)};
        for (int i = 0; i < 40; i++) add_pair(&models[k].h, i, i, 1 + i * i);
        add_entry(&models[k].f, 39, 0, 1), add_pair(&models[k].g, 0, 0, k ? -1523 : 1e6);
        solve_by_lapack(&models[k]);
    }
    sweep(options_for(1, HPC_METHOD_HYBRID), 2, models);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_a_sequence_that_turns_complex), TEST(test_the_other_methods),
        TEST(test_a_singular_overlap_at_rounding_level), TEST(test_the_search_for_a_missed_state)};
    return cmocka_run_group_tests(tests, watch_suitesparse, NULL);
}
