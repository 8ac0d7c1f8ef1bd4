#include "core/drv-job.h"

#include <gsl/gsl_errno.h>

#include "core/drv-result.h"

static gboolean
check_fixes_took (const DrvJob *self, const DrvResult *result, GError **error)
{
  for (const char *const *fix = drv_spec_get_list (self->spec, "fix"); *fix != NULL; fix++) {
    double value;
    g_autofree char *name = drv_assignment_parse (*fix, &value);
    const DrvParam *param = drv_result_find_param (result, name);

    if (param != NULL && param->status == DRV_PARAM_HELD)
      continue;
    if (param != NULL)
      return drv_fail (error, "fix", _ ("“%s” cannot be held in this model."), name);

    g_autoptr (GString) names = g_string_new (NULL);
    for (guint i = 0; i < result->params->len; i++)
      g_string_append_printf (names, "%s%s", i ? ", " : "",
                              ((DrvParam *) result->params->pdata[i])->name);
    drv_set_error (error, "fix", _ ("There is no parameter “%s” to hold. This model has: %s."),
                   name, names->str);
    drv_error_offer (error, drv_action_new (_ ("Release All"), "fix", "", NULL));
    return FALSE;
  }
  return TRUE;
}

DrvResult *
drv_job_run (DrvJob *self, GError **error)
{
  static gsize initialised = 0;

  if (g_once_init_enter (&initialised)) {
    gsl_set_error_handler_off ();
    g_once_init_leave (&initialised, 1);
  }

  const DrvModel *model = drv_spec_get_model (self->spec);
  g_autoptr (DrvResult) result =
      drv_result_new (model, drv_spec_get_number (self->spec, "confidence", 0.95));
  g_autoptr (GError) failure = NULL;
  gint64 start = g_get_monotonic_time ();
  gboolean fitted = model->fit (self, result, &failure);

  result->fit_seconds = (double) (g_get_monotonic_time () - start) / G_USEC_PER_SEC;
  /* Whatever a cancelled model made of its half-finished work is of no interest. */
  if (!drv_job_check (self, error))
    return NULL;
  if (!fitted) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return NULL;
  }
  return check_fixes_took (self, result, error) ? g_steal_pointer (&result) : NULL;
}

DrvResult *
drv_fit (const DrvSpec *spec, const DrvDataset *dataset, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail (spec != NULL && dataset != NULL, NULL);

  return drv_job_run (&(DrvJob){ .spec = spec, .dataset = dataset, .cancellable = cancellable },
                      error);
}

gboolean
drv_job_is_cancelled (const DrvJob *self)
{
  return self != NULL && g_cancellable_is_cancelled (self->cancellable);
}

gboolean
drv_job_check (const DrvJob *self, GError **error)
{
  return !g_cancellable_set_error_if_cancelled (self->cancellable, error);
}

void
drv_job_report (const DrvJob *self, const char *what, double fraction)
{
  if (self != NULL && self->progress != NULL)
    self->progress (self->progress_data, what, fraction);
}

gboolean
drv_job_defer (const DrvJob *self, DrvResult *result)
{
  result->draft |= self->draft;
  return self->draft;
}

guint64
drv_job_get_seed (const DrvJob *self)
{
  return drv_spec_get_int (self->spec, "seed", 1);
}

gboolean
drv_job_get_fixed (const DrvJob *self, const char *name, double *value)
{
  return drv_spec_get_assigned (self->spec, "fix", name, value);
}
