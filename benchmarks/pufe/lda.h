#ifndef PUFE_LDA_H
#define PUFE_LDA_H

/* The exchange-correlation potential of Perdew and Zunger's local density approximation. */
double lda_potential(double density);

#endif
