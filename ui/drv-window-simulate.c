/* "Simulate": a series drawn from the current model, fitted back beside its true components. */
#include "drv-window-simulate.h"

#include "core/drv-job.h"
#include "drv-window-private.h"
#include "edit/drv-simulation.h"

typedef struct {
  DrvSpec *spec;
  DrvDataset *dataset;
  DrvResult *result;
} Draw;

static void
free_draw (gpointer data)
{
  Draw *self = data;

  drv_spec_free (self->spec);
  drv_dataset_unref (self->dataset);
  drv_result_unref (self->result);
  g_free (self);
}

/* Each draw has a seed of its own, or simulating twice would give the same series. */
static gboolean
draw (gpointer data, GCancellable *cancellable, GError **error)
{
  Draw *self = data;
  g_autoptr (DrvSpec) spec = drv_spec_copy (self->spec);

  drv_spec_set (spec, "simulate", "true", NULL);
  drv_spec_set (spec, "seed", drv_number_to_text (g_random_int_range (0, G_MAXINT)).text, NULL);
  self->result = drv_job_run (&(DrvJob){ spec, self->dataset, cancellable, TRUE }, error);
  return self->result != NULL;
}

static void
finish_draw (DrvWindow *window, gpointer data, const GError *failure)
{
  const Draw *self = data;
  g_autoptr (GError) error = failure ? g_error_copy (failure) : NULL;

  if (self->dataset != drv_project_get_dataset (window->project))
    return;

  g_autoptr (DrvResult) truth =
      error ? NULL : drv_simulation_add (window->project, self->spec, self->result, &error);
  if (error != NULL)
    drv_window_show_error (window, _ ("Could Not Simulate"), error);
  else if (truth->series->len > 0)
    drv_workspace_show_truth (window->workspace, truth);
  else
    drv_window_toast (window, _ ("The simulated series are in the sheet."));
}

void
drv_window_simulate (GtkWidget *widget, const char *name, GVariant *parameter)
{
  DrvWindow *self = DRV_WINDOW (widget);
  Draw *job = g_new (Draw, 1);

  *job = (Draw){ drv_spec_copy (drv_project_get_current (self->project)->spec),
                 drv_dataset_ref (drv_project_get_dataset (self->project)) };
  drv_window_start_job (self, &(DrvWindowJob){ g_strdup (_ ("Simulating…")), draw, finish_draw,
                                               NULL, job, free_draw });
}
