#include "chain.h"

#include <math.h>
#include <stdio.h>
#include <sys/stat.h>

static const double angle = M_PI / (CHAIN_ORDER + 1);

static double potential(int k, int step) { return 2.5 + 0.125 * k + 0.03125 * step; }

static double coupling(int step) { return -0.25 / step; }

double chain_eigenvalue(int k, int step, int index)
{
    return (potential(k, step) - 2 * cos(index * angle) + (index == 1 ? coupling(step) : 0)) / 2;
}

static FILE *begin_matrix(const char *path, const char *kind)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fprintf(file, "%%%%MatrixMarket matrix %s\n", kind);
    return file;
}

/* A phase on each bond changes the vectors, and not the eigenvalues. */
static void put_value(FILE *file, int k, double size, int bonds)
{
    double phase = 0.3 * (k - 1) * bonds;
    if (k == 1)
        fprintf(file, "%.17g\n", size);
    else
        fprintf(file, "%.17g %.17g\n", size * cos(phase), size * sin(phase));
}

static void write_kpoint(int k, int steps)
{
    char path[64];
    snprintf(path, sizeof path, "k%d", k);
    mkdir(path, 0777);
    snprintf(path, sizeof path, "k%d/F.mtx", k);
    FILE *file = begin_matrix(path, k == 1 ? "array real general" : "array complex general");
    fprintf(file, "%d 1\n", CHAIN_ORDER);
    for (int i = 1; i <= CHAIN_ORDER; i++)
        put_value(file, k, sqrt(2.0 / (CHAIN_ORDER + 1)) * sin(i * angle), i);
    fclose(file);

    for (int step = 1; step <= steps; step++) {
        snprintf(path, sizeof path, "k%d/H%d.mtx", k, step);
        file = begin_matrix(path,
                            k == 1 ? "coordinate real symmetric" : "coordinate complex hermitian");
        fprintf(file, "%d %d %d\n", CHAIN_ORDER, CHAIN_ORDER, 2 * CHAIN_ORDER - 1);
        for (int i = 1; i <= CHAIN_ORDER; i++) {
            for (int j = i > 1 ? i - 1 : 1; j <= i; j++) {
                fprintf(file, "%d %d ", i, j);
                put_value(file, k, i == j ? potential(k, step) : -1, i - j);
            }
        }
        fclose(file);
    }
}

void write_chain(int kpoints, int steps)
{
    FILE *file = begin_matrix("S.mtx", "coordinate real symmetric");
    fprintf(file, "%d %d %d\n", CHAIN_ORDER, CHAIN_ORDER, CHAIN_ORDER);
    for (int i = 1; i <= CHAIN_ORDER; i++) fprintf(file, "%d %d 2\n", i, i);
    fclose(file);
    for (int step = 1; step <= steps; step++) {
        char path[64];
        snprintf(path, sizeof path, "G%d.mtx", step);
        file = begin_matrix(path, "array real general");
        fprintf(file, "1 1\n%.17g\n", coupling(step));
        fclose(file);
    }

    file = fopen("kpoints.txt", "w");
    assert_non_null(file);
    for (int k = 1; k <= kpoints; k++) {
        fprintf(file, "0 0 %g 0.25\n", 0.125 * (k - 1));
        write_kpoint(k, steps);
    }
    fclose(file);

    char run[512];
    snprintf(run, sizeof run,
             "{\"name\": \"chain\", \"eigenpairs\": %d, \"kpoints\": \"kpoints.txt\",\n"
             " \"steps\": %d, \"S\": \"S.mtx\", \"F\": \"k{k}/F.mtx\", \"G\": \"G{step}.mtx\",\n"
             " \"H_loc\": \"k{k}/H{step}.mtx\"}\n",
             CHAIN_PAIRS, steps);
    write_text("run.json", run);
}

void assert_chain_kpoint(const cJSON *stats, int place, int k, int first_step, int last_step)
{
    const cJSON *point = at(stats, "kpoints/%d", place);
    assert_int_equal(at(point, "index")->valueint, k);
    assert_int_equal(cJSON_GetArraySize(at(point, "steps")), last_step - first_step + 1);
    for (int step = first_step; step <= last_step; step++) {
        const cJSON *found = at(point, "steps/%d", step - first_step);
        assert_int_equal(at(found, "step")->valueint, step);
        for (int i = 0; i < CHAIN_PAIRS; i++)
            assert_near(at(found, "eigenvalues/%d", i)->valuedouble,
                        chain_eigenvalue(k, step, i + 1), 1e-9);
    }
}

const cJSON *assert_chain_solved(const char *folder, int kpoints, int steps)
{
    char path[256];
    snprintf(path, sizeof path, "%s/stats.json", folder);
    const cJSON *stats = json_of(path);
    assert_true(cJSON_IsTrue(at(stats, "finished")) && cJSON_IsTrue(at(stats, "converged")));
    assert_int_equal(cJSON_GetArraySize(at(stats, "kpoints")), kpoints);
    for (int k = 1; k <= kpoints; k++) {
        assert_chain_kpoint(stats, k - 1, k, 1, steps);
        snprintf(path, sizeof path, "%s/k%d/vectors_%03d.mtx", folder, k, steps);
        assert_true(exists(path));
    }
    return stats;
}

void hold_back(const char *path) { shell(0, "mv %s %s.held && mkfifo %s", path, path, path); }

void put_back(const char *path) { shell(0, "mv %s.held %s", path, path); }
