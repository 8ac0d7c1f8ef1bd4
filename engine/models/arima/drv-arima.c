#include "models/arima/drv-arima.h"

#include "models/arima/drv-seasonality.h"

static const DrvChoice regular_orders[] = {
  { "p", N_ ("Autoregression") },
  { "d", N_ ("Differences") },
  { "q", N_ ("Moving average") },
  { NULL },
};

static const DrvChoice seasonal_orders[] = {
  { "P", N_ ("Autoregression") },
  { "D", N_ ("Differences") },
  { "Q", N_ ("Moving average") },
  { NULL },
};

static const DrvChoice methods[] = {
  { "ml", N_ ("Exact likelihood") },
  { "css", N_ ("Conditional least squares") },
  { NULL },
};

static const DrvOption options[] = {
  DRV_COMMON_Y,
  DRV_COMMON_LOG,
  { "auto", DRV_OPTION_FLAG, N_ ("Choose the orders"),
    N_ ("Find the differences by tests, and the other orders by AICc") },
  { "order", DRV_OPTION_ORDERS, N_ ("Orders"),
    N_ ("Lags of the series, times it is differenced, and lags of its shocks"), "0,1,1", 0,
    DRV_ARIMA_MAX_ORDER, regular_orders, .when = "!auto" },
  { "seasonal-order", DRV_OPTION_ORDERS, N_ ("Seasonal orders"),
    N_ ("The same, counted in whole seasonal cycles"), "0,0,0", 0, DRV_ARIMA_MAX_ORDER,
    seasonal_orders, .when = "!auto" },
  { "drift", DRV_OPTION_FLAG, N_ ("Drift"),
    N_ ("A steady rise or fall in each period; chosen orders may have one even if this is off") },
  DRV_COMMON_X,
  DRV_COMMON_INTERVENTIONS,
  { "differences", DRV_OPTION_INTEGER, N_ ("Differences"),
    N_ ("Take this many differences instead of testing for them"), .min = 0, .max = 2,
    .flags = DRV_OPTION_ADVANCED, .when = "auto" },
  { "seasonal-differences", DRV_OPTION_INTEGER, N_ ("Seasonal differences"),
    N_ ("Take this many seasonal differences instead of testing for them"), .min = 0, .max = 1,
    .flags = DRV_OPTION_ADVANCED, .when = "auto" },
  DRV_WHOLE_PERIOD,
  { "method", DRV_OPTION_CHOICE, N_ ("Method"),
    N_ ("Conditional least squares takes the first values as given"), "ml", .choices = methods,
    .flags = DRV_OPTION_ADVANCED },
  { "no-const", DRV_OPTION_FLAG, N_ ("Mean"),
    N_ ("Whether a series that is not differenced has a mean other than zero"),
    .flags = DRV_OPTION_INVERTED | DRV_OPTION_ADVANCED },
  DRV_COMMON_REST,
  DRV_COMMON_SIMULATE,
  { NULL },
};

static void
clear_model (DrvArima *self)
{
  drv_sample_free (self->sample);
  g_ptr_array_unref (self->terms);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvArima, clear_model)

static gboolean
is_own_name (const char *name)
{
  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++)
    if (g_str_has_prefix (name, drv_arima_prefixes[part]) &&
        g_ascii_string_to_unsigned (name + strlen (drv_arima_prefixes[part]), 10, 1,
                                    DRV_ARIMA_MAX_ORDER, NULL, NULL))
      return TRUE;
  return g_strv_contains ((const char *const[]){ "mean", "drift", "sigma2", NULL }, name);
}

static gboolean
read_model (DrvArima *self, DrvResult *result, GError **error)
{
  self->sample = drv_sample_new (self->job, DRV_SAMPLE_GAPS, result, error);
  if (self->sample == NULL || !drv_terms_read (self->terms, self->job, self->sample, result, error))
    return FALSE;
  self->period = drv_whole_period_read (self->job->spec, self->sample->frequency);
  for (int i = 0; i < self->sample->x.count; i++) {
    const char *name = self->sample->x.names[i];

    if (is_own_name (name))
      return drv_fail (error, "x",
                       _ ("“%s” is the name of one of the model’s own parameters. Write the series "
                          "as [%s]."),
                       name, name);
  }
  return !drv_job_get_fixed (self->job, "sigma2", &self->sigma2) || self->sigma2 > 0 ||
         drv_fail (error, "fix", _ ("sigma2 must be above 0, not %s."),
                   drv_number_to_text (self->sigma2).text);
}

static gboolean
read_orders (const DrvArima *self, DrvArimaOrders *orders, GError **error)
{
  const DrvSpec *spec = self->job->spec;

  *orders = (DrvArimaOrders){
    { drv_spec_get_order (spec, "order", 0), drv_spec_get_order (spec, "order", 2),
      drv_spec_get_order (spec, "seasonal-order", 0),
      drv_spec_get_order (spec, "seasonal-order", 2) },
    drv_spec_get_order (spec, "order", 1),
    drv_spec_get_order (spec, "seasonal-order", 1),
    self->period,
    drv_spec_get_flag (spec, "drift"),
  };
  if (MAX (orders->d, orders->seasonal_d) > DRV_ARIMA_MAX_DIFFERENCES)
    return drv_fail (error, orders->d > DRV_ARIMA_MAX_DIFFERENCES ? "order" : "seasonal-order",
                     _ ("The middle order counts differences, and can be at most %d."),
                     DRV_ARIMA_MAX_DIFFERENCES);
  return !drv_arima_orders_are_seasonal (orders) || drv_whole_period_require (self->period, error);
}

static gboolean
fit (DrvJob *job, DrvResult *result, GError **error)
{
  g_auto (DrvArima) model = { job, .terms = drv_terms_new (), .sigma2 = NAN };
  g_autoptr (DrvArimaDesign) design = NULL;
  g_auto (DrvArimaFit) fitted = { .likelihood.conditional =
                                      drv_spec_is (job->spec, "method", "css") };
  DrvArimaOrders *orders = &fitted.likelihood.orders;

  if (!read_model (&model, result, error) ||
      !(drv_spec_get_flag (job->spec, "auto") ? drv_arima_choose (&model, orders, result, error)
                                              : read_orders (&model, orders, error)) ||
      !drv_arima_check_size (&model, orders, fitted.likelihood.conditional, error))
    return FALSE;
  fitted.likelihood.design = design = drv_arima_design_new (&model, orders, error);
  return design != NULL && drv_arima_search (&fitted, DRV_ARIMA_FINAL, error) &&
         drv_arima_fit_complete (&fitted, error) && drv_arima_report (&fitted, result, error);
}

static void
suggest (DrvSpec *spec, const DrvDataset *dataset)
{
  drv_spec_set (spec, "auto", "true", NULL);
}

const DrvModel drv_model_arima = {
  .name = "arima",
  .family = DRV_FAMILY_ARIMA,
  .label = N_ ("ARIMA"),
  .summary = N_ ("Forecasts a series from its own past values and past shocks, with seasons and "
                 "regressors if need be."),
  .options = options,
  .fit = fit,
  .suggest = suggest,
};
