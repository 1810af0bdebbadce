/* Pulay mixing: the next input is the combination of recent ones whose residual is least. */
#ifndef PUFE_MIXING_H
#define PUFE_MIXING_H

#include <stddef.h>

enum { MIXING_DEPTH = 8 };

struct mixer {
    size_t length;
    const double *weight; /* of the inner product; NULL for ones */
    double damping;       /* the share of the residual that is added */
    int steps;
    double *input[MIXING_DEPTH], *residual[MIXING_DEPTH]; /* rings */
    double overlap[MIXING_DEPTH][MIXING_DEPTH];           /* of the residuals */
};

/* Set the first three fields and zero the rest. Replaces `input` by the next one, and returns
 * |output - input| / |input|. */
double mixer_advance(struct mixer *mixer, double *input, const double *output);
void mixer_free(struct mixer *mixer);

#endif
