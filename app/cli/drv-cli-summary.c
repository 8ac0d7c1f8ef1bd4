#include "cli/drv-cli.h"

#define DIGITS 6
#define MAX_ROWS 40

/* Cells row by row; the first column is set left, and the others right. */
static void
append_grid (GString *out, GPtrArray *cells, guint n_columns)
{
  g_autofree int *widths = g_new0 (int, n_columns);

  for (guint i = 0; i < cells->len; i++)
    widths[i % n_columns] = MAX (widths[i % n_columns], (int) g_utf8_strlen (cells->pdata[i], -1));
  for (guint i = 0; i < cells->len; i++) {
    const char *cell = cells->pdata[i];
    int padding = widths[i % n_columns] - (int) g_utf8_strlen (cell, -1);

    if (i % n_columns == 0)
      g_string_append_printf (out, "  %s%*s", cell, padding, "");
    else
      g_string_append_printf (out, "  %*s%s", padding, "", cell);
    if ((i + 1) % n_columns == 0)
      g_string_append_c (out, '\n');
  }
}

static void
append_estimates (GString *out, const DrvResult *result)
{
  g_autoptr (GPtrArray) cells = g_ptr_array_new_with_free_func (g_free);
  const char *const heads[] = { _ ("Parameter"), _ ("Estimate"), _ ("Standard error"),
                                _ ("p-value") };

  for (gsize i = 0; i < G_N_ELEMENTS (heads) && result->params->len > 0; i++)
    g_ptr_array_add (cells, g_strdup (heads[i]));
  for (guint i = 0; i < result->params->len; i++) {
    const DrvParam *param = result->params->pdata[i];
    const char *status = drv_param_get_status_label (param);

    g_ptr_array_add (cells, g_strdup (param->name));
    g_ptr_array_add (cells, g_strdup (drv_number_display (param->value, DIGITS).text));
    g_ptr_array_add (cells,
                     g_strdup (status ? status : drv_number_display (param->se, DIGITS - 2).text));
    g_ptr_array_add (cells,
                     g_strdup (drv_number_display_p (drv_result_test_param (result, param)).text));
  }
  g_string_append_c (out, '\n');
  append_grid (out, cells, G_N_ELEMENTS (heads));

  g_ptr_array_set_size (cells, 0);
  for (guint i = 0; i < result->stats->len; i++) {
    const DrvStat *stat = result->stats->pdata[i];

    if (stat->label == NULL)
      continue;
    g_ptr_array_add (cells, g_strdup (stat->label));
    g_ptr_array_add (cells, g_strdup (drv_stat_display (stat, DIGITS + 1).text));
  }
  g_string_append_c (out, '\n');
  append_grid (out, cells, 2);
}

static void
append_table (GString *out, const DrvTable *table)
{
  g_autoptr (GPtrArray) cells = g_ptr_array_new_with_free_func (g_free);

  for (int row = -1; row < MIN (table->n_rows, MAX_ROWS); row++) {
    for (guint j = 0; j < table->columns->len; j++) {
      const DrvColumn *column = table->columns->pdata[j];

      g_ptr_array_add (
          cells, row < 0 ? g_strdup (column->label)
                         : drv_column_display (column, table->result->frequency, row, DIGITS));
    }
  }
  g_string_append_printf (out, "\n%s\n", table->title);
  append_grid (out, cells, table->columns->len);
  if (table->n_rows > MAX_ROWS)
    g_string_append (out, "  …\n");
  if (table->caption != NULL)
    g_string_append_printf (out, "  %s\n", table->caption);
}

char *
drv_cli_summarise (const DrvResult *result)
{
  GString *out = g_string_new (NULL);
  g_autofree char *sample = drv_result_describe_sample (result);

  g_string_append_printf (out, "%s%s%s\n%s\n", _ (result->model->label),
                          *result->subject ? ": " : "", result->subject, sample);
  if (result->equation != NULL)
    g_string_append_printf (out, "\n%s\n", result->equation);
  append_estimates (out, result);
  for (guint i = 0; i < result->tables->len; i++)
    if (!((DrvTable *) result->tables->pdata[i])->folded)
      append_table (out, result->tables->pdata[i]);
  for (guint i = 0; i < result->notes->len; i++) {
    const DrvNote *note = result->notes->pdata[i];

    g_string_append (out, i == 0 ? "\n" : "");
    g_string_append_printf (out, note->level == DRV_NOTE_WARNING ? _ ("Warning: %s") : "%s",
                            note->text);
    g_string_append_c (out, '\n');
  }
  return g_string_free (out, FALSE);
}
