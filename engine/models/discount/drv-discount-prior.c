/* The prior at time 0. Block discounting never forgets a vague one, so the default is modest; and a
 * modest prior has to be in the right place, so it is centred on a static fit to the first values.
 */
#include "models/discount/drv-discount.h"
#include "numeric/drv-ols.h"
#include "numeric/drv-stats.h"

/* Default variances, in units of S₀. */
#define LEVEL_VARIANCE 10
#define SLOPE_VARIANCE 0.1
#define SEASONAL_VARIANCE 10 /* shared among the harmonics */
#define REGRESSION_VARIANCE 10

#define SPARE_VALUES 7 /* in the static fit, beyond one for each state */
/* The weight of a made-up zero for each coefficient, which settles those that the first values say
 * nothing about. */
#define RIDGE 1e-3

typedef struct {
  double *mean; /* of each state at time 0 */
  double noise; /* the residual variance */
} Pilot;

/* The first rows that have a value: two seasonal cycles, or enough for the states. */
static GArray *
choose_rows (const DrvDiscount *self)
{
  const DrvDlm *dlm = &self->dlm;
  GArray *rows = g_array_new (FALSE, FALSE, sizeof (int));

  for (int t = 0; t < dlm->n; t++) {
    if (t >= 2 * self->season.period && (int) rows->len >= dlm->n_states + SPARE_VALUES)
      break;
    if (!isnan (dlm->y[t]))
      g_array_append_val (rows, t);
  }
  return rows;
}

static const double *
get_regressor (const DrvDiscount *self, int state)
{
  int index = state - self->dlm.first[DRV_DLM_REGRESSION];
  return index >= 0 ? self->sample->x.values[index] : NULL;
}

static double
centre (double *values, int count)
{
  double mean = drv_mean (values, count);

  for (int i = 0; i < count; i++)
    values[i] -= mean;
  return mean;
}

static gboolean
fit_pilot (const DrvDiscount *self, Pilot *pilot, GError **error)
{
  const DrvDlm *dlm = &self->dlm;
  g_autoptr (GArray) rows = choose_rows (self);
  int m = dlm->n_states, count = (int) rows->len, length = count + m;
  g_autofree double *y = drv_doubles_new ((gsize) length * (m + 1), 0);
  g_autofree double **columns = g_new (double *, m);
  g_autofree double *centres = drv_doubles_new (m, 0);

  for (int i = 0; i < m; i++) {
    const double *x = get_regressor (self, i);

    columns[i] = y + (gsize) (i + 1) * length;
    for (int k = 0; k < count; k++) {
      int t = g_array_index (rows, int, k);

      y[k] = dlm->y[t];
      columns[i][k] = i == 1 && drv_dlm_has_slope (dlm) ? t + 1 : drv_dlm_get_design (dlm, t)[i];
    }
    centres[i] = x ? centre (columns[i], count) : 0;
    columns[i][count + i] = RIDGE * (x ? sqrt (drv_variance (x, dlm->n)) : 1);
  }

  double y_centre = centre (y, count);
  g_autoptr (DrvOls) fit = drv_ols_new (y, columns, m, length, NULL, NULL, error);
  if (fit == NULL)
    return FALSE;

  double steps = drv_step_variance (self->sample->y.values[0], dlm->n);
  pilot->noise = count > m + 1 ? fmax (fit->rss / (count - m), RIDGE * RIDGE * steps) : steps;
  pilot->mean = drv_doubles_dup (fit->coef, m);
  pilot->mean[0] += y_centre;
  for (int i = 1; i < m; i++)
    pilot->mean[0] -= fit->coef[i] * centres[i];
  return TRUE;
}

/* Refuses, by name, a regressor that the level and the others explain. */
static gboolean
check_regressors (const DrvDiscount *self, GError **error)
{
  const DrvSeriesSet *x = &self->sample->x;

  if (x->count == 0)
    return TRUE;

  g_autofree double *ones = drv_doubles_new (self->dlm.n, 1);
  g_autofree double **columns = g_new (double *, x->count + 1);
  g_autofree char **names = g_new0 (char *, x->count + 2);

  columns[0] = ones;
  names[0] = (char *) "level";
  for (int i = 0; i < x->count; i++) {
    columns[i + 1] = x->values[i];
    names[i + 1] = x->names[i];
  }

  g_autoptr (DrvOls) fit =
      drv_ols_new (self->dlm.y, columns, x->count + 1, self->dlm.n, NULL, names, error);
  if (fit == NULL)
    drv_error_blame (error, "x");
  return fit != NULL;
}

static double
get_default_variance (const DrvDiscount *self, int state)
{
  const DrvDlm *dlm = &self->dlm;
  const double *x = get_regressor (self, state);

  if (x != NULL) {
    double mean = drv_mean (x, dlm->n);
    return REGRESSION_VARIANCE / (mean * mean + drv_variance (x, dlm->n));
  }
  if (state >= dlm->first[DRV_DLM_SEASONAL])
    return SEASONAL_VARIANCE / (double) self->season.n_harmonics;
  return state == 0 ? LEVEL_VARIANCE : SLOPE_VARIANCE;
}

gboolean
drv_discount_read_prior (DrvDiscount *self, GError **error)
{
  DrvDlm *dlm = &self->dlm;
  const DrvSpec *spec = self->job->spec;
  double level = drv_spec_get_number (spec, "prior-mean", NAN);
  double variance = drv_spec_get_number (spec, "prior-variance", NAN);
  Pilot pilot;

  if (!check_regressors (self, error) || !fit_pilot (self, &pilot, error))
    return FALSE;

  double unit =
      dlm->concentrated ? pilot.noise : drv_spec_get_number (spec, "prior-scale", pilot.noise);

  dlm->prior_scale = dlm->concentrated ? 1 : unit;
  dlm->prior_mean = pilot.mean;
  dlm->prior_variance = drv_doubles_new (dlm->n_states, variance / dlm->prior_scale);
  for (int i = 0; i < dlm->n_states; i++) {
    double mean = isnan (level) ? pilot.mean[i] : i == 0 ? level : 0;
    double miss = mean - pilot.mean[i];

    dlm->prior_mean[i] = mean;
    if (isnan (variance))
      dlm->prior_variance[i] = get_default_variance (self, i) + miss * miss / unit;
  }
  return TRUE;
}
