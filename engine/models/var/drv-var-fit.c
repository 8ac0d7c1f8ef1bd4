#include "models/var/drv-var.h"

#define N_STARTS 10
#define TOLERANCE 1e-13

typedef char *NameFunc (const DrvVar *self, int row, int column);

static void
find_holds (const DrvVar *self,
            NameFunc *get_name,
            int first_row,
            int rows,
            int columns,
            GArray *holds)
{
  for (int i = 0; i < rows * columns; i++) {
    DrvVarHold hold = { first_row + i % rows, i / rows };
    g_autofree char *name = get_name (self, hold.row, hold.column);

    if (drv_job_get_fixed (self->job, name, &hold.value))
      g_array_append_val (holds, hold);
  }
}

/* A name that matches nothing is left for the job to refuse, with the list of those there are. */
static gboolean
read_holds (DrvVar *self, GError **error)
{
  const DrvVarDesign *design = &self->design;
  int rank = self->order.rank, k = design->outer.cols + rank + design->short_run.cols;

  if (!drv_spec_is_set (self->job->spec, "fix"))
    return TRUE;
  if (self->order.features > 0) {
    drv_set_error (error, "fix", _ ("Coefficients cannot be held together with common features."));
    drv_error_offer (error, drv_action_new (_ ("Impose None"), "common-features", "0", NULL));
    return FALSE;
  }
  find_holds (self, drv_var_name_coefficient, 0, k, self->data.n, self->holds.coef);
  find_holds (self, drv_var_name_weight, rank, design->levels.cols - rank, rank, self->holds.beta);
  return TRUE;
}

static gboolean
estimate (DrvVar *self, GError **error)
{
  DrvVarMethod method = { self->job, TOLERANCE, N_STARTS, .holds = &self->holds };
  gboolean holding = drv_var_holds_count (&self->holds) > 0;

  self->fit = drv_var_estimate (self->pool, &self->design, self->order, &method);
  if (self->order.rank > 0 && !holding) {
    gboolean converged = self->fit.converged;

    self->fit = drv_var_estimate_given (self->pool, &self->design, self->order,
                                        drv_var_normalise (self->pool, self->fit.beta));
    self->fit.converged = converged;
  }
  if (!drv_job_check (self->job, error))
    return FALSE;
  if (isfinite (self->fit.loglik) && drv_mat_is_finite (self->fit.coef))
    return TRUE;
  if (holding)
    return drv_fail (error, "fix",
                     _ ("The other coefficients cannot be estimated with these held. Release some, "
                        "or lower the rank."));
  return drv_fail (error, "y",
                   _ ("The relations cannot be solved for the first series in the list. Put the "
                      "series in another order."));
}

gboolean
drv_var_fit (DrvVar *self, const DrvJob *job, DrvResult *result, GError **error)
{
  *self = (DrvVar){
    .job = job,
    .result = result,
    .pool = drv_pool_new (),
    .sample = drv_sample_new (job, 0, result, error),
    .holds = { g_array_new (FALSE, FALSE, sizeof (DrvVarHold)),
               g_array_new (FALSE, FALSE, sizeof (DrvVarHold)) },
  };
  if (self->sample == NULL || !drv_var_data_init (&self->data, job, self->sample, error) ||
      !drv_var_choose (self, error) || !read_holds (self, error) || !estimate (self, error))
    return FALSE;
  self->dynamics = drv_var_dynamics_make (self->pool, &self->data, &self->fit);
  self->residuals = drv_var_dynamics_get_residuals (self->pool, &self->dynamics, &self->data);
  return TRUE;
}

void
drv_var_clear (DrvVar *self)
{
  drv_var_data_clear (&self->data);
  g_clear_pointer (&self->sample, drv_sample_free);
  g_clear_pointer (&self->holds.coef, g_array_unref);
  g_clear_pointer (&self->holds.beta, g_array_unref);
  g_clear_pointer (&self->pool, drv_pool_free);
}
