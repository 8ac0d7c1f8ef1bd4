/* The parts of a result that models share, so that they read alike everywhere. */
#pragma once

#include "core/drv-chart.h"
#include "core/drv-path.h"
#include "core/drv-sample.h"

/* Stats `loglik`, `nobs`, `aic`, `bic` and `hq`. `n_params` includes any diffuse states. */
void drv_report_likelihood (DrvResult *result, double loglik, int n_observations, int n_params);

/* Series NAME, NAME_se and NAME_filtered, with bands for drv_panel_add_component(). Whatever the
 * path lacks is NULL; with no smoothed estimate, NAME is the filtered one. The window steps through
 * the filter with those components that have their predictions. */
const DrvComponent *
drv_report_component (DrvResult *result, const char *name, const char *label, const DrvPath *path);
/* A panel of its own for a component. */
DrvPanel *drv_report_component_panel (DrvChart *chart,
                                      const DrvComponent *component,
                                      int colour,
                                      gboolean zero_line);

/* Series `adjusted`: y less a seasonal, in y's own units, and its chart. With no seasonal it is y.
 */
void drv_report_adjusted (DrvResult *result, const DrvSample *sample, const double *seasonal);

/* Series `fitted`, `residual` and `std_residual`; the table `diagnostics`, its findings, and the
 * residual charts. `fits` has, for each y, the fitted values and their errors' standard deviation.
 * With several y, the series' names end in "_Y" and the table gains the column `series`.
 * Ljung-Box loses `n_dynamic` degrees of freedom. */
void drv_report_residuals (DrvResult *result,
                           const DrvSample *sample,
                           const DrvMoments *fits,
                           int n_dynamic);

/* For the sample's n_ahead periods, on the model's scale. */
typedef struct {
  const double *mean, *se;
  double df; /* Student's t with `se` as its scale; 0 is the normal law */
  /* For any other law: its interval, its median, and under --log the mean of exp (y). */
  const double *lower, *upper, *median, *mean_of_exp;
} DrvForecast;

/* Tables `forecast` and `forecast_original`, the fan chart, and the holdout stats; nothing if there
 * is nothing ahead. With several y, one forecast for each, the columns are Y, Y_se, Y_lower and
 * Y_upper, and the stats' names end in "_Y". */
void drv_report_forecast (DrvResult *result, const DrvSample *sample, const DrvForecast *forecasts);

/* For DRV_COMMON_SIMULATE: starts the table `simulation` with `date` and, under each y's name, n
 * values drawn for it, given one y after another on the model's scale and reported in y's units.
 * The model adds the true components as further columns. */
DrvTable *drv_report_simulation (DrvResult *result, const DrvSample *sample, const double *drawn);

/* Suggests --log where the series is positive and its swings grow with its level. */
void drv_report_suggest_logs (DrvResult *result, const DrvSample *sample);

/* Appends " − 0.7·X" to the sum that ends `text`, or "−0.7·X" if it starts one: in an empty text,
 * or after "= ". A NULL name leaves the number alone. */
void drv_report_append_term (GString *text, double value, const char *name);
/* A square panel with the unit circle, for roots to be drawn on. */
DrvPanel *drv_report_unit_circle (DrvChart *chart, const char *title);

/* NAME, or NAME_Y where the sample has several y. */
char *drv_report_name_for (const DrvSample *sample, const char *name, int index);
