/* Two single-threaded solvers side by side, for a race detector: one real, one complex.
 * With an argument both threads also write one variable, which the detector must report. */
#include <hybridpc.h>

#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>

enum { N = 120, PAIRS = 3, STEPS = 2 };

struct job {
    int is_complex;
    int *shared;
    bool correct;
    int32_t starts[N + 1], indices[2 * N];
    double values[4 * N];
};

/* A chain, whose eigenvalues are diagonal - 2 cos(j pi / (N + 1)) whatever the links' phase. */
static hpc_matrix chain(struct job *job, double diagonal)
{
    int entry = 0, width = 1 + job->is_complex;
    for (int i = 0; i < N; i++) {
        for (int j = i > 0 ? i - 1 : 0; j <= i; j++, entry++) {
            job->indices[entry] = j;
            if (j == i)
                job->values[width * entry] = diagonal;
            else
                job->values[width * entry + job->is_complex] = -1;
        }
        job->starts[i + 1] = entry;
    }
    return (hpc_matrix){.size = sizeof(hpc_matrix),
                        .rows = N,
                        .columns = N,
                        .part = HPC_LOWER,
                        .is_complex = job->is_complex,
                        .starts = job->starts,
                        .indices = job->indices,
                        .values = job->values};
}

static bool solves(struct job *job, hpc_method method)
{
    hpc_options options;
    hpc_options_init(&options, sizeof options);
    options.eigenpairs = PAIRS;
    options.threads = 1;
    options.method = method;
    options.verify = HPC_VERIFY_ALL;
    hpc_solver *solver;
    bool correct = hpc_create(&options, &solver) == HPC_OK;
    for (int step = 0; correct && step < STEPS; step++) {
        hpc_matrix H = chain(job, 2 + step);
        correct = hpc_solve(solver, &H) == HPC_OK;
        for (int j = 0; correct && j < PAIRS; j++) {
            double exact = 2 + step - 2 * cos((j + 1) * acos(-1) / (N + 1));
            correct = fabs(hpc_eigenvalues(solver)[j] - exact) < 1e-9;
        }
    }
    if (!correct) fprintf(stderr, "wrong result: %s\n", hpc_error_message(solver));
    hpc_destroy(solver);
    return correct;
}

static void *work(void *argument)
{
    struct job *job = argument;
    if (job->shared) ++*job->shared;
    job->correct = job->shared || (solves(job, HPC_METHOD_HYBRID) && solves(job, HPC_METHOD_DENSE));
    return NULL;
}

int main(int argc, char **argv)
{
    (void)argv;
    int shared = 0;
    struct job jobs[2] = {{.is_complex = 0}, {.is_complex = 1}};
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) {
        jobs[i].shared = argc > 1 ? &shared : NULL;
        if (pthread_create(&threads[i], NULL, work, &jobs[i]) != 0) return 1;
    }
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return !(jobs[0].correct && jobs[1].correct);
}
