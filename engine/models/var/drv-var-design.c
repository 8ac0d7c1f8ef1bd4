#include "models/var/drv-var-data.h"
#include "numeric/drv-isa.h"
#include "numeric/drv-lanes.h"

/* Rows absorbed at a time: few enough to stay in the cache. */
#define BLOCK_ROWS 208
/* The share of a column's length that the earlier ones must leave; rounding leaves about 1e-13. */
#define COLLINEAR 1e-10

DRV_ISA_DECLARE (DrvVarAbsorb, drv_var_absorb);

/* These fill the next columns of a block, from the given date on, and return the rest. */
static DrvMat
fill_values (DrvMat block, DrvMat source, int first)
{
  for (int i = 0; i < source.rows; i++)
    for (int t = 0; t < block.rows; t++)
      DRV_AT (block, t, i) = DRV_AT (source, i, first + t);
  return drv_mat_columns (block, source.rows, block.cols - source.rows);
}

static DrvMat
fill_changes (DrvMat block, DrvMat source, int first)
{
  for (int i = 0; i < source.rows; i++)
    for (int t = 0; t < block.rows; t++)
      DRV_AT (block, t, i) = DRV_AT (source, i, first + t) - DRV_AT (source, i, first + t - 1);
  return drv_mat_columns (block, source.rows, block.cols - source.rows);
}

static void
fill_block (DrvMat block, const DrvVarData *data, DrvMat y, int lags, int first)
{
  block = fill_values (block, drv_mat_rows (data->terms, 0, data->n_outer), first);
  if (!data->is_vecm) {
    for (int lag = 1; lag <= lags; lag++)
      block = fill_values (block, y, first - lag);
    fill_values (block, y, first);
    return;
  }
  block = fill_values (block, y, first - 1);
  block = fill_values (block, drv_mat_rows (data->terms, data->n_outer, data->n_inner), first);
  for (int lag = 1; lag < lags; lag++)
    block = fill_changes (block, y, first - lag);
  fill_changes (block, y, first);
}

static gboolean
factorise (DrvMat triangle, const DrvVarData *data, DrvMat y, int lags, GError **error)
{
  DrvVarAbsorb *absorb = DRV_ISA_PICK (drv_var_absorb, drv_isa_get ());
  DrvMat block = { 0, triangle.cols, BLOCK_ROWS, drv_lanes_new (BLOCK_ROWS * triangle.cols) };

  for (int first = lags; first < y.cols && !drv_job_is_cancelled (data->job); first += BLOCK_ROWS) {
    block.rows = MIN (BLOCK_ROWS, y.cols - first);
    fill_block (block, data, y, lags, first);
    for (; block.rows % DRV_MAX_LANES != 0; block.rows++)
      for (int j = 0; j < block.cols; j++)
        DRV_AT (block, block.rows, j) = 0;
    absorb (triangle, block);
  }
  g_aligned_free (block.data);
  return drv_job_check (data->job, error);
}

static gboolean
refuse_column (const DrvVarData *data, int column, int lags, GError **error)
{
  int first_regressor = data->n_outer - data->sample->x.count;
  int place = column - data->n_outer;

  if (place < 0)
    return drv_fail (error, column < first_regressor ? "deterministic" : "x",
                     _ ("“%s” is collinear with the terms before it, or is zero throughout the "
                        "rows that are fitted. Leave it out."),
                     (char *) data->term_labels->pdata[column]);
  if (data->n_inner > 0 && place == data->n)
    return drv_fail (error, "deterministic",
                     _ ("The term inside the relations is collinear with the series and "
                        "regressors. Choose other deterministic terms."));
  if (place > data->n)
    place -= data->n_inner;
  return drv_fail (error, place >= 2 * data->n && lags > 1 ? "lags" : "y",
                   _ ("“%s” is collinear with the other series, their lags and the regressors: "
                      "they explain it exactly. Leave it out."),
                   data->names[place % data->n]);
}

gboolean
drv_var_design_init (DrvVarDesign *self,
                     DrvPool *pool,
                     const DrvVarData *data,
                     DrvMat y,
                     int lags,
                     GError **error)
{
  int k = drv_var_data_count_regressors (data, lags);
  int n_levels = data->is_vecm ? data->n + data->n_inner : 0;
  DrvMat triangle = drv_mat_new (pool, k + data->n, k + data->n);

  *self = (DrvVarDesign){
    .n_rows = y.cols - lags,
    .lags = lags,
    .outer = drv_mat_columns (triangle, 0, data->n_outer),
    .levels = drv_mat_columns (triangle, data->n_outer, n_levels),
    .short_run = drv_mat_columns (triangle, data->n_outer + n_levels, k - data->n_outer - n_levels),
    .target = drv_mat_columns (triangle, k, data->n),
  };
  if (!factorise (triangle, data, y, lags, error))
    return FALSE;
  for (int j = 0; j < triangle.cols; j++) {
    const double *column = &DRV_AT (triangle, 0, j);

    if (!(column[j] > COLLINEAR * sqrt (drv_dense_dot (column, column, j + 1))))
      return refuse_column (data, j, lags, error);
  }
  return TRUE;
}

DrvVarDesign
drv_var_design_shorten (const DrvVarDesign *self, int lags)
{
  DrvVarDesign shorter = *self;

  shorter.lags = lags;
  shorter.short_run.cols -= (self->lags - lags) * self->target.cols;
  return shorter;
}
