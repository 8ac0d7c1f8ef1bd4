/* The model `custom`: equations bound to a sample, the filters that run them, and what those find.
 */
#pragma once

#include "models/common/drv-report.h"
#include "models/custom/drv-equations.h"
#include "numeric/drv-estimator.h"

/* In the order of --filter's choices. */
typedef enum {
  DRV_METHOD_AUTO,
  DRV_METHOD_KALMAN,
  DRV_METHOD_EKF,
  DRV_METHOD_IEKF,
  DRV_METHOD_SECOND_ORDER,
  DRV_METHOD_MONTE_CARLO,
  DRV_METHOD_PARTICLE,
  DRV_N_METHODS,
} DrvMethod;

extern const DrvChoice drv_custom_methods[DRV_N_METHODS + 1];

typedef struct {
  const DrvJob *job;
  DrvEquations *equations;
  GHashTable *labels; /* optional and borrowed: from declared names to words for people */
  DrvSample *sample;
  int n_rows;   /* the sample's, and those ahead that need only the data */
  double *data; /* the data terms, date by date, through the sample's last row ahead */
  int max_lag;  /* the furthest that the equations look back at what they observe */
  GArray *state_variance, *observation_variance; /* DrvCell: RΣR′ of each side */
  DrvParams *params;
  DrvMethod method; /* never AUTO */
} DrvCustom;

/* Why a pass over the data stopped. */
typedef struct {
  const char *reason;            /* static, untranslated; NULL if it was cancelled */
  const DrvStatement *statement; /* optional */
  int row;                       /* −1 for the start */
} DrvStop;

/* What one filter says at given parameters, for n_rows dates and as many more as the sample has. */
typedef struct {
  double loglik;
  int n_diffuse;
  DrvMoments *forecasts; /* of each series, one step ahead */
  DrvPath *paths;        /* the states, then the rows of `shown` */
  double *ends;          /* a cloud of states at the last fitted date, if forecasts are simulated */
  int n_ends;
  double smallest_ess; /* of the particles, and where */
  int smallest_ess_row;
  int n_unsettled; /* dates at which the iterated update did not settle */
  double *memory;
} DrvTrack;

/* drv-custom-model.c */
gboolean drv_custom_init (DrvCustom *self,
                          const DrvJob *job,
                          const char *text,
                          GHashTable *labels,
                          DrvResult *result,
                          GError **error);
void drv_custom_clear (DrvCustom *self);
/* Readies the equations for a filter, or says why it cannot run them. */
gboolean drv_custom_prepare (const DrvCustom *self, DrvMethod method, GError **error);
int drv_custom_count_draws (const DrvCustom *self, DrvMethod method);
const char *drv_custom_get_label (const DrvCustom *self, const char *name);
/* The name of a state or a `show` line, by its place among a track's paths. */
const char *drv_custom_get_path_name (const DrvCustom *self, int path);
/* Sets the error, and returns FALSE. */
gboolean drv_custom_refuse (const DrvCustom *self, const DrvStop *stop, GError **error);
gboolean drv_custom_check_memory (const DrvCustom *self, double n_doubles, GError **error);

static inline const double *
drv_custom_get_data (const DrvCustom *self, int row)
{
  return self->data + (gsize) row * self->equations->terms->len;
}

/* drv-custom-estimate.c. A rough estimate is one climb, from the starting values. */
DrvEstimate *drv_custom_estimate (DrvCustom *self, gboolean rough, GError **error);
/* Whether the full search takes long enough for a rough estimate to be worth showing first. */
gboolean drv_custom_is_slow (const DrvCustom *self);

/* drv-custom-track.c */
DrvTrack *
drv_track_new (const DrvCustom *model, DrvMethod method, const double *values, GError **error);
void drv_track_free (DrvTrack *self);
/* Whether forecasts come from drv_custom_forecast(), which starts at the track's `ends`. */
gboolean drv_custom_simulates_forecasts (const DrvCustom *self, DrvMethod method);
/* Fills `ends` with draws from a normal law. */
void drv_track_draw_ends (DrvTrack *self,
                          const DrvCustom *model,
                          const double *mean,
                          const double *variance);
/* For `return drv_stop (…);` */
gboolean drv_stop (DrvStop *stop, const char *reason, const DrvStatement *statement, int row);
/* Stops at the first cell whose value is not finite. */
gboolean drv_stop_unless_finite (DrvStop *stop, const GArray *cells, const double *values, int row);

/* drv-custom-simulate.c. The first fills the track's rows ahead from simulated futures, and
 * `quantiles` with each series' lower, median, upper and mean of exp (y), n_ahead values each. */
gboolean drv_custom_forecast (const DrvCustom *self,
                              const double *values,
                              double confidence,
                              DrvTrack *track,
                              double *quantiles,
                              GError **error);
/* n values for each series, then for each state and `show` line, from the smoothed start. */
double *drv_custom_simulate (const DrvCustom *self,
                             const double *values,
                             const DrvTrack *track,
                             GError **error);

/* drv-custom-report.c. The result's components are the states, the `show` lines and the series'
 * signals, in that order. */
gboolean drv_custom_report (const DrvCustom *self,
                            const DrvEstimate *estimate,
                            DrvTrack *track,
                            DrvResult *result,
                            GError **error);
/* Warns if the particles' weight fell on too few of them. */
void drv_custom_check_particles (const DrvCustom *self, const DrvTrack *track, DrvResult *result);
/* A panel with a series and its signal. */
DrvPanel *drv_custom_draw_series (const DrvCustom *self, DrvChart *chart, int series);
/* The charts of equations that have no template to draw them. */
void drv_custom_draw (const DrvCustom *self, DrvResult *result);

/* drv-custom-compare.c: every filter at the same parameters, as a table and a chart. */
gboolean
drv_custom_compare (const DrvCustom *self, const double *values, DrvResult *result, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DrvCustom, drv_custom_clear)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvTrack, drv_track_free)
