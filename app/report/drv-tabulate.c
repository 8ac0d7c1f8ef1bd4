#include "report/drv-tabulate.h"

#include "core/drv-chart.h"

static void
tabulate_params (const DrvResult *result, DrvResult *out)
{
  int n = (int) result->params->len;
  g_autofree const char **texts = g_new0 (const char *, 2 * n);
  g_autofree double *numbers = drv_doubles_new (3 * n, NAN);
  gboolean has_errors = FALSE, has_tests = FALSE, has_remarks = FALSE;

  for (int i = 0; i < n; i++) {
    const DrvParam *param = result->params->pdata[i];
    const char *status = drv_param_get_status_label (param);

    texts[i] = param->label;
    texts[n + i] = status ? status : "";
    numbers[i] = param->value;
    numbers[n + i] = param->se;
    numbers[2 * n + i] = drv_result_test_param (result, param);
    has_errors |= !isnan (param->se);
    has_tests |= !isnan (numbers[2 * n + i]);
    has_remarks |= status != NULL;
  }

  DrvTable *table = drv_result_add_table (out, "params", _ ("Estimates"), DRV_PAGE_ESTIMATES, n);
  drv_table_add_text (table, "name", _ ("Parameter"), texts, NULL);
  drv_table_add_numbers (table, "value", _ ("Estimate"), numbers);
  if (has_errors)
    drv_table_add_numbers (table, "se", _ ("Standard error"), numbers + n);
  if (has_tests)
    drv_table_add_numbers (table, "p", _ ("p-value"), numbers + 2 * n);
  if (has_remarks)
    drv_table_add_text (table, "status", "", texts + n, NULL);
}

static void
tabulate_stats (const DrvResult *result, DrvResult *out)
{
  g_autofree const char **labels = g_new0 (const char *, result->stats->len + 1);
  g_autofree double *values = drv_doubles_new (result->stats->len, NAN);
  int n = 0;

  for (guint i = 0; i < result->stats->len; i++) {
    const DrvStat *stat = result->stats->pdata[i];

    labels[n] = stat->label;
    values[n] = stat->value;
    n += stat->label != NULL;
  }
  if (n == 0)
    return;

  DrvTable *table = drv_result_add_table (out, "stats", _ ("Statistics"), DRV_PAGE_ESTIMATES, n);
  drv_table_add_text (table, "name", _ ("Statistic"), labels, NULL);
  drv_table_add_numbers (table, "value", _ ("Value"), values);
}

DrvResult *
drv_result_tabulate (const DrvResult *result)
{
  DrvResult *out = drv_result_new (result->model, result->confidence);

  if (result->params->len > 0)
    tabulate_params (result, out);
  tabulate_stats (result, out);
  return out;
}

static gboolean
has_band (const DrvPanel *panel)
{
  for (guint i = 0; i < panel->layers->len; i++)
    if (((DrvLayer *) panel->layers->pdata[i])->kind == DRV_LAYER_BAND)
      return TRUE;
  return FALSE;
}

char *
drv_result_describe_bands (const DrvResult *result)
{
  for (guint i = 0; i < result->charts->len; i++) {
    const DrvChart *chart = result->charts->pdata[i];

    for (guint p = 0; p < chart->panels->len; p++)
      if (has_band (chart->panels->pdata[p]))
        return g_strdup_printf (
            _ ("In the charts, a band around a line has a probability of %g%%."),
            100 * result->confidence);
  }
  return NULL;
}

/* A leading quote stops a spreadsheet from running a name as a formula. */
static void
append_text (GString *out, const char *text)
{
  g_autofree char *flat = g_strdelimit (g_strdup (text), "\t\r\n", ' ');

  g_string_append_printf (out, "%s%s", *flat != '\0' && strchr ("=+-@", *flat) != NULL ? "'" : "",
                          flat);
}

char *
drv_table_to_text (const DrvTable *table)
{
  GString *out = g_string_new (NULL);

  for (int row = -1; row < table->n_rows; row++) {
    for (guint j = 0; j < table->columns->len; j++) {
      const DrvColumn *column = table->columns->pdata[j];

      if (row < 0 || column->type == DRV_COLUMN_TEXT)
        append_text (out, row < 0 ? column->label : column->texts[row]);
      else if (column->type == DRV_COLUMN_DATE && !isnan (column->values[row]))
        g_string_append (
            out, drv_date_format (table->result->frequency, (int) column->values[row]).text);
      else if (!isnan (column->values[row]))
        g_string_append_printf (out, "%.15g", column->values[row]);
      g_string_append_c (out, j + 1 < table->columns->len ? '\t' : '\n');
    }
  }
  return g_string_free (out, FALSE);
}
