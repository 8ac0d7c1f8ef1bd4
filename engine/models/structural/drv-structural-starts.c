/* Where the search for a cycle or an autoregression begins. Their likelihoods have many peaks. */
#include <gsl/gsl_fft_real.h>
#include <gsl/gsl_sort_double.h>
#include <string.h>

#include "models/structural/drv-structural.h"

#define LADDER 6
#define N_WAVES 5
#define WAVE_DAMPING 0.99999

G_STATIC_ASSERT (LADDER + 3 <= DRV_STRUCTURAL_MAX_STARTS &&
                 2 * N_WAVES <= DRV_STRUCTURAL_MAX_STARTS);

/* The series' own periodogram is a poor guide under a changing trend, so cycles start from a ladder
 * of periods instead. */
int
drv_structural_fill_starts (const DrvStructural *self, const double *near, double *starts)
{
  int k = self->params->count, count = 0;

  drv_params_get_start (self->params, starts + k * count++);
  if (near != NULL) {
    memcpy (starts + k * count++, near, k * sizeof (double));
    return count;
  }
  for (int i = 0; i < LADDER && self->has[DRV_PART_CYCLE]; i++) {
    double *start = starts + k * count++;

    drv_params_get_start (self->params, start);
    start[self->cycle_period] = 3 * pow (fmax (self->sample->n / 6.0, 2), i / (LADDER - 1.0));
  }
  for (int i = 0; i < 2 && self->ar_order > 0; i++) {
    double *start = starts + k * count++;

    drv_params_get_start (self->params, start);
    start[self->first_ar] = self->ar_order > 1 && i > 0 ? 1.5 : 0.9 - 1.4 * i;
    if (self->ar_order > 1 && i > 0)
      start[self->first_ar + 1] = -0.6;
  }
  return count;
}

/* The frequencies of the residuals' highest periodogram peaks. Padding refines the grid fourfold.
 */
static void
find_waves (const DrvStructural *self, const DrvMoments *forecasts, double *angles)
{
  int n = self->sample->n, size = 4 << g_bit_storage (n - 1), half = size / 2;
  g_autofree double *x = drv_doubles_new (size, 0);
  g_autofree double *power = drv_doubles_new (half + 2, 0);
  size_t highest[N_WAVES];

  for (int t = 0; t < n; t++)
    if (!isnan (self->sample->y.values[0][t] - forecasts->mean[t]))
      x[t] = (self->sample->y.values[0][t] - forecasts->mean[t]) / forecasts->se[t];
  gsl_fft_real_radix2_transform (x, 1, size);
  for (int j = 1; j <= half; j++)
    power[j] = x[j] * x[j] + (j < half ? x[size - j] * x[size - j] : 0);
  for (int j = 1; j <= half; j++)
    x[j] = power[j] >= power[j - 1] && power[j] >= power[j + 1] ? power[j] : 0;
  gsl_sort_largest_index (highest, N_WAVES, x + 1, 1, half);
  for (int i = 0; i < N_WAVES; i++)
    angles[i] = G_PI * (double) (highest[i] + 1) / half;
}

/* An undamped wave has a peak so narrow that few random starts fall within it. */
int
drv_structural_fill_wave_starts (const DrvStructural *self,
                                 const DrvStructuralFit *fit,
                                 double *starts)
{
  double angles[N_WAVES], variance = 0.03 * self->scale * (1 - WAVE_DAMPING * WAVE_DAMPING);
  int k = self->params->count, count = 0;

  const double *base = fit->estimate->values;

  find_waves (self, fit->smoothed->forecasts, angles);
  for (int i = 0; i < 2 * N_WAVES; i++) {
    DrvPart part = i < N_WAVES ? DRV_PART_CYCLE : DRV_PART_AR;
    double *start = starts + k * count, angle = angles[i % N_WAVES];

    /* A first-order autoregression has only one wave, which alternates. */
    if (!self->has[part] || (part == DRV_PART_AR && self->ar_order == 1 && i > N_WAVES + 1))
      continue;
    count++;
    memcpy (start, base, k * sizeof (double));
    for (int lag = 0; lag < self->ar_order && part == DRV_PART_AR; lag++)
      start[self->first_ar + lag] = 0;
    start[self->variance[part]] = variance;
    if (part == DRV_PART_CYCLE) {
      start[self->cycle_period] = 2 * G_PI / angle;
      start[self->cycle_damping] = WAVE_DAMPING;
    } else if (self->ar_order == 1) {
      start[self->first_ar] = i == N_WAVES ? -WAVE_DAMPING : -0.97;
      start[self->variance[part]] *= i == N_WAVES ? 0.01 : 30;
    } else {
      start[self->first_ar] = 2 * WAVE_DAMPING * cos (angle);
      start[self->first_ar + 1] = -WAVE_DAMPING * WAVE_DAMPING;
      start[self->variance[part]] *= 2 * fmax (sin (angle) * sin (angle), 1e-4);
    }
  }
  return count;
}
