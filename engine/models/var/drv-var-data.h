/* The series and terms of a VAR or VECM, and their regression squeezed into a small triangle. */
#pragma once

#include "core/drv-sample.h"
#include "models/var/drv-mat.h"

#define DRV_VAR_MAX_SERIES 20
#define DRV_VECM_MAX_SERIES 12
#define DRV_VAR_MAX_STATES 400 /* series times lags */

/* Johansen's five cases, in his order. */
typedef enum {
  DRV_VAR_NONE,
  DRV_VAR_RESTRICTED_CONST,
  DRV_VAR_CONST,
  DRV_VAR_RESTRICTED_TREND,
  DRV_VAR_TREND,
} DrvVarCase;

extern const DrvChoice drv_var_cases[];

typedef struct {
  const DrvJob *job;
  const DrvSample *sample;
  char *const *names;
  int n;
  gboolean is_vecm;
  DrvVarCase deterministic;
  int period;  /* of the seasonal dummies; 1 without them */
  int n_outer; /* terms that enter each equation freely: constant, trend, dummies, regressors */
  int n_inner; /* 1 if a last term enters only through the cointegrating relations */
  GPtrArray *term_names, *term_labels;
  DrvMat y;     /* a column for each date */
  DrvMat terms; /* likewise, and on through the forecasts */
  DrvPool *pool;
} DrvVarData;

gboolean
drv_var_data_init (DrvVarData *self, const DrvJob *job, const DrvSample *sample, GError **error);
void drv_var_data_clear (DrvVarData *self);
/* The terms at any row. Before the sample, regressors keep their first value. */
void drv_var_data_get_terms (const DrvVarData *self, int row, double *terms);
/* Coefficients in each equation of the unrestricted model. */
int drv_var_data_count_regressors (const DrvVarData *self, int lags);
/* Whether there are rows enough, and few enough states. */
gboolean drv_var_data_bears (const DrvVarData *self, int lags);

/* target = outer·Φ + levels·Π′ + short_run·Γ′ + ε. The four are columns of the R in the QR
 * factorisation of all rows, so they have the data's cross products in a handful of rows, and
 * nothing that is computed from them costs time in proportion to the sample. */
typedef struct {
  int n_rows; /* T */
  int lags;
  DrvMat outer;
  DrvMat levels;    /* y₋₁ and the inner term; no columns in a VAR */
  DrvMat short_run; /* y₋₁…y₋ₚ in a VAR, Δy₋₁…Δy₋ₚ₊₁ in a VECM */
  DrvMat target;    /* y, or Δy */
} DrvVarDesign;

/* `y` is the data's own, or a path drawn in its place. Refuses a collinear series by name. */
gboolean drv_var_design_init (DrvVarDesign *self,
                              DrvPool *pool,
                              const DrvVarData *data,
                              DrvMat y,
                              int lags,
                              GError **error);
/* Fewer lags on the same rows. */
DrvVarDesign drv_var_design_shorten (const DrvVarDesign *self, int lags);

/* Adds a block of rows to a triangle, so that R′R grows by their cross products. The block, which
 * is overwritten, is aligned, and its rows and stride are multiples of DRV_MAX_LANES. */
typedef void DrvVarAbsorb (DrvMat triangle, DrvMat block);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvVarData, drv_var_data_clear)
