/* Regressors and interventions as one list of terms, each with a coefficient. */
#pragma once

#include "core/drv-sample.h"
#include "numeric/drv-params.h"

typedef struct {
  char *name;
  char *label;
  double *values;   /* for the sample and the forecast period */
  double held;      /* the coefficient that --fix gives, or NAN */
  const char *kind; /* of intervention; NULL for a regressor */
  int row;
} DrvTerm;

/* An empty list of DrvTerm. */
GPtrArray *drv_terms_new (void);
/* Takes `values` over. */
DrvTerm *drv_terms_add (GPtrArray *terms,
                        const DrvJob *job,
                        const char *name,
                        const char *label,
                        double *values);
void drv_terms_add_event (GPtrArray *terms,
                          const DrvJob *job,
                          const DrvSample *sample,
                          const DrvEvent *event);
/* Adds the sample's regressors, then the spec's interventions. */
gboolean drv_terms_read (GPtrArray *terms,
                         const DrvJob *job,
                         const DrvSample *sample,
                         DrvResult *result,
                         GError **error);

/* Refuses a name that two parameters share, or a parameter and one of `regressors` (optional). */
gboolean drv_terms_check_names (char *const *regressors, const DrvParams *params, GError **error);
/* Refuses a term that the rest of the model explains exactly. Returns FALSE. */
gboolean drv_term_refuse_collinear (const DrvTerm *self, GError **error);
/* " + 0.25·price", with the coefficient that the result has. */
void drv_term_write (const DrvTerm *self, const DrvResult *result, GString *text);
/* A finding, with its button, that a "pulse" or a "level" intervention seems called for. */
void drv_terms_suggest (DrvResult *result,
                        const DrvSample *sample,
                        const char *kind,
                        int row,
                        double t_ratio);
