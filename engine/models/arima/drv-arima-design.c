/* The regression after differencing, and the refusals that depend on the orders. */
#include <gsl/gsl_cblas.h>
#include <string.h>

#include "models/arima/drv-arima.h"
#include "statespace/drv-blocks.h"

/* The share of a column's size below which what is left of it is rounding: a term's, and y's. */
#define COLLINEAR 1e-10
#define REPRODUCED 1e-14

char *
drv_arima_orders_describe (const DrvArimaOrders *self)
{
  const int *order = self->order;
  GString *text = g_string_new (NULL);

  g_string_printf (text, "ARIMA(%d,%d,%d)", order[DRV_ARMA_AR], self->d, order[DRV_ARMA_MA]);
  if (drv_arima_orders_are_seasonal (self))
    g_string_append_printf (text, "(%d,%d,%d)[%d]", order[DRV_ARMA_SEASONAL_AR], self->seasonal_d,
                            order[DRV_ARMA_SEASONAL_MA], self->period);

  g_autofree char *plain = g_string_free (text, FALSE);
  return self->drift ? g_strdup_printf (_ ("%s with drift"), plain) : g_steal_pointer (&plain);
}

static gboolean
has_mean (const DrvArima *model, const DrvArimaOrders *orders)
{
  return orders->d + orders->seasonal_d == 0 && !drv_spec_get_flag (model->job->spec, "no-const");
}

gboolean
drv_arima_check_size (const DrvArima *self,
                      const DrvArimaOrders *orders,
                      gboolean conditional,
                      GError **error)
{
  int n_terms = (int) self->terms->len + has_mean (self, orders) + orders->drift;
  int n_lost = drv_arima_orders_count_lost (orders);
  int n_states = drv_arima_orders_count_states (orders) + n_lost + n_terms;
  int p = drv_arima_orders_get_degree (orders, DRV_ARMA_AR);
  int longest_lag = drv_arima_orders_count_states (orders);
  /* Each parameter needs a value, and the longest lag a pair of values that far apart. */
  int n_params = drv_arima_orders_find (orders, DRV_ARMA_N_PARTS) + n_terms + 1;
  int needed = n_lost + (conditional ? p : 0) + MAX (n_params + 1, longest_lag + 1);

  if (n_states <= DRV_MAX_STATES && needed <= self->sample->n_observed)
    return TRUE;

  g_autofree char *name = drv_arima_orders_describe (orders);
  const char *option = drv_arima_orders_are_seasonal (orders) ? "seasonal-order" : "order";

  if (n_states > DRV_MAX_STATES)
    return drv_fail (error, option,
                     _ ("%s has %d states, and the limit is %d. Lower --%s, or use fewer "
                        "regressors."),
                     name, n_states, DRV_MAX_STATES, option);
  return drv_fail (error, option,
                   _ ("There are too few values for these orders: “%s” has %d in the sample, and "
                      "%s needs at least %d. Lower --%s, or use a longer sample."),
                   self->sample->y.names[0], self->sample->n_observed, name, needed, option);
}

static void
gather_terms (DrvArimaDesign *self, const DrvArimaOrders *orders)
{
  const DrvArima *model = self->model;
  int length = model->sample->n + model->sample->n_ahead;

  if (has_mean (model, orders))
    drv_terms_add (self->constants, model->job, "mean", _ ("Mean"), drv_doubles_new (length, 1));
  if (orders->drift)
    drv_terms_add (self->constants, model->job, "drift", _ ("Drift"),
                   drv_intervention_new_regressor ("slope", 0, length));
  g_ptr_array_extend (self->terms, self->constants, NULL, NULL);
  g_ptr_array_extend (self->terms, model->terms, NULL, NULL);

  self->y = drv_doubles_dup (model->sample->y.values[0], model->sample->n);
  for (guint i = 0; i < self->terms->len; i++) {
    DrvTerm *term = self->terms->pdata[i];

    if (isnan (term->held))
      g_ptr_array_add (self->free, term);
    for (int t = 0; t < model->sample->n && !isnan (term->held); t++)
      self->y[t] -= term->held * term->values[t];
  }
}

/* Interpolates as if the differences were white noise, which also shows whether the values that
 * are there determine the model's start and its terms. */
static gboolean
fill_gaps (DrvArimaDesign *self, const DrvArimaOrders *orders, double *y, GError **error)
{
  const DrvSample *sample = self->model->sample;
  DrvArimaOrders plain = { { 0 }, orders->d, orders->seasonal_d, orders->period };
  g_autoptr (DrvSsm) ssm = drv_ssm_new ((const double *const *) &self->y, 1, sample->n);

  drv_arima_build (&plain, self->y, 1, ssm);

  int first_term = drv_arima_add_terms (self, ssm);
  drv_block_show (ssm, (DrvBlock){ 0, ssm->n_states }, 0);

  g_autoptr (DrvSmoothed) smoothed = drv_smoothed_new (ssm, self->model->job, error);
  if (smoothed == NULL)
    return FALSE;
  if (smoothed->unseen >= first_term)
    return drv_term_refuse_collinear (self->free->pdata[smoothed->unseen - first_term], error);
  if (smoothed->unseen >= 0)
    return drv_fail (error, "seasonal-order",
                     _ ("Some season has too few values of “%s” for a seasonal difference. Fill "
                        "the gaps in, or leave the difference out."),
                     sample->y.names[0]);

  self->data.gaps = g_new (int, sample->n - sample->n_observed);
  for (int t = 0; t < sample->n; t++) {
    if (!isnan (y[t]))
      continue;
    y[t] = smoothed->outputs[0].smoothed.mean[t];
    self->data.gaps[self->data.n_gaps++] = t;
  }
  return TRUE;
}

/* Differences a series into a column, takes the terms before it out (for y, all of them) and scales
 * what is left. Products of such columns lose nothing to cancellation. FALSE if nothing is left. */
static gboolean
add_column (DrvArimaDesign *self, const DrvArimaOrders *orders, int index, const double *series)
{
  DrvArmaData *data = &self->data;
  int n = data->n, k = data->n_columns, length = n + data->n_lost;
  g_autofree double *differenced = drv_doubles_dup (series, length);
  double *column = data->columns + (gsize) index * n, *recipe = self->recipes + index * k;
  double size = fabs (series[cblas_idamax (length, series, 1)]);

  drv_arima_difference (orders, differenced, length);
  memcpy (column, differenced + data->n_lost, n * sizeof (double));
  recipe[index] = 1;
  for (int pass = 0; pass < 2; pass++) {
    for (int j = 1; j < (index > 0 ? index : k); j++) {
      const double *earlier = data->columns + (gsize) j * n;
      double share = cblas_ddot (n, earlier, 1, column, 1) / n;

      cblas_daxpy (n, -share, earlier, 1, column, 1);
      cblas_daxpy (k, -share, self->recipes + j * k, 1, recipe, 1);
    }
  }

  double left = cblas_dnrm2 (n, column, 1) / sqrt (n);
  if (!(left > (index > 0 ? COLLINEAR : REPRODUCED) * size))
    return FALSE;
  cblas_dscal (n, 1 / left, column, 1);
  cblas_dscal (k, 1 / left, recipe, 1);
  return TRUE;
}

static gboolean
add_columns (DrvArimaDesign *self, const DrvArimaOrders *orders, GError **error)
{
  const DrvSample *sample = self->model->sample;
  g_autofree double *y = drv_doubles_dup (self->y, sample->n);

  if (sample->n_observed < sample->n && !fill_gaps (self, orders, y, error))
    return FALSE;
  for (guint i = 0; i < self->free->len; i++) {
    const DrvTerm *term = self->free->pdata[i];

    if (!add_column (self, orders, (int) i + 1, term->values))
      return drv_term_refuse_collinear (term, error);
  }
  return add_column (self, orders, 0, y) ||
         drv_fail (error, "y",
                   _ ("The differences and regressors of this model reproduce “%s” exactly, so "
                      "there is nothing left to estimate."),
                   sample->y.names[0]);
}

DrvArimaDesign *
drv_arima_design_new (const DrvArima *model, const DrvArimaOrders *orders, GError **error)
{
  if (orders->drift && orders->d + orders->seasonal_d > 1) {
    drv_set_error (error, "drift",
                   _ ("Two differences remove a drift, so it cannot be estimated. Leave the drift "
                      "out, or take one difference fewer."));
    drv_error_offer (error, drv_action_new (_ ("Leave the Drift Out"), "drift", "", NULL));
    return NULL;
  }

  g_autoptr (DrvArimaDesign) self = g_new0 (DrvArimaDesign, 1);
  DrvArmaData *data = &self->data;

  self->model = model;
  self->constants = drv_terms_new ();
  self->terms = g_ptr_array_new ();
  self->free = g_ptr_array_new ();
  gather_terms (self, orders);

  data->n_lost = drv_arima_orders_count_lost (orders);
  data->n = model->sample->n - data->n_lost;
  data->n_columns = (int) self->free->len + 1;
  data->columns = drv_doubles_new ((gsize) data->n_columns * data->n, 0);
  data->difference = drv_doubles_new (data->n_lost + 1, 0);
  drv_arima_get_difference (orders, data->difference);
  self->recipes = drv_doubles_new ((gsize) data->n_columns * data->n_columns, 0);
  return add_columns (self, orders, error) ? g_steal_pointer (&self) : NULL;
}

void
drv_arima_design_free (DrvArimaDesign *self)
{
  if (self == NULL)
    return;
  g_ptr_array_unref (self->constants);
  g_ptr_array_unref (self->terms);
  g_ptr_array_unref (self->free);
  g_free (self->y);
  g_free (self->data.columns);
  g_free (self->data.difference);
  g_free (self->data.gaps);
  g_free (self->recipes);
  g_free (self);
}
