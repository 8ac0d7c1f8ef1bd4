/* The dynamic Nelson-Siegel curve (Diebold, Rudebusch and Aruoba 2006), with independent AR(1)
 * factors. With x = decay·maturity, a yield is level + slope·g + curvature·(g − exp (−x)), where
 * g = (1 − exp (−x)) / x. */
#include <string.h>

#include "models/custom/drv-template.h"
#include "numeric/drv-stats.h"

#define HUMP 1.793 /* the x at which the curvature's loading peaks */
#define N_FACTORS 3
#define CURVE_POINTS 100
#define MAX_PANELS 12

static const struct {
  const char *name, *label;
} factors[N_FACTORS] = {
  { "level", N_ ("Level") },
  { "slope", N_ ("Short end less long end") },
  { "curvature", N_ ("Curvature") },
};

/* The first number in a name such as "m3", "3 meses" or "10Y", in months. The word after the number
 * gives its unit, or else a lone letter before it. */
static double
read_name (const char *name)
{
  const char *digits = name + strcspn (name, "0123456789");
  g_autofree char *number =
      g_strdelimit (g_strndup (digits, strspn (digits, "0123456789.,")), ",", '.');
  const char *unit = digits + strlen (number);
  double value = g_ascii_strtod (number, NULL);

  unit += strspn (unit, " _-");
  if (*unit == '\0' && digits == name + 1)
    unit = name;
  switch (g_ascii_tolower (*unit)) {
  case 'y':
  case 'a':
    return 12 * value;
  case 'w':
    return value * 12 / 52;
  case 'd':
    return value * 12 / 365;
  default:
    return value;
  }
}

static double *
read_maturities (const DrvForm *form, GError **error)
{
  const DrvSeriesSet *y = &form->sample->y;
  const char *given = drv_spec_get (form->spec, "maturities");
  g_auto (GStrv) words = g_regex_split_simple ("\\s*[,;]\\s*|\\s+", given ? given : "", 0, 0);
  g_autofree double *months = drv_doubles_new (y->count, 0);
  gboolean valid = given == NULL || (int) g_strv_length (words) == y->count;

  for (int k = 0; k < y->count && valid; k++) {
    months[k] = read_name (given ? words[k] : y->names[k]);
    valid = months[k] > 0 && months[k] < 1e6;
    for (int j = 0; j < k; j++)
      valid &= months[j] != months[k];
  }
  if (!valid)
    drv_set_error (error, "maturities",
                   _ ("Give each of the %d yields its own maturity in months, as in 3, 12, 60."),
                   y->count);
  return valid ? g_steal_pointer (&months) : NULL;
}

/* The yield whose maturity is the rank-th shortest. */
static int
find_ranked (const double *months, int count, int rank)
{
  for (int k = 0;; k++) {
    int shorter = 0;

    for (int j = 0; j < count; j++)
      shorter += months[j] < months[k];
    if (shorter == rank)
      return k;
  }
}

/* Starts from the usual stand-ins: the long yield, the spread, and the middle's bulge. */
static void
write_factor (DrvForm *form, int factor, const int ranked[3])
{
  static const double mixes[N_FACTORS][3] = { { 0, 0, 1 }, { 1, 0, -1 }, { -2, 4, -2 } };
  const DrvSample *sample = form->sample;
  const char *name = factors[factor].name, *label = _ (factors[factor].label);
  g_autofree double *proxy = drv_doubles_new (sample->n, 0);
  double usual = drv_step_variance (sample->y.values[ranked[2]], sample->n);

  for (int t = 0; t < sample->n; t++)
    for (int i = 0; i < 3; i++)
      proxy[t] += mixes[factor][i] * sample->y.values[ranked[i]][t];

  double step = fmax (drv_step_variance (proxy, sample->n), usual / 100);
  double mean = drv_mean (proxy, sample->n);
  double phi = fmin (fmax (1 - step / 2 / drv_variance (proxy, sample->n), 0.5), 0.99);

  drv_form_line (form, drv_form_print (form, _ ("%s, mean"), label), "param mean_%s = %s", name,
                 drv_form_rough (form, fabs (mean) > sqrt (step) ? mean : sqrt (step)));
  drv_form_line (form, drv_form_print (form, _ ("%s, persistence"), label),
                 "param phi_%s = %s in (-1, 1)", name, drv_form_rough (form, phi));
  drv_form_variance (form, drv_form_print (form, "var_%s", name),
                     drv_form_print (form, _ ("%s, variance"), label), step);
  drv_form_line (form, NULL, "shock u_%s variance var_%s", name, name);
  drv_form_line (form, label, "state %s = mean_%s + phi_%s*(%s - mean_%s) + u_%s", name, name, name,
                 name, name, name);
  drv_form_line (form, NULL, "start %s stationary", name);
}

static void
write_yields (DrvForm *form, const double *months, double noise)
{
  const DrvSeriesSet *y = &form->sample->y;
  gboolean own = drv_spec_get_flag (form->spec, "own-variances");

  if (!own)
    drv_form_variance (form, "var_irregular", _ ("Variance of the irregular"), noise);
  for (int k = 0; k < y->count; k++) {
    const char *x = drv_form_print (form, "%s*decay", drv_form_exact (form, months[k]));
    const char *variance =
        own ? drv_form_print (form, "var_irregular_%s", form->tags[k]) : "var_irregular";

    if (own)
      drv_form_variance (
          form, variance,
          drv_form_print (form, "%s: %s", _ ("Variance of the irregular"), y->names[k]), noise);
    drv_form_line (form, NULL, "shock e_%s variance %s", form->tags[k], variance);
    drv_form_line (form, NULL,
                   "observe %s = level + (slope + curvature)*(1 - exp(-%s))/(%s) - "
                   "curvature*exp(-%s) + e_%s",
                   form->series[k], x, x, x, form->tags[k]);
  }
}

static gboolean
write_equations (DrvForm *form, GError **error)
{
  const DrvSample *sample = form->sample;
  int p = sample->y.count;

  if (p < N_FACTORS)
    return drv_form_refuse_few (form, "y", _ ("Choose the yields of at least three maturities."),
                                error);

  g_autofree double *months = read_maturities (form, error);
  if (months == NULL)
    return FALSE;

  int ranked[] = { find_ranked (months, p, 0), find_ranked (months, p, p / 2),
                   find_ranked (months, p, p - 1) };
  double step = drv_step_variance (sample->y.values[ranked[2]], sample->n);

  if (!(step > 0))
    return drv_fail (error, "y", _ ("“%s” has too few values to start from."),
                     sample->y.names[ranked[2]]);
  drv_form_comment (form, _ ("Nelson and Siegel’s yield curve, with three factors that move. "
                             "Maturities are in months."));
  drv_form_line (form, _ ("Decay, per month"), "param decay = %s in (%s, %s)",
                 drv_form_rough (form, HUMP / months[ranked[1]]),
                 drv_form_rough (form, HUMP / months[ranked[2]] / 2),
                 drv_form_rough (form, 2 * HUMP / months[ranked[0]]));
  for (int factor = 0; factor < N_FACTORS; factor++)
    write_factor (form, factor, ranked);
  write_yields (form, months, step / 10);
  return TRUE;
}

static void
draw_curve (const DrvCustom *model, DrvPanel *panel, const double *months, int t, int colour)
{
  DrvResult *result = panel->result;
  int p = model->sample->y.count;
  double decay = drv_result_get_param (result, "decay", NULL), f[N_FACTORS];
  double shortest = months[find_ranked (months, p, 0)];
  double longest = months[find_ranked (months, p, p - 1)];
  double grid[CURVE_POINTS], curve[CURVE_POINTS];
  g_autofree double *yields = drv_doubles_new (p, 0);
  DrvLabel date = drv_date_display (result->frequency, model->sample->ticks[t]);

  for (int i = 0; i < N_FACTORS; i++)
    f[i] = drv_custom_get_component (model, result, factors[i].name)->smoothed->values[t];
  for (int i = 0; i < CURVE_POINTS; i++) {
    grid[i] = shortest * pow (longest / shortest, i / (CURVE_POINTS - 1.0));

    double x = decay * grid[i];
    curve[i] = f[0] - (f[1] + f[2]) * expm1 (-x) / x - f[2] * exp (-x);
  }
  for (int k = 0; k < p; k++)
    yields[k] = model->sample->y.values[k][t];
  drv_panel_add (
      panel, DRV_LAYER_LINE, drv_result_add_plotted (result, panel->x_label, grid, CURVE_POINTS),
      drv_result_add_plotted (result, date.text, curve, CURVE_POINTS), colour, date.text);
  drv_panel_add (panel, DRV_LAYER_POINTS,
                 drv_result_add_plotted (result, panel->x_label, months, p),
                 drv_result_add_plotted (result, _ ("Observed"), yields, p), colour, NULL);
}

static void
report (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  g_autofree double *months = read_maturities (form, NULL);
  int p = model->sample->y.count;
  DrvChart *paths = drv_result_add_chart (result, "factors", _ ("Factors"), DRV_PAGE_CHARTS, 1);
  DrvPanel *curves = drv_chart_add_panel (
      drv_result_add_chart (result, "curves", _ ("Yield curve"), DRV_PAGE_CHARTS, 1),
      _ ("The fitted curve at three dates"));
  DrvChart *fit = drv_result_add_chart (result, "fit", _ ("Fit"), DRV_PAGE_CHARTS, 2);

  for (int i = 0; i < N_FACTORS; i++)
    drv_custom_draw_component (model, paths, factors[i].name, i > 0);
  drv_panel_set_x_label (curves, _ ("Maturity, in months"));
  for (int i = 0; i < 3; i++)
    draw_curve (model, curves, months, i * (result->n - 1) / 2, DRV_COLOUR_SERIES + i);
  for (int k = 0; k < MIN (p, MAX_PANELS); k++)
    drv_custom_draw_series (model, fit, k);

  DrvTable *table =
      drv_result_add_table (result, "maturities", _ ("Maturities"), DRV_PAGE_ESTIMATES, p);
  drv_table_add_text (table, "series", _ ("Series"), (const char *const *) model->sample->y.names,
                      NULL);
  drv_table_add_numbers (table, "months", _ ("Maturity, in months"), months);
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                       _ ("The curvature bends the curve most at a maturity of %.0f months."),
                       HUMP / drv_result_get_param (result, "decay", NULL));
}

const DrvTemplate drv_template_yield_curve = { "yield-curve", DRV_TEMPLATE_SEVERAL, write_equations,
                                               report };
