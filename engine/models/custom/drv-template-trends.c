/* The templates for one series' trend: a cubic spline, a bounded level, and trend × seasonal. */
#include "models/custom/drv-template.h"
#include "numeric/drv-ols.h"
#include "numeric/drv-stats.h"

#define MAX_HARMONICS 60
#define FIRST_CYCLES 3

static void
find_range (const DrvSample *sample, double *low, double *high)
{
  *low = INFINITY;
  *high = -INFINITY;
  for (int t = 0; t < sample->n; t++) {
    *low = fmin (*low, sample->y.values[0][t]);
    *high = fmax (*high, sample->y.values[0][t]);
  }
}

/* A random-walk slope in continuous time, seen at whole periods, whose smoothed level is the cubic
 * smoothing spline with λ = var_irregular / var_slope (Wecker and Ansley 1983). */
static gboolean
write_spline (DrvForm *form, GError **error)
{
  double step = drv_step_variance (form->sample->y.values[0], form->sample->n);
  const char *variance = "var_slope";

  drv_form_comment (form,
                    _ ("A cubic smoothing spline: the slope wanders, and the level adds it up."));
  drv_form_variance (form, "var_irregular", _ ("Variance of the irregular"), step / 3);
  if (drv_spec_is_set (form->spec, "smoothing"))
    variance =
        drv_form_print (form, "var_irregular/%s",
                        drv_form_exact (form, drv_spec_get_number (form->spec, "smoothing", 1)));
  else
    drv_form_variance (form, variance, _ ("Variance of the slope"), step / 100);
  drv_form_line (form, NULL, "shock u variance %s/3", variance);
  drv_form_line (form, NULL, "shock v variance %s", variance);
  drv_form_line (form, NULL, "cov u v = %s/2", variance);
  drv_form_line (form, NULL, "shock e variance var_irregular");
  drv_form_line (form, _ ("Level"), "state level = level + slope + u");
  drv_form_line (form, _ ("Slope"), "state slope = slope + v");
  drv_form_line (form, NULL, "observe %s = level + e", form->series[0]);
  return TRUE;
}

static DrvPanel *
draw_level (const DrvCustom *model, DrvChart *chart, const char *name, DrvLayerKind kind)
{
  DrvResult *result = chart->result;
  const DrvComponent *level = drv_custom_get_component (model, result, name);
  DrvPanel *panel = drv_chart_add_panel (chart, result->subject);

  panel->weight = 2;
  drv_panel_add (panel, kind, NULL, result->observed, DRV_COLOUR_DATA, _ ("Observed"));
  drv_panel_add_component (panel, level, DRV_COLOUR_SERIES, level->label);
  return panel;
}

static void
report_spline (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  DrvChart *chart = drv_result_add_chart (result, "spline", _ ("Spline"), DRV_PAGE_CHARTS, 1);
  double lambda = drv_spec_get_number (form->spec, "smoothing",
                                       drv_result_get_param (result, "var_irregular", NULL) /
                                           drv_result_get_param (result, "var_slope", NULL));

  draw_level (model, chart, "level", result->n > 500 ? DRV_LAYER_LINE : DRV_LAYER_POINTS);
  drv_custom_draw_component (model, chart, "slope", TRUE);
  drv_result_add_stat (result, "smoothing", _ ("Smoothing, λ"), lambda);
  if (isinf (lambda))
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("The likeliest spline is a straight line."));
}

const DrvTemplate drv_template_spline = { "spline", 0, write_spline, report_spline };

/* Unless given, those of a share or a percentage, or else a little beyond the data. */
static void
choose_bounds (const DrvForm *form, double *lower, double *upper)
{
  double low, high;

  find_range (form->sample, &low, &high);
  *lower = low - (high - low) / 10;
  *upper = high + (high - low) / 10;
  if (low >= -1 && high <= 1) {
    *lower = low >= 0 ? 0 : -1;
    *upper = 1;
  } else if (low >= 0 && high <= 100) {
    *lower = 0;
    *upper = 100;
  }
  *lower = drv_spec_get_number (form->spec, "lower", *lower);
  *upper = drv_spec_get_number (form->spec, "upper", *upper);
}

static gboolean
write_bounded (DrvForm *form, GError **error)
{
  const double *y = form->sample->y.values[0];
  int n = form->sample->n;
  double lower, upper, mean = drv_mean (y, n), step = drv_step_variance (y, n);

  choose_bounds (form, &lower, &upper);
  if (!(lower < mean && mean < upper))
    return drv_fail (error, lower < mean ? "upper" : "lower",
                     _ ("The series averages %g, which is not between the bounds %g and %g."), mean,
                     lower, upper);

  double width = upper - lower, share = (mean - lower) / width;
  double first =
      CLAMP ((drv_mean (y, MIN (n, 5)) - lower) / width, share / 20, 1 - (1 - share) / 20);
  double slope = width * share * (1 - share);
  const char *level = drv_form_print (form, "%s + %s*logistic(a)", drv_form_exact (form, lower),
                                      drv_form_exact (form, width));

  drv_form_comment (form, _ ("A level that wanders, but never beyond its bounds."));
  drv_form_variance (form, "var_level", _ ("Variance of the level"), step / 4 / (slope * slope));
  drv_form_variance (form, "var_irregular", _ ("Variance of the irregular"), step / 3);
  drv_form_line (form, NULL, "shock u variance var_level");
  drv_form_line (form, NULL, "shock e variance var_irregular");
  drv_form_line (form, _ ("Level on the unbounded scale"), "state a = a + u");
  drv_form_line (form, NULL, "start a = %s variance 0.25",
                 drv_form_rough (form, log (first / (1 - first))));
  drv_form_line (form, NULL, "observe %s = %s + e", form->series[0], level);
  drv_form_line (form, _ ("Level"), "show level = %s", level);
  return TRUE;
}

static void
report_bounded (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  DrvChart *chart = drv_result_add_chart (result, "level", _ ("Bounded level"), DRV_PAGE_CHARTS, 1);
  DrvPanel *panel = draw_level (model, chart, "level", DRV_LAYER_LINE);
  double bounds[2], low, high;

  choose_bounds (form, &bounds[0], &bounds[1]);
  find_range (form->sample, &low, &high);
  /* A far bound would flatten the series. */
  for (int i = 0; i < 2; i++)
    if (fabs (bounds[i] - (low + high) / 2) < 1.5 * (high - low))
      drv_panel_add_rule (panel, DRV_LAYER_RULE, bounds[i], DRV_COLOUR_GUIDE, NULL);
  drv_custom_draw_component (model, chart, "a", FALSE);
  drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                       _ ("The level is kept between %g and %g."), bounds[0], bounds[1]);
}

const DrvTemplate drv_template_bounded_level = { "bounded-level", 0, write_bounded,
                                                 report_bounded };

/* log y on 1, t and each harmonic's cosine and sine, over the first rows. */
static DrvOls *
regress_start (const DrvSample *sample, const DrvSeason *season, int n, GError **error)
{
  int k = 2 + 2 * season->n_harmonics - (2 * season->n_harmonics == season->period);
  g_autofree double *memory = drv_doubles_new ((gsize) (k + 1) * n, 0);
  double *columns[2 + 2 * MAX_HARMONICS], *y = memory + (gsize) k * n;

  for (int i = 0; i < k; i++) {
    int harmonic = i / 2;

    columns[i] = memory + (gsize) i * n;
    for (int t = 0; t < n; t++) {
      double angle = 2 * G_PI * harmonic * t / season->period;

      columns[i][t] = i == 1 ? t : i % 2 ? sin (angle) : cos (angle);
    }
  }
  for (int t = 0; t < n; t++)
    y[t] = log (sample->y.values[0][t]);
  return drv_ols_new (y, columns, k, n, NULL, NULL, error);
}

static gboolean
check_multiplicative (const DrvForm *form, const DrvSeason *season, GError **error)
{
  const DrvSample *sample = form->sample;

  if (season->period == 0) {
    drv_set_error (error, "period", _ ("This template needs a seasonal. Give its period."));
    if (drv_spec_is (form->spec, "seasonal", "none"))
      drv_error_offer (error, drv_action_new (_ ("Add the Seasonal"), "seasonal", "", NULL));
    return FALSE;
  }
  if (season->n_harmonics > MAX_HARMONICS)
    return drv_fail (error, "harmonics", _ ("This template takes at most %d harmonics."),
                     MAX_HARMONICS);
  for (int t = 0; t < sample->n; t++)
    if (sample->y.values[0][t] <= 0)
      return drv_fail (error, "y", _ ("“%s” is %g at %s, and this template needs positive values."),
                       sample->y.names[0], sample->y.values[0][t],
                       drv_date_display (sample->frequency, sample->ticks[t]).text);
  return drv_sample_require (sample, (int) ceil (season->period) + 4, error);
}

/* Every shock is in proportion to the trend, so the variances are free of the data's units. */
static gboolean
write_multiplicative (DrvForm *form, GError **error)
{
  const DrvSample *sample = form->sample;
  DrvSeason season;

  if (!drv_season_read (&season, form->spec, sample, error) ||
      !check_multiplicative (form, &season, error))
    return FALSE;

  int first_rows = MIN (sample->n, MAX (12, (int) (FIRST_CYCLES * season.period)));
  g_autoptr (DrvOls) start = regress_start (sample, &season, first_rows, NULL);

  if (start == NULL && (start = regress_start (sample, &season, sample->n, error)) == NULL)
    return FALSE;

  double trend = exp (start->coef[0]), noise = fmax (start->sigma2, 1e-8);
  drv_form_comment (form, _ ("A trend times a seasonal factor, with noise in proportion."));
  drv_form_variance (form, "var_irregular", _ ("Variance of the irregular"), noise / 2);
  drv_form_variance (form, "var_level", _ ("Variance of the level"), noise / 5);
  drv_form_variance (form, "var_slope", _ ("Variance of the slope"), noise / 1000);
  drv_form_variance (form, "var_seasonal", _ ("Variance of the seasonal"), noise / 200);
  drv_form_line (form, NULL, "shock e variance var_irregular");
  drv_form_line (form, NULL, "shock u variance var_level");
  drv_form_line (form, NULL, "shock v variance var_slope");
  drv_form_line (form, _ ("Trend"), "state trend = trend + slope + trend*u");
  drv_form_line (form, _ ("Slope"), "state slope = slope + trend*v");
  drv_form_line (form, NULL, "start trend = %s variance %s", drv_form_exact (form, trend),
                 drv_form_exact (form, pow (trend / 10, 2)));
  drv_form_line (form, NULL, "start slope = %s variance %s",
                 drv_form_exact (form, trend * start->coef[1]),
                 drv_form_exact (form, pow (trend / 10 / season.period, 2)));

  const char *sum = drv_form_seasonal (form, &season, "", "var_seasonal", start->coef + 2);
  drv_form_line (form, NULL, "observe %s = trend * exp(%s) * (1 + e)", form->series[0], sum);
  drv_form_line (form, _ ("Seasonal factor"), "show seasonal = exp(%s)", sum);
  return TRUE;
}

static void
report_multiplicative (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  DrvChart *chart =
      drv_result_add_chart (result, "decomposition", _ ("Decomposition"), DRV_PAGE_CHARTS, 1);
  const double *factor = drv_custom_get_component (model, result, "seasonal")->smoothed->values;
  g_autofree double *effect = drv_doubles_new (result->n, 0);

  draw_level (model, chart, "trend", DRV_LAYER_LINE);
  drv_custom_draw_component (model, chart, "slope", TRUE);
  drv_panel_add_rule (drv_custom_draw_component (model, chart, "seasonal", FALSE), DRV_LAYER_RULE,
                      1, DRV_COLOUR_GUIDE, NULL);
  for (int t = 0; t < result->n; t++)
    effect[t] = result->observed->values[t] * (1 - 1 / factor[t]);
  drv_report_adjusted (result, model->sample, effect);
}

const DrvTemplate drv_template_multiplicative = { "multiplicative", DRV_TEMPLATE_NO_LOGS,
                                                  write_multiplicative, report_multiplicative };
