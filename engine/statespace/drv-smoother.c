/* Durbin and Koopman (2012), sections 4.4, 4.5 and 6.4, with r linear in the unknown start δ:
 * r = −ρ·[1; δ]. See drv-filter-step.h for the forward pass. */
#include "statespace/drv-smoother.h"

#include "statespace/drv-filter-step.h"

#define MAX_DOUBLES 1e9

typedef struct {
  const DrvSsm *ssm;
  DrvSmoothed *out;
  DrvFilter filter;
  int m, width, n_outputs, n_shocks;
  double *tape;  /* for each t, a filter row and its variance for each series, then each output */
  double *back;  /* m rows of [N | ρ] */
  double *spare; /* the same size */
  double *row;
} Smoother;

static double *
get_record (const Smoother *s, int t, int index)
{
  return s->tape + ((gsize) t * (s->ssm->n_series + s->n_outputs) + index) * (s->width + 1);
}

static void
record (const Smoother *s, int t, int index, double variance)
{
  double *target = get_record (s, t, index);

  memcpy (target, s->filter.row, s->width * sizeof (double));
  target[s->width] = variance;
}

/* The mean of x·[1; δ], and the variance that δ gives it, on what is known of δ so far. NAN if it
 * depends on a direction not yet seen; `beside` is a variance to judge that against. */
static double
resolve (DrvFilter *f, const double *x, double beside, double *variance)
{
  double unseen = 0;

  memcpy (f->rest, x, (f->d + 1) * sizeof (double));
  drv_filter_eliminate (f, f->rest);
  *variance = 0;
  for (int j = 0; j < f->d; j++) {
    double square = f->rest[j + 1] * f->rest[j + 1];

    beside += x[j + 1] * x[j + 1] * f->unit[j];
    if (f->pivot[j] > 0)
      *variance += square / f->pivot[j];
    else
      unseen += square * f->unit[j];
  }
  if (unseen > DRV_FILTER_UNSEEN * beside)
    return *variance = NAN;
  return f->rest[0];
}

static void
store (DrvFilter *f, const double *x, double variance, const DrvMoments *moments, int t)
{
  double from_start;

  moments->mean[t] = resolve (f, x, fabs (variance), &from_start);
  variance += from_start;
  moments->se[t] = variance < 0 ? 0 : sqrt (variance);
}

static gboolean
filter_row (Smoother *s, int t, double *sum)
{
  DrvFilter *f = &s->filter;
  const DrvSsm *ssm = s->ssm;

  drv_filter_load_time (f, t);
  drv_filter_load (f, DRV_SSM_OUTPUT, t, t == 0);
  for (int o = 0; o < s->n_outputs; o++) {
    double variance = drv_filter_combine (f, DRV_SSM_OUTPUT, o);

    record (s, t, ssm->n_series + o, variance);
    store (f, f->row + s->m, variance, &s->out->outputs[o].predicted, t);
  }
  for (int k = 0; k < ssm->n_series; k++) {
    double variance = drv_filter_forecast (f, k);

    store (f, f->row + s->m, variance, &s->out->forecasts[k], t);
  }
  for (int k = 0; k < ssm->n_series; k++) {
    if (isnan (ssm->y[k][t]))
      continue;

    double variance = drv_filter_forecast (f, k);
    if (!(variance > 1e-13 * f->scale[k]) || isinf (variance))
      return FALSE;
    *sum += log (variance) + drv_filter_update (f, ssm->y[k][t], 1 / variance);
    s->out->df++;
    record (s, t, k, variance);
  }
  for (int o = 0; o < s->n_outputs; o++) {
    double variance = drv_filter_combine (f, DRV_SSM_OUTPUT, o);

    store (f, f->row + s->m, variance, &s->out->outputs[o].filtered, t);
  }
  drv_filter_advance (f, t);
  return isfinite (*sum);
}

/* Directions that the whole sample shows only by rounding are dropped from δ. */
static void
finish_filter (Smoother *s, double sum)
{
  DrvFilter *f = &s->filter;

  for (int j = 0; j < f->d; j++) {
    if (drv_filter_has_seen (f, j)) {
      sum += log (f->pivot[j]);
      s->out->df--;
      continue;
    }
    if (s->out->unseen < 0)
      s->out->unseen = s->ssm->diffuse[j];
    f->pivot[j] = 0;
    memset (f->factor + j * (f->d + 1), 0, (f->d + 1) * sizeof (double));
  }
  s->out->loglik = -0.5 * (s->out->df * log (2 * G_PI) + sum);
}

static void
add_scaled (double *restrict to, double weight, const double *restrict from, int n)
{
  for (int j = 0; j < n && weight != 0; j++)
    to[j] += weight * from[j];
}

/* row ← w·[N | ρ]. Returns wNw′. */
static double
weigh_back (const Smoother *s, const double *w)
{
  double sum = 0;

  memset (s->row, 0, s->width * sizeof (double));
  for (int i = 0; i < s->m; i++)
    add_scaled (s->row, w[i], s->back + i * s->width, s->width);
  for (int i = 0; i < s->m; i++)
    sum += w[i] * s->row[i];
  return sum;
}

/* The smoothing error −x·[1; δ̂], whose variance is `given_start` less what δ̂ takes from it. */
static double
standardise (Smoother *s, const double *x, double given_start, double *aux)
{
  double taken;
  double mean = -resolve (&s->filter, x, given_start, &taken);

  *aux = given_start - taken > 1e-9 * given_start ? mean / sqrt (given_start - taken) : NAN;
  return mean;
}

static void
absorb_observation (Smoother *s, int t, int k)
{
  const DrvEntries *z = &s->ssm->parts[DRV_SSM_Z];
  const double *loadings = s->filter.values[DRV_SSM_Z];
  const double *taped = get_record (s, t, k);
  int m = s->m, width = s->width;
  double variance = taped[width];
  double d = (1 + weigh_back (s, taped) / variance) / variance;

  /* row ← [−NK | U], where u = −U·[1; δ] has the variance d. */
  for (int j = 0; j < width; j++)
    s->row[j] = ((j < m ? 0 : taped[j]) - s->row[j]) / variance;
  s->out->irregulars[k].mean[t] = drv_filter_get_element (&s->filter, DRV_SSM_H, k) *
                                  standardise (s, s->row + m, d, &s->out->irregulars[k].aux[t]);

  /* N ← N + Z′g + g′Z with g = ½dZ − (NK)′, and ρ ← ρ + Z′U. */
  for (int e = 0; e < z->count; e++)
    if (z->entries[e].row == k)
      s->row[z->entries[e].column] += d / 2 * loadings[e];
  for (int e = 0; e < z->count; e++) {
    int i = z->entries[e].column;

    if (z->entries[e].row != k)
      continue;
    add_scaled (s->back + i * width, loadings[e], s->row, width);
    for (int j = 0; j < m; j++)
      s->back[j * width + i] += loadings[e] * s->row[j];
  }
}

static void
smooth_outputs (Smoother *s, int t)
{
  for (int o = 0; o < s->n_outputs; o++) {
    const double *taped = get_record (s, t, s->ssm->n_series + o);
    double variance = taped[s->width] - weigh_back (s, taped);

    for (int j = s->m; j < s->width; j++)
      s->row[j] = taped[j] - s->row[j];
    store (&s->filter, s->row + s->m, variance, &s->out->outputs[o].smoothed, t);
  }
}

/* Of the disturbances from t − 1 to t, whose Q is loaded. */
static void
smooth_shocks (Smoother *s, int t)
{
  const DrvEntries *shocks = &s->ssm->parts[DRV_SSM_SHOCK], *q = &s->ssm->parts[DRV_SSM_Q];
  double *g = s->spare, *gq = s->spare + s->m;

  for (int k = 0, next = 0; k < s->n_shocks; k++) {
    gboolean moves = FALSE;

    memset (g, 0, 2 * s->m * sizeof (double));
    for (; next < shocks->count && shocks->entries[next].row == k; next++)
      g[shocks->entries[next].column] += drv_entry_at (&shocks->entries[next], t - 1);
    for (int e = 0; e < q->count; e++) {
      int i = q->entries[e].row, j = q->entries[e].column;

      gq[i] += s->filter.values[DRV_SSM_Q][e] * g[j];
      if (i != j)
        gq[j] += s->filter.values[DRV_SSM_Q][e] * g[i];
      moves |= gq[i] != 0 || gq[j] != 0;
    }

    double variance = weigh_back (s, moves ? gq : g);
    double mean = standardise (s, s->row + s->m, variance, &s->out->shocks[k].aux[t]);
    s->out->shocks[k].mean[t] = moves ? mean : 0;
  }
}

/* [N | ρ] ← [T′NT | T′ρ]. */
static void
step_back (Smoother *s)
{
  const DrvEntries *t = &s->ssm->parts[DRV_SSM_T];
  const double *values = s->filter.values[DRV_SSM_T];
  int m = s->m, width = s->width;

  memset (s->spare, 0, (gsize) m * width * sizeof (double));
  for (int e = 0; e < t->count; e++)
    add_scaled (s->spare + t->entries[e].column * width, values[e],
                s->back + t->entries[e].row * width, width);
  for (int i = 0; i < m; i++) {
    double *target = s->back + i * width;
    const double *source = s->spare + i * width;

    memset (target, 0, m * sizeof (double));
    memcpy (target + m, source + m, (width - m) * sizeof (double));
    for (int e = 0; e < t->count; e++)
      target[t->entries[e].column] += values[e] * source[t->entries[e].row];
  }
}

static void
smooth_row (Smoother *s, int t)
{
  for (int k = s->ssm->n_series - 1; k >= 0; k--)
    if (!isnan (s->ssm->y[k][t]))
      absorb_observation (s, t, k);
  smooth_outputs (s, t);
  if (t == 0)
    return;
  drv_filter_load_time (&s->filter, t - 1);
  smooth_shocks (s, t);
  step_back (s);
}

static DrvSmoothed *
allocate (int n, int n_series, int n_outputs, int n_shocks)
{
  DrvSmoothed *self = g_new0 (DrvSmoothed, 1);
  double *next = self->memory =
      drv_doubles_new ((gsize) n * (4 * n_series + 6 * n_outputs + 2 * n_shocks), NAN);

  self->unseen = self->failed = -1;
  self->loglik = NAN;
  self->forecasts = g_new (DrvMoments, n_series);
  self->irregulars = g_new (DrvDisturbance, n_series);
  self->outputs = g_new (DrvPath, n_outputs);
  self->shocks = g_new (DrvDisturbance, n_shocks);
  for (int k = 0; k < n_series; k++, next += 4 * n) {
    self->forecasts[k] = (DrvMoments){ next, next + n };
    self->irregulars[k] = (DrvDisturbance){ next + 2 * n, next + 3 * n };
  }
  for (int o = 0; o < n_outputs; o++, next += 6 * n)
    self->outputs[o] = (DrvPath){ { next, next + n },
                                  { next + 2 * n, next + 3 * n },
                                  { next + 4 * n, next + 5 * n } };
  for (int k = 0; k < n_shocks; k++, next += 2 * n)
    self->shocks[k] = (DrvDisturbance){ next, next + n };
  return self;
}

DrvSmoothed *
drv_smoothed_new (const DrvSsm *ssm, const DrvJob *job, GError **error)
{
  Smoother s = { ssm, .m = ssm->n_states, .width = ssm->n_states + 1 + ssm->n_diffuse,
                 .n_outputs = ssm->parts[DRV_SSM_OUTPUT].n_rows,
                 .n_shocks = ssm->parts[DRV_SSM_SHOCK].n_rows };
  double taped = (double) ssm->n * (ssm->n_series + s.n_outputs) * (s.width + 1);
  g_autofree double *tape = taped < MAX_DOUBLES ? g_try_new (double, (gsize) taped) : NULL;

  if (tape == NULL) {
    drv_set_error (
        error, NULL,
        _ ("Smoothing %d states over %d rows needs too much memory. Use fewer of either."),
        ssm->n_states, ssm->n);
    return NULL;
  }

  g_autoptr (DrvSmoothed) self = allocate (ssm->n, ssm->n_series, s.n_outputs, s.n_shocks);
  g_autofree double *work = drv_doubles_new ((gsize) (2 * s.m + 1) * s.width, 0);
  double sum = 0;

  s.out = self;
  s.tape = tape;
  s.back = work;
  s.spare = work + (gsize) s.m * s.width;
  s.row = s.spare + (gsize) s.m * s.width;
  drv_filter_start (&s.filter, &ssm, 1);
  for (int t = 0; t < ssm->n && self->failed < 0 && !drv_job_is_cancelled (job); t++)
    if (!filter_row (&s, t, &sum))
      self->failed = t;
  if (self->failed < 0)
    finish_filter (&s, sum);
  for (int t = ssm->n - 1; t >= 0 && self->failed < 0 && !drv_job_is_cancelled (job); t--)
    smooth_row (&s, t);
  drv_filter_clear (&s.filter);
  return job == NULL || drv_job_check (job, error) ? g_steal_pointer (&self) : NULL;
}

void
drv_smoothed_free (DrvSmoothed *self)
{
  if (self == NULL)
    return;
  g_free (self->forecasts);
  g_free (self->irregulars);
  g_free (self->outputs);
  g_free (self->shocks);
  g_free (self->memory);
  g_free (self);
}
