/* Binding equations to the data, and what each filter asks of them. */
#include "models/custom/drv-custom.h"

#define MAX_DOUBLES 2.5e8
#define USUAL_SIMULATED 500
#define USUAL_PARTICLES 1000
#define PATIENT_ROWS 4000

static const DrvDataTerm *
get_term (const DrvCustom *self, int index)
{
  return &g_array_index (self->equations->terms, DrvDataTerm, index);
}

static DrvSample *
read_sample (const DrvCustom *self,
             const DrvJob *job,
             gboolean own_lags,
             DrvResult *result,
             GError **error)
{
  g_autoptr (GPtrArray) terms = g_ptr_array_new_null_terminated (1, NULL, TRUE);

  for (int j = 0; j < (int) self->equations->terms->len; j++)
    if (own_lags || get_term (self, j)->lag == 0)
      g_ptr_array_add (terms, get_term (self, j)->text);
  return drv_sample_new_for (job, self->labels ? "y" : "equations",
                             (const char *const *) self->equations->series->pdata,
                             (const char *const *) terms->pdata, DRV_SAMPLE_GAPS, result, error);
}

/* The same fitted rows, with a horizon that the series' own lags do not cut short. */
static DrvSample *
read_sample_ahead (const DrvCustom *self, const DrvSample *rows, DrvResult *result, GError **error)
{
  g_autoptr (DrvSpec) spec = drv_spec_copy (self->job->spec);
  DrvJob job = *self->job;
  int last = drv_dataset_get_tick (job.dataset, rows->first_row + rows->n + rows->n_holdout - 1);

  job.spec = spec;
  drv_spec_set (spec, "from", drv_date_format (rows->frequency, rows->ticks[0]).text, NULL);
  drv_spec_set (spec, "to", drv_date_format (rows->frequency, last).text, NULL);
  return read_sample (self, &job, FALSE, result, error);
}

/* Own lags beyond the rows that have them are NAN, until a simulation supplies them. */
static void
gather_data (DrvCustom *self, const DrvSample *with_lags)
{
  int n_terms = (int) self->equations->terms->len;

  self->data = drv_doubles_new ((gsize) (self->sample->n + self->sample->n_ahead) * n_terms, NAN);
  for (int j = 0, plain = 0; j < n_terms; j++) {
    const DrvSample *source = get_term (self, j)->lag > 0 ? with_lags : self->sample;
    const double *values = source->x.values[source == with_lags ? j : plain++];

    for (int t = 0; t < source->n + MIN (source->n_ahead, self->sample->n_ahead); t++)
      self->data[(gsize) t * n_terms + j] = values[t];
  }
}

static gboolean
bind_data (DrvCustom *self, DrvResult *result, GError **error)
{
  g_autoptr (DrvResult) scratch = drv_result_new (result->model, result->confidence);
  g_autoptr (DrvSample) with_lags = NULL;

  for (int j = 0; j < (int) self->equations->terms->len; j++)
    self->max_lag = MAX (self->max_lag, get_term (self, j)->lag);
  if (self->max_lag == 0)
    self->sample = read_sample (self, self->job, TRUE, result, error);
  else if ((with_lags = read_sample (self, self->job, TRUE, scratch, error)) != NULL)
    self->sample = read_sample_ahead (self, with_lags, result, error);
  if (self->sample == NULL)
    return FALSE;

  /* Held-out values must not inform their own forecasts. */
  gboolean complete = with_lags == NULL ||
                      (with_lags->n_ahead >= self->sample->n_ahead && with_lags->n_holdout == 0);
  self->n_rows = self->sample->n + (complete ? self->sample->n_ahead : 0);
  gather_data (self, with_lags ? with_lags : self->sample);
  return TRUE;
}

/* The starting value is all that is known of a parameter's units. */
static DrvParamInfo
describe_param (const DrvCustom *self, const DrvDeclaredParam *param)
{
  const char *name = param->statement->subject->name;
  DrvParamInfo info = { name,
                        drv_custom_get_label (self, name),
                        .start = param->start,
                        .lower = param->lower,
                        .upper = param->upper,
                        .open = !param->statement->closed };
  double held;

  if (param->is_variance && param->start >= 0 && param->upper > 0 &&
      !drv_job_get_fixed (self->job, name, &held))
    info.lower = fmax (info.lower, 0);
  if (isfinite (info.lower) && isfinite (info.upper)) {
    info.range = DRV_RANGE_BETWEEN;
  } else if (isfinite (info.lower) || isfinite (info.upper)) {
    double side = isfinite (info.lower) ? 1 : -1;

    info.range = DRV_RANGE_ABOVE;
    info.lower = side > 0 ? info.lower : info.upper;
    info.scale = info.start == info.lower ? side : 10 * (info.start - info.lower);
  } else {
    info.scale = info.start == 0 ? 1 : fabs (info.start) / 2;
    info.coefficient = TRUE;
  }
  return info;
}

static gboolean
add_params (DrvCustom *self, DrvResult *result, GError **error)
{
  self->params = drv_params_new ();
  for (guint i = 0; i < self->equations->params->len; i++) {
    const DrvDeclaredParam *param = &g_array_index (self->equations->params, DrvDeclaredParam, i);
    DrvParamInfo info = describe_param (self, param);
    int index = drv_params_add (self->params, &info);

    if (param->used)
      continue;
    drv_params_hold (self->params, index, param->start);
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("“%s” plays no part in the model, so it is not estimated."), info.name);
  }
  return drv_params_apply_fixes (self->params, self->job, error);
}

static DrvMethod
choose_method (const DrvCustom *self)
{
  for (int method = DRV_METHOD_KALMAN; method < DRV_N_METHODS; method++)
    if (drv_spec_is (self->job->spec, "filter", drv_custom_methods[method].value))
      return method;
  return drv_equations_find_curved (self->equations) ? DRV_METHOD_EKF : DRV_METHOD_KALMAN;
}

gboolean
drv_custom_init (DrvCustom *self,
                 const DrvJob *job,
                 const char *text,
                 GHashTable *labels,
                 DrvResult *result,
                 GError **error)
{
  *self = (DrvCustom){ job, drv_equations_new (text, job->dataset, NULL, error), labels };
  if (self->equations == NULL)
    return FALSE;
  self->state_variance =
      drv_equations_dup_disturbance (self->equations, &self->equations->transition);
  self->observation_variance =
      drv_equations_dup_disturbance (self->equations, &self->equations->observation);
  self->method = choose_method (self);
  return bind_data (self, result, error) && add_params (self, result, error) &&
         drv_sample_require (self->sample, self->params->n_free / self->sample->y.count + 2,
                             error) &&
         drv_custom_prepare (self, self->method, error);
}

void
drv_custom_clear (DrvCustom *self)
{
  g_clear_pointer (&self->params, drv_params_free);
  g_clear_pointer (&self->state_variance, g_array_unref);
  g_clear_pointer (&self->observation_variance, g_array_unref);
  g_clear_pointer (&self->data, g_free);
  g_clear_pointer (&self->sample, drv_sample_free);
  g_clear_pointer (&self->equations, drv_equations_free);
}

static gboolean
offer_automatic (GError **error)
{
  drv_error_blame (error, "filter");
  drv_error_offer (error, drv_action_new (_ ("Choose the Filter for Me"), "filter", "", NULL));
  return FALSE;
}

static gboolean
check_linear (const DrvCustom *self, GError **error)
{
  const DrvStatement *curved = drv_equations_find_curved (self->equations);

  if (curved == NULL)
    return TRUE;
  drv_statement_fail (curved, NULL, NULL, error,
                      _ ("This is not linear in the states and shocks, so the Kalman filter cannot "
                         "run it. Choose another filter."));
  return offer_automatic (error);
}

static gboolean
check_proper_start (const DrvCustom *self, GError **error)
{
  for (int i = 0; i < self->equations->n_states; i++) {
    const DrvStart *start = &g_array_index (self->equations->starts, DrvStart, i);
    const char *name = start->statement->subject->name;

    if (start->kind != DRV_START_DIFFUSE)
      continue;
    drv_statement_fail (start->statement, NULL, NULL, error,
                        _ ("“%s” starts diffuse, which only the Kalman filter of a linear model "
                           "allows. Give it a start, as in “start %s = 0 variance 1”."),
                        name, name);
    return drv_equations_find_curved (self->equations) == NULL && offer_automatic (error);
  }
  return TRUE;
}

static gboolean
check_density (const DrvCustom *self, GError **error)
{
  for (int k = 0; k < self->equations->observation.n_rows; k++) {
    const DrvCell *row = drv_cells_get (self->equations->observation.rows, k);
    const DrvNode *node = drv_graph_get (self->equations->graph, row->node);

    if (!node->curved_in_shocks && (node->uses & DRV_USES_SHOCKS))
      continue;
    drv_statement_fail (row->statement, NULL, NULL, error,
                        _ ("The particle filter needs a shock here that enters linearly, as in "
                           "a + e or exp(h/2)*e."));
    return offer_automatic (error);
  }
  return TRUE;
}

static gboolean
check_draws (const DrvCustom *self, DrvMethod method, int n_variables, GError **error)
{
  int draws = drv_custom_count_draws (self, method);

  if (draws < 4 * n_variables)
    return drv_fail (error, "draws", _ ("These equations need at least %d draws."),
                     4 * n_variables);
  return (double) draws * (2 * n_variables + self->observation_variance->len) < MAX_DOUBLES / 4 ||
         drv_fail (error, "draws", _ ("So many draws need too much memory. Use fewer."));
}

static int
count_variables (const DrvEquations *equations)
{
  return equations->n_states +
         MAX (equations->transition.n_shocks, equations->observation.n_shocks);
}

gboolean
drv_custom_prepare (const DrvCustom *self, DrvMethod method, GError **error)
{
  DrvEquations *equations = self->equations;
  double d = count_variables (equations);

  if (method == DRV_METHOD_KALMAN)
    return check_linear (self, error) && drv_equations_check_size (equations, error);
  if (!check_proper_start (self, error) ||
      (method == DRV_METHOD_PARTICLE && !check_density (self, error)) ||
      (method >= DRV_METHOD_MONTE_CARLO && !check_draws (self, method, (int) d, error)))
    return FALSE;
  if (method == DRV_METHOD_SECOND_ORDER) {
    if (!drv_custom_check_memory (self, 4 * d * d * (equations->n_states + self->sample->y.count),
                                  error))
      return FALSE;
    drv_equations_add_curvatures (equations);
  }
  return drv_equations_check_size (equations, error) &&
         drv_custom_check_memory (
             self, 3.0 * self->n_rows * equations->n_states * (equations->n_states + 1), error);
}

int
drv_custom_count_draws (const DrvCustom *self, DrvMethod method)
{
  int usual = method == DRV_METHOD_PARTICLE ? USUAL_PARTICLES : USUAL_SIMULATED;

  /* A single pass can afford many more than a search can. */
  if (method != self->method || self->params->n_free == 0)
    usual *= CLAMP (PATIENT_ROWS / self->sample->n, 1, 10);

  return drv_spec_get_int (self->job->spec, "draws",
                           MAX (usual, 4 * count_variables (self->equations)));
}

const char *
drv_custom_get_label (const DrvCustom *self, const char *name)
{
  const char *label = self->labels ? g_hash_table_lookup (self->labels, name) : NULL;

  return label ? label : name;
}

const char *
drv_custom_get_path_name (const DrvCustom *self, int path)
{
  const DrvEquations *equations = self->equations;
  const DrvCell *row = path < equations->n_states
                           ? drv_cells_get (equations->transition.rows, path)
                           : drv_cells_get (equations->shown.rows, path - equations->n_states);

  return row->statement->subject->name;
}

gboolean
drv_custom_refuse (const DrvCustom *self, const DrvStop *stop, GError **error)
{
  if (stop->reason == NULL)
    return drv_job_check (self->job, error) && drv_fail (error, NULL, _ ("The filter stopped."));
  if (stop->row < 0)
    return drv_statement_fail (stop->statement, NULL, NULL, error, "%s", _ (stop->reason));

  DrvLabel date = drv_date_display (self->sample->frequency, self->sample->ticks[stop->row]);
  if (stop->statement == NULL)
    return drv_fail (error, "equations", _ ("At %s: %s"), date.text, _ (stop->reason));
  return drv_fail (error, "equations", _ ("In line %d, at %s: %s"), stop->statement->line,
                   date.text, _ (stop->reason));
}

gboolean
drv_custom_check_memory (const DrvCustom *self, double n_doubles, GError **error)
{
  return n_doubles < MAX_DOUBLES ||
         drv_fail (error, NULL,
                   _ ("Smoothing %d states over %d rows needs too much memory. Use fewer of "
                      "either."),
                   self->equations->n_states, self->n_rows);
}
