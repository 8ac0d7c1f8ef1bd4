#include <gsl/gsl_cblas.h>
#include <string.h>

#include "models/switching/drv-one-regime.h"
#include "models/switching/drv-peaks.h"
#include "models/switching/drv-regimes-report.h"
#include "models/switching/drv-threshold.h"

#define N_STARTS 48
#define N_REWEIGHTINGS 3
#define CURVE 201
/* A value is in transition while neither regime's weight is below this. */
#define IN_TRANSITION 0.02

typedef struct {
  DrvRegimes regimes;
  DrvCoefficients delta;
  int first_delta; /* among the inner parameters */
} Smooth;

typedef struct {
  double *laws, *swapped;
  double *gamma;   /* of δ */
  double *weighed; /* the γ that `weights` belong to */
  double *weights; /* of regime 2, for n + n_ahead dates */
  double *row, *moments, *pooled;
} Workspace;

static void
clear_smooth (Smooth *self)
{
  drv_regimes_clear (&self->regimes);
  drv_coefficients_clear (&self->delta);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Smooth, clear_smooth)

static gboolean
init_smooth (Smooth *self, const DrvSwitching *data, GError **error)
{
  DrvRegimes *regimes = &self->regimes;
  g_autofree int *param = g_new (int, data->z_basis.k);

  if (!drv_regimes_init (regimes, data, 2, error))
    return FALSE;
  for (int j = 0; j < data->z_basis.k; j++) {
    const char *z = drv_switching_get_z_name (data, j);
    g_autofree char *name = g_strconcat ("delta_", z, NULL);
    g_autofree char *label = g_strdup_printf (_ ("Transition: %s"), j ? z : _ ("Constant"));

    param[j] = drv_params_add (regimes->shown, &(DrvParamInfo){ name, label, .coefficient = TRUE });
  }
  if (!drv_regimes_apply_fixes (regimes, error))
    return FALSE;
  drv_coefficients_init (&self->delta, &data->z_basis, 1, g_steal_pointer (&param), regimes->shown,
                         NULL, 1);
  self->first_delta = drv_coefficients_add_coordinates (&self->delta, regimes->inner);
  regimes->tied |= self->delta.n_free < self->delta.size;
  return drv_regimes_check_room (regimes, "y", error);
}

static gpointer
new_workspace (gconstpointer model)
{
  const Smooth *self = model;
  const DrvRegimes *regimes = &self->regimes;
  Workspace *w = g_new (Workspace, 1);

  w->laws = drv_doubles_new (drv_regimes_get_size (regimes), 0);
  w->swapped = drv_doubles_new (drv_regimes_get_size (regimes), 0);
  w->gamma = drv_doubles_new (self->delta.size, 0);
  w->weighed = drv_doubles_new (self->delta.size, NAN);
  w->weights = drv_doubles_new (regimes->data->n + regimes->data->sample->n_ahead, 0);
  w->row = drv_doubles_new (regimes->terms.size, 0);
  w->moments = drv_doubles_new (drv_gram_size (regimes->terms.size), 0);
  w->pooled = drv_doubles_new (drv_gram_size (regimes->terms.n_free), 0);
  return w;
}

static void
free_workspace (gpointer workspace)
{
  Workspace *w = workspace;
  double *arrays[] = { w->laws,    w->swapped, w->gamma,   w->weighed,
                       w->weights, w->row,     w->moments, w->pooled };

  for (gsize i = 0; i < G_N_ELEMENTS (arrays); i++)
    g_free (arrays[i]);
  g_free (w);
}

static double
normal_cdf (double x)
{
  return erfc (-x / G_SQRT2) / 2;
}

/* Most of a gradient's points leave δ alone, and with it the weights. */
static void
decode (const Smooth *self, Workspace *w, const double *inner)
{
  const DrvSwitching *data = self->regimes.data;
  gboolean moved = FALSE;

  drv_regimes_decode (&self->regimes, inner, w->laws);
  drv_coefficients_decode (&self->delta, inner + self->first_delta, w->gamma);
  for (int j = 0; j < self->delta.size; j++) {
    moved |= w->gamma[j] != w->weighed[j];
    w->weighed[j] = w->gamma[j];
  }
  for (int t = 0; moved && t < data->n + data->sample->n_ahead; t++)
    w->weights[t] = normal_cdf (drv_basis_apply (&data->z_basis, t, w->gamma));
}

static inline double
get_mean (const Smooth *self, const Workspace *w, int t)
{
  const DrvBasis *basis = &self->regimes.data->basis;

  return (1 - w->weights[t]) * drv_basis_apply (basis, t, w->laws) +
         w->weights[t] * drv_basis_apply (basis, t, w->laws + basis->k);
}

static inline double
get_variance (const Smooth *self, const Workspace *w, int t)
{
  const double *variances = w->laws + self->regimes.terms.size;
  double d = w->weights[t];

  return (1 - d) * (1 - d) * variances[0] + d * d * variances[1];
}

static void
find_loglik (gconstpointer model,
             gpointer workspace,
             int count,
             const double *inner,
             double *loglik)
{
  const Smooth *self = model;
  const DrvSwitching *data = self->regimes.data;
  double sum = data->n_used * log (2 * G_PI), product = 1;

  decode (self, workspace, inner);
  for (int t = 0; t < data->n; t++) {
    double error = data->y[t] - get_mean (self, workspace, t);
    double variance = get_variance (self, workspace, t);

    if (isnan (data->y[t]))
      continue;
    sum += error * error / variance;
    product *= variance;
    if (product < 1e-100 || product > 1e100) {
      sum += log (product);
      product = 1;
    }
  }
  *loglik = -(sum + log (product)) / 2;
}

/* Given δ: weighted least squares, then each variance from the errors where its regime weighs. */
static void
reweight (const Smooth *self, Workspace *w, double *inner)
{
  const DrvRegimes *regimes = &self->regimes;
  const DrvSwitching *data = regimes->data;
  int k = data->k;
  double squares[2] = { 0 }, counts[2] = { 0 };

  decode (self, w, inner);
  memset (w->moments, 0, drv_gram_size (2 * k) * sizeof (double));
  memset (w->pooled, 0, drv_gram_size (regimes->terms.n_free) * sizeof (double));
  for (int t = 0; t < data->n; t++) {
    for (int j = 0; j < k; j++) {
      w->row[j] = (1 - w->weights[t]) * drv_basis_get_row (&data->basis, t)[j];
      w->row[k + j] = w->weights[t] * drv_basis_get_row (&data->basis, t)[j];
    }
    if (!isnan (data->y[t]))
      drv_gram_add (w->moments, 2 * k, w->row, data->y[t], 1 / get_variance (self, w, t));
  }
  drv_coefficients_project (&regimes->terms, 0, 2 * k, w->moments, 1, w->pooled);
  drv_gram_solve (w->pooled, regimes->terms.n_free, DRV_GRAM_SINGULAR, inner);
  decode (self, w, inner);
  for (int t = 0; t < data->n; t++) {
    double error = data->y[t] - get_mean (self, w, t), variance = get_variance (self, w, t);

    for (int h = 0; h < 2 && !isnan (error); h++) {
      double d = h ? w->weights[t] : 1 - w->weights[t], own = w->laws[2 * k + h];
      double share = d * d * own / variance;

      squares[h] += share * own * error * error / variance;
      counts[h] += share;
    }
  }
  drv_regimes_fit_variances (regimes, squares, counts, inner);
}

/* A transition of random direction and steepness, centred on a random row. */
static void
draw_start (gconstpointer model, gpointer workspace, int index, DrvRandom *random, double *inner)
{
  const Smooth *self = model;
  const DrvSwitching *data = self->regimes.data;
  Workspace *w = workspace;
  int n_z = self->delta.size - 1;
  double steepness = 0.3 * pow (200, pow (drv_random_uniform (random), 1.3));

  w->gamma[0] = 0;
  for (int j = 1; j <= n_z; j++)
    w->gamma[j] = drv_random_normal (random);
  cblas_dscal (n_z, steepness / cblas_dnrm2 (n_z, w->gamma + 1, 1), w->gamma + 1, 1);
  w->gamma[0] = drv_random_normal (random) / 2 -
                drv_basis_apply (&data->z_basis, drv_random_below (random, data->n), w->gamma);
  drv_coefficients_encode (&self->delta, w->gamma, inner + self->first_delta);
  for (int i = 0; i < N_REWEIGHTINGS; i++)
    reweight (self, w, inner);
}

/* Near a step, the likelihood has a peak at every gap between values of z. */
static gboolean
is_step (const Smooth *self, const Workspace *w)
{
  int n_between = 0;

  for (int t = 0; t < self->regimes.data->n; t++)
    n_between += fmin (w->weights[t], 1 - w->weights[t]) > IN_TRANSITION;
  return self->delta.n_free == self->delta.size && n_between <= 3 * self->delta.size;
}

static DrvPeakFaults
judge_sizes (const Smooth *self, const Workspace *w)
{
  const DrvRegimes *regimes = &self->regimes;
  const DrvSwitching *data = regimes->data;
  double counts[2] = { 0 }, average = 0, least = INFINITY;
  int n_tight = 0;

  for (int t = 0; t < data->n; t++) {
    if (isnan (data->y[t]))
      continue;
    counts[0] += 1 - w->weights[t];
    counts[1] += w->weights[t];
    average += get_variance (self, w, t) / data->n_used;
    least = fmin (least, get_variance (self, w, t));
  }
  /* As a regime's variance vanishes, the peak rests on the few values that are deepest in it. */
  for (int t = 0; t < data->n; t++)
    n_tight += !isnan (data->y[t]) && get_variance (self, w, t) <= 4 * least;
  if (least <= DRV_NO_VARIANCE)
    return DRV_PEAK_COLLAPSED;
  return drv_regimes_judge (regimes, fmin (counts[0], counts[1]), 1) |
         drv_regimes_judge (regimes, MAX (n_tight, drv_regimes_get_fewest (regimes)),
                            least / average) |
         (is_step (self, w) ? DRV_PEAK_THIN : DRV_PEAK_SOUND);
}

static void
publish (gconstpointer model, const double *inner, double *shown)
{
  const Smooth *self = model;

  drv_regimes_publish (&self->regimes, inner, shown);
  drv_coefficients_publish (&self->delta, inner + self->first_delta, shown);
}

static DrvPeakFaults
judge (gconstpointer model, gpointer workspace, double *inner)
{
  const Smooth *self = model;
  const DrvRegimes *regimes = &self->regimes;
  Workspace *w = workspace;
  g_autofree double *shown = drv_doubles_new (regimes->shown->count, 0);

  decode (self, w, inner);
  publish (self, inner, shown);

  DrvPeakFaults faults = judge_sizes (self, w);
  if (shown[self->delta.param[1]] >= 0)
    return faults;
  if (regimes->tied)
    return faults | DRV_PEAK_UNORDERED;
  drv_regimes_renumber (regimes, (int[]){ 1, 0 }, w->laws, w->swapped);
  drv_regimes_encode (regimes, w->swapped, inner);
  cblas_dscal (self->delta.n_free, -1, inner + self->first_delta, 1);
  return faults;
}

static DrvLandscape
describe_landscape (const Smooth *self)
{
  return (DrvLandscape){ &self->regimes,
                         { find_loglik, self, new_workspace, free_workspace, .batch = 1 },
                         draw_start,
                         judge,
                         N_STARTS };
}

static double
refit (const DrvSwitching *replica)
{
  g_auto (Smooth) self = { 0 };
  DrvLandscape landscape = describe_landscape (&self);

  return init_smooth (&self, replica, NULL) ? drv_peaks_find_height (&landscape) : -INFINITY;
}

/* Against z if there is one, where the index is intercept + slope·z; otherwise against the index.
 */
static void
draw_transition (const Smooth *self,
                 const double *probs,
                 const double *x,
                 const double line[2],
                 DrvResult *result)
{
  const DrvSeriesSet *z = &self->regimes.data->sample->z;
  const char *name = z->count == 1 ? z->names[0] : _ ("Transition index");
  DrvChart *chart =
      drv_result_add_chart (result, "transition", _ ("Transition function"), DRV_PAGE_CHARTS, 2);
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Weight of regime 2"));
  double low = INFINITY, high = -INFINITY, grid[CURVE], curve[CURVE];

  for (int t = 0; t < result->n; t++) {
    low = fmin (low, x[t]);
    high = fmax (high, x[t]);
  }
  for (int i = 0; i < CURVE; i++) {
    grid[i] = low + (high - low) * i / (CURVE - 1);
    curve[i] = normal_cdf (line[0] + line[1] * grid[i]);
  }
  panel->y_min = 0;
  panel->y_max = 1;
  drv_panel_set_x_label (panel, name);
  drv_panel_add (panel, DRV_LAYER_LINE, drv_result_add_plotted (result, name, grid, CURVE),
                 drv_result_add_plotted (result, panel->title, curve, CURVE), DRV_COLOUR_SERIES + 1,
                 NULL);
  drv_panel_add (panel, DRV_LAYER_POINTS, drv_result_add_plotted (result, name, x, result->n),
                 drv_regime_find_series (result, "prob", 1), DRV_COLOUR_DATA, NULL);
  drv_regimes_add_scatter (&self->regimes, chart, probs, name, x);
}

static void
describe_transition (const Smooth *self, const Workspace *w, const double *delta, DrvResult *result)
{
  const DrvSwitching *data = self->regimes.data;
  const DrvSeriesSet *z = &data->sample->z;
  double low = INFINITY, high = -INFINITY;

  for (int t = 0; t < data->n; t++) {
    low = fmin (low, w->weights[t]);
    high = fmax (high, w->weights[t]);
  }
  if (z->count == 1 && low < 0.5 && high > 0.5)
    drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                         _ ("The regimes weigh the same where “%s” is %s."), z->names[0],
                         drv_number_display (-delta[0] / delta[1], 4).text);
  if (low > 0.25 || high < 0.75)
    drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
                         _ ("The sample never comes near regime %d, so its coefficients are an "
                            "extrapolation."),
                         low > 0.25 ? 1 : 2);
  if (!is_step (self, w))
    return;

  DrvNote *note = drv_result_add_note (
      result, DRV_NOTE_WARNING, DRV_PAGE_CHARTS,
      _ ("The transition is practically a step, so the data cannot say how steep it is."));
  if (z->count == 1)
    note->action = drv_action_new (_ ("Use a Sharp Threshold"), "sharp", "true", NULL);
}

static void
report_transition (const Smooth *self, const Workspace *w, const double *probs, DrvResult *result)
{
  const DrvSwitching *data = self->regimes.data;
  g_autofree double *delta = drv_doubles_new (self->delta.size, 0);
  g_autofree double *index = drv_doubles_new (data->n, 0);
  g_autoptr (GString) sum = g_string_new (NULL);

  for (int j = 0; j < self->delta.size; j++) {
    delta[j] = drv_result_get_param (
        result, self->regimes.shown->slots[self->delta.param[j]].info.name, NULL);
    drv_regimes_append_term (sum, delta[j], drv_switching_get_z_name (data, j));
  }
  for (int t = 0; t < data->n; t++)
    index[t] = drv_basis_apply (&data->z_basis, t, w->gamma);

  g_autofree char *rule = g_strdup_printf ("%s = Φ(%s)", _ ("Weight of regime 2"), sum->str);
  drv_regimes_write_equation (&self->regimes, rule, result);
  describe_transition (self, w, delta, result);
  if (data->sample->z.count == 1)
    draw_transition (self, probs, data->sample->z.values[0], delta, result);
  else
    draw_transition (self, probs, index, (double[]){ 0, 1 }, result);
}

static void
report (const Smooth *self, const DrvEstimate *estimate, DrvResult *result)
{
  const DrvRegimes *regimes = &self->regimes;
  const DrvSwitching *data = regimes->data;
  int n = data->n, n_rows = n + data->sample->n_ahead;
  g_autofree double *probs = drv_doubles_new (2 * (gsize) n, 0);
  g_autofree double *mean = drv_doubles_new (n_rows, 0), *sd = drv_doubles_new (n_rows, 0);
  Workspace *w = new_workspace (self);

  decode (self, w, estimate->values);
  for (int t = 0; t < n_rows; t++) {
    mean[t] = data->base[t] + data->scale * get_mean (self, w, t);
    sd[t] = data->scale * sqrt (get_variance (self, w, t));
  }
  for (int t = 0; t < n; t++) {
    probs[t] = 1 - w->weights[t];
    probs[n + t] = w->weights[t];
  }
  drv_regimes_report_params (regimes, estimate, publish, self, result);

  DrvChart *chart =
      drv_regimes_report_path (regimes, w->laws, probs, DRV_REGIMES_RECURRING, result);
  DrvPanel *panel = drv_chart_add_panel (chart, _ ("Weight of regime 2"));

  panel->y_min = 0;
  panel->y_max = 1;
  drv_panel_add (panel, DRV_LAYER_LINE, NULL, drv_regime_find_series (result, "prob", 1),
                 DRV_COLOUR_SERIES + 1, NULL);
  drv_regimes_report_normal (regimes, &(DrvMoments){ mean, sd }, chart);
  report_transition (self, w, probs, result);
  free_workspace (w);
}

gboolean
drv_threshold_fit_smooth (const DrvSwitching *data, DrvResult *result, GError **error)
{
  g_auto (Smooth) self = { 0 };
  DrvLandscape landscape = describe_landscape (&self);

  if (!init_smooth (&self, data, error))
    return FALSE;

  g_autoptr (DrvEstimate) estimate = drv_peaks_estimate (&landscape, result, error);
  if (estimate == NULL ||
      !drv_one_regime_compare (data, estimate->loglik, self.regimes.inner->n_free, refit, result,
                               error))
    return FALSE;
  report (&self, estimate, result);
  return TRUE;
}
