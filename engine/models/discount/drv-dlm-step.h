/* One step of the discount filter, a vector of factors to each lane: evolve, forecast, update.
 * Symmetric matrices are m × m, and only their lower triangles exist: that keeps them exactly
 * symmetric, which matters because discounting multiplies any asymmetry by 1/δ at every step. */
#pragma once

#include "models/discount/drv-dlm.h"
#include "numeric/drv-lanes.h"

/* A forecast variance below this share of the level's is the difference of nearly equal numbers. */
#define DRV_DLM_PRECISION 1e-13

/* What multiplies the covariances between two blocks. */
typedef struct {
  DrvLanes between[DRV_DLM_N_BLOCKS][DRV_DLM_N_BLOCKS];
} DrvDlmInflation;

typedef struct {
  DrvDlmInflation usual;
  DrvLanes scale;    /* S */
  DrvLanes forecast; /* f = F′a */
  DrvLanes spread;   /* Q/S = F′RF + 1; NAN once the filter has broken down */
  DrvLanes *factors;
  DrvLanes *mean;     /* a, then m */
  DrvLanes *variance; /* R, then C */
  DrvLanes *gain;     /* RF */
  double df;          /* n */
  const DrvDlm *dlm;
  guint next_event;
} DrvDlmFilter;

static inline void
drv_dlm_filter_init (DrvDlmFilter *f, const DrvDlm *dlm)
{
  int m = dlm->n_states;

  f->dlm = dlm;
  f->factors = drv_lanes_new (dlm->n_factors + m * (m + 2));
  f->mean = f->factors + dlm->n_factors;
  f->gain = f->mean + m;
  f->variance = f->gain + m;
}

static inline void
drv_dlm_filter_clear (DrvDlmFilter *f)
{
  g_aligned_free (f->factors);
}

/* `places` picks each block's factor, or none. */
static inline void
drv_dlm_filter_inflate (const DrvDlmFilter *f,
                        const int *places,
                        double harder,
                        DrvDlmInflation *out)
{
  for (int i = 0; i < DRV_DLM_N_BLOCKS; i++) {
    DrvLanes factor = places[i] < 0 ? drv_lanes_all (1) : f->factors[places[i]];

    out->between[i][i] = 1 / (factor * (i == DRV_DLM_TREND ? harder : 1));
    for (int j = 0; j < i && f->dlm->form == DRV_DLM_FORM_FULL; j++)
      for (int l = 0; l < DRV_LANES; l++)
        DRV_LANE (out->between[i][j], l) =
            sqrt (DRV_LANE (out->between[i][i], l) * DRV_LANE (out->between[j][j], l));
  }
}

/* Spare lanes repeat the last vector. */
static inline void
drv_dlm_filter_start (DrvDlmFilter *f, int count, const double *factors)
{
  const DrvDlm *dlm = f->dlm;
  int m = dlm->n_states;

  for (int p = 0; p < dlm->n_factors; p++)
    for (int l = 0; l < DRV_LANES; l++)
      DRV_LANE (f->factors[p], l) = factors[MIN (l, count - 1) * dlm->n_factors + p];
  for (int i = 0; i < m; i++) {
    f->mean[i] = drv_lanes_all (dlm->prior_mean[i]);
    for (int j = 0; j <= i; j++)
      f->variance[i * m + j] = drv_lanes_all (i == j ? dlm->prior_variance[i] : 0);
  }
  drv_dlm_filter_inflate (f, dlm->usual, 1, &f->usual);
  f->scale = drv_lanes_all (dlm->prior_scale);
  f->df = dlm->prior_df;
  f->next_event = 0;
}

/* The diagonal meant is that of the rotating seasonal states, which at row t lie along (c, s) and
 * (−s, c) in each harmonic's pair of coefficients. */
static inline void
drv_dlm_filter_discount_diagonal (DrvDlmFilter *f, int t, const DrvDlmInflation *inflation)
{
  const DrvDlm *dlm = f->dlm;
  const double *design = drv_dlm_get_design (dlm, t);
  int m = dlm->n_states;

  for (int b = 0; b < DRV_DLM_N_BLOCKS; b++) {
    DrvLanes extra = inflation->between[b][b] - 1;
    int i = dlm->first[b];

    for (; b == DRV_DLM_SEASONAL && i + 1 < dlm->first[b + 1]; i += 2) {
      DrvLanes *upper = f->variance + i * m + i, *lower = upper + m;
      double cc = design[i] * design[i], ss = design[i + 1] * design[i + 1];
      double cs = design[i] * design[i + 1];
      DrvLanes along = extra * (cc * upper[0] + 2 * cs * lower[0] + ss * lower[1]);
      DrvLanes across = extra * (ss * upper[0] - 2 * cs * lower[0] + cc * lower[1]);

      upper[0] += cc * along + ss * across;
      lower[0] += cs * (along - across);
      lower[1] += ss * along + cc * across;
    }
    for (; i < dlm->first[b + 1]; i++)
      f->variance[i * m + i] *= inflation->between[b][b];
  }
}

/* P becomes R. */
static inline void
drv_dlm_filter_discount (DrvDlmFilter *f, int t, const DrvDlmInflation *inflation)
{
  const DrvDlm *dlm = f->dlm;
  int m = dlm->n_states;

  if (dlm->form == DRV_DLM_FORM_DIAGONAL) {
    drv_dlm_filter_discount_diagonal (f, t, inflation);
    return;
  }
  for (int b = 0; b < DRV_DLM_N_BLOCKS; b++) {
    for (int c = dlm->form == DRV_DLM_FORM_FULL ? 0 : b; c <= b; c++) {
      DrvLanes by = inflation->between[b][c];
      int left = dlm->first[c], right = dlm->first[c + 1], bottom = dlm->first[b + 1];

      for (int i = dlm->first[b]; i < bottom; i++) {
        DrvLanes *row = f->variance + i * m;

        for (int j = left, end = MIN (right, i + 1); j < end; j++)
          row[j] *= by;
      }
    }
  }
}

/* m becomes a = Gm, and C becomes P = GCG′. */
static inline void
drv_dlm_filter_advance (DrvDlmFilter *f)
{
  int m = f->dlm->n_states;
  DrvLanes *variance = f->variance;

  if (!drv_dlm_has_slope (f->dlm))
    return;
  f->mean[0] += f->mean[1];
  variance[0] += 2 * variance[m] + variance[m + 1];
  for (int i = 1; i < m; i++)
    variance[i * m] += variance[i * m + 1];
}

static inline void
drv_dlm_filter_apply (DrvDlmFilter *f, const DrvDlmEvent *event)
{
  DrvDlmInflation inflation;

  drv_dlm_filter_inflate (f, event->factor, event->harder, &inflation);
  drv_dlm_filter_discount (f, event->row, &inflation);
  f->mean[0] += event->mean;
  f->variance[0] += event->variance / f->scale + event->relative_variance;
}

/* From the posterior of row t − 1 to the prior of row t. Returns whether t has an event. */
static inline gboolean
drv_dlm_filter_evolve (DrvDlmFilter *f, int t)
{
  const GArray *events = f->dlm->events;
  gboolean unusual =
      f->next_event < events->len && g_array_index (events, DrvDlmEvent, f->next_event).row == t;

  drv_dlm_filter_advance (f);
  if (unusual)
    drv_dlm_filter_apply (f, &g_array_index (events, DrvDlmEvent, f->next_event++));
  else
    drv_dlm_filter_discount (f, t, &f->usual);
  return unusual;
}

static inline void
drv_dlm_filter_forecast (DrvDlmFilter *f, int t)
{
  int m = f->dlm->n_states;
  const double *design = drv_dlm_get_design (f->dlm, t);
  DrvLanes *restrict gain = f->gain;
  DrvLanes forecast = { 0 }, spread = drv_lanes_all (1);

  for (int i = 0; i < m; i++) {
    const DrvLanes *restrict row = f->variance + i * m;
    double loading = design[i];
    DrvLanes sum = row[i] * loading;

    for (int j = 0; j < i; j++) {
      sum += row[j] * design[j];
      gain[j] += row[j] * loading;
    }
    gain[i] = sum;
    forecast += f->mean[i] * loading;
  }
  for (int i = 0; i < m; i++)
    spread += gain[i] * design[i];

  DrvLaneMask sound = (spread > 1 - 1e-6) & (spread > DRV_DLM_PRECISION * f->variance[0]);
  f->forecast = forecast;
  f->spread = drv_lanes_select (sound, spread, drv_lanes_all (NAN));
}

/* Learns from the value of the row just forecast. Returns e²/(Q/S). */
static inline DrvLanes
drv_dlm_filter_update (DrvDlmFilter *f, double y)
{
  const DrvDlm *dlm = f->dlm;
  int m = dlm->n_states;
  const DrvLanes *restrict gain = f->gain;
  DrvLanes error = y - f->forecast, precision = 1 / f->spread;
  DrvLanes square = error * error * precision;

  for (int i = 0; i < m; i++) {
    DrvLanes *restrict row = f->variance + i * m;
    DrvLanes adaptive = gain[i] * precision;

    f->mean[i] += adaptive * error;
    for (int j = 0; j <= i; j++)
      row[j] -= adaptive * gain[j];
  }
  if (!dlm->concentrated) {
    double kept = dlm->variance_discount * f->df;

    f->df = kept + 1;
    f->scale = (kept * f->scale + square) * (1 / f->df);
  }
  return square;
}
