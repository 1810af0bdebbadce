#include "mixing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dense.h"
#include "support.h"

static double dot(const struct mixer *mixer, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < mixer->length; i++)
        sum += a[i] * b[i] * (mixer->weight ? mixer->weight[i] : 1);
    return sum;
}

/* Minimises |sum c_i residual_i| subject to sum c_i = 1. */
static void least_residual(const struct mixer *mixer, int kept, int latest, double *c)
{
    double overlap[MIXING_DEPTH * MIXING_DEPTH], sum = 0;
    for (int i = 0; i < kept; i++) {
        c[i] = 1;
        for (int j = 0; j < kept; j++) overlap[i * kept + j] = mixer->overlap[i][j];
    }
    if (!dense_solve(kept, overlap, c))
        for (int i = 0; i < kept; i++) c[i] = i == latest;
    for (int i = 0; i < kept; i++) sum += c[i];
    for (int i = 0; i < kept; i++) c[i] /= sum;
}

double mixer_advance(struct mixer *mixer, double *input, const double *output)
{
    size_t length = mixer->length;
    int latest = mixer->steps++ % MIXING_DEPTH;
    int kept = mixer->steps < MIXING_DEPTH ? mixer->steps : MIXING_DEPTH;
    if (!mixer->input[latest]) {
        mixer->input[latest] = allocate(length, sizeof(double));
        mixer->residual[latest] = allocate(length, sizeof(double));
    }
    double *residual = mixer->residual[latest];
    memcpy(mixer->input[latest], input, length * sizeof *input);
    for (size_t i = 0; i < length; i++) residual[i] = output[i] - input[i];
    for (int j = 0; j < kept; j++)
        mixer->overlap[latest][j] = mixer->overlap[j][latest] =
            dot(mixer, residual, mixer->residual[j]);
    double difference = sqrt(mixer->overlap[latest][latest] / dot(mixer, input, input));

    double c[MIXING_DEPTH];
    least_residual(mixer, kept, latest, c);
    memset(input, 0, length * sizeof *input);
    for (int j = 0; j < kept; j++)
        for (size_t i = 0; i < length; i++)
            input[i] += c[j] * (mixer->input[j][i] + mixer->damping * mixer->residual[j][i]);
    return difference;
}

void mixer_free(struct mixer *mixer)
{
    for (int j = 0; j < MIXING_DEPTH; j++) {
        free(mixer->input[j]);
        free(mixer->residual[j]);
    }
}
