/* Unobserved components by maximum likelihood (Harvey 1989):
 * y = level + seasonal + cycle + AR + regressors + interventions + irregular. */
#pragma once

#include "models/common/drv-report.h"
#include "models/common/drv-terms.h"
#include "statespace/drv-blocks.h"
#include "statespace/drv-likelihood.h"
#include "statespace/drv-smoother.h"

/* The parts of the model. Each but the last has a variance, and each but the first an output. */
typedef enum {
  DRV_PART_IRREGULAR,
  DRV_PART_LEVEL,
  DRV_PART_SLOPE,
  DRV_PART_SEASONAL,
  DRV_PART_CYCLE,
  DRV_PART_AR,
  DRV_PART_TREND,
  DRV_N_PARTS,
} DrvPart;

typedef struct {
  const DrvJob *job;
  DrvSample *sample;
  gboolean has[DRV_N_PARTS];
  int variance[DRV_N_PARTS]; /* the parameter, or −1 where the part does not move */
  int cycle_period, cycle_damping, first_ar; /* parameters */
  int ar_order;
  double period;
  int n_harmonics;  /* 0 for the dummy seasonal */
  int n_states;     /* of the parts */
  int n_diffuse;    /* likewise */
  double scale;     /* of y's variances */
  GPtrArray *terms; /* each coefficient is a diffuse state, unless it is held */
  DrvParams *params;
} DrvStructural;

/* One smoothing of the sample and the forecast period. Output p is part p; after them come the
 * terms' joint effect, and then each term's coefficient. */
enum {
  DRV_OUTPUT_TERMS = DRV_N_PARTS,
  DRV_OUTPUT_FIRST_TERM
};
enum {
  DRV_SHOCK_LEVEL,
  DRV_SHOCK_SLOPE
};

typedef struct {
  DrvEstimate *estimate;
  DrvSsm *ssm;
  DrvSmoothed *smoothed;
} DrvStructuralFit;

/* drv-structural-system.c */
gboolean
drv_structural_init (DrvStructural *self, const DrvJob *job, DrvResult *result, GError **error);
void drv_structural_clear (DrvStructural *self);
/* The irregular and the blocks, without the terms. `blocks` has one for each part. */
void drv_structural_add_parts (const DrvStructural *self,
                               const double *values,
                               DrvSsm *ssm,
                               DrvBlock *blocks);
gboolean drv_structural_has_room (const DrvStructural *self, int n_more_terms);
/* Smooths at given parameters, refusing terms that the data cannot tell apart. */
gboolean drv_structural_smooth (const DrvStructural *self,
                                const double *values,
                                DrvStructuralFit *fit,
                                GError **error);
/* Estimates and smooths. With `near`, it only climbs from there and from the usual start. */
gboolean drv_structural_estimate (const DrvStructural *self,
                                  const double *near,
                                  DrvStructuralFit *fit,
                                  GError **error);
void drv_structural_fit_clear (DrvStructuralFit *fit);

/* drv-structural-starts.c. Each fills vectors of parameters, and returns how many. */
#define DRV_STRUCTURAL_MAX_STARTS 10
int drv_structural_fill_starts (const DrvStructural *self, const double *near, double *starts);
int drv_structural_fill_wave_starts (const DrvStructural *self,
                                     const DrvStructuralFit *fit,
                                     double *starts);

/* drv-structural-differenced.c */
/* The same search on a likelihood that is many times cheaper, or NULL where there is none. That one
 * is anchored to the exact value at the first start; the caller checks it again at the end. */
DrvEstimate *drv_structural_estimate_differenced (const DrvStructural *self,
                                                  const DrvProblem *search,
                                                  double start_loglik);

/* drv-structural-search.c */
typedef struct {
  const char *kind;
  int row;
  double t;
} DrvSuspect;

/* The largest auxiliary residuals beyond the threshold, at most `limit`, no two of them neighbours.
 */
int drv_structural_find_suspects (const DrvStructural *self,
                                  const DrvSmoothed *smoothed,
                                  DrvSuspect *suspects,
                                  int limit);
double drv_structural_get_threshold (const DrvStructural *self);
/* Adds the interventions that the data calls for to the model's terms. */
gboolean drv_structural_search (DrvStructural *self, DrvResult *result, GError **error);

/* drv-structural-report.c */
gboolean drv_structural_report (const DrvStructural *self,
                                const DrvStructuralFit *fit,
                                DrvResult *result,
                                GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvStructural, drv_structural_clear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvStructuralFit, drv_structural_fit_clear)
