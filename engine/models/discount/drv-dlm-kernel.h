/* Between drv-dlm.c and the vector code. */
#pragma once

#include "models/discount/drv-dlm.h"

/* A run's record is a list of cells, each a mean and a variance. It has a row of n cells for each
 * view of each output, then one for the observation variance, then the n + n_ahead forecasts. */
typedef enum {
  DRV_DLM_PREDICTED,
  DRV_DLM_FILTERED,
  DRV_DLM_SMOOTHED,
  DRV_DLM_N_VIEWS,
} DrvDlmView;

static inline gsize
drv_dlm_locate_output (const DrvDlm *dlm, int output, DrvDlmView view)
{
  return (gsize) (output * DRV_DLM_N_VIEWS + view) * dlm->n;
}

static inline gsize
drv_dlm_locate_obs_variance (const DrvDlm *dlm)
{
  return drv_dlm_locate_output (dlm, (int) dlm->outputs->len, 0);
}

static inline gsize
drv_dlm_locate_forecast (const DrvDlm *dlm)
{
  return drv_dlm_locate_obs_variance (dlm) + dlm->n;
}

static inline gsize
drv_dlm_count_cells (const DrvDlm *dlm)
{
  return drv_dlm_locate_forecast (dlm) + dlm->n + dlm->n_ahead;
}

/* Each call takes up to `lanes` vectors of factors. */
typedef struct {
  int lanes;
  gpointer (*create) (const DrvDlm *dlm);
  void (*destroy) (gpointer workspace);
  void (*score) (gpointer workspace, int count, const double *factors, double *logliks);
  /* Returns the record, which the workspace owns: for each cell, `lanes` means and then `lanes`
   * variances. */
  const double *(*record) (gpointer workspace, int count, const double *factors);
} DrvDlmKernel;

DRV_ISA_DECLARE (const DrvDlmKernel, drv_dlm_kernel);
/* One lane, for a single run. */
extern const DrvDlmKernel drv_dlm_kernel_scalar;
