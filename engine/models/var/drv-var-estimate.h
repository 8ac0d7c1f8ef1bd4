/* Maximum likelihood by reduced-rank regression (Anderson 1951; Johansen 1995, chapter 6). A VAR is
 * the case without levels, in which the rank is 0. */
#pragma once

#include "models/var/drv-var-data.h"
#include "numeric/drv-stats.h"

typedef struct {
  int lags, rank, features;
  gboolean weak; /* the features leave α free */
} DrvVarOrder;

typedef struct {
  int row, column;
  double value;
} DrvVarHold;

/* What --fix holds, as DrvVarHold, in a fit's `coef` and in its normalised `beta`. */
typedef struct {
  GArray *coef, *beta;
} DrvVarHolds;

typedef struct {
  const DrvJob *job;
  double tolerance;         /* switching stops at a smaller gain in log-likelihood for each row */
  int n_starts;             /* with none, β stays Johansen's */
  const DrvMat *start;      /* optional: the first β to switch from, in place of Johansen's */
  const DrvVarHolds *holds; /* optional, and only without features */
} DrvVarMethod;

typedef struct {
  DrvVarOrder order;
  int n_rows;
  double loglik;
  gboolean converged;
  DrvMat beta;       /* a column for each relation, in no particular normalisation */
  DrvMat cofeatures; /* likewise for each feature */
  DrvMat regressors; /* Z = [outer, levels·β, short_run] */
  DrvMat basis;      /* the combinations of Z that the features leave in the equations */
  DrvMat coef;       /* on Z, a column for each equation */
  DrvMat root;       /* the triangle of the residuals */
} DrvVarFit;

/* If the job is cancelled, the fit is a valid one that is short of the maximum. */
DrvVarFit drv_var_estimate (DrvPool *pool,
                            const DrvVarDesign *design,
                            DrvVarOrder order,
                            const DrvVarMethod *method);
DrvVarFit
drv_var_estimate_given (DrvPool *pool, const DrvVarDesign *design, DrvVarOrder order, DrvMat beta);
/* One round of the switching algorithm: gives the log-likelihood at β, and a β that is no worse. */
DrvMat drv_var_switch (DrvPool *pool,
                       const DrvVarDesign *design,
                       DrvVarOrder order,
                       DrvMat beta,
                       double *loglik);

/* The Gaussian log-likelihood of residuals whose cross products have this log determinant. */
double drv_var_get_loglik (const DrvVarDesign *design, double log_det);
/* All free parameters, the covariance's among them. */
int drv_var_count_params (const DrvVarDesign *design, DrvVarOrder order);
/* The restrictions that the features make. */
int drv_var_count_restrictions (const DrvVarDesign *design, DrvVarOrder order);

/* Johansen's eigenvalues and vectors. */
DrvCanonical drv_var_relate_levels (DrvPool *pool, const DrvVarDesign *design);
/* The correlations whose smallest ones are the features, given β. */
DrvCanonical
drv_var_relate_past (DrvPool *pool, const DrvVarDesign *design, gboolean weak, DrvMat beta);

/* Asymptotic p-values of Johansen's tests, where the null has this many common trends. */
double drv_var_trace_p (double statistic, int n_trends, DrvVarCase deterministic);
double drv_var_max_eigen_p (double statistic, int n_trends, DrvVarCase deterministic);

/* The same space, with the identity on top. */
DrvMat drv_var_normalise (DrvPool *pool, DrvMat vectors);
/* Standard errors, shaped like `coef` and like a normalised `beta`. */
DrvMat
drv_var_get_coef_se (DrvPool *pool, const DrvVarFit *fit, DrvMat sigma, const DrvVarHolds *holds);
DrvMat drv_var_get_beta_se (DrvPool *pool,
                            const DrvVarFit *fit,
                            const DrvVarDesign *design,
                            const DrvVarHolds *holds);

/* Takes NULL. */
int drv_var_holds_count (const DrvVarHolds *self);
/* The maximum under the method's holds, from the given β on; the fit's is normalised. */
DrvVarFit drv_var_estimate_held (DrvPool *pool,
                                 const DrvVarDesign *design,
                                 DrvVarOrder order,
                                 DrvMat start,
                                 const DrvVarMethod *method);
/* What the holds take off the variance of each coefficient, where all would have Σ ⊗ G. */
DrvMat drv_var_holds_get_gain (DrvPool *pool, const DrvVarHolds *self, DrvMat g, DrvMat sigma);
/* The columns of the identity that pick, from a stacked β, what is neither normalised nor held. */
DrvMat drv_var_holds_pick_free (DrvPool *pool, const DrvVarHolds *self, DrvMat beta);
