/* An event at a date, written KIND@DATE, then optionally :KEY=NUMBER,… and #a name:
 * "level@1899", "discount@1990-04:trend=0.05#Plano Collor". */
#pragma once

#include "core/drv-model.h"

typedef struct {
  char *kind;
  char *date;
  GPtrArray *settings; /* "KEY=NUMBER" */
  char *title;         /* the user's name for it, or NULL */
} DrvIntervention;

DrvIntervention *drv_intervention_parse (const char *text, GError **error);
void drv_intervention_free (DrvIntervention *self);
char *drv_intervention_to_text (const DrvIntervention *self);

/* NAN is "not given", in both directions. */
double drv_intervention_get (const DrvIntervention *self, const char *key);
void drv_intervention_set (DrvIntervention *self, const char *key, double value);

/* The kinds that are regressors: "pulse" is 1 at its date, "level" 1 from then on, "slope" 1, 2, 3…
 */
extern const DrvChoice drv_intervention_regressor_kinds[];
double *drv_intervention_new_regressor (const char *kind, int row, int n);

/* clang-format off */
#define DRV_COMMON_INTERVENTIONS \
  { "intervention", DRV_OPTION_INTERVENTIONS, N_("Interventions"), \
    N_("Outliers and breaks at known dates"), \
    .choices = drv_intervention_regressor_kinds, .flags = DRV_OPTION_REPEATS }
/* clang-format on */

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvIntervention, drv_intervention_free)
