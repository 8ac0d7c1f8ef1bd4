/* One analysis by `var` or `vecm`: the steps that choose its order, and those that report it. */
#pragma once

#include "models/common/drv-report.h"
#include "models/var/drv-var-dynamics.h"

#define DRV_VAR_SIGNIFICANCE 0.05
/* In a DrvVarOrder: not chosen yet. */
#define DRV_VAR_AUTO (-1)

typedef struct {
  const DrvJob *job;
  DrvResult *result;
  DrvPool *pool;
  DrvSample *sample;
  DrvVarData data;
  DrvVarOrder order;
  DrvVarDesign design;
  DrvVarHolds holds;
  DrvVarFit fit; /* with β normalised */
  DrvVarDynamics dynamics;
  DrvMat residuals;
} DrvVar;

typedef enum {
  DRV_VAR_AIC,
  DRV_VAR_HQ,
  DRV_VAR_BIC,
  DRV_VAR_N_CRITERIA,
} DrvVarCriterion;

extern const DrvChoice drv_var_criteria[];

/* Chooses what the spec leaves open, adding a table for each choice, and estimates. */
gboolean drv_var_fit (DrvVar *self, const DrvJob *job, DrvResult *result, GError **error);
void drv_var_clear (DrvVar *self);

/* Sets `order` and `design`. */
gboolean drv_var_choose (DrvVar *self, GError **error);
/* Settles the open parts of `order` jointly, with as many lags as `longest` has at most. */
gboolean drv_var_select (DrvVar *self, const DrvVarDesign *longest, GError **error);
DrvVarCriterion drv_var_get_criterion (const DrvVar *self);
double drv_var_score (const DrvVarDesign *design,
                      DrvVarOrder order,
                      double loglik,
                      DrvVarCriterion criterion);

/* Percentile bands, shaped like the responses, from refits to paths with resampled residuals. */
gboolean drv_var_bootstrap (const DrvVar *self, DrvMat lower, DrvMat upper, GError **error);
/* The responses that the spec asks for: so many steps, and accumulated or not. */
DrvMat drv_var_get_responses (DrvPool *pool, const DrvSpec *spec, const DrvVarDynamics *dynamics);

/* "EQUATION:REGRESSOR" for a row and column of the fit's coefficients. */
char *drv_var_name_coefficient (const DrvVar *self, int row, int equation);
/* "ec1:SERIES" for an element of β. */
char *drv_var_name_weight (const DrvVar *self, int row, int relation);
void drv_var_report_estimates (const DrvVar *self);
gboolean drv_var_report_shocks (const DrvVar *self, GError **error);
/* Returns whether the roots that are not imposed lie inside the unit circle. */
gboolean drv_var_report_roots (const DrvVar *self);
void drv_var_report_causality (const DrvVar *self);
void drv_var_report_residuals (const DrvVar *self);
void drv_var_report_relations (const DrvVar *self);
void drv_var_report_cycles (const DrvVar *self);
void drv_var_report_forecast (const DrvVar *self);
void drv_var_report_simulation (const DrvVar *self);

/* Adds a table's columns from those of a matrix; `columns` has their names and labels. */
void drv_var_add_columns (DrvTable *table, const DrvChoice *columns, DrvMat numbers);
/* A row's button, which sets these parts of the order. */
void drv_var_offer (DrvTable *table, int row, DrvVarOrder order);
/* A chart with a panel for each series. */
DrvChart *drv_var_add_chart (const DrvVar *self, const char *name, const char *title);
/* For crowded charts: "gdp" for "100*diff(log(gdp))", where that still tells the series apart. */
GStrv drv_var_dup_short_names (const DrvVar *self);
/* One series of the data, to be drawn. */
const DrvColumn *drv_var_add_observed (const DrvVar *self, int series);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvVar, drv_var_clear)
