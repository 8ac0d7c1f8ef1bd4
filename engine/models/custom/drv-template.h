/* Templates: short forms that write equations, with starting values from the data, and then draw
 * what those equations found. */
#pragma once

#include "models/common/drv-season.h"
#include "models/custom/drv-custom.h"

/* A form being written out. */
typedef struct {
  const DrvSpec *spec;
  const DrvDataset *dataset;
  DrvSample *sample; /* --y and --x as they were given */
  GString *text;
  GHashTable *labels;  /* from declared names to words for people */
  GPtrArray *scratch;  /* owns the strings that drv_form_print() lends */
  const char **series; /* each y, as the left side of an observe line */
  const char **tags;   /* a word for each y, then each x, to build names from */
} DrvForm;

typedef enum {
  DRV_TEMPLATE_SEVERAL = 1 << 0,     /* --y repeats */
  DRV_TEMPLATE_REGRESSORS = 1 << 1,  /* it takes --x */
  DRV_TEMPLATE_NO_LOGS = 1 << 2,     /* --log makes no sense */
  DRV_TEMPLATE_NO_FORECAST = 1 << 3, /* unless one is asked for */
} DrvTemplateFlags;

typedef struct {
  const char *name;
  DrvTemplateFlags flags;
  gboolean (*write) (DrvForm *form, GError **error);
  /* Adds its charts and findings to a result that has all the rest. */
  void (*report) (const DrvForm *form, const DrvCustom *model, DrvResult *result);
} DrvTemplate;

extern const DrvTemplate drv_template_style, drv_template_multiplicative,
    drv_template_bounded_level, drv_template_volatility, drv_template_spline,
    drv_template_yield_curve, drv_template_common_trends, drv_template_tv_ar, drv_template_reserves;

/* The spec's template, or NULL. */
const DrvTemplate *drv_template_find (const DrvSpec *spec);
gboolean drv_form_init (DrvForm *self, const DrvTemplate *kind, const DrvJob *job, GError **error);
void drv_form_clear (DrvForm *self);
/* Equations to start from: a random walk seen through noise. */
char *drv_template_write_starter (const char *series, const DrvDataset *dataset);

/* Text that lives as long as the form. */
const char *drv_form_print (const DrvForm *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* A starting value, to four digits; and any other number, to ten. */
const char *drv_form_rough (const DrvForm *self, double value);
const char *drv_form_exact (const DrvForm *self, double value);
/* A series as an operand on a right side, where no declared name can hide its columns. */
const char *drv_form_refer (const DrvForm *self, const char *series);

void drv_form_comment (DrvForm *self, const char *sentence);
/* Adds a line. `label`, if any, is its comment, and what people see for the name it declares. */
void drv_form_line (DrvForm *self, const char *label, const char *format, ...) G_GNUC_PRINTF (3, 4);
void drv_form_variance (DrvForm *self, const char *name, const char *label, double start);
/* A trigonometric seasonal whose states' names end in `suffix`. `variance` names its shocks', or is
 * NULL for a fixed pattern. `starts` has a mean for each state, or is NULL for a diffuse start.
 * Returns the sum that is observed. */
const char *drv_form_seasonal (DrvForm *self,
                               const DrvSeason *season,
                               const char *suffix,
                               const char *variance,
                               const double *starts);
/* Refuses too few series in an option, and offers every column that is not yet in use. */
gboolean
drv_form_refuse_few (const DrvForm *self, const char *option, const char *message, GError **error);

/* The simulation's column for a y, renamed to it, for a template that observes some function of y
 * to turn back into y's units. NULL if nothing was simulated. */
double *drv_form_reclaim_simulated (const DrvForm *self, DrvResult *result, int series);

/* The component of a state or `show` line that the template wrote. */
const DrvComponent *
drv_custom_get_component (const DrvCustom *self, const DrvResult *result, const char *name);
/* A panel of its own for such a component, in the chart's next colour. */
DrvPanel *
drv_custom_draw_component (const DrvCustom *self, DrvChart *chart, const char *name, gboolean zero);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvForm, drv_form_clear)
