/* Lags, then rank, then common features: a table for each, with its conclusion applied wherever the
 * spec leaves the choice open. */
#include <gsl/gsl_cdf.h>

#include "models/var/drv-var.h"

const DrvChoice drv_var_criteria[] = {
  { "aic", N_ ("AIC") },
  { "hq", N_ ("HQ") },
  { "bic", N_ ("BIC") },
  { NULL },
};

DrvVarCriterion
drv_var_get_criterion (const DrvVar *self)
{
  DrvVarCriterion criterion = DRV_VAR_AIC;

  while (criterion < DRV_VAR_BIC &&
         !drv_spec_is (self->job->spec, "criterion", drv_var_criteria[criterion].value))
    criterion++;
  return criterion;
}

double
drv_var_score (const DrvVarDesign *design,
               DrvVarOrder order,
               double loglik,
               DrvVarCriterion criterion)
{
  double penalties[] = { 2, 2 * log (log (design->n_rows)), log (design->n_rows) };

  return -2 * loglik + penalties[criterion] * drv_var_count_params (design, order);
}

static gboolean
check_lags (const DrvVar *self, GError **error)
{
  int most = self->order.lags;

  if (most == DRV_VAR_AUTO || drv_var_data_bears (&self->data, most))
    return TRUE;
  while (!drv_var_data_bears (&self->data, most))
    most--;
  drv_set_error (
      error, "lags",
      _ ("There are too many lags: %d series over %d dates can bear at most %d, not %d."),
      self->data.n, self->sample->n, most, self->order.lags);
  drv_error_offer (error, drv_action_new (_ ("Choose Automatically"), "lags", "auto", NULL));
  return FALSE;
}

static gboolean
check_count (const DrvVar *self, const char *option, int count, GError **error)
{
  if (count <= self->data.n)
    return TRUE;
  drv_set_error (error, option,
                 g_str_equal (option, "rank")
                     ? _ ("The cointegration rank cannot be %d: there are only %d series.")
                     : _ ("There cannot be %d common features: there are only %d series."),
                 count, self->data.n);
  drv_error_offer (error, drv_action_new (_ ("Choose Automatically"), option, "auto", NULL));
  return FALSE;
}

static gboolean
check_strong_form (const DrvVar *self, GError **error)
{
  DrvVarOrder order = self->order;

  if (order.weak || order.rank + order.features <= self->data.n)
    return TRUE;
  drv_set_error (error, "common-features",
                 _ ("In the strong form, the rank (%d) and the common features (%d) cannot add up "
                    "to more than the %d series."),
                 order.rank, order.features, self->data.n);
  drv_error_offer (error, drv_action_new (_ ("Use the Weak Form"), "form", "wf", NULL));
  return FALSE;
}

/* Near the last degrees of freedom the likelihood soars, and every criterion would follow it. */
static gboolean
is_comparable (const DrvVarData *data, int lags)
{
  int rows = data->y.cols - lags;

  return drv_var_data_bears (data, lags) &&
         rows - drv_var_data_count_regressors (data, lags) >= MAX (2 * data->n, rows / 5);
}

/* As many lags as the data allows: longer ones may be collinear, or drop a dummy's only date. */
static gboolean
find_longest (const DrvVar *self, DrvVarDesign *longest, GError **error)
{
  const DrvVarData *data = &self->data;

  for (int lags = drv_spec_get_int (self->job->spec, "max-lags", 1); lags > 1; lags--)
    if (is_comparable (data, lags) &&
        drv_var_design_init (longest, self->pool, data, data->y, lags, NULL))
      return TRUE;
  return drv_var_design_init (longest, self->pool, data, data->y, 1, error);
}

/* Emphasises the row in force, and says so where it is not the table's own conclusion. */
static void
conclude (DrvTable *table, int first, int in_force, int best, const char *text, const char *other)
{
  table->chosen_row = in_force - first < table->n_rows ? in_force - first : -1;
  if (in_force == best)
    drv_table_set_caption (table, "%s", text);
  else
    drv_table_set_caption (table, "%s %s", text, other);
}

static void
choose_lags (DrvVar *self, const DrvVarDesign *longest)
{
  static const DrvChoice columns[] = {
    { "lags", N_ ("Lags") }, { "loglik", N_ ("Log-likelihood") },
    { "aic", N_ ("AIC") },   { "hq", N_ ("HQ") },
    { "bic", N_ ("BIC") },
  };
  DrvMat numbers = drv_mat_new (self->pool, longest->lags, G_N_ELEMENTS (columns));
  DrvMat scores = drv_mat_columns (numbers, 2, DRV_VAR_N_CRITERIA);
  int best[DRV_VAR_N_CRITERIA] = { 0 };

  for (int row = 0; row < numbers.rows; row++) {
    g_autoptr (DrvPool) scratch = drv_pool_new ();
    DrvVarDesign design = drv_var_design_shorten (longest, row + 1);
    DrvVarOrder order = { row + 1, design.levels.cols };
    DrvMat levels = drv_mat_identity (scratch, order.rank);
    double loglik = drv_var_estimate_given (scratch, &design, order, levels).loglik;

    DRV_AT (numbers, row, 0) = order.lags;
    DRV_AT (numbers, row, 1) = loglik;
    for (DrvVarCriterion c = 0; c < DRV_VAR_N_CRITERIA; c++) {
      DRV_AT (scores, row, c) = drv_var_score (&design, order, loglik, c);
      if (DRV_AT (scores, row, c) < DRV_AT (scores, best[c], c))
        best[c] = row;
    }
  }

  int picked = best[drv_var_get_criterion (self)] + 1;
  if (self->order.lags == DRV_VAR_AUTO)
    self->order.lags = picked;

  DrvTable *table = drv_result_add_table (self->result, "lag_selection", _ ("Lag order"),
                                          DRV_PAGE_ESTIMATES, numbers.rows);
  g_autofree char *text =
      g_strdup_printf (_ ("The best lag order is %d by BIC, %d by HQ and %d by AIC."),
                       best[DRV_VAR_BIC] + 1, best[DRV_VAR_HQ] + 1, best[DRV_VAR_AIC] + 1);
  g_autofree char *other =
      g_strdup_printf (_ ("The model is fitted with a lag order of %d."), self->order.lags);
  gboolean agreed = best[DRV_VAR_AIC] == best[DRV_VAR_BIC];

  drv_var_add_columns (table, columns, numbers);
  conclude (table, 1, self->order.lags, agreed ? picked : 0, text, other);
  for (int row = 0; row < numbers.rows; row++)
    drv_var_offer (table, row, (DrvVarOrder){ row + 1, DRV_VAR_AUTO, DRV_VAR_AUTO });
}

/* The first row whose null stands, or one past the last. */
static int
find_first_accepted (DrvMat numbers, int column)
{
  int row = 0;

  while (row < numbers.rows && DRV_AT (numbers, row, column) < DRV_VAR_SIGNIFICANCE)
    row++;
  return row;
}

static char *
describe_rank (int by_trace, int by_max_eigen, int n)
{
  GString *text = g_string_new (NULL);

  if (by_trace == 0)
    g_string_append (text, _ ("At the 5 per cent level, the trace test finds no cointegration."));
  else if (by_trace == n)
    g_string_append (text, _ ("At the 5 per cent level, the trace test finds full rank: the series "
                              "look stationary."));
  else
    g_string_append_printf (
        text, _ ("At the 5 per cent level, the trace test finds a cointegration rank of %d."),
        by_trace);
  if (by_max_eigen != by_trace) {
    g_string_append_c (text, ' ');
    g_string_append_printf (text, _ ("The maximum-eigenvalue test finds a rank of %d."),
                            by_max_eigen);
  }
  return g_string_free (text, FALSE);
}

static void
choose_rank (DrvVar *self, const DrvCanonical *johansen)
{
  enum {
    RANK,
    EIGENVALUE,
    TRACE,
    TRACE_P,
    MAX_EIGEN,
    MAX_EIGEN_P
  };
  static const DrvChoice columns[] = {
    { "rank", N_ ("Rank") },
    { "eigenvalue", N_ ("Eigenvalue") },
    { "trace", N_ ("Trace") },
    { "trace_p", N_ ("p-value") },
    { "max_eigen", N_ ("Maximum eigenvalue") },
    { "max_eigen_p", N_ ("p-value") },
  };
  int n = self->data.n;
  DrvMat numbers = drv_mat_new (self->pool, n, G_N_ELEMENTS (columns));
  double trace = 0;

  for (int rank = n - 1; rank >= 0; rank--) {
    double largest = -self->design.n_rows * log1p (-johansen->squares[rank]);

    trace += largest;
    DRV_AT (numbers, rank, RANK) = rank;
    DRV_AT (numbers, rank, EIGENVALUE) = johansen->squares[rank];
    DRV_AT (numbers, rank, TRACE) = trace;
    DRV_AT (numbers, rank, TRACE_P) = drv_var_trace_p (trace, n - rank, self->data.deterministic);
    DRV_AT (numbers, rank, MAX_EIGEN) = largest;
    DRV_AT (numbers, rank, MAX_EIGEN_P) =
        drv_var_max_eigen_p (largest, n - rank, self->data.deterministic);
  }

  int picked = find_first_accepted (numbers, TRACE_P);
  if (self->order.rank == DRV_VAR_AUTO)
    self->order.rank = picked;

  DrvTable *table = drv_result_add_table (self->result, "johansen", _ ("Cointegration (Johansen)"),
                                          DRV_PAGE_ESTIMATES, n);
  g_autofree char *text = describe_rank (picked, find_first_accepted (numbers, MAX_EIGEN_P), n);
  g_autofree char *other =
      g_strdup_printf (_ ("The model is fitted with a rank of %d."), self->order.rank);

  drv_var_add_columns (table, columns, numbers);
  conclude (table, 0, self->order.rank, picked, text, other);
  for (int rank = 0; rank < n; rank++)
    drv_var_offer (table, rank, (DrvVarOrder){ DRV_VAR_AUTO, rank, DRV_VAR_AUTO });
  if (self->sample->x.count > 0)
    drv_result_add_note (self->result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("The rank tests’ p-values do not allow for the regressors. Read them "
                            "with care if a regressor trends or shifts."));
}

/* Fills a row for each s, and returns the largest s that restricts the model and that no test up to
 * it rejects. */
static int
test_features (const DrvVar *self, DrvMat beta, DrvVarOrder order, int most, DrvMat numbers)
{
  DrvCanonical past = drv_var_relate_past (self->pool, &self->design, order.weak, beta);
  gboolean rejected = FALSE;
  double statistic = 0;
  int accepted = 0;

  for (int row = 0; row < numbers.rows; row++) {
    double eigenvalue = past.squares[numbers.rows - 1 - row];

    order.features = row + 1;
    statistic -= self->design.n_rows * log1p (-eigenvalue);

    int df = drv_var_count_restrictions (&self->design, order);
    double values[] = { order.features, eigenvalue, statistic, df,
                        df > 0 ? gsl_cdf_chisq_Q (statistic, df) : NAN };

    drv_mat_assign (drv_mat_rows (numbers, row, 1), (DrvMat){ 1, numbers.cols, 1, values });
    rejected |= values[4] < DRV_VAR_SIGNIFICANCE;
    if (!rejected && df > 0 && order.features <= most)
      accepted = order.features;
  }
  return accepted;
}

static char *
describe_features (int accepted, gboolean testable)
{
  if (!testable)
    return g_strdup (_ ("With so few lags, the common features hold by themselves and restrict "
                        "nothing."));
  if (accepted == 0)
    return g_strdup (_ ("At the 5 per cent level, the tests find no common features."));
  return g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE,
                   "At the 5 per cent level, the tests accept %d common feature: a combination of "
                   "the series that has no cycle.",
                   "At the 5 per cent level, the tests accept %d common features: combinations of "
                   "the series that have no cycle.",
                   accepted),
      accepted);
}

static void
choose_features (DrvVar *self, DrvMat beta, gboolean weak)
{
  static const DrvChoice columns[] = {
    { "s", N_ ("Features") },          { "eigenvalue", N_ ("Eigenvalue") },
    { "statistic", N_ ("Statistic") }, { "df", N_ ("d.f.") },
    { "p", N_ ("p-value") },
  };
  int n = self->data.n, most = weak ? n : n - self->order.rank;
  DrvVarOrder order = { self->order.lags, self->order.rank, n, weak };

  /* With nothing from the past in the equations, there is nothing to test. */
  if (drv_var_count_restrictions (&self->design, order) == 0)
    return;

  DrvMat numbers = drv_mat_new (self->pool, n, G_N_ELEMENTS (columns));
  int accepted = test_features (self, beta, order, most, numbers);
  DrvTable *table =
      drv_result_add_table (self->result, weak ? "common_features_wf" : "common_features",
                            weak                 ? _ ("Common features, weak form")
                            : self->data.is_vecm ? _ ("Common features, strong form")
                                                 : _ ("Common features"),
                            DRV_PAGE_ESTIMATES, n);
  const double *df = &DRV_AT (numbers, 0, 3);
  g_autofree char *text = describe_features (accepted, most == 0 || df[most - 1] > 0);

  drv_var_add_columns (table, columns, numbers);
  drv_table_set_caption (table, "%s", text);
  if (weak == self->order.weak) {
    if (self->order.features == DRV_VAR_AUTO)
      self->order.features = accepted;

    g_autofree char *other = g_strdup_printf (
        _ ("The number of common features in the fitted model is %d."), self->order.features);
    conclude (table, 1, self->order.features, accepted, text, other);
  }
  for (int s = 1; s <= most; s++)
    if (df[s - 1] > 0)
      drv_var_offer (table, s - 1, (DrvVarOrder){ DRV_VAR_AUTO, DRV_VAR_AUTO, s, weak });
}

static DrvVarOrder
read_order (const DrvVar *self)
{
  const DrvSpec *spec = self->job->spec;
  DrvVarOrder order = {
    .lags = drv_spec_get_int (spec, "lags", DRV_VAR_AUTO),
    .rank = self->data.is_vecm ? drv_spec_get_int (spec, "rank", DRV_VAR_AUTO) : 0,
    .features = drv_spec_get_int (spec, "common-features", DRV_VAR_AUTO),
    .weak = drv_spec_is (spec, "form", "wf"),
  };

  if (drv_spec_get_flag (spec, "select") && !drv_spec_is_set (spec, "common-features"))
    order.features = DRV_VAR_AUTO;
  /* Features would tie the held coefficients to the others. */
  if (drv_spec_is_set (spec, "fix") && order.features == DRV_VAR_AUTO)
    order.features = 0;
  return order;
}

static gboolean
make_design (DrvVar *self, GError **error)
{
  return self->design.lags == self->order.lags ||
         drv_var_design_init (&self->design, self->pool, &self->data, self->data.y,
                              self->order.lags, error);
}

static gboolean
settle_lags (DrvVar *self, GError **error)
{
  gboolean given = self->order.lags != DRV_VAR_AUTO;
  DrvVarDesign longest;

  if ((given && !make_design (self, error)) || !find_longest (self, &longest, error))
    return FALSE;
  if (drv_spec_get_flag (self->job->spec, "select") &&
      !drv_var_select (self, given ? &self->design : &longest, error))
    return FALSE;
  choose_lags (self, &longest);
  return make_design (self, error);
}

gboolean
drv_var_choose (DrvVar *self, GError **error)
{
  DrvMat beta = drv_mat_new (self->pool, 0, 0);

  self->order = read_order (self);
  if (!check_lags (self, error) || !check_count (self, "rank", self->order.rank, error) ||
      !check_count (self, "common-features", self->order.features, error) ||
      !check_strong_form (self, error) || !settle_lags (self, error))
    return FALSE;
  if (self->data.is_vecm) {
    DrvCanonical johansen = drv_var_relate_levels (self->pool, &self->design);

    choose_rank (self, &johansen);
    beta = drv_mat_columns (johansen.x_vectors, 0, self->order.rank);
  }
  choose_features (self, beta, FALSE);
  if (self->data.is_vecm)
    choose_features (self, beta, TRUE);
  self->order.features = MAX (self->order.features, 0);
  return check_strong_form (self, error);
}
