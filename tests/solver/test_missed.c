/* States that drop among the wanted ones while the old vectors stay exact. */
#include "judge.h"

#include <math.h>

enum { M = 4, SMALL = 5, LARGE = 19 };

/* What lowers the state, which lives in a pair of unknowns that the cube does not touch. */
enum cause { DIAGONAL, COUPLING, PROJECTOR, OVERLAP, WEAK_OVERLAP, CAUSES };

/* The cube's spectrum begins at -1, and the pair's lower state lies at `level`.
 * S alone cannot change its sign, so with that cause it rests at -0.1 for a positive `level`. */
static struct model cube_and_pair(int side, bool is_complex, enum cause cause, double level)
{
    const int p = side * side * side, q = p + 1, n = p + 2;
    double *values = take(n, sizeof *values);
    struct model model = {zero_matrix(n, n), zero_matrix(n, n), zero_matrix(n, 1),
                          zero_matrix(1, 1), .exact = values,   .rank = n};
    add_cube(&model.h, 0, side, -1 - 6 + 6 * cos(M_PI / (side + 1)), values);
    for (int i = 0; i < p; i++) add_pair(&model.s, i, i, 1);

    /* The pair's H and S along (1, phase) are h and s; along (1, -phase), `upper` and 1. */
    const number phase = is_complex ? I : 1;
    const double upper = cause == DIAGONAL ? level + 9 : 9;
    const double s = cause == WEAK_OVERLAP           ? 1e-5
                     : cause == OVERLAP && level < 0 ? -0.1 / level
                                                     : 1;
    const double h = cause == PROJECTOR ? 2 : cause == OVERLAP ? -0.1 : s * level;
    for (int i = p; i <= q; i++)
        add_pair(&model.h, i, i, (h + upper) / 2), add_pair(&model.s, i, i, (s + 1) / 2);
    add_pair(&model.h, q, p, phase * (h - upper) / 2),
        add_pair(&model.s, q, p, phase * (s - 1) / 2);
    add_entry(&model.f, p, 0, 1), add_entry(&model.f, q, 0, phase);
    add_pair(&model.g, 0, 0, cause == PROJECTOR ? (level - 2) / 2 : 0);
    values[p] = cause == PROJECTOR ? level : h / s, values[q] = upper;
    sort_ascending(values, n);
    model.blur = 1e-9;
    return model;
}

static hpc_report step_at(hpc_solver *solver, int side, bool is_complex, enum cause cause,
                          double level)
{
    const struct model model = cube_and_pair(side, is_complex, cause, level);
    return expect_step(solver, &model);
}

static hpc_solver *solver_for(hpc_verify verify)
{
    hpc_options options = options_for(M, HPC_METHOD_HYBRID);
    options.verify = verify, options.tolerance = 1e-6;
    return new_solver(options);
}

static void test_a_small_problem_is_counted_at_every_step(void **state)
{
    (void)state;
    const double levels[] = {2, 2, -0.9, 2, -50, 2};
    for (int k = 0; k < 2 * CAUSES; k++) {
        hpc_solver *solver = solver_for(HPC_VERIFY_AUTO);
        for (int step = 0; step < COUNT(levels); step++) {
            const hpc_report report = step_at(solver, SMALL, k % 2, k / 2, levels[step]);
            assert_true(report.complete == 1 && report.suspect_steps == 0);
        }
        hpc_destroy(solver);
    }
}

/* The state enters for one step only. */
static void test_the_guard_calls_for_a_count_where_counts_are_dear(void **state)
{
    for (int cause = 0; cause < CAUSES; cause++) {
        const bool is_complex = cause == PROJECTOR;
        hpc_solver *solver = solver_for(HPC_VERIFY_AUTO);
        step_at(solver, LARGE, is_complex, cause, 2);
        assert_int_equal(step_at(solver, LARGE, is_complex, cause, 2).inertia_counts, 0);
        const hpc_report entered = step_at(solver, LARGE, is_complex, cause, -0.97);
        assert_int_equal(entered.complete, 1);
        if (cause != WEAK_OVERLAP) assert_int_equal(entered.missed_states, 1);
        assert_int_equal(step_at(solver, LARGE, is_complex, cause, -0.97).inertia_counts, 0);
        hpc_destroy(solver);
        release_all(state);
    }
}

static void test_a_late_count_names_the_suspect_steps(void **state)
{
    (void)state;
    for (int is_complex = 0; is_complex < 2; is_complex++) {
        const struct model lowered = cube_and_pair(SMALL, is_complex, DIAGONAL, -3);
        hpc_options options = options_for(M, HPC_METHOD_HYBRID);
        options.verify = HPC_VERIFY_ALL;
        hpc_solver *solver = new_solver(options);
        assert_int_equal(step_at(solver, SMALL, is_complex, DIAGONAL, 2).complete, 1);
        options.verify = HPC_VERIFY_LAST, options.tolerance = 1e-4;
        assert_int_equal(hpc_set_options(solver, &options), HPC_OK);
        for (int step = 0; step < 3; step++) {
            assert_int_equal(solve_model(solver, &lowered), HPC_OK);
            assert_int_equal(report_of(solver).complete, -1);
            assert_non_null(fault_in_result(solver, &lowered));
        }
        options.last_step = 1;
        assert_int_equal(hpc_set_options(solver, &options), HPC_OK);
        const hpc_report last = expect_step(solver, &lowered);
        assert_true(last.complete == 1 && last.missed_states == 1 && last.suspect_steps == 3);
        const hpc_report next = expect_step(solver, &lowered);
        assert_true(next.missed_states == 0 && next.suspect_steps == 0);
        hpc_destroy(solver);
    }
}

/* More states enter than the block holds. Only `hybrid` moves its shift to follow them back up. */
static void test_two_blocks_trade_places(void **state)
{
    (void)state;
    enum { HALF = SMALL * SMALL * SMALL };
    const double offsets[] = {20, -20, 0, 1e-7, -1e-3, 1e4, -1e4};
    for (int method = HPC_METHOD_HYBRID; method <= HPC_METHOD_LOCAL; method++) {
        hpc_options options = options_for(M, method);
        options.max_outer = 1000, options.tolerance = 1e-6;
        hpc_solver *solver = new_solver(options);
        const int steps = method == HPC_METHOD_HYBRID ? COUNT(offsets) : 2;
        for (int step = 0; step < steps; step++) {
            double *values = take(2 * HALF, sizeof *values);
            struct model model = {
                .h = zero_matrix(2 * HALF, 2 * HALF), .exact = values, .rank = 2 * HALF};
            add_cube(&model.h, 0, SMALL, 0, values);
            add_cube(&model.h, HALF, SMALL, offsets[step], values + HALF);
            sort_ascending(values, 2 * HALF);
            assert_int_equal(expect_step(solver, &model).complete, 1);
        }
        hpc_destroy(solver);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(test_a_small_problem_is_counted_at_every_step),
                                       TEST(test_the_guard_calls_for_a_count_where_counts_are_dear),
                                       TEST(test_a_late_count_names_the_suspect_steps),
                                       TEST(test_two_blocks_trade_places)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
