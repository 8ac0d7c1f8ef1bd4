/* What a fit gives: plain data that the window, the workbook and JSON render without knowing the
 * model. The model fills it; after that it is immutable and shared between threads.
 *
 * A `name` is part of the JSON contract and never translated. A `label` or `title` is for people,
 * and is passed in already translated. Everything passed in is copied, but for actions. */
#pragma once

#include "core/drv-calendar.h"
#include "core/drv-model.h"

typedef enum {
  DRV_PAGE_CHARTS,
  DRV_PAGE_ESTIMATES,
  DRV_PAGE_DIAGNOSTICS,
  DRV_PAGE_FORECAST,
  DRV_N_PAGES,
} DrvPage;

typedef enum {
  DRV_COLUMN_NUMBER,
  DRV_COLUMN_P_VALUE, /* numbers named "p" or "…_p" */
  DRV_COLUMN_DATE,    /* `values` are ticks */
  DRV_COLUMN_TEXT,
} DrvColumnType;

/* A series, a column of a table, or values that exist only to be drawn. */
typedef struct {
  char *name; /* NULL for the last kind */
  char *label;
  DrvColumnType type;
  int length;
  double *values;
  GStrv keys;  /* text, as JSON has it */
  GStrv texts; /* text, as people read it */
} DrvColumn;

typedef struct {
  char *name;
  char *label;
  double value;
} DrvStat;

typedef enum {
  DRV_PARAM_ESTIMATED,   /* shown with its standard error */
  DRV_PARAM_COEFFICIENT, /* and with a test that it is zero */
  DRV_PARAM_ON_BOUND,
  DRV_PARAM_HELD,
} DrvParamStatus;

typedef struct {
  char *name;
  char *label;
  double value, se;
  DrvParamStatus status;
} DrvParam;

typedef struct {
  char *name;
  char *title;
  DrvPage page;
  int n_rows;
  GPtrArray *columns;
  char *caption;      /* optional: its conclusion, in a sentence */
  gboolean folded;    /* long, or already drawn: closed at first in the window, and not printed */
  int chosen_row;     /* emphasised; -1 for none */
  GPtrArray *actions; /* a button for each row, where drv_table_set_action() gave one */
  DrvResult *result;
} DrvTable;

typedef enum {
  DRV_NOTE_FINDING,
  DRV_NOTE_WARNING, /* a reason to doubt the result; listed under "warnings" in JSON */
} DrvNoteLevel;

typedef struct {
  DrvNoteLevel level;
  DrvPage page; /* where it belongs; warnings are shown under the charts as well */
  char *text;
  DrvAction *action; /* optional, and owned */
  int tick;          /* with an action, a flag on the time axis; or DRV_NO_TICK */
} DrvNote;

/* An intervention in force, drawn on the time axis. */
typedef struct {
  int tick;
  char *label;
  int index; /* among the spec's interventions, or -1 if the model placed it */
} DrvMarker;

/* An unobserved series. Any but the label may be NULL. */
typedef struct {
  char *label;
  const DrvColumn *smoothed, *lower, *upper;
  const DrvColumn *filtered, *filtered_se, *filtered_lower, *filtered_upper;
  const DrvColumn *predicted, *predicted_se;
} DrvComponent;

struct _DrvResult {
  const DrvModel *model;
  char *subject;  /* what was modelled: "log(passengers)" */
  char *equation; /* plain text, on one or more lines */
  DrvFrequency frequency;
  int n;
  const DrvColumn *dates;
  const DrvColumn *observed;     /* y on the model's scale; the first, if there are several */
  const DrvColumn *fitted_scale; /* the spread of its one-step forecast, where there is one */
  double confidence;
  double band_quantile; /* a band is this many standard errors wide on each side */
  double test_df;       /* of coefficients' t tests; INFINITY for normal ones */
  /* Information criteria compare only between results whose `likelihood_basis` is the same, on the
   * same observations. It names the kind of likelihood; "exact" unless the model says otherwise. */
  char *likelihood_basis;
  gboolean tables_lead; /* its tables are read before its parameters, however few those are */
  gboolean draft;
  double fit_seconds;
  GPtrArray *stats, *params, *series, *tables, *notes, *markers, *components, *charts;
  GPtrArray *columns; /* owns every DrvColumn */
};

DrvResult *drv_result_new (const DrvModel *model, double confidence);
DrvResult *drv_result_ref (const DrvResult *self);
/* Comes before any series. drv_sample_new() calls it. */
void drv_result_set_dates (DrvResult *self, DrvFrequency frequency, const int *ticks, int n);
void drv_result_set_equation (DrvResult *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
void drv_result_set_likelihood_basis (DrvResult *self, const char *format, ...)
    G_GNUC_PRINTF (2, 3);

/* A stat or parameter that is already there is replaced. A NULL label is the name; but a stat with
 * none is for JSON only. */
void drv_result_add_stat (DrvResult *self, const char *name, const char *label, double value);
void drv_result_add_param (DrvResult *self,
                           const char *name,
                           const char *label,
                           double value,
                           double se,
                           DrvParamStatus status);
/* One value for each date. */
const DrvColumn *
drv_result_add_series (DrvResult *self, const char *name, const char *label, const double *values);
/* Values, and dates, that only a chart needs. */
const DrvColumn *
drv_result_add_plotted (DrvResult *self, const char *label, const double *values, int length);
const DrvColumn *drv_result_add_plotted_dates (DrvResult *self, const int *ticks, int length);
/* The caller may then set the note's action and tick. */
DrvNote *
drv_result_add_note (DrvResult *self, DrvNoteLevel level, DrvPage page, const char *format, ...)
    G_GNUC_PRINTF (4, 5);
void drv_result_add_marker (DrvResult *self, int tick, const char *label, int index);

DrvTable *drv_result_add_table (DrvResult *self,
                                const char *name,
                                const char *title,
                                DrvPage page,
                                int n_rows);
const DrvColumn *
drv_table_add_numbers (DrvTable *self, const char *name, const char *label, const double *values);
const DrvColumn *
drv_table_add_dates (DrvTable *self, const char *name, const char *label, const int *ticks);
/* `texts` translates `keys`, or is NULL where they are the user's own words. */
const DrvColumn *drv_table_add_text (DrvTable *self,
                                     const char *name,
                                     const char *label,
                                     const char *const *keys,
                                     const char *const *texts);
void drv_table_set_caption (DrvTable *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
void drv_table_set_action (DrvTable *self, int row, DrvAction *action);

const DrvParam *drv_result_find_param (const DrvResult *self, const char *name);
const DrvColumn *drv_result_find_series (const DrvResult *self, const char *name);
const DrvTable *drv_result_find_table (const DrvResult *self, const char *name);
const DrvColumn *drv_table_find_column (const DrvTable *self, const char *name);
/* The two-sided p-value of a DRV_PARAM_COEFFICIENT; otherwise NAN. */
double drv_result_test_param (const DrvResult *self, const DrvParam *param);
/* A cell as people read it. */
char *drv_column_display (const DrvColumn *self, DrvFrequency frequency, int row, int digits);
/* A stat named "…_p" is shown as a p-value. */
DrvLabel drv_stat_display (const DrvStat *self, int digits);
/* "held" or "on its bound", to stand in for a standard error; otherwise NULL. */
const char *drv_param_get_status_label (const DrvParam *self);
/* "1949-01 to 1960-12, monthly" */
char *drv_result_describe_sample (const DrvResult *self);
