/* Impulse responses, and what each shock adds to the forecast variance and to the history. */
#include "models/var/drv-var.h"

/* Beyond this many values, the historical decomposition would outweigh the data many times. */
#define MAX_HISTORY_VALUES 20000000

/* The column "SHOCK->RESPONSE", with a suffix to its name and, optionally, one to its label. */
static const DrvColumn *
add_pair (const DrvVar *self,
          DrvTable *table,
          DrvMat values,
          int pair,
          const char *suffix,
          const char *label)
{
  char *const *names = self->data.names;
  int n = self->data.n;
  g_autofree char *name = g_strconcat (names[pair / n], "->", names[pair % n], suffix, NULL);
  g_autofree char *text =
      g_strconcat (names[pair / n], " → ", names[pair % n], label ? ": " : NULL, label, NULL);
  const DrvColumn *column = drv_table_add_numbers (table, name, text, &DRV_AT (values, 0, pair));

  /* A series whose name ends in "_p" does not make its responses p-values. */
  ((DrvColumn *) column)->type = DRV_COLUMN_NUMBER;
  return column;
}

static DrvTable *
start_steps (const DrvVar *self, const char *name, const char *title, int first, int count)
{
  DrvTable *table = drv_result_add_table (self->result, name, title, DRV_PAGE_ESTIMATES, count);
  g_autofree double *steps = drv_doubles_new (count, 0);

  for (int h = 0; h < count; h++)
    steps[h] = first + h;
  table->folded = TRUE;
  drv_table_add_numbers (table, "step", _ ("Step"), steps);
  return table;
}

/* A row of the grid is one response, and a column one shock. */
static void
draw_responses (const DrvVar *self, const DrvTable *table, gboolean banded)
{
  int n = self->data.n;
  DrvChart *chart = drv_result_add_chart (self->result, "irf", table->title, DRV_PAGE_CHARTS, n);
  const DrvColumn *steps = table->columns->pdata[0];
  g_auto (GStrv) names =
      n > 2 ? drv_var_dup_short_names (self) : g_strdupv ((GStrv) self->data.names);

  for (int cell = 0; cell < n * n; cell++) {
    int shock = cell % n, pair = shock * n + cell / n;
    gpointer *columns = table->columns->pdata + 1 + pair * (banded ? 3 : 1);
    g_autofree char *title = g_strconcat (names[shock], " → ", names[cell / n], NULL);
    DrvPanel *panel = drv_chart_add_panel (chart, title);

    if (cell / n == n - 1)
      drv_panel_set_x_label (panel, _ ("Periods later"));
    if (banded)
      drv_panel_add_band (panel, steps, columns[1], columns[2], DRV_COLOUR_SERIES + shock);
    drv_panel_add_rule (panel, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
    drv_panel_add (panel, DRV_LAYER_LINE, steps, columns[0], DRV_COLOUR_SERIES + shock, NULL);
  }
}

static gboolean
add_responses (const DrvVar *self, DrvPool *pool, GError **error)
{
  const DrvSpec *spec = self->job->spec;
  DrvMat responses = drv_var_get_responses (pool, spec, &self->dynamics);
  DrvMat lower = drv_mat_copy (pool, responses), upper = drv_mat_copy (pool, responses);
  gboolean banded =
      drv_spec_get_int (spec, "bootstrap", 0) > 0 && !drv_job_defer (self->job, self->result);

  if (banded && !drv_var_bootstrap (self, lower, upper, error))
    return FALSE;

  DrvTable *table =
      start_steps (self, "irf",
                   drv_spec_get_flag (spec, "cumulative") ? _ ("Accumulated impulse responses")
                                                          : _ ("Impulse responses"),
                   0, responses.rows);

  for (int pair = 0; pair < responses.cols; pair++) {
    add_pair (self, table, responses, pair, "", NULL);
    if (banded) {
      add_pair (self, table, lower, pair, "_lower", _ ("Lower"));
      add_pair (self, table, upper, pair, "_upper", _ ("Upper"));
    }
  }
  drv_table_set_caption (table, _ ("Each shock is one standard deviation, and at first moves only "
                                   "its own series and those after it in the list."));
  draw_responses (self, table, banded);
  return TRUE;
}

/* Adds the columns of `parts` to a table whose first is their x, and stacks each series' own. */
static DrvChart *
stack_parts (const DrvVar *self, DrvTable *table, DrvMat parts)
{
  int n = self->data.n;
  DrvChart *chart = drv_var_add_chart (self, table->name, table->title);
  g_auto (GStrv) shocks = drv_var_dup_short_names (self);

  for (int i = 0; i < n; i++)
    drv_chart_add_panel (chart, self->data.names[i]);
  for (int pair = 0; pair < n * n; pair++)
    drv_panel_add (chart->panels->pdata[pair % n], DRV_LAYER_STACK, table->columns->pdata[0],
                   add_pair (self, table, parts, pair, "", NULL), DRV_COLOUR_SERIES + pair / n,
                   shocks[pair / n]);
  return chart;
}

static void
add_variance_shares (const DrvVar *self, DrvPool *pool)
{
  int n = self->data.n, n_steps = drv_spec_get_int (self->job->spec, "irf-steps", 1);
  DrvMat shares = drv_var_dynamics_respond (pool, &self->dynamics, n_steps);

  for (int i = 0; i < shares.rows * shares.cols; i++)
    shares.data[i] *= shares.data[i];
  drv_var_accumulate (shares);
  for (int i = 0; i < n; i++) {
    for (int h = 0; h < n_steps; h++) {
      double total = 0;

      for (int shock = 0; shock < n; shock++)
        total += DRV_AT (shares, h, shock * n + i);
      for (int shock = 0; shock < n; shock++)
        DRV_AT (shares, h, shock * n + i) /= total;
    }
  }

  DrvTable *table = start_steps (self, "fevd", _ ("Variance decomposition"), 1, n_steps);
  DrvChart *chart = stack_parts (self, table, shares);

  drv_table_set_caption (table, _ ("The share of each series’ forecast error variance that comes "
                                   "from each shock."));
  for (int i = 0; i < n; i++) {
    DrvPanel *panel = chart->panels->pdata[i];

    panel->y_min = 0;
    panel->y_max = 1;
    if (i >= n - chart->n_columns)
      drv_panel_set_x_label (panel, _ ("Periods ahead"));
  }
}

/* What one of the orthogonal shocks has done to every series: a column for each. */
static void
follow_shock (const DrvVar *self, DrvMat shocks, int shock, DrvMat parts)
{
  g_autoptr (DrvPool) pool = drv_pool_new ();
  DrvMat path = drv_mat_new (pool, self->data.n, self->sample->n);
  DrvMat fitted = drv_mat_columns (path, self->order.lags, shocks.cols);

  drv_mat_assign (fitted, drv_mat_times (pool, drv_mat_columns (self->dynamics.impact, shock, 1),
                                         drv_mat_rows (shocks, shock, 1)));
  drv_var_dynamics_propagate (&self->dynamics, path);
  drv_mat_assign (parts, drv_mat_transpose (pool, fitted));
}

static void
add_history (const DrvVar *self, DrvPool *pool)
{
  int n = self->data.n, lags = self->order.lags, rows = self->fit.n_rows;
  DrvMat shocks = drv_mat_solve (pool, self->dynamics.impact, self->residuals);
  DrvMat parts = drv_mat_new (pool, rows, n * n), totals = drv_mat_new (pool, rows, n);
  DrvMat baselines = drv_mat_transpose (pool, drv_mat_columns (self->data.y, lags, rows));

  for (int shock = 0; shock < n && !drv_job_is_cancelled (self->job); shock++) {
    follow_shock (self, shocks, shock, drv_mat_columns (parts, shock * n, n));
    drv_mat_add (totals, 1, drv_mat_columns (parts, shock * n, n));
  }
  drv_mat_add (baselines, -1, totals);

  DrvTable *table = drv_result_add_table (self->result, "historical",
                                          _ ("Historical decomposition"), DRV_PAGE_ESTIMATES, rows);

  table->folded = TRUE;
  drv_table_add_dates (table, "date", _ ("Date"), self->sample->ticks + lags);
  drv_table_set_caption (table, _ ("Each series is its baseline, the path that it would have taken "
                                   "without shocks, plus what each shock has added."));

  DrvChart *chart = stack_parts (self, table, parts);

  for (int i = 0; i < n; i++) {
    g_autofree char *name = g_strconcat ("baseline_", self->data.names[i], NULL);
    g_autofree char *label = g_strconcat (self->data.names[i], ": ", _ ("Baseline"), NULL);
    const char *total = _ ("All shocks");

    drv_table_add_numbers (table, name, label, &DRV_AT (baselines, 0, i));
    drv_panel_add (chart->panels->pdata[i], DRV_LAYER_LINE, table->columns->pdata[0],
                   drv_result_add_plotted (self->result, total, &DRV_AT (totals, 0, i), rows),
                   DRV_COLOUR_DATA, total);
  }
}

gboolean
drv_var_report_shocks (const DrvVar *self, GError **error)
{
  g_autoptr (DrvPool) pool = drv_pool_new ();

  if (!add_responses (self, pool, error))
    return FALSE;
  add_variance_shares (self, pool);
  if (self->fit.n_rows <= MAX_HISTORY_VALUES / (self->data.n * self->data.n))
    add_history (self, pool);
  else
    drv_result_add_note (self->result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("The sample is too long for a historical decomposition of so many "
                            "series."));
  return drv_job_check (self->job, error);
}
