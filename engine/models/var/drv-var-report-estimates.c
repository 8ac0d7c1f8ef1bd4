/* The likelihood, coefficients, relations, cofeature vectors and equation. */
#include <gsl/gsl_cdf.h>
#include <string.h>

#include "models/var/drv-var.h"

static char *
name_regressor (const DrvVar *self, int row, gboolean for_people)
{
  const DrvVarData *data = &self->data;
  int place = row - data->n_outer - self->order.rank;

  if (row < data->n_outer)
    return g_strdup ((for_people ? data->term_labels : data->term_names)->pdata[row]);
  if (place < 0)
    return g_strdup_printf ("ec%d", row - data->n_outer + 1);

  const char *series = data->names[place % data->n];
  int lag = place / data->n + 1;

  if (for_people)
    return g_strdup_printf (_ ("%s%s, lag %d"), data->is_vecm ? "Δ" : "", series, lag);
  return g_strdup_printf (data->is_vecm ? "diff(%s).l%d" : "%s.l%d", series, lag);
}

char *
drv_var_name_coefficient (const DrvVar *self, int row, int equation)
{
  g_autofree char *regressor = name_regressor (self, row, FALSE);

  return g_strconcat (self->data.names[equation], ":", regressor, NULL);
}

char *
drv_var_name_weight (const DrvVar *self, int row, int relation)
{
  const DrvVarData *data = &self->data;

  return g_strdup_printf ("ec%d:%s", relation + 1,
                          row < data->n ? data->names[row]
                                        : (char *) data->term_names->pdata[data->n_outer]);
}

/* A zero is one that the restrictions force. */
static void
add_param (const DrvVar *self, const char *name, const char *label, double value, double se)
{
  gboolean held = drv_job_get_fixed (self->job, name, &value) || value == 0;

  drv_result_add_param (self->result, name, label, value, held ? NAN : se,
                        held ? DRV_PARAM_HELD : DRV_PARAM_COEFFICIENT);
}

static void
add_weights (const DrvVar *self, DrvMat se)
{
  for (int relation = 0; relation < se.cols; relation++) {
    for (int row = se.cols; row < se.rows; row++) {
      g_autofree char *name = drv_var_name_weight (self, row, relation);

      add_param (self, name, NULL, DRV_AT (self->fit.beta, row, relation),
                 DRV_AT (se, row, relation));
    }
  }
}

static void
add_coefficients (const DrvVar *self, DrvMat se)
{
  for (int equation = 0; equation < se.cols; equation++) {
    for (int i = 0; i < se.rows; i++) {
      /* The terms come first among the regressors, and last for the reader. */
      int row = (i + self->data.n_outer) % se.rows;
      g_autofree char *name = drv_var_name_coefficient (self, row, equation);
      g_autofree char *regressor = name_regressor (self, row, TRUE);
      g_autofree char *label = g_strconcat (self->data.is_vecm ? "Δ" : "",
                                            self->data.names[equation], " ← ", regressor, NULL);

      add_param (self, name, label, DRV_AT (self->fit.coef, row, equation),
                 DRV_AT (se, row, equation));
    }
  }
}

/* The names of the series, and then of the inner term. */
static const char **
list_rows (const DrvVar *self, const GPtrArray *terms)
{
  const DrvVarData *data = &self->data;
  const char **rows = g_new (const char *, data->n + data->n_inner);

  for (int i = 0; i < data->n + data->n_inner; i++)
    rows[i] = i < data->n ? data->names[i] : terms->pdata[data->n_outer];
  return rows;
}

/* Columns PREFIX1…, each followed by its standard errors if `se` has any. */
static DrvTable *
add_vectors (const DrvVar *self,
             const char *name,
             const char *title,
             const char *prefix,
             DrvMat vectors,
             DrvMat se)
{
  DrvTable *table =
      drv_result_add_table (self->result, name, title, DRV_PAGE_ESTIMATES, vectors.rows);
  g_autofree const char **keys = list_rows (self, self->data.term_names);
  g_autofree const char **texts = list_rows (self, self->data.term_labels);

  drv_table_add_text (table, "name", _ ("Series"), keys, texts);
  for (int j = 0; j < vectors.cols; j++) {
    g_autofree char *column = g_strdup_printf ("%s%d", prefix, j + 1);
    g_autofree char *se_name = g_strconcat (column, "_se", NULL);
    g_autofree char *se_label = g_strdup_printf (_ ("%s, s.e."), column);

    drv_table_add_numbers (table, column, NULL, &DRV_AT (vectors, 0, j));
    if (j < se.cols)
      drv_table_add_numbers (table, se_name, se_label, &DRV_AT (se, 0, j));
  }
  return table;
}

static void
describe_adjustment (const DrvVar *self, DrvTable *table, DrvMat alpha, DrvMat se)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (int i = 0; i < alpha.rows; i++) {
    gboolean adjusts = FALSE;

    for (int j = 0; j < alpha.cols; j++) {
      DrvParam param = { .value = DRV_AT (alpha, i, j),
                         .se = DRV_AT (se, i, j),
                         .status = DRV_PARAM_COEFFICIENT };

      adjusts |= drv_result_test_param (self->result, &param) < DRV_VAR_SIGNIFICANCE;
    }
    if (adjusts)
      g_string_append_printf (names, "%s%s", names->len ? ", " : "", self->data.names[i]);
  }
  if (names->len > 0)
    drv_table_set_caption (
        table, _ ("At the 5 per cent level, these series respond to a gap in a relation: %s."),
        names->str);
  else
    drv_table_set_caption (table, _ ("No series clearly responds to a gap in a relation."));
}

static void
add_long_run (const DrvVar *self, DrvMat coef_se)
{
  DrvPool *pool = self->pool;
  int first = self->data.n_outer, rank = self->order.rank;
  DrvMat alpha = drv_mat_transpose (pool, drv_mat_rows (self->fit.coef, first, rank));
  DrvMat alpha_se = drv_mat_transpose (pool, drv_mat_rows (coef_se, first, rank));
  DrvMat beta_se = drv_var_get_beta_se (pool, &self->fit, &self->design, &self->holds);

  add_weights (self, beta_se);
  drv_table_set_caption (
      add_vectors (self, "beta", _ ("Cointegrating relations (β)"), "ec", self->fit.beta, beta_se),
      _ ("Each relation weights the series so that their sum does not wander."));
  describe_adjustment (self,
                       add_vectors (self, "alpha", _ ("Adjustment (α)"), "ec", alpha, alpha_se),
                       alpha, alpha_se);
}

static void
add_cofeatures (const DrvVar *self)
{
  DrvMat vectors = drv_var_normalise (self->pool, self->fit.cofeatures);
  DrvTable *table =
      add_vectors (self, "cofeatures", _ ("Cofeature vectors"), "cf", vectors, (DrvMat){ 0 });

  drv_table_set_caption (
      table, "%s",
      self->order.weak     ? _ ("With these weights, the series’ changes depend on the past only "
                                    "through the relations.")
      : self->data.is_vecm ? _ ("With these weights, the past cannot predict the series’ changes.")
                           : _ ("With these weights, the past cannot predict the series."));
}

static void
append_lags (GString *text, const char *matrix, const char *series, int count)
{
  for (int lag = 1; lag <= count; lag++) {
    if (lag > 1 && lag < count && count > 3)
      g_string_append (text, lag == 2 ? "… + " : "");
    else
      g_string_append_printf (text, "%s%d·%s(t−%d) + ", matrix, lag, series, lag);
  }
}

static void
append_relation (GString *text, const DrvVar *self, int index)
{
  const DrvVarData *data = &self->data;

  g_string_append_printf (text, "\nec%d = %s", index + 1, data->names[index]);
  for (int i = self->order.rank; i < self->fit.beta.rows; i++) {
    drv_report_append_term (text, DRV_AT (self->fit.beta, i, index), NULL);
    if (i < data->n)
      g_string_append_printf (text, strpbrk (data->names[i], "+-<>=") ? "·(%s)" : "·%s",
                              data->names[i]);
    else if (data->deterministic == DRV_VAR_RESTRICTED_TREND)
      g_string_append (text, "·t");
  }
}

static void
set_equation (const DrvVar *self)
{
  const DrvVarData *data = &self->data;
  const char *y = data->is_vecm ? "Δy" : "y";
  g_autoptr (GString) text = g_string_new (y);

  g_string_append (text, "(t) = ");
  if (data->deterministic >= DRV_VAR_CONST)
    g_string_append (text, data->deterministic == DRV_VAR_TREND ? "c + δ·t + " : "c + ");
  if (self->order.rank > 0)
    g_string_append (text, "α·ec(t−1) + ");
  append_lags (text, data->is_vecm ? "Γ" : "A", y, self->order.lags - data->is_vecm);
  if (data->period > 1)
    g_string_append (text, "S·season(t) + ");
  if (self->sample->x.count > 0)
    g_string_append (text, "B·x(t) + ");
  g_string_append (text, "ε(t)");
  for (int j = 0; j < self->order.rank; j++)
    append_relation (text, self, j);
  drv_result_set_equation (self->result, "%s", text->str);
}

static void
add_stats (const DrvVar *self)
{
  DrvResult *result = self->result;
  int n_params =
      drv_var_count_params (&self->design, self->order) - drv_var_holds_count (&self->holds);

  drv_result_add_stat (result, "converged", NULL, self->fit.converged);
  drv_report_likelihood (result, self->fit.loglik, self->fit.n_rows, n_params);
  drv_result_set_likelihood_basis (result, "conditional on %d", self->order.lags);
  drv_result_add_stat (result, "lags", _ ("Lags"), self->order.lags);
  if (self->data.is_vecm)
    drv_result_add_stat (result, "rank", _ ("Cointegration rank"), self->order.rank);
  else
    result->test_df = self->fit.n_rows - self->fit.coef.rows;
  drv_result_add_stat (result, "common_features", _ ("Common features"), self->order.features);
}

static void
add_findings (const DrvVar *self)
{
  DrvResult *result = self->result;
  int rank = self->order.rank, n = self->data.n;

  if (!self->fit.converged)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                         _ ("The likelihood had not settled when the search stopped. Try fewer "
                            "restrictions."));
  if (self->data.is_vecm && rank == 0)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("No long-run relation ties the series together: this is a VAR in "
                            "their changes."));
  else if (self->data.is_vecm && rank == n)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("At full rank no series wanders: this is a VAR in their levels."));
  else if (self->data.is_vecm)
    drv_result_add_note (
        result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
        g_dngettext (GETTEXT_PACKAGE, "The series are tied together by %d long-run relation.",
                     "The series are tied together by %d long-run relations.", rank),
        rank);
  if (self->fit.cofeatures.cols > 0)
    drv_result_add_note (
        result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
        g_dngettext (GETTEXT_PACKAGE,
                     "The series share their cycles: %d common feature is imposed.",
                     "The series share their cycles: %d common features are "
                     "imposed.",
                     self->order.features),
        self->order.features)
        ->action = drv_action_new (_ ("Impose None"), "common-features", "0", NULL);
  else if (self->order.features > 0)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("With so few lags, the common features hold by themselves and restrict "
                            "nothing."));
}

static void
test_holds (const DrvVar *self)
{
  DrvVarFit released =
      drv_var_estimate (self->pool, &self->design, self->order, &(DrvVarMethod){ self->job });
  double statistic = fmax (0, 2 * (released.loglik - self->fit.loglik));
  double p = gsl_cdf_chisq_Q (statistic, drv_var_holds_count (&self->holds));

  drv_result_add_stat (self->result, "lr_held", _ ("Likelihood ratio of the held values"),
                       statistic);
  drv_result_add_stat (self->result, "lr_held_p", _ ("p-value of the held values"), p);
  drv_result_add_note (
      self->result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES, "%s",
      p < DRV_VAR_SIGNIFICANCE
          ? _ ("At the 5 per cent level, the data rejects the held values.")
          : _ ("At the 5 per cent level, the data does not reject the held values."));
}

void
drv_var_report_estimates (const DrvVar *self)
{
  DrvMat impact = self->dynamics.impact;
  DrvMat sigma = drv_mat_times (self->pool, impact, drv_mat_transpose (self->pool, impact));
  DrvMat se = drv_var_get_coef_se (self->pool, &self->fit, sigma, &self->holds);

  self->result->tables_lead = TRUE;
  add_stats (self);
  add_findings (self);
  set_equation (self);
  if (drv_var_holds_count (&self->holds) > 0)
    test_holds (self);
  if (self->order.rank > 0)
    add_long_run (self, se);
  add_coefficients (self, se);
  if (self->fit.cofeatures.cols > 0)
    add_cofeatures (self);
}
