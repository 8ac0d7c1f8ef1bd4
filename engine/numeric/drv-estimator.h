/* Maximum likelihood: seeded starts on all cores, bounds, and standard errors.
 *
 * Random points are screened. The model's own starts, the best screened ones and some unscreened
 * ones are climbed in rounds, for longer the more peaks turn up. The winner is then climbed again
 * with each variance switched off or on, and each bounded parameter moved across its range, which
 * finds the peaks that hide on the edges. The result does not depend on the number of threads. */
#pragma once

#include "numeric/drv-params.h"

typedef struct {
  /* logliks[i] ← the log-likelihood at values + i·params->count, for count ≤ batch vectors.
   * Anything that is not finite means "impossible". `workspace` belongs to the calling thread. */
  void (*loglik) (gconstpointer data,
                  gpointer workspace,
                  int count,
                  const double *values,
                  double *logliks);
  gconstpointer data;
  gpointer (*workspace_new) (gconstpointer data); /* optional, as is the next */
  GDestroyNotify workspace_free;
  int batch; /* so many vectors cost about as much as one; 0 is 1 */

  const double *starts; /* n_starts vectors to climb from, in place of the params' own start */
  int n_starts;
  int min_climbs; /* random starts, at least and at most; with max_climbs 0 there are none… */
  int max_climbs;
  gboolean no_probing; /* …and this leaves out the search of the edges */
  gboolean no_errors;  /* leave out the Hessian */
} DrvProblem;

typedef struct {
  int count;
  double loglik;
  double *values;
  double *se;
  double *covariance; /* count × count */
  gboolean *on_bound;
  gboolean converged;
  gboolean singular; /* the Hessian gave no standard errors */
  int n_climbs;
  int n_agreeing; /* climbs that ended at this peak */
} DrvEstimate;

/* With no free parameter, this only evaluates the likelihood. Refuses if no start is possible. */
DrvEstimate *drv_estimate_new (const DrvParams *params,
                               const DrvProblem *problem,
                               const DrvJob *job,
                               GError **error);
void drv_estimate_free (DrvEstimate *self);
/* Adds the parameters, the stats `converged`, `starts` and `starts_agreeing`, and notes on whatever
 * is doubtful. Saying what an estimate on its bound means is left to the model. */
void drv_estimate_report (const DrvEstimate *self, const DrvParams *params, DrvResult *result);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvEstimate, drv_estimate_free)
