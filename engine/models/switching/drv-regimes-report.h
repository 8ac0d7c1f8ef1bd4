/* The parts of a result that the four switching regressions share. `probs` is always each regime's
 * probability at each of the n dates, one regime after another. */
#pragma once

#include "models/switching/drv-regimes.h"

/* Writes the values of regimes->shown, from those of regimes->inner. */
typedef void (*DrvPublish) (gconstpointer model, const double *inner, double *shown);

/* The parameters, with standard errors by the delta method, and the table `coefficients`. */
void drv_regimes_report_params (const DrvRegimes *self,
                                const DrvEstimate *estimate,
                                DrvPublish publish,
                                gconstpointer model,
                                DrvResult *result);
/* A line for each regime, from the result's parameters, and then `rule` unless it is NULL. */
void drv_regimes_write_equation (const DrvRegimes *self, const char *rule, DrvResult *result);
/* Appends " + 0.5·name", or only the number for "const". */
void drv_regimes_append_term (GString *text, double value, const char *name);

typedef enum {
  DRV_REGIMES_IN_TURN,   /* each one shaded */
  DRV_REGIMES_RECURRING, /* likewise, but of two only the rarer, as recessions are */
  DRV_REGIMES_DOTTED,    /* each value in its likeliest regime's colour */
} DrvRegimeStyle;

/* Series `prob[h]`, the table `spells`, and doubts about the regimes. Returns the first chart,
 * whose one panel has the series and its regimes. */
DrvChart *drv_regimes_report_path (const DrvRegimes *self,
                                   const double *laws,
                                   const double *probs,
                                   DrvRegimeStyle style,
                                   DrvResult *result);
/* y against a series, each point in its likeliest regime's colour. */
DrvPanel *drv_regimes_add_scatter (const DrvRegimes *self,
                                   DrvChart *chart,
                                   const double *probs,
                                   const char *name,
                                   const double *x);
/* Residuals, forecasts and any simulation, where y given the regressors is normal with these
 * n + n_ahead moments. Draws the fit on the chart's first panel. */
void drv_regimes_report_normal (const DrvRegimes *self, const DrvMoments *fit, DrvChart *chart);

/* "Regime 1" */
DrvLabel drv_regime_get_label (int regime);
/* The series PREFIX[h]. */
const DrvColumn *drv_regime_find_series (const DrvResult *result, const char *prefix, int regime);
