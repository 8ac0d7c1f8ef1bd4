/* Lags, rank and features at once, by information criteria on a common sample (Vahid and Issler
 * 2002; Hecq 2006). Every candidate's likelihood is first bracketed without iterating, and only
 * those that could still reach the table go through the switching algorithm. */
#include "models/var/drv-var.h"
#include "numeric/drv-parallel.h"

#define N_LISTED 5 /* by each criterion */
#define N_STARTS 4
#define TOLERANCE 1e-10

typedef struct {
  DrvVarOrder order;
  double loglik;  /* reached so far */
  double ceiling; /* the most that switching could give */
  double scores[DRV_VAR_N_CRITERIA];
} Candidate;

typedef struct {
  const DrvJob *job;
  const DrvVarDesign *longest;
  GArray *candidates;
  double cutoffs[DRV_VAR_N_CRITERIA];
  int n_done;
} Search;

static void
get_range (int given, int first, int last, int range[2])
{
  range[0] = given == DRV_VAR_AUTO ? first : given;
  range[1] = given == DRV_VAR_AUTO ? last : given;
}

/* Features that restrict nothing, or that remove the lags altogether, repeat another candidate. */
static GArray *
list_candidates (const DrvVar *self, const DrvVarDesign *longest)
{
  GArray *candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  DrvVarOrder given = self->order, order = given;
  int n = self->data.n, lags[2], ranks[2], features[2];

  get_range (given.lags, 1, longest->lags, lags);
  get_range (given.rank, 0, n, ranks);
  get_range (given.features, 0, n - 1, features);
  for (order.lags = lags[0]; order.lags <= lags[1]; order.lags++) {
    DrvVarDesign design = drv_var_design_shorten (longest, order.lags);

    for (order.rank = ranks[0]; order.rank <= ranks[1]; order.rank++)
      for (order.features = features[0]; order.features <= features[1]; order.features++)
        if ((order.weak || order.rank + order.features <= n) &&
            (order.features == features[0] || drv_var_count_restrictions (&design, order) > 0))
          g_array_append_vals (candidates, &(Candidate){ order }, 1);
  }
  return candidates;
}

static void
set_loglik (Candidate *self, const DrvVarDesign *design, double loglik)
{
  self->loglik = loglik;
  for (DrvVarCriterion c = 0; c < DRV_VAR_N_CRITERIA; c++)
    self->scores[c] = drv_var_score (design, self->order, loglik, c);
}

static void
count_task (Search *self)
{
  drv_job_report (self->job, _ ("Comparing models"),
                  g_atomic_int_add (&self->n_done, 1) / (2.0 * self->candidates->len));
}

/* Johansen's β gives a floor; lifting either the features or the rank gives a ceiling. */
static void
bracket (gpointer data, int task, int worker)
{
  Search *self = data;
  Candidate *candidate = &g_array_index (self->candidates, Candidate, task);
  DrvVarOrder order = candidate->order, no_features = order, full_rank = order;
  DrvVarDesign design = drv_var_design_shorten (self->longest, order.lags);
  g_autoptr (DrvPool) pool = drv_pool_new ();

  if (drv_job_is_cancelled (self->job))
    return;

  DrvVarFit fit = drv_var_estimate (pool, &design, order, &(DrvVarMethod){ self->job });

  set_loglik (candidate, &design, fit.loglik);
  candidate->ceiling = fit.loglik;
  no_features.features = 0;
  full_rank.rank = design.levels.cols;
  if (order.rank > 0 && order.features > 0)
    candidate->ceiling = fmin (
        drv_var_estimate_given (pool, &design, no_features, fit.beta).loglik,
        drv_var_estimate_given (pool, &design, full_rank, drv_mat_identity (pool, full_rank.rank))
            .loglik);
  count_task (self);
}

static void
find_cutoffs (Search *self)
{
  int count = (int) self->candidates->len;
  g_autofree double *scores = drv_doubles_new (count, 0);

  for (DrvVarCriterion c = 0; c < DRV_VAR_N_CRITERIA; c++) {
    for (int i = 0; i < count; i++)
      scores[i] = g_array_index (self->candidates, Candidate, i).scores[c];
    drv_sort (scores, count);
    self->cutoffs[c] = scores[MIN (N_LISTED, count) - 1];
  }
}

/* Whether some criterion would list the candidate, if its log-likelihood rose by `gain`. */
static gboolean
is_listed (const Search *self, const Candidate *candidate, double gain)
{
  for (DrvVarCriterion c = 0; c < DRV_VAR_N_CRITERIA; c++)
    if (!(candidate->scores[c] - 2 * gain > self->cutoffs[c]))
      return TRUE;
  return FALSE;
}

static void
refine (gpointer data, int task, int worker)
{
  Search *self = data;
  Candidate *candidate = &g_array_index (self->candidates, Candidate, task);
  double room = candidate->ceiling - candidate->loglik;

  if (room > 0 && is_listed (self, candidate, room) && !drv_job_is_cancelled (self->job)) {
    g_autoptr (DrvPool) pool = drv_pool_new ();
    DrvVarDesign design = drv_var_design_shorten (self->longest, candidate->order.lags);
    DrvVarMethod method = { self->job, TOLERANCE, N_STARTS };

    set_loglik (candidate, &design,
                drv_var_estimate (pool, &design, candidate->order, &method).loglik);
  }
  count_task (self);
}

static int
compare_scores (gconstpointer a, gconstpointer b, gpointer criterion)
{
  double first = ((const Candidate *) a)->scores[GPOINTER_TO_INT (criterion)];
  double second = ((const Candidate *) b)->scores[GPOINTER_TO_INT (criterion)];

  return (first > second) - (first < second);
}

static DrvVarOrder
sort_by (GArray *candidates, DrvVarCriterion criterion)
{
  g_array_sort_with_data (candidates, compare_scores, GINT_TO_POINTER (criterion));
  return g_array_index (candidates, Candidate, 0).order;
}

static void
add_caption (DrvTable *table, GArray *listed, gboolean is_vecm)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (int c = DRV_VAR_BIC; c >= DRV_VAR_AIC; c--) {
    DrvVarOrder best = sort_by (listed, c);
    const char *name = _ (drv_var_criteria[c].label);

    if (text->len > 0)
      g_string_append_c (text, ' ');
    if (is_vecm)
      g_string_append_printf (
          text,
          _ ("By %s, the best lag order is %d, the rank %d and the number of common features %d."),
          name, best.lags, best.rank, best.features);
    else
      g_string_append_printf (
          text, _ ("By %s, the best lag order is %d and the number of common features %d."), name,
          best.lags, best.features);
  }
  drv_table_set_caption (table, "%s", text->str);
}

static void
report (DrvVar *self, GArray *listed)
{
  static const DrvChoice columns[] = {
    { "lags", N_ ("Lags") },  { "rank", N_ ("Rank") },
    { "s", N_ ("Features") }, { "loglik", N_ ("Log-likelihood") },
    { "aic", N_ ("AIC") },    { "hq", N_ ("HQ") },
    { "bic", N_ ("BIC") },
  };
  DrvMat numbers = drv_mat_new (self->pool, (int) listed->len, G_N_ELEMENTS (columns));
  DrvTable *table = drv_result_add_table (self->result, "selection", _ ("Joint choice"),
                                          DRV_PAGE_ESTIMATES, numbers.rows);

  add_caption (table, listed, self->data.is_vecm);
  self->order = sort_by (listed, drv_var_get_criterion (self));
  table->chosen_row = 0;
  for (int row = 0; row < numbers.rows; row++) {
    const Candidate *candidate = &g_array_index (listed, Candidate, row);
    DrvVarOrder order = candidate->order;
    double values[] = { order.lags,          order.rank,           order.features,
                        candidate->loglik,   candidate->scores[0], candidate->scores[1],
                        candidate->scores[2] };

    drv_mat_assign (drv_mat_rows (numbers, row, 1), (DrvMat){ 1, numbers.cols, 1, values });
    drv_var_offer (table, row, order);
  }
  for (int j = 0; j < numbers.cols; j++)
    if (self->data.is_vecm || !g_str_equal (columns[j].value, "rank"))
      drv_var_add_columns (table, &columns[j], drv_mat_columns (numbers, j, 1));
}

gboolean
drv_var_select (DrvVar *self, const DrvVarDesign *longest, GError **error)
{
  g_autoptr (GArray) candidates = list_candidates (self, longest);
  Search search = { self->job, longest, candidates };

  drv_parallel_for ((int) candidates->len, bracket, &search);
  find_cutoffs (&search);
  drv_parallel_for ((int) candidates->len, refine, &search);
  if (!drv_job_check (self->job, error))
    return FALSE;
  find_cutoffs (&search);
  for (guint i = candidates->len; i-- > 0;)
    if (!is_listed (&search, &g_array_index (candidates, Candidate, i), 0))
      g_array_remove_index (candidates, i);
  report (self, candidates);
  return TRUE;
}
