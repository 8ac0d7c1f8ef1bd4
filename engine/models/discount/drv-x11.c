/* X-11's three passes, its tables B, C and D. Each estimates a rough trend and seasonal, and then
 * better ones; the first two also find the extreme values, which the next pass does without. */
#include "models/discount/drv-x11.h"

#include <gsl/gsl_cdf.h>
#include <string.h>

#include "models/discount/drv-x11-filters.h"

#define MIN_CYCLES 3
#define MAX_PERIOD 366
#define ROUGH_SPAN 3
#define USUAL_SPAN 5
/* Irregulars below this share of the series' size are rounding. */
#define NEGLIGIBLE 1e-10

/* Every series here is extended: the data is its n values from `margin` on. */
typedef struct {
  const DrvX11Settings *settings;
  DrvX11 *out;
  int period, span, n, margin, length;
  double negligible;
  const double *y;
  double *modified; /* y without its extremes */
  double *trend, *seasonal, *irregular, *weights;
  double *work, *spare;
} Adjustment;

static double
get_neutral (const Adjustment *self)
{
  return self->settings->multiplicative ? 1 : 0;
}

/* out ← a without b. */
static void
take_out (const Adjustment *self, const double *a, const double *b, double *out)
{
  for (int t = 0; t < self->length; t++)
    out[t] = self->settings->multiplicative ? a[t] / b[t] : a[t] - b[t];
}

/* Forecasts are smoother than data, so they keep full weight and have no say in σ. */
static void
weigh_irregular (Adjustment *self)
{
  for (int t = 0; t < self->n; t++)
    self->spare[t] = self->irregular[self->margin + t] - get_neutral (self);
  drv_x11_weigh_extremes (self->spare, self->n, self->period, self->negligible,
                          self->weights + self->margin);
}

/* From the detrended series in `work`, a seasonal whose every cycle averages out. */
static void
smooth_seasons (Adjustment *self, int span)
{
  drv_x11_average_seasons (self->work, self->length, self->period, span, self->seasonal);
  drv_x11_average_cycle (self->seasonal, self->length, self->period, self->spare);
  take_out (self, self->seasonal, self->spare, self->seasonal);
}

static void
find_seasonal (Adjustment *self, int span, gboolean replaces)
{
  take_out (self, self->modified, self->trend, self->work);
  smooth_seasons (self, span);
  if (!replaces)
    return;
  take_out (self, self->work, self->seasonal, self->irregular);
  weigh_irregular (self);
  drv_x11_replace_extremes (self->work + self->margin, self->n, self->period,
                            self->weights + self->margin);
  smooth_seasons (self, span);
}

static double
sum_changes (const Adjustment *self, const double *x)
{
  double sum = 0;

  for (int t = self->margin + 1; t < self->margin + self->n; t++)
    sum += fabs (x[t] - x[t - 1]) / (self->settings->multiplicative ? x[t - 1] : 1);
  return sum;
}

/* Henderson's negative weights can take a trend of ratios below zero, next to a huge value. */
static void
smooth_trend (Adjustment *self, int terms)
{
  drv_x11_average_henderson (self->work, self->length, terms, self->trend);
  for (int t = 0; t < self->length && self->settings->multiplicative; t++)
    if (self->trend[t] <= 0)
      self->trend[t] = self->work[t];
}

/* The filter has 9, 13 or 23 terms for monthly data, and 5 or 7 for quarterly, as the noise grows
 * beside the trend. The first pass never takes the longest. */
static void
find_trend (Adjustment *self, gboolean first_pass)
{
  int period = self->period, terms = MAX (period | 1, 5);

  take_out (self, self->modified, self->seasonal, self->work);
  smooth_trend (self, terms);
  take_out (self, self->work, self->trend, self->spare);
  self->out->noise_ratio = sum_changes (self, self->spare) / sum_changes (self, self->trend);

  double monthly_ratio = self->out->noise_ratio * 12 / period;
  if (self->settings->henderson > 0)
    terms = self->settings->henderson;
  else if (monthly_ratio < 1)
    terms = MAX (3 * period / 4 | 1, 5);
  else if (monthly_ratio >= 3.5 && !first_pass)
    terms = MAX (2 * period - 1, 7);
  smooth_trend (self, terms);
  self->out->henderson = terms;
}

static void
find_irregular (Adjustment *self)
{
  take_out (self, self->y, self->seasonal, self->work);
  take_out (self, self->work, self->trend, self->irregular);
}

static void
run_pass (Adjustment *self, gboolean first_pass)
{
  drv_x11_average_cycle (self->modified, self->length, self->period, self->trend);
  find_seasonal (self, ROUGH_SPAN, first_pass);
  find_trend (self, first_pass);
  find_seasonal (self, self->span, first_pass);
  find_irregular (self);
}

/* Keeps of each irregular only the share that its weight allows. */
static void
modify_extremes (Adjustment *self)
{
  double neutral = get_neutral (self);

  weigh_irregular (self);
  for (int t = 0; t < self->length; t++)
    self->work[t] = neutral + self->weights[t] * (self->irregular[t] - neutral);
  take_out (self, self->irregular, self->work, self->work);
  take_out (self, self->y, self->work, self->modified);
}

/* One-way analysis of variance, by season, of the detrended series with its extremes. */
static DrvTest
test_stability (Adjustment *self)
{
  const double *x = self->work + self->margin;
  int n = self->n, period = self->period;
  double between = 0, within = 0;

  take_out (self, self->y, self->trend, self->work);

  double grand_mean = drv_mean (x, n);
  for (int season = 0; season < period; season++) {
    int count = 0;

    for (int t = season; t < n; t += period)
      self->spare[count++] = x[t];

    double effect = drv_mean (self->spare, count) - grand_mean;
    between += count * effect * effect;
    within += (count - 1) * drv_variance (self->spare, count);
  }

  double f = between / (period - 1) / (within / (n - period));
  return (DrvTest){ f, n - period, isinf (f) ? 0 : gsl_cdf_fdist_Q (f, period - 1, n - period) };
}

static void
adjust (Adjustment *self, const DrvJob *job)
{
  DrvX11 *out = self->out;
  gboolean trims = !self->settings->keep_extremes;

  memcpy (self->modified, self->y, self->length * sizeof (double));
  run_pass (self, trims);
  for (int pass = 0; pass < 2 && trims && !drv_job_is_cancelled (job); pass++) {
    modify_extremes (self);
    run_pass (self, FALSE);
  }
  out->stable = test_stability (self);
  find_trend (self, FALSE);
  find_irregular (self);
  out->adjusted = drv_doubles_dup (self->work + self->margin, self->n);
  out->trend = drv_doubles_dup (self->trend + self->margin, self->n);
  out->seasonal = drv_doubles_dup (self->seasonal + self->margin, self->n);
  out->irregular = drv_doubles_dup (self->irregular + self->margin, self->n);
  out->weight = drv_doubles_dup (self->weights + self->margin, self->n);
}

static gboolean
check_period (double period, int n, GError **error)
{
  if (period < 2 || period > MAX_PERIOD || period != floor (period))
    return drv_fail (error, "period",
                     _ ("X-11 needs a whole number of seasons, as monthly and quarterly data have. "
                        "Give the period, or use the structural model."));
  return n >= MIN_CYCLES * period ||
         drv_fail (error, "y",
                   _ ("There are too few values: X-11 needs three whole cycles, which is %d, and "
                      "the sample has %d."),
                   MIN_CYCLES * (int) period, n);
}

DrvX11 *
drv_x11_new (const double *y,
             int n,
             const DrvX11Settings *settings,
             const DrvJob *job,
             GError **error)
{
  if (!check_period (settings->period, n, error))
    return NULL;

  g_autoptr (DrvX11) out = g_new0 (DrvX11, 1);
  int period = (int) settings->period;
  int span = settings->seasonal_span > 0 ? settings->seasonal_span : USUAL_SPAN;
  /* As far as the chain of averages reaches, so that the data meets only symmetric ones. */
  int margin = (span / 2 + 6) * period + settings->henderson, length = n + 2 * margin;
  g_autofree double *extended = drv_x11_extend (y, n, margin, settings, job, &out->arima, error);

  if (extended == NULL)
    return NULL;

  g_autofree double *memory = drv_doubles_new (7 * (gsize) length, 1);
  Adjustment self = { settings, out, period, span, n, margin, length, NEGLIGIBLE, extended };
  double **series[] = { &self.modified, &self.trend, &self.seasonal, &self.irregular,
                        &self.weights,  &self.work,  &self.spare };

  for (gsize i = 0; i < G_N_ELEMENTS (series); i++)
    *series[i] = memory + i * length;
  if (!settings->multiplicative)
    self.negligible *= fabs (drv_mean (y, n)) + sqrt (drv_variance (y, n));
  adjust (&self, job);
  return g_steal_pointer (&out);
}

void
drv_x11_free (DrvX11 *self)
{
  if (self == NULL)
    return;
  g_free (self->trend);
  g_free (self->seasonal);
  g_free (self->irregular);
  g_free (self->adjusted);
  g_free (self->weight);
  drv_result_unref (self->arima);
  g_free (self);
}
