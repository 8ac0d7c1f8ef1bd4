/* The model descriptor. The window's form, the command line's flags and help, and the project file
 * all derive from it. Labels and help are marked with N_() and translated where they are shown. */
#pragma once

#include "core/drv-error.h"

typedef struct _DrvJob DrvJob;

typedef enum {
  DRV_OPTION_FLAG,
  DRV_OPTION_INTEGER, /* in [min, max], or one of `choices`, such as "auto" */
  DRV_OPTION_NUMBER,  /* likewise */
  DRV_OPTION_CHOICE,
  DRV_OPTION_ORDERS,     /* "0,1,1": one integer in [min, max] for each of `choices` */
  DRV_OPTION_SERIES,     /* a column's name, or a formula */
  DRV_OPTION_REGRESSORS, /* some of "const" and the values of --x */
  DRV_OPTION_DATE,
  DRV_OPTION_TEXT,
  DRV_OPTION_INTERVENTIONS, /* see drv-intervention.h; `choices` are the kinds */
  DRV_OPTION_ASSIGNMENTS,   /* NAME=NUMBER */
  DRV_OPTION_DISCOUNTS,     /* BLOCK=NUMBER, shown as sliders; `choices` are the blocks */
  DRV_OPTION_EQUATIONS,     /* text, which the command line reads from a file */
} DrvOptionType;

typedef enum {
  DRV_OPTION_REPEATS = 1 << 0,
  DRV_OPTION_ADVANCED = 1 << 1, /* folded away in the form */
  DRV_OPTION_HIDDEN = 1 << 2,   /* not in the form at all */
  DRV_OPTION_INVERTED = 1 << 3, /* a "no-…" flag, whose label says the opposite */
  DRV_OPTION_OPEN = 1 << 4,     /* min and max themselves are refused */
} DrvOptionFlags;

typedef struct {
  const char *value;
  const char *label;
} DrvChoice;

typedef struct {
  const char *name;
  DrvOptionType type;
  const char *label;
  const char *help;
  const char *fallback; /* the default; NULL leaves it to the model ("Automatic") */
  double min, max;
  const DrvChoice *choices; /* ends with { NULL } */
  DrvOptionFlags flags;
  /* When the form shows it: "seasonal!=none", "estimate=sir|adaptive", "cycle" (is set), "!auto",
   * or several of these joined by "&". NULL is always. */
  const char *when;
} DrvOption;

typedef enum {
  DRV_FAMILY_STRUCTURAL,
  DRV_FAMILY_REGRESSION,
  DRV_FAMILY_ARIMA,
  DRV_FAMILY_SWITCHING,
  DRV_FAMILY_VAR,
  DRV_FAMILY_CUSTOM,
  DRV_N_FAMILIES,
} DrvFamily;

typedef struct {
  const char *name;
  DrvFamily family;
  const char *label;
  const char *summary;      /* one sentence on when to use it */
  const DrvOption *options; /* in the form's order; ends with { NULL } */
  /* Fills `result`, usually starting from drv_sample_new(). */
  gboolean (*fit) (DrvJob *job, DrvResult *result, GError **error);
  /* Optional: completes a spec that the window has just made, and in which at most the series are
   * set, so that a sensible first fit appears unasked. Must be quick. */
  void (*suggest) (DrvSpec *spec, const DrvDataset *dataset);
  /* Optional: a second place in the chooser, under this family, label and summary. */
  struct {
    DrvFamily family;
    const char *label;
    const char *summary;
    void (*suggest) (DrvSpec *spec, const DrvDataset *dataset); /* runs before the model's own */
  } also;
} DrvModel;

/* Every model, ending with NULL. */
const DrvModel *const *drv_models_get (void);
const DrvModel *drv_model_lookup (const char *name);
const DrvOption *drv_model_find_option (const DrvModel *self, const char *name);
gboolean drv_model_takes_one_series (const DrvModel *self);
const char *drv_family_get_label (DrvFamily family);
/* The translated label of a choice, or NULL. */
const char *drv_option_get_choice_label (const DrvOption *self, const char *value);

/* Options that mean the same in every model, as rows for its table. */
/* clang-format off */
#define DRV_COMMON_Y \
  { "y", DRV_OPTION_SERIES, N_("Series"), N_("The series to model: a column or a formula") }
#define DRV_COMMON_X \
  { "x", DRV_OPTION_SERIES, N_("Regressors"), N_("Series that help to explain it"), \
    .flags = DRV_OPTION_REPEATS }
#define DRV_COMMON_LOG \
  { "log", DRV_OPTION_FLAG, N_("Use logs"), \
    N_("Model the logarithm, when swings grow with the level") }
#define DRV_COMMON_NO_CONST \
  { "no-const", DRV_OPTION_FLAG, N_("Constant"), N_("Whether the regression has a constant"), \
    .flags = DRV_OPTION_INVERTED | DRV_OPTION_ADVANCED }
#define DRV_COMMON_SPAN \
  { "from", DRV_OPTION_DATE, N_("From"), N_("The first date of the sample"), \
    .flags = DRV_OPTION_ADVANCED }, \
  { "to", DRV_OPTION_DATE, N_("To"), N_("The last date of the sample"), \
    .flags = DRV_OPTION_ADVANCED }
/* The span, and everything else that a model with parameters and forecasts has. */
#define DRV_COMMON_REST \
  { "horizon", DRV_OPTION_INTEGER, N_("Forecast ahead"), N_("How many periods to forecast"), \
    .min = 0, .max = 10000 }, \
  DRV_COMMON_SPAN, \
  { "holdout", DRV_OPTION_INTEGER, N_("Hold out"), \
    N_("Fit without this many last values, and score their forecasts"), \
    "0", 0, 100000, .flags = DRV_OPTION_ADVANCED }, \
  { "confidence", DRV_OPTION_NUMBER, N_("Confidence"), \
    N_("The coverage of bands and forecast intervals"), \
    "0.95", 0, 1, .flags = DRV_OPTION_ADVANCED | DRV_OPTION_OPEN }, \
  { "fix", DRV_OPTION_ASSIGNMENTS, N_("Held parameters"), \
    N_("Hold a parameter at a value instead of estimating it"), \
    .flags = DRV_OPTION_ADVANCED | DRV_OPTION_REPEATS }, \
  { "seed", DRV_OPTION_INTEGER, N_("Random seed"), N_("The same seed gives the same result"), \
    "1", 0, G_MAXINT, .flags = DRV_OPTION_ADVANCED }
/* For a model that can draw from itself: see drv_report_simulation(). */
#define DRV_COMMON_SIMULATE \
  { "simulate", DRV_OPTION_FLAG, N_("Simulate"), \
    N_("Add a table with a series drawn from the fitted model"), .flags = DRV_OPTION_HIDDEN }
/* clang-format on */
