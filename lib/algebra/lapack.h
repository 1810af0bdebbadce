/* The Fortran routines that we call, under one name for both fields.
 * Each character argument has a hidden length at the end. */
#ifndef HPC_LAPACK_H
#define HPC_LAPACK_H

#include "algebra/scalar.h"

#if HPC_COMPLEX
#define potrf zpotrf_
#define trtri ztrtri_
#define hetrd zhetrd_
#define unmtr zunmtr_
#else
#define potrf dpotrf_
#define trtri dtrtri_
#define hetrd dsytrd_
#define unmtr dormtr_
#endif

void potrf(const char *uplo, const int *n, scalar *a, const int *lda, int *info, size_t);
void trtri(const char *uplo, const char *diag, const int *n, scalar *a, const int *lda, int *info,
           size_t, size_t);
void hetrd(const char *uplo, const int *n, scalar *a, const int *lda, double *d, double *e,
           scalar *tau, scalar *work, const int *lwork, int *info, size_t);
void unmtr(const char *side, const char *uplo, const char *trans, const int *m, const int *n,
           const scalar *a, const int *lda, const scalar *tau, scalar *c, const int *ldc,
           scalar *work, const int *lwork, int *info, size_t, size_t, size_t);

#endif
