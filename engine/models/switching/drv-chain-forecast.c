/* Forecasts as mixtures of normals: one for each state at the last date and regime at the date
 * ahead. That is the exact law, unless an autoregression carries forward errors whose variance
 * switches; then each part still has its exact mean and variance. */

#include <gsl/gsl_cdf.h>

#include "models/switching/drv-chain-filter.h"
#include "models/switching/drv-regimes-report.h"

#define NEGLIGIBLE 1e-12
#define MAX_STEPS 100

enum {
  MEAN,
  SE,
  LOWER,
  UPPER,
  MEDIAN,
  MEAN_OF_EXP,
  N_MEASURES
};

typedef struct {
  double weight, mean, sd;
} Part;

/* Given the regime at the last date: the chance of being in another one now, and that chance times
 * the covariance of what the errors since then have added to the latest u. */
typedef struct {
  double chance;
  double spread[DRV_MAX_SWITCHING_ORDER + 1][DRV_MAX_SWITCHING_ORDER + 1];
} Route;

typedef struct {
  const DrvChain *chain;
  const double *point, *states;
  Route routes[DRV_CHAIN_MATRIX];
  double *deviations; /* for each state, the expected u now and at `order` lags, in y's units */
  Part *parts;
  int n_parts;
} Outlook;

static void
start_outlook (Outlook *self)
{
  const DrvChain *chain = self->chain;
  const DrvSample *sample = chain->regimes.data->sample;

  for (int h = 0; h < chain->count; h++)
    self->routes[h * (chain->count + 1)].chance = 1;
  for (int s = 0; s < chain->n_states; s++)
    for (int lag = 0, rest = s, t = sample->n - 1; lag < chain->order; lag++, rest /= chain->count)
      self->deviations[s * (chain->order + 1) + lag] =
          sample->y.values[0][t - lag] -
          drv_regimes_get_mean (&chain->regimes, self->point, rest % chain->count, t - lag);
}

/* u ← (φ′u, u₀, u₁…), on entries that are `stride` apart. */
static void
advance (const Outlook *self, double *u, int stride)
{
  double next = 0;

  for (int lag = self->chain->order; lag > 0; lag--) {
    u[lag * stride] = u[(lag - 1) * stride];
    next += self->point[self->chain->at_ar + lag - 1] * u[lag * stride];
  }
  u[0] = next;
}

static void
extend_routes (const Outlook *self, Route *routes, const double *matrix)
{
  const DrvChain *chain = self->chain;
  Route was[DRV_MAX_CHAIN_REGIMES];

  memcpy (was, routes, chain->count * sizeof (Route));
  for (int j = 0; j < chain->count; j++) {
    Route *route = &routes[j];
    double sd = drv_regimes_get_sd (&chain->regimes, self->point, j);

    *route = (Route){ 0 };
    for (int i = 0; i < chain->count; i++) {
      route->chance += was[i].chance * matrix[i * chain->count + j];
      for (int a = 0; a < chain->order; a++)
        for (int b = 0; b < chain->order; b++)
          route->spread[a][b] += was[i].spread[a][b] * matrix[i * chain->count + j];
    }
    for (int a = 0; a < chain->order; a++)
      advance (self, route->spread[a], 1);
    for (int b = 0; b <= chain->order; b++)
      advance (self, (double *) route->spread + b, DRV_MAX_SWITCHING_ORDER + 1);
    route->spread[0][0] += route->chance * sd * sd;
  }
}

/* Moves on to date t. chances[j·stride] gains the probability of regime j. */
static void
look_ahead (Outlook *self, int t, double *chances, int stride)
{
  const DrvChain *chain = self->chain;
  double matrix[DRV_CHAIN_MATRIX];

  drv_chain_get_matrix (chain, self->point, t, matrix);
  for (int h = 0; h < chain->count; h++)
    extend_routes (self, self->routes + h * chain->count, matrix);
  self->n_parts = 0;
  for (int s = 0; s < chain->n_states; s++) {
    double *u = self->deviations + s * (chain->order + 1);

    advance (self, u, 1);
    for (int j = 0; j < chain->count; j++) {
      const Route *route = &self->routes[s % chain->count * chain->count + j];
      double weight = self->states[s] * route->chance;

      chances[j * stride] += weight;
      if (weight > NEGLIGIBLE)
        self->parts[self->n_parts++] =
            (Part){ weight, drv_regimes_get_mean (&chain->regimes, self->point, j, t) + u[0],
                    sqrt (route->spread[0][0] / route->chance) };
    }
  }
}

/* Newton's method, kept between the parts' own quantiles, which bracket the mixture's. */
static double
find_quantile (const Outlook *self, double p)
{
  double normal = gsl_cdf_ugaussian_Pinv (p), low = INFINITY, high = -INFINITY;

  for (int i = 0; i < self->n_parts; i++) {
    low = fmin (low, self->parts[i].mean + normal * self->parts[i].sd);
    high = fmax (high, self->parts[i].mean + normal * self->parts[i].sd);
  }

  double x = (low + high) / 2;
  for (int step = 0; step < MAX_STEPS && low < x && x < high; step++) {
    double excess = -p, density = 0;

    for (const Part *part = self->parts; part < self->parts + self->n_parts; part++) {
      double z = (x - part->mean) / part->sd;

      excess += part->weight * gsl_cdf_ugaussian_P (z);
      density += part->weight * exp (-z * z / 2) / (sqrt (2 * G_PI) * part->sd);
    }
    if (fabs (excess) < 1e-11 * fmin (p, 1 - p))
      break;
    *(excess > 0 ? &high : &low) = x;
    x -= excess / density;
    if (!(x > low && x < high))
      x = (low + high) / 2;
  }
  return x;
}

static void
measure (const Outlook *self, double confidence, double *values, int stride)
{
  const Part *end = self->parts + self->n_parts;
  double total = 0, mean = 0, variance = 0;

  for (const Part *part = self->parts; part < end; part++) {
    total += part->weight;
    mean += (part->mean - mean) * part->weight / total;
    values[MEAN_OF_EXP * stride] += part->weight * exp (part->mean + part->sd * part->sd / 2);
  }
  for (const Part *part = self->parts; part < end; part++)
    variance += part->weight * (part->sd * part->sd + (part->mean - mean) * (part->mean - mean));
  values[MEAN * stride] = mean;
  values[SE * stride] = sqrt (variance);
  values[LOWER * stride] = find_quantile (self, (1 - confidence) / 2);
  values[UPPER * stride] = find_quantile (self, (1 + confidence) / 2);
  values[MEDIAN * stride] = find_quantile (self, 0.5);
}

static void
report_chances (const DrvChain *self, const double *chances, DrvResult *result)
{
  const DrvSample *sample = self->regimes.data->sample;
  DrvTable *table = drv_result_add_table (result, "forecast_regimes", _ ("Regimes ahead"),
                                          DRV_PAGE_FORECAST, sample->n_ahead);

  drv_table_add_dates (table, "date", _ ("Date"), sample->ticks + sample->n);
  for (int h = 0; h < self->count; h++) {
    const DrvColumn *series = drv_regime_find_series (result, "prob", h);

    drv_table_add_numbers (table, series->name, series->label, chances + h * sample->n_ahead);
  }
}

void
drv_chain_report_forecast (const DrvChain *self,
                           const double *point,
                           const double *states,
                           DrvResult *result)
{
  const DrvSwitching *data = self->regimes.data;
  int ahead = data->sample->n_ahead;
  g_autofree double *deviations = drv_doubles_new ((gsize) self->n_states * (self->order + 1), 0);
  g_autofree Part *parts = g_new (Part, self->n_states * self->count);
  g_autofree double *values = drv_doubles_new ((gsize) N_MEASURES * ahead, 0);
  g_autofree double *chances = drv_doubles_new ((gsize) self->count * ahead, 0);
  Outlook outlook = { self, point, states, .deviations = deviations, .parts = parts };

  if (ahead == 0)
    return;
  start_outlook (&outlook);
  for (int h = 0; h < ahead && !drv_job_is_cancelled (data->job); h++) {
    look_ahead (&outlook, data->n + h, chances + h, ahead);
    measure (&outlook, result->confidence, values + h, ahead);
  }
  drv_report_forecast (result, data->sample,
                       &(DrvForecast){ values + MEAN * ahead, values + SE * ahead, 0,
                                       values + LOWER * ahead, values + UPPER * ahead,
                                       values + MEDIAN * ahead, values + MEAN_OF_EXP * ahead });
  if (self->persistent || self->logistic)
    report_chances (self, chances, result);
}
