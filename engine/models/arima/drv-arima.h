/* Regression with seasonal ARIMA errors (Box and Jenkins 1970):
 * φ(B)Φ(Bˢ)ΔᵈΔₛᴰ(y − x′β) = θ(B)Θ(Bˢ)ε, with φ(B) = 1 − φ₁B − … and θ(B) = 1 + θ₁B + ….
 * Only the polynomials' coefficients are searched for; β and σ² are concentrated out. */
#pragma once

#include "models/arima/drv-arma.h"
#include "models/common/drv-report.h"
#include "models/common/drv-terms.h"
#include "numeric/drv-estimator.h"
#include "statespace/drv-smoother.h"

#define DRV_ARIMA_MAX_ORDER 24
#define DRV_ARIMA_MAX_DIFFERENCES 3
#define DRV_ARIMA_MAX_VALUES (DRV_ARMA_N_PARTS * DRV_ARIMA_MAX_ORDER)
/* An inverse root of at least this modulus is as good as on the unit circle. */
#define DRV_ARIMA_UNIT_ROOT 0.995

/* What does not depend on the orders. */
typedef struct {
  const DrvJob *job;
  DrvSample *sample;
  GPtrArray *terms; /* regressors and interventions */
  int period;       /* 1 where there are no seasons */
  double sigma2;    /* if it is held; otherwise NAN */
} DrvArima;

/* The regression after differencing, which serves all the orders that share d, D and the drift. */
typedef struct {
  const DrvArima *model;
  GPtrArray *constants; /* the mean and the drift, where the model has them */
  GPtrArray *terms;     /* those and then the model's, borrowed */
  GPtrArray *free;      /* the ones that are not held */
  double *y;            /* less the held terms */
  DrvArmaData data;     /* orthogonal columns */
  double *recipes;      /* for each of those, the weights of y and the free terms that make it */
} DrvArimaDesign;

typedef struct {
  const DrvArimaDesign *design;
  DrvArimaOrders orders;
  gboolean conditional;
} DrvArimaLikelihood;

typedef struct {
  DrvArimaLikelihood likelihood;
  DrvParams *params;
  DrvEstimate *estimate;
  double *beta, *beta_se; /* of the free terms */
  double sigma2, sigma2_se;
} DrvArimaFit;

/* drv-arima-design.c */
/* Refuses orders that are too large for the data. `error` is optional. */
gboolean drv_arima_check_size (const DrvArima *self,
                               const DrvArimaOrders *orders,
                               gboolean conditional,
                               GError **error);
/* Refuses terms that the data cannot tell apart, and a series that they reproduce. */
DrvArimaDesign *
drv_arima_design_new (const DrvArima *model, const DrvArimaOrders *orders, GError **error);
void drv_arima_design_free (DrvArimaDesign *self);
/* "(0,1,1)(0,1,1)[12]" */
char *drv_arima_orders_describe (const DrvArimaOrders *self);

/* drv-arima-system.c */
/* Fills a cleared system for y − x′β. */
void
drv_arima_build (const DrvArimaOrders *orders, const double *values, double sigma2, DrvSsm *ssm);
/* Adds the free terms' coefficients, as diffuse states. Returns the first. */
int drv_arima_add_terms (const DrvArimaDesign *design, DrvSsm *ssm);
/* The coefficients of ΔᵈΔₛᴰ, from B⁰ to the number of values lost. */
void drv_arima_get_difference (const DrvArimaOrders *orders, double *coefficients);
/* x ← ΔᵈΔₛᴰx, NAN for the values lost; and the reverse, from zeros before the start. */
void drv_arima_difference (const DrvArimaOrders *orders, double *x, int n);
void drv_arima_integrate (const DrvArimaOrders *orders, double *x, int n);
/* From zeros before the start, x ← θΘ/(φΦ)·x, or with `inverse` φΦ/(θΘ)·x. */
void drv_arima_apply (const DrvArimaOrders *orders,
                      const double *values,
                      gboolean inverse,
                      double *x,
                      int n);

/* drv-arima-likelihood.c */
/* The observations that the likelihood is of. */
int drv_arima_likelihood_count (const DrvArimaLikelihood *self);
/* Roughly the multiplications in one evaluation. */
double drv_arima_likelihood_get_cost (const DrvArimaLikelihood *self);
/* Borrows the likelihood; the starts are left to the caller. */
DrvProblem drv_arima_likelihood_get_problem (const DrvArimaLikelihood *self);
/* Given the fit's estimate, finds β and σ² with their standard errors. */
gboolean drv_arima_fit_complete (DrvArimaFit *fit, GError **error);
void drv_arima_fit_clear (DrvArimaFit *fit);
double drv_arima_fit_get_aicc (const DrvArimaFit *fit);
int drv_arima_fit_count_params (const DrvArimaFit *fit);

/* drv-arima-search.c */
typedef enum {
  DRV_ARIMA_GLANCE,   /* a climb or two */
  DRV_ARIMA_THOROUGH, /* the highest peak */
  DRV_ARIMA_FINAL,    /* the same, with standard errors */
} DrvArimaEffort;

extern const char *const drv_arima_prefixes[DRV_ARMA_N_PARTS];
/* Sets the params and estimate of a fit that has only its likelihood. */
gboolean drv_arima_search (DrvArimaFit *fit, DrvArimaEffort effort, GError **error);

/* drv-arima-auto.c */
/* Chooses the orders, and reports how. */
gboolean
drv_arima_choose (const DrvArima *self, DrvArimaOrders *orders, DrvResult *result, GError **error);

/* drv-arima-predict.c */
typedef struct {
  double *effect;          /* x′β */
  DrvMoments forecasts;    /* of y: one step ahead in the sample, and then from its end */
  DrvMoments interpolated; /* y given the whole sample; NULL if it has no gaps */
} DrvArimaPaths;

gboolean drv_arima_predict (const DrvArimaFit *fit, DrvArimaPaths *paths, GError **error);
/* A series drawn from the model, that starts as the sample does. */
double *drv_arima_simulate (const DrvArimaFit *fit, const DrvArimaPaths *paths, GError **error);
void drv_arima_paths_clear (DrvArimaPaths *paths);

/* drv-arima-roots.c */
/* The largest modulus among the inverse roots of one polynomial, in B or in Bˢ; 0 if it has none.
 */
double drv_arima_find_largest_root (const DrvArimaFit *fit, DrvArmaPart part);
void drv_arima_report_roots (const DrvArimaFit *fit, DrvResult *result);
/* A button that turns --auto off and sets these orders. */
DrvAction *drv_arima_action_new (const char *label, const DrvArimaOrders *orders);

/* drv-arima-outliers.c */
/* Suggests interventions, from the result's standardised residuals. */
void drv_arima_report_outliers (const DrvArimaFit *fit, DrvResult *result);

/* drv-arima-report.c */
/* Appends "(1 − B)(1 − B¹²)". */
void drv_arima_write_differences (const DrvArimaOrders *orders, GString *text);
gboolean drv_arima_report (const DrvArimaFit *fit, DrvResult *result, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvArimaDesign, drv_arima_design_free)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvArimaFit, drv_arima_fit_clear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvArimaPaths, drv_arima_paths_clear)
