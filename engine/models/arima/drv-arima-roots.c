/* The inverse roots of the four polynomials: their table, their chart, and what they mean. */
#include <complex.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_poly.h>

#include "models/arima/drv-arima.h"

/* Roots nearer to each other than this cancel, for all that a sample can tell. */
#define CANCELLING 0.05

typedef struct {
  int count;
  double complex at[DRV_ARIMA_MAX_ORDER]; /* the largest first */
} Roots;

static const char *const labels[DRV_ARMA_N_PARTS] = {
  N_ ("Autoregression"),
  N_ ("Moving average"),
  N_ ("Seasonal autoregression"),
  N_ ("Seasonal moving average"),
};

static int
compare_roots (const void *a, const void *b)
{
  double complex x = *(const double complex *) a, y = *(const double complex *) b;
  double gap = cabs (x) != cabs (y) ? cabs (y) - cabs (x) : cimag (y) - cimag (x);

  return (gap > 0) - (gap < 0);
}

/* The inverse roots are the roots of the reversed polynomial, whose leading coefficient is 1. */
static Roots
find_roots (const DrvArimaFit *fit, DrvArmaPart part)
{
  const DrvArimaOrders *orders = &fit->likelihood.orders;
  const double *values = fit->estimate->values + drv_arima_orders_find (orders, part);
  int n = orders->order[part];
  double reversed[DRV_ARIMA_MAX_ORDER + 1];
  Roots roots = { 0 };

  if (n == 0)
    return roots;
  reversed[n] = 1;
  for (int k = 1; k <= n; k++)
    reversed[n - k] = drv_arma_part_is_ar (part) ? -values[k - 1] : values[k - 1];

  gsl_poly_complex_workspace *workspace = gsl_poly_complex_workspace_alloc (n + 1);
  if (gsl_poly_complex_solve (reversed, n + 1, workspace, (double *) roots.at) == GSL_SUCCESS)
    roots.count = n;
  gsl_poly_complex_workspace_free (workspace);
  qsort (roots.at, roots.count, sizeof roots.at[0], compare_roots);
  return roots;
}

double
drv_arima_find_largest_root (const DrvArimaFit *fit, DrvArmaPart part)
{
  Roots roots = find_roots (fit, part);

  return roots.count > 0 ? cabs (roots.at[0]) : 0;
}

DrvAction *
drv_arima_action_new (const char *label, const DrvArimaOrders *orders)
{
  const int *order = orders->order;
  g_autofree char *regular =
      g_strdup_printf ("%d,%d,%d", order[DRV_ARMA_AR], orders->d, order[DRV_ARMA_MA]);
  g_autofree char *seasonal = g_strdup_printf ("%d,%d,%d", order[DRV_ARMA_SEASONAL_AR],
                                               orders->seasonal_d, order[DRV_ARMA_SEASONAL_MA]);

  return drv_action_new (label, "auto", "", "order", regular, "seasonal-order", seasonal, "drift",
                         orders->drift ? "true" : "", NULL);
}

static void
add_table (const DrvArimaOrders *orders, const Roots *roots, DrvResult *result)
{
  const char *keys[DRV_ARIMA_MAX_VALUES], *texts[DRV_ARIMA_MAX_VALUES];
  double real[DRV_ARIMA_MAX_VALUES], imaginary[DRV_ARIMA_MAX_VALUES];
  double modulus[DRV_ARIMA_MAX_VALUES], period[DRV_ARIMA_MAX_VALUES];
  int n = 0;

  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++) {
    for (int i = 0; i < roots[part].count; i++, n++) {
      double complex root = roots[part].at[i];
      int step = part >= DRV_ARMA_SEASONAL_AR ? orders->period : 1;

      keys[n] = drv_arima_prefixes[part];
      texts[n] = _ (labels[part]);
      real[n] = creal (root);
      imaginary[n] = cimag (root);
      modulus[n] = cabs (root);
      period[n] = cimag (root) != 0 ? step * 2 * G_PI / fabs (carg (root)) : NAN;
    }
  }

  DrvTable *table =
      drv_result_add_table (result, "roots", _ ("Inverse roots"), DRV_PAGE_ESTIMATES, n);
  drv_table_add_text (table, "part", _ ("Part"), keys, texts);
  drv_table_add_numbers (table, "real", _ ("Real part"), real);
  drv_table_add_numbers (table, "imaginary", _ ("Imaginary part"), imaginary);
  drv_table_add_numbers (table, "modulus", _ ("Modulus"), modulus);
  drv_table_add_numbers (table, "period", _ ("Period"), period);
  drv_table_set_caption (
      table, "%s",
      roots[DRV_ARMA_SEASONAL_AR].count + roots[DRV_ARMA_SEASONAL_MA].count > 0
          ? _ ("With every modulus below 1, the differenced series is stationary and invertible. "
               "The seasonal roots count time in whole seasonal cycles.")
          : _ ("With every modulus below 1, the differenced series is stationary and invertible."));
}

static void
draw (const Roots *roots, DrvChart *chart)
{
  DrvResult *result = chart->result;
  DrvPanel *panel = drv_report_unit_circle (chart, _ ("Inverse roots"));
  double x[DRV_ARIMA_MAX_ORDER], y[DRV_ARIMA_MAX_ORDER];

  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++) {
    int n = roots[part].count;

    for (int i = 0; i < n; i++) {
      x[i] = creal (roots[part].at[i]);
      y[i] = cimag (roots[part].at[i]);
    }
    if (n > 0)
      drv_panel_add (panel, DRV_LAYER_POINTS,
                     drv_result_add_plotted (result, _ ("Real part"), x, n),
                     drv_result_add_plotted (result, _ (labels[part]), y, n),
                     DRV_COLOUR_SERIES + (int) part, _ (labels[part]));
  }
}

/* The ψ weights: what one shock does to the series from then on. */
static void
draw_response (const DrvArimaFit *fit, DrvChart *chart)
{
  const DrvArimaOrders *orders = &fit->likelihood.orders;
  int n = 1 + CLAMP (3 * orders->period, 24, 2 * DRV_MAX_STATES);
  g_autofree double *steps = drv_doubles_new (n, 0), *response = drv_doubles_new (n, 0);
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Response to a unit shock"));

  for (int h = 0; h < n; h++)
    steps[h] = h;
  response[0] = 1;
  drv_arima_apply (orders, fit->estimate->values, FALSE, response, n);
  drv_arima_integrate (orders, response, n);
  drv_panel_set_x_label (panel, _ ("Periods later"));
  drv_panel_add_rule (panel, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
  drv_panel_add (
      panel, DRV_LAYER_STEMS, drv_result_add_plotted (chart->result, _ ("Periods later"), steps, n),
      drv_result_add_plotted (chart->result, _ ("Response"), response, n), DRV_COLOUR_SERIES, NULL);
}

static gboolean
is_at_one (double complex root)
{
  return creal (root) >= DRV_ARIMA_UNIT_ROOT && fabs (cimag (root)) < CANCELLING;
}

/* A root at 1 is a difference too few or too many; the button trades the one for the other. */
static void
explain_unit_root (DrvArimaOrders orders, DrvArmaPart part, double complex root, DrvResult *result)
{
  static const char *const at_one[DRV_ARMA_N_PARTS] = {
    N_ ("The autoregression has a root on the unit circle, or very near it: the series probably "
        "needs one more difference."),
    N_ ("The moving average has a root on the unit circle: the series may have been differenced "
        "once too often, or its trend is fixed."),
    N_ ("The seasonal autoregression has a root on the unit circle, or very near it: the series "
        "probably needs a seasonal difference."),
    N_ ("The seasonal moving average has a root on the unit circle: the seasonal pattern is fixed, "
        "or there is none to difference away."),
  };
  gboolean ar = drv_arma_part_is_ar (part);
  int *differences = part >= DRV_ARMA_SEASONAL_AR ? &orders.seasonal_d : &orders.d;

  if (!is_at_one (root) || (!ar && *differences == 0)) {
    drv_result_add_note (
        result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES, "%s",
        ar ? _ ("The autoregression has a root on the unit circle, or very near it: the series has "
                "a wave that does not die out.")
           : _ ("The moving average has a root on the unit circle, where standard errors do not "
                "hold. Lower orders may fit as well."));
    return;
  }

  DrvNote *note =
      drv_result_add_note (result, ar ? DRV_NOTE_WARNING : DRV_NOTE_FINDING,
                           ar ? DRV_PAGE_ESTIMATES : DRV_PAGE_CHARTS, "%s", _ (at_one[part]));
  if (part == DRV_ARMA_SEASONAL_MA || (ar && *differences >= DRV_ARIMA_MAX_DIFFERENCES))
    return;
  orders.order[part]--;
  *differences += ar ? 1 : -1;
  orders.drift = (orders.drift || !ar) && orders.d + orders.seasonal_d < 2;
  note->action =
      drv_arima_action_new (ar ? _ ("Add a Difference") : _ ("Drop a Difference"), &orders);
}

static void
explain_cancelling (DrvArimaOrders orders, DrvArmaPart ar, const Roots *roots, DrvResult *result)
{
  for (int i = 0; i < roots[ar].count; i++) {
    for (int j = 0; j < roots[ar + 1].count; j++) {
      double complex a = roots[ar].at[i], b = roots[ar + 1].at[j];

      /* Near the unit circle a small distance still shapes the spectrum. */
      if (cabs (a - b) > CANCELLING * sqrt (cabs (1 - a * conj (b))))
        continue;
      orders.order[ar] -= cimag (a) != 0 && cimag (b) != 0 ? 2 : 1;
      orders.order[ar + 1] -= cimag (a) != 0 && cimag (b) != 0 ? 2 : 1;
      drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                           _ ("A root of the autoregression nearly cancels one of the moving "
                              "average, so lower orders may fit as well."))
          ->action = drv_arima_action_new (_ ("Lower the Orders"), &orders);
      return;
    }
  }
}

void
drv_arima_report_roots (const DrvArimaFit *fit, DrvResult *result)
{
  const DrvArimaOrders *orders = &fit->likelihood.orders;
  Roots roots[DRV_ARMA_N_PARTS];

  if (fit->params->count == 0)
    return;
  for (DrvArmaPart part = 0; part < DRV_ARMA_N_PARTS; part++) {
    roots[part] = find_roots (fit, part);
    if (roots[part].count > 0 && cabs (roots[part].at[0]) >= DRV_ARIMA_UNIT_ROOT)
      explain_unit_root (*orders, part, roots[part].at[0], result);
  }
  explain_cancelling (*orders, DRV_ARMA_AR, roots, result);
  explain_cancelling (*orders, DRV_ARMA_SEASONAL_AR, roots, result);

  const Roots *ar = &roots[DRV_ARMA_AR];
  if (ar->count > 0 && cimag (ar->at[0]) != 0 && cabs (ar->at[0]) > 0.7 && !is_at_one (ar->at[0])) {
    g_autofree char *length =
        drv_frequency_describe_span (result->frequency, 2 * G_PI / fabs (carg (ar->at[0])));

    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_ESTIMATES,
                         _ ("The autoregression swings in cycles of about %s."), length);
  }

  DrvChart *chart =
      drv_result_add_chart (result, "roots", _ ("Roots and response"), DRV_PAGE_ESTIMATES, 2);
  add_table (orders, roots, result);
  draw (roots, chart);
  draw_response (fit, chart);
}
