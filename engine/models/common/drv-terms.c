#include "models/common/drv-terms.h"

#include "models/common/drv-report.h"

static void
free_term (gpointer data)
{
  DrvTerm *term = data;

  g_free (term->name);
  g_free (term->label);
  g_free (term->values);
  g_free (term);
}

GPtrArray *
drv_terms_new (void)
{
  return g_ptr_array_new_with_free_func (free_term);
}

DrvTerm *
drv_terms_add (GPtrArray *terms,
               const DrvJob *job,
               const char *name,
               const char *label,
               double *values)
{
  DrvTerm *term = g_new (DrvTerm, 1);

  *term = (DrvTerm){ g_strdup (name), g_strdup (label), values, NAN };
  drv_job_get_fixed (job, name, &term->held);
  g_ptr_array_add (terms, term);
  return term;
}

void
drv_terms_add_event (GPtrArray *terms,
                     const DrvJob *job,
                     const DrvSample *sample,
                     const DrvEvent *event)
{
  const DrvChoice *kind = drv_intervention_regressor_kinds;

  while (!g_str_equal (kind->value, event->intervention->kind))
    kind++;

  const char *title = event->intervention->title ? event->intervention->title : _ (kind->label);
  g_autofree char *label = g_strdup_printf (
      "%s, %s", title, drv_date_display (sample->frequency, sample->ticks[event->row]).text);
  DrvTerm *term = drv_terms_add (
      terms, job, event->name, label,
      drv_intervention_new_regressor (kind->value, event->row, sample->n + sample->n_ahead));

  term->kind = kind->value;
  term->row = event->row;
}

gboolean
drv_terms_read (GPtrArray *terms,
                const DrvJob *job,
                const DrvSample *sample,
                DrvResult *result,
                GError **error)
{
  g_autoptr (GPtrArray) events = drv_sample_read_events (sample, job, result, error);

  if (events == NULL)
    return FALSE;
  for (int i = 0; i < sample->x.count; i++)
    drv_terms_add (terms, job, sample->x.names[i], sample->x.names[i],
                   drv_doubles_dup (sample->x.values[i], sample->n + sample->n_ahead));
  for (guint i = 0; i < events->len; i++)
    drv_terms_add_event (terms, job, sample, events->pdata[i]);
  return TRUE;
}

gboolean
drv_terms_check_names (char *const *regressors, const DrvParams *params, GError **error)
{
  g_autoptr (GHashTable) names = g_hash_table_new (g_str_hash, g_str_equal);

  for (; regressors != NULL && *regressors != NULL; regressors++)
    g_hash_table_add (names, *regressors);
  for (int p = 0; p < params->count; p++) {
    const char *name = params->slots[p].info.name;

    if (!g_hash_table_add (names, (gpointer) name))
      return drv_fail (error, "x",
                       _ ("A regressor’s name makes two parameters both “%s”. Rename the series, "
                          "or write its name in square brackets."),
                       name);
  }
  return TRUE;
}

gboolean
drv_term_refuse_collinear (const DrvTerm *self, GError **error)
{
  if (self->kind != NULL)
    return drv_fail (error, "intervention",
                     _ ("The intervention %s cannot be estimated: it has no value to act on, or is "
                        "collinear with the rest of the model."),
                     self->name);
  return drv_fail (error, "x",
                   _ ("“%s” is collinear with the rest of the model: the other regressors and "
                      "components already explain it exactly."),
                   self->name);
}

void
drv_term_write (const DrvTerm *self, const DrvResult *result, GString *text)
{
  drv_report_append_term (text, drv_result_get_param (result, self->name, NULL), self->name);
}

void
drv_terms_suggest (DrvResult *result,
                   const DrvSample *sample,
                   const char *kind,
                   int row,
                   double t_ratio)
{
  DrvEvent *event = drv_event_new (sample, kind, row);
  DrvNote *note = drv_result_add_note (
      result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
      g_str_equal (kind, "pulse") ? _ ("%s looks like an outlier (t = %.1f).")
                                  : _ ("The level seems to shift at %s (t = %.1f)."),
      drv_date_display (sample->frequency, sample->ticks[row]).text, t_ratio);

  note->tick = sample->ticks[row];
  note->action = drv_action_new (_ ("Mark It"), "intervention", event->name, NULL);
  drv_event_free (event);
}
