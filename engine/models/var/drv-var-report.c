/* What the reports share, and the fitted values, forecasts and simulation. */
#include "core/drv-expr.h"
#include "models/var/drv-var.h"
#include "numeric/drv-random.h"

void
drv_var_add_columns (DrvTable *table, const DrvChoice *columns, DrvMat numbers)
{
  for (int j = 0; j < numbers.cols; j++)
    drv_table_add_numbers (table, columns[j].value, _ (columns[j].label), &DRV_AT (numbers, 0, j));
}

void
drv_var_offer (DrvTable *table, int row, DrvVarOrder order)
{
  const char *options[] = { "lags", "rank", "common-features" };
  const int values[] = { order.lags, order.rank, order.features };
  const DrvModel *model = table->result->model;

  if (row == table->chosen_row)
    return;

  g_autoptr (GStrvBuilder) edits = g_strv_builder_new ();
  DrvAction *action = drv_action_new (_ ("Use"), NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (options); i++)
    if (values[i] != DRV_VAR_AUTO && drv_model_find_option (model, options[i]) != NULL)
      g_strv_builder_add_many (edits, options[i], drv_number_to_text (values[i]).text, NULL);
  if (order.features > 0 && drv_model_find_option (model, "form") != NULL)
    g_strv_builder_add_many (edits, "form", order.weak ? "wf" : "sccf", NULL);
  /* A whole order leaves nothing to choose jointly. */
  if (order.lags != DRV_VAR_AUTO && order.features != DRV_VAR_AUTO)
    g_strv_builder_add_many (edits, "select", "", NULL);
  g_strfreev (action->edits);
  action->edits = g_strv_builder_end (edits);
  drv_table_set_action (table, row, action);
}

DrvChart *
drv_var_add_chart (const DrvVar *self, const char *name, const char *title)
{
  return drv_result_add_chart (self->result, name, title, DRV_PAGE_CHARTS,
                               self->data.n > 3 ? 2 : 1);
}

/* FALSE if the formula has more than one name. */
static gboolean
find_only_name (const DrvExpr *expr, const char **name)
{
  if (expr->op == DRV_OP_NAME) {
    if (*name != NULL && !g_str_equal (*name, expr->name))
      return FALSE;
    *name = expr->name;
  }
  for (int i = 0; i < expr->n_args; i++)
    if (!find_only_name (expr->args[i], name))
      return FALSE;
  return TRUE;
}

GStrv
drv_var_dup_short_names (const DrvVar *self)
{
  g_auto (GStrv) names = g_new0 (char *, self->data.n + 1);

  for (int i = 0; i < self->data.n; i++) {
    const char *full = self->data.names[i], *name = NULL;
    DrvExpr *expr =
        drv_dataset_lookup (self->job->dataset, full) ? NULL : drv_expr_parse (full, NULL, NULL);

    if (expr == NULL || !find_only_name (expr, &name) || name == NULL)
      name = full;
    if (!g_strv_contains ((const char *const *) names, name))
      names[i] = g_strdup (name);
    drv_expr_free (expr);
    if (names[i] == NULL)
      return g_strdupv ((GStrv) self->data.names);
  }
  return g_steal_pointer (&names);
}

const DrvColumn *
drv_var_add_observed (const DrvVar *self, int series)
{
  return drv_result_add_plotted (self->result, self->data.names[series],
                                 self->sample->y.values[series], self->sample->n);
}

void
drv_var_report_forecast (const DrvVar *self)
{
  int n = self->data.n, ahead = self->sample->n_ahead;

  if (ahead == 0)
    return;

  g_autoptr (DrvPool) pool = drv_pool_new ();
  g_autofree DrvForecast *forecasts = g_new0 (DrvForecast, n);
  DrvMat responses = drv_var_dynamics_respond (pool, &self->dynamics, ahead);
  DrvMat path =
      drv_var_dynamics_start_path (pool, &self->dynamics, &self->data, self->sample->n, ahead);

  drv_var_dynamics_propagate (&self->dynamics, path);

  DrvMat means = drv_mat_transpose (pool, drv_mat_columns (path, self->order.lags, ahead));
  DrvMat se = drv_mat_new (pool, ahead, n);

  for (int i = 0; i < n; i++) {
    double spread = 0;

    for (int h = 0; h < ahead; h++) {
      for (int shock = 0; shock < n; shock++)
        spread = hypot (spread, DRV_AT (responses, h, shock * n + i));
      DRV_AT (se, h, i) = spread;
    }
    forecasts[i] = (DrvForecast){ &DRV_AT (means, 0, i), &DRV_AT (se, 0, i) };
  }
  drv_report_forecast (self->result, self->sample, forecasts);
}

void
drv_var_report_simulation (const DrvVar *self)
{
  g_autoptr (DrvPool) pool = drv_pool_new ();
  DrvRandom random = drv_random_make (drv_job_get_seed (self->job), 0);
  int lags = self->order.lags, rows = self->fit.n_rows;
  DrvMat shocks = drv_mat_new (pool, self->data.n, rows);
  DrvMat path = drv_var_dynamics_start_path (pool, &self->dynamics, &self->data, lags, rows);

  for (int i = 0; i < shocks.rows * shocks.cols; i++)
    shocks.data[i] = drv_random_normal (&random);
  drv_mat_add (drv_mat_columns (path, lags, rows), 1,
               drv_mat_times (pool, self->dynamics.impact, shocks));
  drv_var_dynamics_propagate (&self->dynamics, path);
  drv_report_simulation (self->result, self->sample, drv_mat_transpose (pool, path).data);
}
