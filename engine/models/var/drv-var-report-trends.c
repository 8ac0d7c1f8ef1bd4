/* The long run: roots, cointegrating relations, and Beveridge-Nelson trends and cycles. */
#include "models/common/drv-suggest.h"
#include "models/var/drv-var.h"

/* A root this large halves a shock in about 35 periods. */
#define PERSISTENT 0.98

static void
draw_roots (const DrvTable *table)
{
  DrvResult *result = table->result;
  DrvPanel *panel = drv_report_unit_circle (
      drv_result_add_chart (result, "roots", table->title, DRV_PAGE_DIAGNOSTICS, 1),
      _ ("Unit circle"));

  drv_panel_add (panel, DRV_LAYER_POINTS, drv_table_find_column (table, "real"),
                 drv_table_find_column (table, "imaginary"), DRV_COLOUR_SERIES, NULL);
}

static DrvAction *
offer_changes (const DrvVar *self)
{
  g_autoptr (GStrvBuilder) edits = g_strv_builder_new ();
  DrvAction *action = drv_action_new (_ ("Model the Changes"), NULL);

  g_strv_builder_add_many (edits, "log", "", "fix", "", "y", "", NULL);
  for (char *const *name = self->data.names; *name != NULL; name++) {
    g_autofree char *series = drv_suggest_dup_operand (self->job->dataset, *name);
    g_autofree char *change =
        g_strdup_printf (self->sample->logged ? "100*diff(log(%s))" : "diff(%s)", series);

    g_strv_builder_add_many (edits, "y", change, NULL);
  }
  g_strfreev (action->edits);
  action->edits = g_strv_builder_end (edits);
  return action;
}

static void
judge_roots (const DrvVar *self, DrvTable *table, double largest)
{
  DrvLabel size = drv_number_display (largest, 4);
  DrvNote *note = NULL;

  drv_table_set_caption (
      table,
      self->data.is_vecm ? _ ("Apart from the unit roots of the common trends, the largest root "
                              "is %s. The model is stable if it is below 1.")
                         : _ ("The largest root is %s. The model is stable if it is below 1."),
      size.text);
  if (largest >= 1)
    note = drv_result_add_note (self->result, DRV_NOTE_WARNING, DRV_PAGE_DIAGNOSTICS,
                                _ ("The model is not stable: with a root of %s, the effects of "
                                   "shocks grow without end."),
                                size.text);
  else if (largest > PERSISTENT && !self->data.is_vecm)
    note =
        drv_result_add_note (self->result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                             _ ("A root of %s is close to 1: the series wander. A VECM, or a VAR "
                                "in their changes, may suit them better."),
                             size.text);
  if (note != NULL && !self->data.is_vecm)
    note->action = offer_changes (self);
}

gboolean
drv_var_report_roots (const DrvVar *self)
{
  static const DrvChoice columns[] = {
    { "modulus", N_ ("Modulus") },
    { "real", N_ ("Real part") },
    { "imaginary", N_ ("Imaginary part") },
  };
  DrvMat estimated = drv_var_find_roots (self->pool, &self->fit);
  DrvMat roots = drv_mat_new (self->pool, self->data.n * self->order.lags, estimated.cols);
  int n_imposed = roots.rows - estimated.rows;
  double largest = estimated.rows > 0 ? DRV_AT (estimated, 0, 0) : 0;
  DrvTable *table =
      drv_result_add_table (self->result, "roots", _ ("Roots"), DRV_PAGE_DIAGNOSTICS, roots.rows);

  for (int i = 0; i < n_imposed; i++)
    DRV_AT (roots, i, 0) = DRV_AT (roots, i, 1) = 1;
  drv_mat_assign (drv_mat_rows (roots, n_imposed, estimated.rows), estimated);
  drv_var_add_columns (table, columns, roots);
  table->folded = TRUE;
  drv_result_add_stat (self->result, "largest_root", NULL, largest);
  judge_roots (self, table, largest);
  draw_roots (table);
  return largest < 1;
}

void
drv_var_report_relations (const DrvVar *self)
{
  const DrvVarData *data = &self->data;
  int rank = self->order.rank, rows = self->sample->n;

  if (rank == 0)
    return;

  g_autoptr (DrvPool) pool = drv_pool_new ();
  DrvMat relations = drv_mat_cross (pool, data->y, drv_mat_rows (self->fit.beta, 0, data->n));
  DrvChart *chart = drv_result_add_chart (self->result, "relations", _ ("Cointegrating relations"),
                                          DRV_PAGE_CHARTS, rank > 3 ? 2 : 1);

  for (int j = 0; j < rank; j++) {
    g_autofree char *name = g_strdup_printf ("ec%d", j + 1);
    g_autofree char *label = g_strdup_printf (_ ("Relation %d, for %s"), j + 1, data->names[j]);
    DrvPanel *panel = drv_chart_add_panel (chart, label);
    double *values = &DRV_AT (relations, 0, j);

    for (int t = 0; t < rows && data->n_inner > 0; t++)
      values[t] += DRV_AT (self->fit.beta, data->n, j) *
                   (data->deterministic == DRV_VAR_RESTRICTED_TREND ? t + 1 : 1);
    drv_panel_add_rule (panel, DRV_LAYER_RULE, drv_mean (values, rows), DRV_COLOUR_GUIDE, NULL);
    drv_panel_add (panel, DRV_LAYER_LINE, NULL,
                   drv_result_add_series (self->result, name, label, values), DRV_COLOUR_SERIES + j,
                   NULL);
  }
}

static const DrvColumn *
add_part (const DrvVar *self, const char *name, const char *label, DrvMat parts, int series)
{
  g_autofree char *full_name = drv_report_name_for (self->sample, name, series);
  g_autofree char *full_label = g_strconcat (label, ": ", self->data.names[series], NULL);

  return drv_result_add_series (self->result, full_name, full_label, &DRV_AT (parts, 0, series));
}

void
drv_var_report_cycles (const DrvVar *self)
{
  g_autoptr (DrvPool) pool = drv_pool_new ();
  DrvMat cycles = drv_mat_transpose (
      pool, drv_var_find_cycles (pool, &self->data, &self->fit, &self->dynamics));
  DrvMat trends = drv_mat_transpose (pool, self->data.y);
  DrvChart *chart = drv_result_add_chart (
      self->result, "trends", _ ("Beveridge-Nelson trends and cycles"), DRV_PAGE_CHARTS, 2);

  drv_mat_add (trends, -1, cycles);
  for (int i = 0; i < self->data.n; i++) {
    const DrvColumn *trend = add_part (self, "trend", _ ("Trend"), trends, i);
    const DrvColumn *cycle = add_part (self, "cycle", _ ("Cycle"), cycles, i);
    DrvPanel *panel = drv_chart_add_panel (chart, self->data.names[i]);

    drv_panel_add (panel, DRV_LAYER_LINE, NULL, drv_var_add_observed (self, i), DRV_COLOUR_DATA,
                   _ ("Observed"));
    drv_panel_add (panel, DRV_LAYER_LINE, NULL, trend, DRV_COLOUR_SERIES + i, _ ("Trend"));
    panel = drv_chart_add_panel (chart, cycle->label);
    drv_panel_add_rule (panel, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
    drv_panel_add (panel, DRV_LAYER_LINE, NULL, cycle, DRV_COLOUR_SERIES + i, NULL);
  }
}
