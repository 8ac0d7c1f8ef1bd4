#include "models/var/drv-var-estimate.h"

#include "numeric/drv-random.h"

/* Every start is followed this far, and the best of them to the end. */
#define TRIAL_STEPS 200
#define TRIAL_TOLERANCE 1e-7
#define MAX_STEPS 20000

double
drv_var_get_loglik (const DrvVarDesign *design, double log_det)
{
  int n = design->target.cols, rows = design->n_rows;

  return -0.5 * rows * (n * (1 + log (2 * G_PI / rows)) + log_det);
}

int
drv_var_count_restrictions (const DrvVarDesign *design, DrvVarOrder order)
{
  int k = design->short_run.cols + (order.weak ? 0 : order.rank);

  return order.features * MAX (0, k - (design->target.cols - order.features));
}

int
drv_var_count_params (const DrvVarDesign *design, DrvVarOrder order)
{
  int n = design->target.cols;

  return n * (design->outer.cols + design->short_run.cols) +
         order.rank * (n + design->levels.cols - order.rank) + n * (n + 1) / 2 -
         drv_var_count_restrictions (design, order);
}

DrvCanonical
drv_var_relate_levels (DrvPool *pool, const DrvVarDesign *design)
{
  return drv_mat_canonical (pool, design->target, design->levels,
                            drv_mat_join (pool, design->outer, design->short_run));
}

DrvCanonical
drv_var_relate_past (DrvPool *pool, const DrvVarDesign *design, gboolean weak, DrvMat beta)
{
  DrvMat relations = drv_mat_times (pool, design->levels, beta);

  if (weak)
    return drv_mat_canonical (pool, design->target, design->short_run,
                              drv_mat_join (pool, design->outer, relations));
  return drv_mat_canonical (pool, design->target, drv_mat_join (pool, relations, design->short_run),
                            design->outer);
}

/* Given β, the short run is a reduced-rank regression. Given its result, so is β: in the weak form
 * net of the short run's factors (Hecq 2006), and in the strong form in the model of the other
 * combinations of Δy conditional on the cofeature ones, which are white noise. */
DrvMat
drv_var_switch (DrvPool *pool,
                const DrvVarDesign *design,
                DrvVarOrder order,
                DrvMat beta,
                double *loglik)
{
  DrvCanonical past = drv_var_relate_past (pool, design, order.weak, beta);
  int kept = design->target.cols - order.features;
  double log_det = past.log_det;
  DrvMat target = design->target, given;

  for (int i = 0; i < kept; i++)
    log_det += log1p (-past.squares[i]);
  *loglik = drv_var_get_loglik (design, log_det);

  if (order.weak) {
    given = drv_mat_times (pool, design->short_run,
                           drv_mat_columns (past.x_vectors, 0, MIN (kept, past.x_vectors.cols)));
  } else {
    DrvMat variates = drv_mat_times (pool, design->target, past.y_vectors);

    target = drv_mat_columns (variates, 0, kept);
    given =
        drv_mat_join (pool, design->short_run, drv_mat_columns (variates, kept, order.features));
  }

  DrvCanonical levels =
      drv_mat_canonical (pool, target, design->levels, drv_mat_join (pool, design->outer, given));
  return drv_mat_columns (levels.x_vectors, 0, order.rank);
}

typedef struct {
  const DrvJob *job;
  const DrvVarDesign *design;
  DrvVarOrder order;
  DrvMat beta;
  double loglik;
} Climb;

/* Whether the likelihood settled. */
static gboolean
climb (Climb *self, double tolerance, int max_steps)
{
  self->loglik = -INFINITY;
  for (int step = 0; step < max_steps && !drv_job_is_cancelled (self->job); step++) {
    g_autoptr (DrvPool) scratch = drv_pool_new ();
    double before = self->loglik;
    DrvMat next = drv_var_switch (scratch, self->design, self->order, self->beta, &self->loglik);

    if (!drv_mat_is_finite (next))
      return FALSE;
    drv_mat_assign (self->beta, next);
    if (self->loglik - before < tolerance * self->design->n_rows)
      return TRUE;
  }
  return FALSE;
}

/* After the first: the β of a model with no short run, which many features come close to; then
 * random mixtures of Johansen's vectors. */
static DrvMat
make_start (DrvPool *pool, const Climb *from, DrvMat vectors, int index)
{
  const DrvVarDesign *design = from->design;
  DrvRandom random = drv_random_make (drv_job_get_seed (from->job), index);
  DrvMat weights = drv_mat_new (pool, vectors.cols, from->order.rank);

  if (index == 1)
    return drv_mat_columns (
        drv_mat_canonical (pool, design->target, design->levels, design->outer).x_vectors, 0,
        from->order.rank);
  for (int i = 0; i < weights.rows * weights.cols; i++)
    weights.data[i] = drv_random_normal (&random);
  return drv_mat_times (pool, vectors, weights);
}

static gboolean
search (DrvPool *pool, Climb *best, DrvMat vectors, const DrvVarMethod *method)
{
  if (method->start != NULL)
    drv_mat_assign (best->beta, *method->start);
  if (method->n_starts > 1)
    climb (best, TRIAL_TOLERANCE, TRIAL_STEPS);
  for (int i = 1; i < method->n_starts; i++) {
    Climb trial = *best;

    trial.beta = make_start (pool, best, vectors, i);
    climb (&trial, TRIAL_TOLERANCE, TRIAL_STEPS);
    if (trial.loglik > best->loglik)
      *best = trial;
  }
  return climb (best, method->tolerance, MAX_STEPS);
}

/* Keeps the unrestricted regressors, and the best predictors among the combinations of the rest. */
static void
reduce (DrvPool *pool, DrvVarFit *fit, const DrvVarDesign *design)
{
  DrvCanonical past = drv_var_relate_past (pool, design, fit->order.weak, fit->beta);
  int kept = design->target.cols - fit->order.features;
  int k = past.x_vectors.rows, n_free = fit->regressors.cols - k;

  fit->cofeatures = drv_mat_columns (past.y_vectors, kept, fit->order.features);
  fit->basis = drv_mat_columns (fit->basis, 0, n_free + kept);
  drv_mat_assign (drv_mat_block (fit->basis, n_free, k, n_free, kept), past.x_vectors);
}

DrvVarFit
drv_var_estimate_given (DrvPool *pool, const DrvVarDesign *design, DrvVarOrder order, DrvMat beta)
{
  int n = design->target.cols;
  DrvMat long_run = drv_mat_join (pool, design->outer, drv_mat_times (pool, design->levels, beta));
  DrvVarFit fit = {
    .order = order,
    .n_rows = design->n_rows,
    .converged = TRUE,
    .beta = beta,
    .cofeatures = drv_mat_new (pool, n, 0),
    .regressors = drv_mat_join (pool, long_run, design->short_run),
    .basis = drv_mat_identity (pool, long_run.cols + design->short_run.cols),
  };

  if (drv_var_count_restrictions (design, order) > 0)
    reduce (pool, &fit, design);

  int k = fit.basis.cols;
  DrvMat triangle = drv_mat_triangle (
      pool, drv_mat_join (pool, drv_mat_times (pool, fit.regressors, fit.basis), design->target));

  fit.coef = drv_mat_times (
      pool, fit.basis, drv_mat_solve_upper (pool, triangle, drv_mat_block (triangle, 0, k, k, n)));
  fit.root = drv_mat_block (triangle, k, n, k, n);
  fit.loglik = drv_var_get_loglik (design, drv_mat_log_det (fit.root));
  return fit;
}

DrvVarFit
drv_var_estimate (DrvPool *pool,
                  const DrvVarDesign *design,
                  DrvVarOrder order,
                  const DrvVarMethod *method)
{
  int n_levels = design->levels.cols;
  Climb best = { method->job, design, order,
                 drv_mat_columns (drv_mat_identity (pool, n_levels), 0, order.rank) };
  gboolean converged = TRUE;

  if (order.rank > 0 && order.rank < n_levels) {
    DrvMat vectors = drv_var_relate_levels (pool, design).x_vectors;

    drv_mat_assign (best.beta, vectors);
    if (method->n_starts > 0 && drv_var_count_restrictions (design, order) > 0)
      converged = search (pool, &best, vectors, method);
  }
  if (drv_var_holds_count (method->holds) > 0)
    return drv_var_estimate_held (pool, design, order, best.beta, method);

  DrvVarFit fit = drv_var_estimate_given (pool, design, order, best.beta);

  fit.converged = converged;
  return fit;
}
