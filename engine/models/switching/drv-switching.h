/* What the four switching regressions share: their options, and their data in standard form. */
#pragma once

#include "models/common/drv-report.h"
#include "models/switching/drv-coefficients.h"

#define DRV_MAX_REGIMES 21
/* A standardised variance below this is rounding error. */
#define DRV_NO_VARIANCE 1e-12

/* The regression is y = base + scale·(q′γ + error), with `base` the least squares fit. */
typedef struct {
  const DrvJob *job;
  DrvSample *sample;
  int n, k;
  int order;          /* of the errors' autoregression, which takes the first so many rows */
  int n_used;         /* values in the likelihood */
  int n_switching;    /* the regressors that switch come first, in these and in `basis` */
  const char **names; /* k */
  double *centre;     /* their least squares coefficients */
  gboolean common_variance;
  DrvBasis basis;
  DrvBasis z_basis; /* a constant and --z; k is 0 without --z */
  double *base;     /* n + n_ahead */
  double scale;
  double *y; /* n standardised values, NAN at gaps */
} DrvSwitching;

gboolean drv_switching_init (DrvSwitching *self, DrvJob *job, DrvResult *result, GError **error);
void drv_switching_clear (DrvSwitching *self);
/* The log-likelihood in y's units, from that of the standardised y. */
double drv_switching_unscale (const DrvSwitching *self, double loglik);
/* "const", or the name of a z. */
const char *drv_switching_get_z_name (const DrvSwitching *self, int column);
/* The way out for a regressor that does not vary within a regime. */
DrvAction *drv_switching_offer_common (const char *name);
/* And for a variance that vanishes; NULL where it does not apply. */
DrvAction *drv_switching_offer_common_variance (const DrvSwitching *self);

/* For `suggest`: one variance, where the series is too short or too coarse for several. Returns the
 * series' first autocorrelation, or NAN if it has gaps. */
double drv_switching_suggest (DrvSpec *spec, const DrvDataset *dataset);
/* FUNCTION(y…) as a formula, with `rest` after y; NULL if there is no y. */
char *drv_switching_wrap_y (const DrvSpec *spec,
                            const DrvDataset *dataset,
                            const char *function,
                            const char *rest);

extern const DrvChoice drv_switching_variances[];

/* clang-format off */
#define DRV_SWITCHING_WHAT_SWITCHES \
  { "variance", DRV_OPTION_CHOICE, N_("Variance"), \
    N_("Whether each regime has an error variance of its own"), "switching", \
    .choices = drv_switching_variances }, \
  { "common", DRV_OPTION_REGRESSORS, N_("Same in every regime"), \
    N_("Regressors whose coefficient does not switch"), .flags = DRV_OPTION_REPEATS }
#define DRV_SWITCHING_TRIM(condition) \
  { "trim", DRV_OPTION_NUMBER, N_("Smallest regime"), \
    N_("The least share of the sample that a regime may have"), "0.15", 0, 0.5, \
    .flags = DRV_OPTION_ADVANCED, .when = (condition) }
#define DRV_SWITCHING_STARTS(condition) \
  { "starts", DRV_OPTION_INTEGER, N_("Starting points"), \
    N_("How many searches for the maximum; by default, more the more peaks turn up"), \
    .min = 1, .max = 100000, .flags = DRV_OPTION_ADVANCED, .when = (condition) }
#define DRV_SWITCHING_REST \
  { "bootstrap", DRV_OPTION_INTEGER, N_("Bootstrap draws"), \
    N_("Test against one regime by refitting this many simulated series"), "0", 0, 99999, \
    .flags = DRV_OPTION_ADVANCED }, \
  DRV_COMMON_NO_CONST, \
  DRV_COMMON_REST, \
  DRV_COMMON_SIMULATE
/* clang-format on */

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvSwitching, drv_switching_clear)
