/* Several series that share fewer trends (Harvey 1989, section 8.5). The first series each have a
 * trend of their own, with correlated shocks; each later one is a constant plus a mix of those. */
#include "models/custom/drv-template.h"
#include "numeric/drv-ols.h"
#include "numeric/drv-stats.h"
#include "statespace/drv-ssm.h"

#define MAX_PANELS 4

static double
get_step (const DrvForm *form, int series)
{
  return drv_step_variance (form->sample->y.values[series], form->sample->n);
}

static const char *
label_for (const DrvForm *form, const char *label, int series)
{
  return drv_form_print (form, "%s: %s", label, form->sample->y.names[series]);
}

static const char *
write_slope (DrvForm *form, int k)
{
  gboolean moves = drv_spec_is (form->spec, "slope", "stochastic");

  if (drv_spec_is (form->spec, "slope", "none"))
    return "";
  if (moves) {
    drv_form_variance (form, drv_form_print (form, "var_slope%d", k + 1),
                       label_for (form, _ ("Variance of the slope"), k), get_step (form, k) / 1000);
    drv_form_line (form, NULL, "shock v%d variance var_slope%d", k + 1, k + 1);
  }
  drv_form_line (form, label_for (form, _ ("Slope"), k), "state slope%d = slope%d%s", k + 1, k + 1,
                 moves ? drv_form_print (form, " + v%d", k + 1) : "");
  return drv_form_print (form, " + slope%d", k + 1);
}

static void
write_trend (DrvForm *form, int k)
{
  const char *motion = write_slope (form, k);
  char *const *names = form->sample->y.names;

  drv_form_variance (form, drv_form_print (form, "var_trend%d", k + 1),
                     label_for (form, _ ("Variance of the level"), k), get_step (form, k) / 4);
  drv_form_line (form, NULL, "shock u%d variance var_trend%d", k + 1, k + 1);
  for (int j = 0; j < k; j++) {
    drv_form_line (form,
                   drv_form_print (form, _ ("Response of the trend of %s to shocks of %s"),
                                   names[k], names[j]),
                   "param link%d_%d = %s", k + 1, j + 1,
                   drv_form_rough (form, sqrt (get_step (form, k) / get_step (form, j)) / 3));
    motion = drv_form_print (form, "%s + link%d_%d*u%d", motion, k + 1, j + 1, j + 1);
  }
  drv_form_line (form, label_for (form, _ ("Trend"), k), "state trend%d = trend%d%s + u%d", k + 1,
                 k + 1, motion, k + 1);
}

/* The series on a constant and the leading ones, where all have values. */
static DrvOls *
regress (const DrvSample *sample, int series, int n_trends)
{
  g_autofree double *y = drv_doubles_dup (sample->y.values[series], sample->n);
  g_autofree double *ones = drv_doubles_new (sample->n, 1);
  g_autofree double **columns = g_new (double *, n_trends + 1);

  columns[n_trends] = ones;
  for (int j = 0; j < n_trends; j++) {
    columns[j] = sample->y.values[j];
    for (int t = 0; t < sample->n; t++)
      y[t] += 0 * columns[j][t];
  }
  return drv_ols_new (y, columns, n_trends + 1, sample->n, NULL, NULL, NULL);
}

static const char *
write_loadings (DrvForm *form, int series, int n_trends)
{
  g_autoptr (DrvOls) fit = regress (form->sample, series, n_trends);
  const char *tag = form->tags[series], *sum = drv_form_print (form, "const_%s", tag);
  char *const *names = form->sample->y.names;

  drv_form_line (form, label_for (form, _ ("Constant"), series), "state %s = %s", sum, sum);
  for (int j = 0; j < n_trends; j++) {
    double usual = sqrt (get_step (form, series) / get_step (form, j));
    double start = fit != NULL && fabs (fit->coef[j]) > usual / 20 ? fit->coef[j] : usual / 20;

    drv_form_line (
        form,
        drv_form_print (form, _ ("Loading of %s on the trend of %s"), names[series], names[j]),
        "param load_%s_%d = %s", tag, j + 1, drv_form_rough (form, start));
    sum = drv_form_print (form, "%s + load_%s_%d*trend%d", sum, tag, j + 1, j + 1);
  }
  return sum;
}

static void
write_series (DrvForm *form, int k, int n_trends, const DrvSeason *season)
{
  const char *tag = form->tags[k], *seasonal = NULL, *variance = NULL;

  drv_form_comment (form, form->sample->y.names[k]);

  const char *level =
      k < n_trends ? drv_form_print (form, "trend%d", k + 1) : write_loadings (form, k, n_trends);

  if (season->period > 0 && drv_spec_is (form->spec, "seasonal", "stochastic")) {
    variance = drv_form_print (form, "var_seasonal_%s", tag);
    drv_form_variance (form, variance, label_for (form, _ ("Variance of the seasonal"), k),
                       get_step (form, k) / 2000);
  }
  if (season->period > 0)
    seasonal = drv_form_seasonal (form, season, drv_form_print (form, "_%s", tag), variance, NULL);
  drv_form_variance (form, drv_form_print (form, "var_irregular_%s", tag),
                     label_for (form, _ ("Variance of the irregular"), k), get_step (form, k) / 3);
  drv_form_line (form, NULL, "shock e_%s variance var_irregular_%s", tag, tag);
  drv_form_line (form, NULL, "observe %s = %s%s%s + e_%s", form->series[k], level,
                 seasonal ? " + " : "", seasonal ? seasonal : "", tag);
  drv_form_line (form, label_for (form, _ ("Level"), k), "show level_%s = %s", tag, level);
  if (seasonal != NULL)
    drv_form_line (form, label_for (form, _ ("Seasonal"), k), "show seasonal_%s = %s", tag,
                   seasonal);
}

static gboolean
write_equations (DrvForm *form, GError **error)
{
  const DrvSample *sample = form->sample;
  int p = sample->y.count, n_trends = drv_spec_get_int (form->spec, "trends", 1);
  DrvSeason season;

  if (p < 2)
    return drv_form_refuse_few (form, "y", _ ("Choose at least two series."), error);
  if (n_trends > p)
    return drv_fail (error, "trends", _ ("There can be no more trends than series, which are %d."),
                     p);
  if (!drv_season_read (&season, form->spec, sample, error))
    return FALSE;
  if (p * (1 + 2 * season.n_harmonics) + n_trends > DRV_MAX_STATES)
    return drv_fail (error, "harmonics",
                     _ ("These seasonals need more than %d states. Use fewer harmonics or series."),
                     DRV_MAX_STATES);
  for (int k = 0; k < p; k++)
    if (!(get_step (form, k) > 0))
      return drv_fail (error, "y", _ ("“%s” has too few values to start from."),
                       sample->y.names[k]);

  drv_form_comment (form, _ ("Series that share their trends."));
  for (int k = 0; k < n_trends; k++)
    write_trend (form, k);
  for (int k = 0; k < p; k++)
    write_series (form, k, n_trends, &season);
  return TRUE;
}

static void
report (const DrvForm *form, const DrvCustom *model, DrvResult *result)
{
  const DrvSample *sample = model->sample;
  int p = sample->y.count, n_columns = p > MAX_PANELS ? 2 : 1;
  DrvChart *levels =
      drv_result_add_chart (result, "trends", _ ("Common trends"), DRV_PAGE_CHARTS, n_columns);
  DrvChart *seasonals =
      model->equations->n_shows > p
          ? drv_result_add_chart (result, "seasonals", _ ("Seasonal"), DRV_PAGE_CHARTS, n_columns)
          : NULL;

  for (int k = 0; k < p; k++) {
    const char *name = drv_form_print (form, sample->logged ? "log(%s)" : "%s", sample->y.names[k]);
    DrvPanel *panel = drv_chart_add_panel (levels, name);

    drv_panel_add (panel, DRV_LAYER_LINE, NULL,
                   drv_result_add_plotted (result, name, sample->y.values[k], sample->n),
                   DRV_COLOUR_DATA, k == 0 ? _ ("Observed") : NULL);
    drv_panel_add_component (
        panel,
        drv_custom_get_component (model, result, drv_form_print (form, "level_%s", form->tags[k])),
        DRV_COLOUR_SERIES, k == 0 ? _ ("Trend") : NULL);
    if (seasonals != NULL)
      drv_custom_draw_component (model, seasonals,
                                 drv_form_print (form, "seasonal_%s", form->tags[k]), TRUE);
  }
}

const DrvTemplate drv_template_common_trends = { "common-trends", DRV_TEMPLATE_SEVERAL,
                                                 write_equations, report };
