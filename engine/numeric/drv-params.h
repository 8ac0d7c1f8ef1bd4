/* A model's parameters, in their own units and ranges, and the map to the unbounded, unit-free
 * coordinates that the optimiser searches. Every map reaches its bounds at a finite coordinate and
 * turns back there, so that an estimate on a bound is an ordinary maximum. */
#pragma once

#include "core/drv-job.h"
#include "core/drv-result.h"
#include "numeric/drv-random.h"

typedef enum {
  DRV_RANGE_FREE,       /* any number */
  DRV_RANGE_ABOVE,      /* from `lower` up, over many orders of magnitude: variances */
  DRV_RANGE_BETWEEN,    /* from `lower` to `upper` */
  DRV_RANGE_LOG,        /* the same, both positive, searched in logs */
  DRV_RANGE_STATIONARY, /* made by drv_params_add_polynomial() */
} DrvRange;

typedef struct {
  const char *name;
  const char *label;
  DrvRange range;
  double start;
  /* FREE: the spread of plausible values around `start`. ABOVE: the largest plausible distance
   * from `lower`, negative for a range that runs down from it. Tie it to the data's units. */
  double scale;
  double lower, upper;
  gboolean open;        /* BETWEEN and LOG: the bounds themselves are impossible */
  gboolean coefficient; /* report a test that it is zero */
} DrvParamInfo;

typedef struct {
  DrvParamInfo info;
  int coordinate; /* −1 if held */
  int first;      /* of its polynomial, with its order and sign; otherwise order is 0 */
  int order;
  int sign;
  double value; /* if held */
} DrvParamSlot;

typedef struct {
  int count;
  int n_free;
  DrvParamSlot *slots;
  GStringChunk *strings;
} DrvParams;

DrvParams *drv_params_new (void);
DrvParams *drv_params_copy (const DrvParams *self);
void drv_params_free (DrvParams *self);

/* Each returns the index, in a vector of values, of the (first) new parameter. */
int drv_params_add (DrvParams *self, const DrvParamInfo *info);
int drv_params_add_variance (DrvParams *self,
                             const char *name,
                             const char *label,
                             double start,
                             double scale);
/* PREFIX1…PREFIXorder, labelled "LABEL 1"…, and kept so that 1 − sign·Σ θₖBᵏ has its roots outside
 * the unit circle: sign is 1 for an autoregression and −1 for a moving average. */
int drv_params_add_polynomial (DrvParams *self,
                               const char *prefix,
                               const char *label,
                               int order,
                               int sign);

void drv_params_hold (DrvParams *self, int index, double value);
/* Holds whatever --fix names, refusing a value out of range. */
gboolean drv_params_apply_fixes (DrvParams *self, const DrvJob *job, GError **error);

/* Held values, and the others' starts. */
void drv_params_get_start (const DrvParams *self, double *values);
/* FALSE if a partly held polynomial is not stationary there. */
gboolean drv_params_decode (const DrvParams *self, const double *coordinates, double *values);
void drv_params_encode (const DrvParams *self, const double *values, double *coordinates);
/* The coordinate of a parameter at quantile u of its plausible values. */
double drv_params_spread (const DrvParams *self, int index, double u);
/* The coordinate of the bound that is worth trying from here, or NAN. */
double drv_params_find_bound (const DrvParams *self, int index, double coordinate);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvParams, drv_params_free)
