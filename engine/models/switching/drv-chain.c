#include "models/switching/drv-chain.h"

#include <string.h>

#include "models/switching/drv-chain-filter.h"

#define MAX_STATES 1024
/* The smoother keeps two numbers for each date and state. */
#define MAX_CELLS (DRV_MAX_CHAIN_REGIMES * DRV_MAX_ROWS)
#define ROUNDING 1e-9

static gboolean
count_states (DrvChain *self, GError **error)
{
  double n_states = pow (self->count, self->order + 1);

  if (n_states > MAX_STATES || n_states * self->regimes.data->n > MAX_CELLS)
    return drv_fail (error, "ar",
                     _ ("%d regimes with an autoregression of order %d make %.0f histories to "
                        "follow at every date, which is too many. Lower the order, or use lags of "
                        "the series as regressors."),
                     self->count, self->order, n_states);
  self->n_states = (int) n_states;
  return TRUE;
}

static void
add_probability (DrvChain *self, const char *name, const char *label)
{
  drv_params_add (self->regimes.shown,
                  &(DrvParamInfo){ name, label, DRV_RANGE_BETWEEN, .lower = 0, .upper = 1 });
}

static void
name_moves (DrvChain *self)
{
  for (int i = 0; i < self->n_rows; i++) {
    self->rows[i].first_shown = self->regimes.shown->count;
    for (int j = 0; j < self->count; j++) {
      g_autofree char *name = self->persistent ? g_strdup_printf ("p[%d,%d]", i + 1, j + 1)
                                               : g_strdup_printf ("weight[%d]", j + 1);
      g_autofree char *label =
          !self->persistent ? g_strdup_printf (_ ("Weight of regime %d"), j + 1)
          : i == j          ? g_strdup_printf (_ ("Staying in regime %d"), j + 1)
                            : g_strdup_printf (_ ("Moving from regime %d to %d"), i + 1, j + 1);

      add_probability (self, name, label);
    }
  }
}

static void
name_initial (DrvChain *self)
{
  self->initial.first_shown = self->regimes.shown->count;
  for (int j = 0; j < self->count; j++) {
    g_autofree char *name = g_strdup_printf ("initial[%d]", j + 1);
    g_autofree char *label = g_strdup_printf (_ ("Starting in regime %d"), j + 1);

    add_probability (self, name, label);
  }
}

/* Odds are against staying, or in a mixture against regime 1. */
static int *
name_logits (DrvChain *self)
{
  int *param = g_new (int, self->at_initial - self->at_moves);

  for (int at = 0; at < self->at_initial - self->at_moves; at++) {
    int column = at % self->width, move = at / self->width;
    int i = move / self->count + 1, j = move % self->count + 1;
    const char *z = drv_switching_get_z_name (self->regimes.data, column);
    const char *term = column ? z : _ ("Constant");
    g_autofree char *name = self->persistent ? g_strdup_printf ("logit_%s[%d,%d]", z, i, j)
                                             : g_strdup_printf ("logit_%s[%d]", z, j);
    g_autofree char *label =
        self->persistent ? g_strdup_printf (_ ("Log-odds of moving from %d to %d: %s"), i, j, term)
                         : g_strdup_printf (_ ("Log-odds of regime %d: %s"), j, term);

    param[at] = i == j ? -1
                       : drv_params_add (self->regimes.shown,
                                         &(DrvParamInfo){ name, label, .coefficient = TRUE });
  }
  return param;
}

/* The entry that is likely to be the largest comes `last`, so that no share is needed near 1, where
 * those after it would mean nothing. */
static gboolean
link_simplex (DrvChain *self, DrvSimplex *simplex, int last, GError **error)
{
  DrvParams *shown = self->regimes.shown;
  const DrvParamSlot *slots = shown->slots + simplex->first_shown;

  simplex->mass = 1;
  for (int i = 1; i <= self->count; i++) {
    int j = (last + i) % self->count;

    if (slots[j].coordinate >= 0)
      simplex->free[simplex->n_free++] = j;
    else
      simplex->mass -= slots[j].value;
  }
  if (simplex->mass < -ROUNDING || (simplex->n_free == 0 && simplex->mass > ROUNDING))
    return drv_fail (error, "fix", _ ("The probabilities %s to %s must sum to one."),
                     slots[0].info.name, slots[self->count - 1].info.name);

  self->regimes.tied |= simplex->n_free < self->count;
  if (simplex->mass < ROUNDING)
    simplex->mass = 0;
  if (simplex->n_free == 1 || simplex->mass == 0)
    while (simplex->n_free > 0)
      drv_params_hold (shown, simplex->first_shown + simplex->free[--simplex->n_free],
                       simplex->mass);
  simplex->first_share = self->regimes.inner->count;
  for (int i = 1; i < simplex->n_free; i++)
    drv_params_add (self->regimes.inner,
                    &(DrvParamInfo){ "share", NULL, DRV_RANGE_BETWEEN, 0.5, .upper = 1 });
  return TRUE;
}

static gboolean
link_params (DrvChain *self, GError **error)
{
  DrvRegimes *regimes = &self->regimes;

  self->first_ar = drv_params_add_polynomial (regimes->inner, "ar", "", self->order, 1);
  for (int i = 0; i < self->order; i++)
    if (regimes->shown->slots[self->first_shown_ar + i].coordinate < 0)
      drv_params_hold (regimes->inner, self->first_ar + i,
                       regimes->shown->slots[self->first_shown_ar + i].value);
  for (int i = 0; i < self->n_rows && !self->logistic; i++)
    if (!link_simplex (self, &self->rows[i], i, error))
      return FALSE;
  return !self->free_start || link_simplex (self, &self->initial, 0, error);
}

static gboolean
add_params (DrvChain *self, GError **error)
{
  DrvRegimes *regimes = &self->regimes;
  const DrvSwitching *data = regimes->data;

  self->first_shown_ar =
      drv_params_add_polynomial (regimes->shown, "ar", _ ("Autoregression"), self->order, 1);

  g_autofree int *param = self->logistic ? name_logits (self) : NULL;
  if (!self->logistic)
    name_moves (self);
  if (self->free_start)
    name_initial (self);
  if (!drv_regimes_apply_fixes (regimes, error) || !link_params (self, error))
    return FALSE;
  if (!self->logistic)
    return TRUE;

  drv_coefficients_init (&self->logits, &data->z_basis, self->n_rows * self->count,
                         g_steal_pointer (&param), regimes->shown, NULL, 1);
  self->first_logit = drv_coefficients_add_coordinates (&self->logits, regimes->inner);
  regimes->tied |= self->logits.n_free < self->n_rows * (self->count - 1) * self->width;
  /* Averages cannot be held, so they are named only now. */
  name_moves (self);
  return TRUE;
}

/* In the long run the chain is in a regime that it cannot leave, so it would never switch. */
static gboolean
check_can_move (const DrvChain *self, GError **error)
{
  if (!self->persistent || self->free_start || self->regimes.inner->n_free == 0)
    return TRUE;
  for (int h = 0; h < self->count; h++) {
    const DrvParamSlot *stay = &self->regimes.shown->slots[self->rows[h].first_shown + h];

    if (stay->coordinate >= 0 || stay->value < 1)
      continue;
    drv_set_error (error, "fix",
                   _ ("Regime %d never ends, so the chain would start there and stay. Estimate the "
                      "first regime instead (--initial estimate)."),
                   h + 1);
    drv_error_offer (error, drv_action_new (_ ("Estimate It"), "initial", "estimate", NULL));
    return FALSE;
  }
  return TRUE;
}

gboolean
drv_chain_init (DrvChain *self, const DrvSwitching *data, GError **error)
{
  const DrvSpec *spec = data->job->spec;

  self->persistent = drv_model_find_option (drv_spec_get_model (spec), "initial") != NULL;
  self->free_start = drv_spec_is (spec, "initial", "estimate");
  self->count = drv_spec_get_int (spec, "regimes", 2);
  self->order = data->order;
  self->n_rows = self->persistent ? self->count : 1;
  self->logistic = data->z_basis.k > 0;
  self->width = MAX (data->z_basis.k, 1);
  if (!drv_regimes_init (&self->regimes, data, self->count, error) || !count_states (self, error))
    return FALSE;

  self->at_ar = drv_regimes_get_size (&self->regimes);
  self->at_moves = self->at_ar + self->order;
  self->at_initial = self->at_moves + self->n_rows * self->count * self->width;
  self->size = self->at_initial + self->count;
  return add_params (self, error) && check_can_move (self, error) &&
         drv_regimes_check_room (&self->regimes, "regimes", error);
}

void
drv_chain_clear (DrvChain *self)
{
  drv_regimes_clear (&self->regimes);
  drv_coefficients_clear (&self->logits);
}

static void
decode_simplex (const DrvChain *self, const DrvSimplex *simplex, const double *inner, double *probs)
{
  double left = simplex->mass;

  for (int j = 0; j < self->count; j++)
    probs[j] = self->regimes.shown->slots[simplex->first_shown + j].value;
  for (int i = 0; i < simplex->n_free; i++) {
    probs[simplex->free[i]] =
        left * (i + 1 < simplex->n_free ? inner[simplex->first_share + i] : 1);
    left -= probs[simplex->free[i]];
  }
}

static void
encode_simplex (const DrvSimplex *simplex, const double *probs, double *inner)
{
  double left = 0;

  for (int i = simplex->n_free - 1; i >= 0; i--) {
    left += probs[simplex->free[i]];
    if (i + 1 < simplex->n_free)
      inner[simplex->first_share + i] = left > 0 ? probs[simplex->free[i]] / left : 0.5;
  }
}

void
drv_chain_decode (const DrvChain *self, const double *inner, double *point)
{
  drv_regimes_decode (&self->regimes, inner, point);
  memcpy (point + self->at_ar, inner + self->first_ar, self->order * sizeof (double));
  if (self->logistic)
    drv_coefficients_decode (&self->logits, inner + self->first_logit, point + self->at_moves);
  for (int i = 0; i < self->n_rows && !self->logistic; i++)
    decode_simplex (self, &self->rows[i], inner, point + self->at_moves + i * self->count);
  if (self->free_start)
    decode_simplex (self, &self->initial, inner, point + self->at_initial);
}

static void
encode_logits (const DrvChain *self, const double *moves, double *inner)
{
  g_autofree double *odds = drv_doubles_new (self->logits.size, 0);

  for (int at = 0; at < self->logits.size; at++) {
    int row = at / (self->count * self->width);

    odds[at] = moves[at] - moves[row * (self->count + 1) * self->width + at % self->width];
  }
  drv_coefficients_encode (&self->logits, odds, inner + self->first_logit);
}

void
drv_chain_encode (const DrvChain *self, const double *point, double *inner)
{
  drv_regimes_encode (&self->regimes, point, inner);
  for (int i = 0; i < self->order; i++)
    if (self->regimes.inner->slots[self->first_ar + i].coordinate >= 0)
      inner[self->first_ar + i] = point[self->at_ar + i];
  if (self->logistic)
    encode_logits (self, point + self->at_moves, inner);
  for (int i = 0; i < self->n_rows && !self->logistic; i++)
    encode_simplex (&self->rows[i], point + self->at_moves + i * self->count, inner);
  if (self->free_start)
    encode_simplex (&self->initial, point + self->at_initial, inner);
}

void
drv_chain_publish (gconstpointer chain, const double *inner, double *shown)
{
  const DrvChain *self = chain;
  int n = self->logistic ? self->regimes.data->n : 1, n_moves = self->n_rows * self->count;
  g_autofree double *point = drv_doubles_new (self->size, 0);
  double matrix[DRV_CHAIN_MATRIX], *average = shown + self->rows[0].first_shown;

  drv_chain_decode (self, inner, point);
  drv_regimes_publish (&self->regimes, inner, shown);
  memcpy (shown + self->first_shown_ar, point + self->at_ar, self->order * sizeof (double));
  if (self->logistic)
    drv_coefficients_publish (&self->logits, inner + self->first_logit, shown);
  if (self->free_start)
    memcpy (shown + self->initial.first_shown, point + self->at_initial,
            self->count * sizeof (double));
  memset (average, 0, n_moves * sizeof (double));
  for (int t = 0; t < n; t++) {
    drv_chain_get_matrix (self, point, t, matrix);
    for (int i = 0; i < n_moves; i++)
      average[i] += matrix[i] / n;
  }
}

void
drv_chain_renumber (const DrvChain *self, const int *from, const double *point, double *out)
{
  const double *moves = point + self->at_moves;

  drv_regimes_renumber (&self->regimes, from, point, out);
  memcpy (out + self->at_ar, point + self->at_ar, self->order * sizeof (double));
  for (int j = 0; j < self->count; j++) {
    for (int i = 0; i < self->n_rows; i++)
      memcpy (out + self->at_moves + (i * self->count + j) * self->width,
              moves + ((self->persistent ? from[i] : 0) * self->count + from[j]) * self->width,
              self->width * sizeof (double));
    out[self->at_initial + j] = point[self->at_initial + from[j]];
  }
}
