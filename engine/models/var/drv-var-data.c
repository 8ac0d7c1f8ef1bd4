#include "models/var/drv-var-data.h"

const DrvChoice drv_var_cases[] = {
  { "none", N_ ("No constant or trend") },
  { "restricted-const", N_ ("Constant inside the relations") },
  { "const", N_ ("Free constant") },
  { "restricted-trend", N_ ("Trend inside the relations") },
  { "trend", N_ ("Free constant and trend") },
  { NULL },
};

static gboolean
check_count (const DrvVarData *self, GError **error)
{
  int most = self->is_vecm ? DRV_VECM_MAX_SERIES : DRV_VAR_MAX_SERIES;

  if (self->n < 2)
    return drv_fail (error, "y", _ ("This model needs at least two series. Add another to “%s”."),
                     self->names[0]);
  return self->n <= most ||
         drv_fail (error, "y", _ ("This model takes at most %d series, and %d are chosen."), most,
                   self->n);
}

static gboolean
read_period (DrvVarData *self, GError **error)
{
  const DrvSpec *spec = self->job->spec;
  double usual = drv_frequency_get_period (self->sample->frequency);

  self->period = 1;
  if (!drv_spec_get_flag (spec, "seasonal-dummies"))
    return TRUE;
  self->period = drv_spec_get_int (spec, "period", usual == floor (usual) ? (int) usual : 1);
  if (self->period > 1)
    return TRUE;
  drv_set_error (error, "seasonal-dummies",
                 _ ("Seasonal dummies need a whole number of seasons, which these dates do not "
                    "give. Set the seasonal period (--period)."));
  drv_error_offer (error, drv_action_new (_ ("Leave Them Out"), "seasonal-dummies", "", NULL));
  return FALSE;
}

static gboolean
add_term (DrvVarData *self, const char *name, const char *label, GError **error)
{
  if (g_ptr_array_find_with_equal_func (self->term_names, name, g_str_equal, NULL))
    return drv_fail (error, "x",
                     _ ("“%s” is the name of one of the model’s own terms. Write the series as "
                        "[%s]."),
                     name, name);
  g_ptr_array_add (self->term_names, g_strdup (name));
  g_ptr_array_add (self->term_labels, g_strdup (label));
  return TRUE;
}

/* In the order of drv_var_data_get_terms(). */
static gboolean
name_terms (DrvVarData *self, GError **error)
{
  const DrvSeriesSet *x = &self->sample->x;

  if (self->deterministic >= DRV_VAR_CONST)
    add_term (self, "const", _ ("Constant"), NULL);
  if (self->deterministic == DRV_VAR_TREND)
    add_term (self, "trend", _ ("Trend"), NULL);
  for (int season = 1; season < self->period; season++) {
    g_autofree char *name = g_strdup_printf ("season%d", season);
    g_autofree char *label = g_strdup_printf (_ ("Season %d"), season);

    add_term (self, name, label, NULL);
  }
  for (int i = 0; i < x->count; i++)
    if (!add_term (self, x->names[i], x->names[i], error))
      return FALSE;
  self->n_outer = (int) self->term_names->len;
  if (self->deterministic == DRV_VAR_RESTRICTED_CONST)
    return add_term (self, "const", _ ("Constant"), error);
  return self->deterministic != DRV_VAR_RESTRICTED_TREND ||
         add_term (self, "trend", _ ("Trend"), error);
}

/* From 0, which is January, the first quarter or Monday where the calendar has such seasons. */
static int
find_season (const DrvVarData *self, int row)
{
  const DrvSample *sample = self->sample;
  int position = sample->ticks[MAX (row, 0)] + MIN (row, 0);

  if (sample->frequency == DRV_FREQUENCY_BUSINESS_DAILY && self->period == 5)
    position = (sample->ticks[MAX (row, 0)] - 1) % 7 + MIN (row, 0);
  else if (self->period != drv_frequency_get_period (sample->frequency))
    position = sample->first_row + row;
  else if (drv_frequency_counts_days (sample->frequency))
    position--;
  return (position % self->period + self->period) % self->period;
}

void
drv_var_data_get_terms (const DrvVarData *self, int row, double *terms)
{
  int current = find_season (self, row);

  if (self->deterministic >= DRV_VAR_CONST)
    *terms++ = 1;
  if (self->deterministic == DRV_VAR_TREND)
    *terms++ = row + 1;
  for (int season = 0; season < self->period - 1; season++)
    *terms++ = (season == current) - 1.0 / self->period;
  for (int i = 0; i < self->sample->x.count; i++)
    *terms++ = self->sample->x.values[i][MAX (row, 0)];
  /* The inner trend stands beside y₋₁, and is dated like it. */
  if (self->n_inner > 0)
    *terms = self->deterministic == DRV_VAR_RESTRICTED_TREND ? row : 1;
}

gboolean
drv_var_data_init (DrvVarData *self, const DrvJob *job, const DrvSample *sample, GError **error)
{
  *self = (DrvVarData){
    .job = job,
    .sample = sample,
    .names = sample->y.names,
    .n = sample->y.count,
    .is_vecm = drv_model_find_option (drv_spec_get_model (job->spec), "rank") != NULL,
    .term_names = g_ptr_array_new_with_free_func (g_free),
    .term_labels = g_ptr_array_new_with_free_func (g_free),
    .pool = drv_pool_new (),
  };
  for (DrvVarCase i = DRV_VAR_NONE; i <= DRV_VAR_TREND; i++)
    if (drv_spec_is (job->spec, "deterministic", drv_var_cases[i].value))
      self->deterministic = i;
  if (!check_count (self, error) || !read_period (self, error) || !name_terms (self, error))
    return FALSE;
  if (self->n_outer > DRV_VAR_MAX_STATES)
    return drv_fail (error, "x", _ ("This model takes at most %d regressors and dummies."),
                     DRV_VAR_MAX_STATES);
  self->n_inner = (int) self->term_names->len - self->n_outer;

  self->y = drv_mat_new (self->pool, self->n, sample->n);
  for (int i = 0; i < self->n; i++)
    for (int t = 0; t < sample->n; t++)
      DRV_AT (self->y, i, t) = sample->y.values[i][t];
  self->terms =
      drv_mat_new (self->pool, self->n_outer + self->n_inner, sample->n + sample->n_ahead);
  for (int t = 0; t < self->terms.cols; t++)
    drv_var_data_get_terms (self, t, &DRV_AT (self->terms, 0, t));
  return drv_sample_require (sample, 1 + drv_var_data_count_regressors (self, 1) + self->n, error);
}

void
drv_var_data_clear (DrvVarData *self)
{
  g_clear_pointer (&self->term_names, g_ptr_array_unref);
  g_clear_pointer (&self->term_labels, g_ptr_array_unref);
  g_clear_pointer (&self->pool, drv_pool_free);
}

int
drv_var_data_count_regressors (const DrvVarData *self, int lags)
{
  return self->n_outer + self->n_inner + self->n * lags;
}

/* The residual covariance is singular with fewer than n degrees of freedom. */
gboolean
drv_var_data_bears (const DrvVarData *self, int lags)
{
  return self->n * lags <= DRV_VAR_MAX_STATES &&
         self->y.cols - lags - drv_var_data_count_regressors (self, lags) >= self->n;
}
