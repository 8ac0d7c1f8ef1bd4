#include "statespace/drv-likelihood.h"

struct _DrvLikelihood {
  const DrvLikelihoodKernel *kernel;
  gpointer filter;
  int lanes;
  const DrvJob *job;
};

typedef struct {
  DrvLikelihood *likelihood;
  DrvSsm *systems[DRV_MAX_LANES];
} Workspace;

DrvLikelihood *
drv_likelihood_new (DrvIsa isa, const DrvJob *job)
{
  DrvLikelihood *self = g_new0 (DrvLikelihood, 1);

  self->kernel = DRV_ISA_PICK (drv_likelihood_kernel, isa);
  self->filter = self->kernel->create ();
  self->lanes = drv_isa_get_lanes (isa);
  self->job = job;
  return self;
}

void
drv_likelihood_free (DrvLikelihood *self)
{
  if (self == NULL)
    return;
  self->kernel->destroy (self->filter);
  g_free (self);
}

void
drv_likelihood_run (DrvLikelihood *self, const DrvSsm *const *systems, int count, DrvFiltered *out)
{
  for (int done = 0; done < count; done += self->lanes)
    self->kernel->run (self->filter, systems + done, MIN (self->lanes, count - done), self->job,
                       out + done);
}

static gpointer
workspace_new (gconstpointer data)
{
  const DrvSsmModel *model = data;
  Workspace *self = g_new0 (Workspace, 1);

  self->likelihood = drv_likelihood_new (drv_isa_get (), model->job);
  for (int l = 0; l < DRV_MAX_LANES; l++)
    self->systems[l] = drv_ssm_new (model->y, model->n_series, model->n);
  return self;
}

static void
workspace_free (gpointer data)
{
  Workspace *self = data;

  drv_likelihood_free (self->likelihood);
  for (int l = 0; l < DRV_MAX_LANES; l++)
    drv_ssm_free (self->systems[l]);
  g_free (self);
}

static void
model_loglik (gconstpointer data,
              gpointer workspace,
              int count,
              const double *values,
              double *logliks)
{
  const DrvSsmModel *model = data;
  Workspace *self = workspace;
  DrvFiltered filtered[DRV_MAX_LANES];

  for (int l = 0; l < count; l++) {
    drv_ssm_clear (self->systems[l]);
    model->build (model->data, values + l * model->n_params, self->systems[l]);
  }
  drv_likelihood_run (self->likelihood, (const DrvSsm *const *) self->systems, count, filtered);
  for (int l = 0; l < count; l++)
    logliks[l] = filtered[l].loglik;
}

DrvProblem
drv_ssm_model_get_problem (const DrvSsmModel *self)
{
  return (DrvProblem){ model_loglik, self, workspace_new, workspace_free,
                       drv_isa_get_lanes (drv_isa_get ()) };
}
