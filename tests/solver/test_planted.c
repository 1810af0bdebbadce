/* Property tests. HYBRIDPC_SEEDS=FIRST-LAST, or one seed, replaces the quick range. */
#include "judge.h"
#include "planted.h"

#include <math.h>
#include <stdlib.h>

struct tally {
    long solves, wrong, failed, ill_posed, unproven;
};

/* Rounding in the entries leaves a wanted level with fewer than six digits. */
static bool is_ill_posed(const struct model *model)
{
    return model->blur > 1e-6 * fmax(fabs(model->exact[0]), fabs(model->exact[model->rank - 1]));
}

static void run_sequence(unsigned long seed, const struct planted *planted, hpc_method method,
                         struct tally *tally)
{
    hpc_options options = planted->options;
    options.method = method;
    hpc_solver *solver = new_solver(options);
    for (int step = 0; step < planted->steps; step++) {
        const struct model *model = &planted->models[step];
        const hpc_status status = solve_model(solver, model);
        const char *fault =
            status == HPC_OK ? fault_in_result(solver, model) : hpc_error_message(solver);
        tally->solves++;
        tally->unproven += !fault && report_of(solver).complete != 1;
        if (!fault) continue;
        if (status == HPC_NOT_CONVERGED && is_ill_posed(model)) {
            tally->ill_posed++;
            break;
        }
        *(status == HPC_OK ? &tally->wrong : &tally->failed) += 1;
        print_message("seed %lu, %s, step %d: %s: %s\n    %s\n", seed, hpc_method_name(method),
                      step + 1, status == HPC_OK ? "WRONG" : "failed", fault, planted->description);
        break;
    }
    hpc_destroy(solver);
}

static void run_seed(unsigned long seed, struct tally *tally, void **state)
{
    struct planted planted;
    plant(seed, &planted);
    run_sequence(seed, &planted, HPC_METHOD_HYBRID, tally);
    run_sequence(seed, &planted, HPC_METHOD_AUTO, tally);
    release_all(state);
}

/* In these a residual reaches rounding level while its eigenvalue still lacks digits. */
static void test_rounding_level_is_no_excuse_for_a_poor_value(void **state)
{
    static const unsigned long seeds[] = {373, 4488, 4943, 5852, 5885, 7840, 8458};
    struct tally tally = {0};
    for (int k = 0; k < COUNT(seeds); k++) run_seed(seeds[k], &tally, state);
    assert_int_equal(tally.wrong, 0);
}

static void test_planted_spectra_are_found(void **state)
{
    const char *range = getenv("HYBRIDPC_SEEDS");
    char *end = NULL;
    const unsigned long first = strtoul(range ? range : "1-220", &end, 10);
    const unsigned long last = *end == '-' ? strtoul(end + 1, &end, 10) : first;
    if (*end || last < first) fail_msg("HYBRIDPC_SEEDS must be FIRST-LAST, or one seed");
    struct tally tally = {0};
    for (unsigned long seed = first; seed <= last; seed++) run_seed(seed, &tally, state);
    print_message("%ld solves: %ld wrong, %ld failed, %ld ill-posed and not converged, %ld right "
                  "but unproven\n",
                  tally.solves, tally.wrong, tally.failed, tally.ill_posed, tally.unproven);
    assert_int_equal(tally.wrong, 0);
    /* A few pencils ask for more digits than any vector holds; the solver must then say so. */
    assert_in_range(tally.failed, 0, tally.solves / 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(test_planted_spectra_are_found),
                                       TEST(test_rounding_level_is_no_excuse_for_a_poor_value)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
