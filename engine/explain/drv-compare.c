#include "explain/drv-compare.h"

#include <string.h>

#include "core/drv-chart.h"
#include "core/drv-formula.h"

#define MAX_PANELS 12

const char *
drv_contender_get_series (const DrvContender *self)
{
  return drv_spec_get (self->spec, "y");
}

const DrvColumn *
drv_compare_find_forecast (const DrvResult *result, const DrvColumn **dates)
{
  const DrvTable *table = drv_result_find_table (result, "forecast_original");

  table = table ? table : drv_result_find_table (result, "forecast");
  if (table == NULL)
    return NULL;
  *dates = table->columns->pdata[0];
  return table->columns->pdata[1];
}

/* The comparison owns all that it draws. */
static void
overlay (DrvPanel *panel,
         const DrvColumn *dates,
         const DrvColumn *values,
         int colour,
         const char *label)
{
  g_autofree int *ticks = g_new (int, dates->length);

  for (int t = 0; t < dates->length; t++)
    ticks[t] = (int) dates->values[t];
  drv_panel_add (panel, dates->length > 1 ? DRV_LAYER_LINE : DRV_LAYER_POINTS,
                 drv_result_add_plotted_dates (panel->result, ticks, dates->length),
                 drv_result_add_plotted (panel->result, label, values->values, values->length),
                 colour, label);
}

/* Where a model has no `trend`, its level is one. */
static const DrvColumn *
find_component (const DrvResult *result, const char *name)
{
  const DrvColumn *column = drv_result_find_series (result, name);

  return column == NULL && g_str_equal (name, "trend") ? drv_result_find_series (result, "level")
                                                       : column;
}

static int
count_sharing (const DrvContender *all, int count, const DrvResult *leader, const char *name)
{
  int sharing = 0;

  for (int i = 0; i < count; i++)
    sharing += g_str_equal (all[i].result->subject, leader->subject) &&
               find_component (all[i].result, name) != NULL;
  return sharing;
}

/* One panel for a component that two analyses have on the same scale, made at the first of them. */
static void
compare_component (const DrvContender *all, int count, int index, const char *name, DrvChart *chart)
{
  const DrvResult *leader = all[index].result;
  const DrvColumn *own = find_component (leader, name);

  if (own == NULL || chart->panels->len >= MAX_PANELS ||
      count_sharing (all, index, leader, name) > 0 || count_sharing (all, count, leader, name) < 2)
    return;

  g_autofree char *title = g_strdup_printf ("%s: %s", own->label, leader->subject);
  DrvPanel *panel = drv_chart_add_panel (chart, title);

  if (g_str_equal (name, "trend") || g_str_equal (name, "fitted")) {
    overlay (panel, leader->dates, leader->observed, DRV_COLOUR_GUIDE, _ ("Observed"));
    panel->weight = 1.6;
  }
  for (int i = index; i < count; i++)
    if (count_sharing (all + i, 1, leader, name) > 0)
      overlay (panel, all[i].result->dates, find_component (all[i].result, name),
               DRV_COLOUR_SERIES + i, all[i].title);
}

static void
compare_components (const DrvContender *all, int count, DrvResult *out)
{
  static const char *const names[] = { "trend", "slope", "seasonal", "cycle" };
  DrvChart *chart = drv_result_add_chart (out, "components", _ ("Components"), DRV_PAGE_CHARTS, 1);

  for (int i = 0; i < count; i++) {
    const DrvResult *result = all[i].result;
    guint before = chart->panels->len;

    for (gsize k = 0; k < G_N_ELEMENTS (names); k++)
      compare_component (all, count, i, names[k], chart);
    for (guint k = 0; k < result->components->len; k++) {
      const DrvComponent *component = result->components->pdata[k];
      const DrvColumn *column = component->smoothed ? component->smoothed : component->filtered;

      if (column != NULL && g_str_has_prefix (column->name, "coef_"))
        compare_component (all, count, i, column->name, chart);
    }
    if (chart->panels->len == before)
      compare_component (all, count, i, "fitted", chart);
  }
  if (chart->panels->len == 0)
    g_ptr_array_remove (out->charts, chart);
}

static void
compare_forecasts (const DrvContender *all, int count, const DrvDataset *data, DrvResult *out)
{
  g_autoptr (GHashTable) panels = g_hash_table_new (g_str_hash, g_str_equal);
  DrvChart *chart = NULL;

  for (int i = 0; i < count; i++) {
    const char *series = drv_contender_get_series (&all[i]);
    const DrvColumn *dates = NULL,
                    *forecast = series ? drv_compare_find_forecast (all[i].result, &dates) : NULL;
    DrvPanel *panel = forecast ? g_hash_table_lookup (panels, series) : NULL;
    g_autofree double *y =
        forecast && !panel ? drv_formula_evaluate (series, data, data->n_rows, NULL, NULL) : NULL;

    if (y != NULL) {
      chart = chart ? chart
                    : drv_result_add_chart (out, "forecasts", _ ("Forecasts"), DRV_PAGE_CHARTS, 1);
      panel = drv_chart_add_panel (chart, series);
      panel->x_min =
          all[i].result->dates->values[MAX (all[i].result->n - MAX (3 * dates->length, 30), 0)];
      drv_panel_add (panel, DRV_LAYER_LINE, NULL,
                     drv_result_add_plotted (out, series, y, data->n_rows), DRV_COLOUR_DATA,
                     _ ("Observed"));
      g_hash_table_insert (panels, (gpointer) series, panel);
    }
    if (panel != NULL)
      overlay (panel, dates, forecast, DRV_COLOUR_SERIES + i, all[i].title);
  }
}

/* The same values, on the same scale, under the same kind of likelihood. */
static gboolean
are_comparable (const DrvResult *a, const DrvResult *b)
{
  return g_str_equal (a->subject, b->subject) &&
         g_str_equal (a->likelihood_basis, b->likelihood_basis) && a->n == b->n &&
         a->dates->values[0] == b->dates->values[0] &&
         drv_result_get_stat (a, "nobs") == drv_result_get_stat (b, "nobs") &&
         !isnan (drv_result_get_stat (a, "aic") + drv_result_get_stat (b, "aic"));
}

static void
compare_criteria (const DrvContender *all, int count, DrvResult *out)
{
  static const char *const stats[] = { "loglik", "aic", "bic" };
  const char *const labels[] = { _ ("Log-likelihood"), _ ("AIC"), _ ("BIC") };
  g_autofree const char **titles = g_new (const char *, count);
  g_autofree double *values = drv_doubles_new ((G_N_ELEMENTS (stats) + 1) * count, NAN);
  double *groups = values + G_N_ELEMENTS (stats) * count;
  DrvTable *table =
      drv_result_add_table (out, "criteria", _ ("Information criteria"), DRV_PAGE_CHARTS, count);
  int n_groups = 0;

  for (int i = 0; i < count; i++) {
    titles[i] = all[i].title;
    for (int j = i + 1; j < count && !(groups[i] < n_groups); j++) {
      if (!isnan (groups[j]) || !are_comparable (all[i].result, all[j].result))
        continue;
      if (isnan (groups[i]))
        groups[i] = ++n_groups;
      groups[j] = groups[i];
    }
    for (gsize s = 0; s < G_N_ELEMENTS (stats) && !isnan (groups[i]); s++)
      values[s * count + i] = drv_result_get_stat (all[i].result, stats[s]);
  }
  drv_table_add_text (table, "analysis", _ ("Analysis"), titles, NULL);
  if (n_groups > 1)
    drv_table_add_numbers (table, "group", _ ("Group"), groups);
  for (gsize s = 0; s < G_N_ELEMENTS (stats); s++)
    drv_table_add_numbers (table, stats[s], labels[s], values + s * count);
  drv_table_set_caption (
      table, "%s",
      n_groups == 0
          ? _ ("No two of these can be ranked by information criteria: that takes the same values, "
               "scale and kind of likelihood. Compare their forecast accuracy instead.")
          : _ ("Lower criteria are better. They are shown only for analyses with the same values, "
               "scale and kind of likelihood, and compare only within such a group."));
}

DrvResult *
drv_compare (const DrvContender *contenders, int count, const DrvJob *job, GError **error)
{
  static const DrvOption no_options[] = { { NULL } };
  static const DrvModel comparison = { .name = "comparison",
                                       .label = N_ ("Comparison"),
                                       .options = no_options };
  const DrvDataset *data = job->dataset;
  g_autoptr (DrvResult) out = drv_result_new (&comparison, 0.95);

  out->subject = g_strdup ("");
  drv_result_set_dates (out, data->frequency, data->ticks, data->n_rows);
  compare_components (contenders, count, out);
  compare_forecasts (contenders, count, data, out);
  if (!drv_job_defer (job, out))
    drv_compare_accuracy (contenders, count, job, out);
  compare_criteria (contenders, count, out);
  return drv_job_check (job, error) ? g_steal_pointer (&out) : NULL;
}
