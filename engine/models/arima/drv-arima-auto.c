/* Automatic orders, after Hyndman and Khandakar (2008). Likelihoods do not compare across
 * differences, so tests choose those. AICc chooses the rest: every small model gets a quick fit,
 * and then the neighbours of the leaders do. The leaders are searched as thoroughly as a model that
 * the user asks for, so that a runner-up gives the figure that the table shows. */
#include "models/arima/drv-arima.h"
#include "models/arima/drv-seasonality.h"
#include "models/arima/drv-unit-root.h"
#include "numeric/drv-ols.h"
#include "numeric/drv-parallel.h"

#define N_SHOWN 8
#define MAX_REGULAR_ORDER 5
#define MAX_COEFFICIENTS 6 /* beyond those that every candidate must have */
#define LONG_PERIOD 24

/* How wide the search is, by what one likelihood of the largest model costs. */
typedef struct {
  double cost;      /* up to this */
  int n_extra;      /* coefficients in the models that are all tried */
  guint n_leaders;  /* whose neighbours are tried */
  guint n_thorough; /* leaders that get the full search */
} Breadth;

static const Breadth breadths[] = { { 1e5, 5, 3, N_SHOWN },
                                    { 1e6, 2, 1, 3 },
                                    { INFINITY, 2, 1, 0 } };

typedef struct {
  DrvArimaOrders orders;
  DrvArimaEffort effort;
  gboolean fitted;
  double loglik;
  double aicc; /* INFINITY for a model that is set aside */
} Candidate;

typedef struct {
  const DrvArima *model;
  DrvArimaOrders lowest, highest;
  DrvArimaDesign *designs[2]; /* without and with a drift */
  GArray *candidates;         /* the best first, once fitted */
  int n_fits;
} Contest;

static void
clear_contest (Contest *self)
{
  drv_arima_design_free (self->designs[0]);
  drv_arima_design_free (self->designs[1]);
  g_array_unref (self->candidates);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Contest, clear_contest)

static Candidate *
get_candidate (const Contest *self, guint index)
{
  return &g_array_index (self->candidates, Candidate, index);
}

/* y less its least-squares fit on the terms. */
static double *
remove_terms (const DrvArima *model)
{
  const DrvSample *sample = model->sample;
  g_autofree double *ones = drv_doubles_new (sample->n, 1);
  g_autofree double **columns = g_new (double *, model->terms->len + 1);

  columns[0] = ones;
  for (guint i = 0; i < model->terms->len; i++)
    columns[i + 1] = ((DrvTerm *) model->terms->pdata[i])->values;

  g_autoptr (DrvOls) fit = drv_ols_new (sample->y.values[0], columns, (int) model->terms->len + 1,
                                        sample->n, NULL, NULL, NULL);
  return fit ? g_steal_pointer (&fit->residual) : drv_doubles_dup (sample->y.values[0], sample->n);
}

/* A seasonal difference where the seasons are strong; then differences until KPSS accepts. */
static void
choose_differences (const DrvArima *model, DrvArimaOrders *orders)
{
  const DrvSpec *spec = model->job->spec;
  int n = model->sample->n;
  g_autofree double *u = remove_terms (model);
  DrvArimaOrders seasonal = { .seasonal_d = 1, .period = model->period };

  orders->seasonal_d =
      drv_spec_get_int (spec, "seasonal-differences",
                        drv_seasonality_measure (u, n, model->period) > DRV_STRONG_SEASONS &&
                            drv_arima_check_size (model, &seasonal, FALSE, NULL));
  drv_arima_difference (orders, u, n);
  while (orders->d + orders->seasonal_d < (orders->drift ? 1 : 2) &&
         drv_test_kpss (u, n,
                        orders->drift && orders->d + orders->seasonal_d == 0
                            ? DRV_DETERMINISTIC_TREND
                            : DRV_DETERMINISTIC_CONSTANT,
                        (int) (3 * sqrt (n) / 13))
                 .p < 0.05) {
    drv_arima_difference (&(DrvArimaOrders){ .d = 1 }, u, n);
    orders->d++;
  }
  orders->d = drv_spec_get_int (spec, "differences", orders->d);
}

/* Every candidate has the coefficients that are held. */
static void
find_limits (Contest *self)
{
  const DrvArima *model = self->model;
  int most_seasonal = model->period == 1 ? 0 : model->period > LONG_PERIOD ? 1 : 2;
  double value;

  self->lowest = (DrvArimaOrders){ .period = model->period };
  self->lowest.drift = drv_spec_get_flag (model->job->spec, "drift") ||
                       drv_job_get_fixed (model->job, "drift", &value);
  choose_differences (model, &self->lowest);
  self->highest = self->lowest;
  self->highest.drift |= self->lowest.d + self->lowest.seasonal_d == 1;
  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++) {
    for (int lag = 1; lag <= DRV_ARIMA_MAX_ORDER; lag++) {
      g_autofree char *name = g_strdup_printf ("%s%d", drv_arima_prefixes[part], lag);

      if (drv_job_get_fixed (model->job, name, &value))
        self->lowest.order[part] = lag;
    }

    /* A regular lag as long as the period would do a seasonal one's work. */
    int most = part >= DRV_ARMA_SEASONAL_AR ? most_seasonal
               : model->period > 1          ? MIN (MAX_REGULAR_ORDER, model->period - 1)
                                            : MAX_REGULAR_ORDER;
    self->highest.order[part] = MAX (self->lowest.order[part], most);
  }
}

static gboolean
is_allowed (const Contest *self, const DrvArimaOrders *orders)
{
  int n_values = self->model->sample->n_observed - drv_arima_orders_count_lost (orders);
  int n_extra = drv_arima_orders_find (orders, DRV_ARMA_N_PARTS) -
                drv_arima_orders_find (&self->lowest, DRV_ARMA_N_PARTS);

  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++)
    if (orders->order[part] < self->lowest.order[part] ||
        orders->order[part] > self->highest.order[part])
      return FALSE;
  return self->designs[orders->drift] != NULL && n_extra <= MIN (MAX_COEFFICIENTS, n_values / 3) &&
         drv_arima_check_size (self->model, orders,
                               drv_spec_is (self->model->job->spec, "method", "css"), NULL);
}

static void
enter (Contest *self, const DrvArimaOrders *orders)
{
  for (guint i = 0; i < self->candidates->len; i++)
    if (memcmp (&get_candidate (self, i)->orders, orders, sizeof *orders) == 0)
      return;
  if (is_allowed (self, orders))
    g_array_append_vals (self->candidates, &(Candidate){ *orders, DRV_ARIMA_GLANCE }, 1);
}

/* All the models with up to `most` coefficients more than the lowest. */
static void
enter_small_models (Contest *self, int most)
{
  int base = most + 1;

  for (int code = 0; code < 2 * base * base * base * base; code++) {
    DrvArimaOrders orders = self->lowest;
    int rest = code, total = 0;

    for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++, rest /= base) {
      orders.order[part] += rest % base;
      total += rest % base;
    }
    orders.drift = rest;
    if (total <= most)
      enter (self, &orders);
  }
}

/* One lag more or less in a polynomial, its partner or both; and the drift switched. */
static void
enter_neighbours (Contest *self, DrvArimaOrders centre)
{
  for (DrvArmaPart ar = DRV_ARMA_AR; ar < DRV_ARMA_N_PARTS; ar += 2) {
    for (int move = 0; move < 9; move++) {
      DrvArimaOrders orders = centre;

      orders.order[ar] += move / 3 - 1;
      orders.order[ar + 1] += move % 3 - 1;
      enter (self, &orders);
    }
  }
  centre.drift = !centre.drift;
  enter (self, &centre);
}

/* An autoregression on the unit circle contradicts the differences that were chosen. A moving
 * average there, with an autoregression to cancel it, fits an accident of the sample. */
static gboolean
is_sound (const DrvArimaFit *fit)
{
  for (DrvArmaPart ar = DRV_ARMA_AR; ar < DRV_ARMA_N_PARTS; ar += 2)
    if (fit->likelihood.orders.order[ar] > 0 &&
        fmax (drv_arima_find_largest_root (fit, ar), drv_arima_find_largest_root (fit, ar + 1)) >=
            DRV_ARIMA_UNIT_ROOT)
      return FALSE;
  return TRUE;
}

static void
fit_candidate (gpointer data, int task, int worker)
{
  Contest *self = data;
  Candidate *candidate = get_candidate (self, task);
  g_auto (DrvArimaFit) fit = { { self->designs[candidate->orders.drift], candidate->orders } };

  if (candidate->fitted)
    return;
  candidate->fitted = TRUE;
  candidate->aicc = INFINITY;
  if (drv_job_is_cancelled (self->model->job) || !drv_arima_search (&fit, candidate->effort, NULL))
    return;
  candidate->loglik = fit.estimate->loglik;
  if (is_sound (&fit) && isfinite (drv_arima_fit_get_aicc (&fit)))
    candidate->aicc = drv_arima_fit_get_aicc (&fit);

  int done = g_atomic_int_add (&self->n_fits, 1) + 1;
  drv_job_report (self->model->job, _ ("Comparing orders"),
                  done / (self->candidates->len + 0.25 * done + N_SHOWN));
}

static int
compare_candidates (gconstpointer a, gconstpointer b)
{
  const Candidate *x = a, *y = b;

  return (x->aicc > y->aicc) - (x->aicc < y->aicc);
}

/* Fits those that are waiting, and ranks them all. FALSE if none was. */
static gboolean
run_round (Contest *self)
{
  gboolean waiting = FALSE;

  for (guint i = 0; i < self->candidates->len; i++)
    waiting |= !get_candidate (self, i)->fitted;
  if (!waiting)
    return FALSE;
  drv_parallel_for ((int) self->candidates->len, fit_candidate, self);
  g_array_sort (self->candidates, compare_candidates);
  return !drv_job_is_cancelled (self->model->job);
}

static guint
count_ranked (const Contest *self, guint limit)
{
  guint count = 0;

  while (count < MIN (limit, self->candidates->len) && isfinite (get_candidate (self, count)->aicc))
    count++;
  return count;
}

static void
run_to_the_end (Contest *self, const Breadth *breadth)
{
  do {
    do {
      for (guint i = 0, count = count_ranked (self, breadth->n_leaders); i < count; i++)
        enter_neighbours (self, get_candidate (self, i)->orders);
    } while (run_round (self));
    for (guint i = 0, count = count_ranked (self, breadth->n_thorough); i < count; i++) {
      Candidate *candidate = get_candidate (self, i);

      candidate->fitted = candidate->effort == DRV_ARIMA_THOROUGH;
      candidate->effort = DRV_ARIMA_THOROUGH;
    }
  } while (run_round (self));
}

static void
report_ranking (const Contest *self, DrvResult *result)
{
  int count = (int) count_ranked (self, N_SHOWN);
  char *names[N_SHOWN + 1] = { NULL }, *keys[N_SHOWN + 1] = { NULL };
  double aicc[N_SHOWN], behind[N_SHOWN], loglik[N_SHOWN];
  DrvTable *table =
      drv_result_add_table (result, "ranking", _ ("The best orders"), DRV_PAGE_ESTIMATES, count);

  for (int i = 0; i < count; i++) {
    const Candidate *candidate = get_candidate (self, i);
    DrvArimaOrders plain = candidate->orders;

    plain.drift = FALSE;

    g_autofree char *key = drv_arima_orders_describe (&plain);
    keys[i] = g_strconcat (key, candidate->orders.drift ? "+drift" : "", NULL);
    names[i] = drv_arima_orders_describe (&candidate->orders);
    aicc[i] = candidate->aicc;
    behind[i] = aicc[i] - aicc[0];
    loglik[i] = candidate->loglik;
    drv_table_set_action (table, i, drv_arima_action_new (_ ("Use"), &candidate->orders));
  }
  table->chosen_row = 0;
  drv_table_add_text (table, "model", _ ("Model"), (const char *const *) keys,
                      (const char *const *) names);
  drv_table_add_numbers (table, "aicc", _ ("AICc"), aicc);
  drv_table_add_numbers (table, "delta", _ ("Behind the best"), behind);
  drv_table_add_numbers (table, "loglik", _ ("Log-likelihood"), loglik);
  drv_table_set_caption (table,
                         _ ("A lower AICc is better, and models within 2 of the best are about as "
                            "good. Models whose autoregression has a unit root, or is paired with "
                            "a moving average that has one, are left out."));
  drv_result_add_stat (result, "models_tried", _ ("Models compared"), self->candidates->len);

  DrvNote *note =
      drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                           _ ("%s has the lowest AICc of the models compared."), names[0]);
  if (count > 1)
    note->action = drv_arima_action_new (_ ("Try the Runner-Up"), &get_candidate (self, 1)->orders);
  for (int i = 0; i < count; i++) {
    g_free (names[i]);
    g_free (keys[i]);
  }
}

/* The lowest model must be possible; a drift that is not is simply left out. */
static gboolean
prepare (Contest *self, GError **error)
{
  const DrvArima *model = self->model;

  if ((drv_arima_orders_are_seasonal (&self->lowest) &&
       !drv_whole_period_require (model->period, error)) ||
      !drv_arima_check_size (model, &self->lowest, FALSE, error)) {
    drv_error_blame (error, "auto");
    return FALSE;
  }
  self->designs[self->lowest.drift] = drv_arima_design_new (model, &self->lowest, error);
  if (self->highest.drift && !self->lowest.drift)
    self->designs[TRUE] = drv_arima_design_new (model, &self->highest, NULL);
  return self->designs[self->lowest.drift] != NULL;
}

gboolean
drv_arima_choose (const DrvArima *self, DrvArimaOrders *orders, DrvResult *result, GError **error)
{
  g_auto (Contest) contest = { self, .candidates = g_array_new (FALSE, FALSE, sizeof (Candidate)) };

  find_limits (&contest);
  if (!prepare (&contest, error))
    return FALSE;

  DrvArimaLikelihood largest = { contest.designs[contest.lowest.drift], contest.highest };
  const Breadth *breadth = breadths;

  while (drv_arima_likelihood_get_cost (&largest) > breadth->cost)
    breadth++;
  enter_small_models (&contest, breadth->n_extra);
  run_round (&contest);
  if (breadth == breadths || !drv_job_defer (self->job, result))
    run_to_the_end (&contest, breadth);
  if (!drv_job_check (self->job, error))
    return FALSE;

  /* With nothing to rank, the lowest model speaks for itself, or gives its own refusal. */
  *orders = contest.lowest;
  if (count_ranked (&contest, 1) > 0) {
    *orders = get_candidate (&contest, 0)->orders;
    report_ranking (&contest, result);
  }
  return TRUE;
}
