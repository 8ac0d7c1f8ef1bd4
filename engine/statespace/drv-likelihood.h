/* The diffuse log-likelihood of several versions of one state-space model at once, one to a vector
 * lane, so that a gradient costs about as much as a single value. Memory does not grow with n. */
#pragma once

#include "numeric/drv-estimator.h"
#include "numeric/drv-isa.h"
#include "statespace/drv-ssm.h"

/* loglik = −½ (df·log 2π + log_det + squares). To concentrate out a scale that multiplies every
 * variance, σ̂² = squares / df. */
typedef struct {
  double loglik; /* NAN if a prediction has no variance */
  double log_det;
  double squares;
  int df; /* observations, less the diffuse states that they determine */
} DrvFiltered;

typedef struct _DrvLikelihood DrvLikelihood;

/* A workspace for one thread. `job` is optional: cancelling it cuts a long pass short. */
DrvLikelihood *drv_likelihood_new (DrvIsa isa, const DrvJob *job);
void drv_likelihood_free (DrvLikelihood *self);
/* The systems share y, and have their entries and paths in the same places. */
void
drv_likelihood_run (DrvLikelihood *self, const DrvSsm *const *systems, int count, DrvFiltered *out);

/* A model whose likelihood is simply that of a system built from its parameters. */
typedef struct {
  /* Fills a cleared system. It sets the same entries whatever the values, zeros included. */
  void (*build) (gconstpointer data, const double *values, DrvSsm *ssm);
  gconstpointer data;
  int n_params;
  const double *const *y;
  int n_series, n;
  const DrvJob *job;
} DrvSsmModel;

/* A problem for drv_estimate_new() that borrows the model; its starts are left to the caller. */
DrvProblem drv_ssm_model_get_problem (const DrvSsmModel *self);

/* Between drv-likelihood.c and its kernels. */
typedef struct {
  gpointer (*create) (void);
  GDestroyNotify destroy;
  void (*run) (gpointer filter,
               const DrvSsm *const *systems,
               int count,
               const DrvJob *job,
               DrvFiltered *out);
} DrvLikelihoodKernel;

DRV_ISA_DECLARE (const DrvLikelihoodKernel, drv_likelihood_kernel);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvLikelihood, drv_likelihood_free)
