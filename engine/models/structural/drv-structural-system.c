#include "models/common/drv-season.h"
#include "models/structural/drv-structural.h"
#include "numeric/drv-stats.h"

/* Updates of a covariance that the random starts may spend: a second or two. */
#define SEARCH_BUDGET 2e9

static gboolean
read_seasonal (DrvStructural *self, GError **error)
{
  const DrvSpec *spec = self->job->spec;
  DrvSeason season;

  if (!drv_season_read (&season, spec, self->sample, error))
    return FALSE;
  self->period = season.period;
  self->has[DRV_PART_SEASONAL] = season.period > 0;
  if (season.period == 0)
    return TRUE;
  if (drv_spec_is (spec, "seasonal-form", "trig")) {
    self->n_harmonics = season.n_harmonics;
    self->n_diffuse += drv_block_count_trig_states (season.period, season.n_harmonics);
    return TRUE;
  }
  self->n_diffuse += (int) season.period - 1;
  return season.period == floor (season.period) ||
         drv_fail (
             error, "seasonal-form",
             _ ("The dummy seasonal needs a whole period, not %g. Use the trigonometric form."),
             season.period);
}

static void
add_variance (DrvStructural *self,
              DrvPart part,
              gboolean moves,
              const char *name,
              const char *label,
              double share)
{
  /* A slope's variance acts on the level many times over, and a trigonometric one once a harmonic.
   */
  double scale = self->scale * (part == DRV_PART_SLOPE ? 0.05
                                : part == DRV_PART_SEASONAL
                                    ? 1.0 / MAX (self->n_harmonics * self->n_harmonics, 1)
                                    : 1);

  self->variance[part] =
      self->has[part] && moves
          ? drv_params_add_variance (self->params, name, label, share * scale, scale)
          : -1;
}

static void
declare_params (DrvStructural *self)
{
  const DrvSpec *spec = self->job->spec;
  double longest = fmax (10.0 * self->sample->n, 1000);

  add_variance (self, DRV_PART_IRREGULAR, TRUE, "var_irregular", _ ("Variance of the irregular"),
                0.2);
  add_variance (self, DRV_PART_LEVEL, drv_spec_is (spec, "level", "stochastic"), "var_level",
                _ ("Variance of the level"), 0.1);
  add_variance (self, DRV_PART_SLOPE, drv_spec_is (spec, "slope", "stochastic"), "var_slope",
                _ ("Variance of the slope"), 0.01);
  add_variance (self, DRV_PART_SEASONAL, !drv_spec_is (spec, "seasonal", "fixed"), "var_seasonal",
                _ ("Variance of the seasonal"), 0.01);
  add_variance (self, DRV_PART_CYCLE, TRUE, "var_cycle", _ ("Variance of the cycle"), 0.2);
  if (self->has[DRV_PART_CYCLE]) {
    self->cycle_period = drv_params_add (
        self->params, &(DrvParamInfo){ "cycle_period", _ ("Period of the cycle"), DRV_RANGE_LOG, 20,
                                       .lower = 2, .upper = longest });
    self->cycle_damping = drv_params_add (
        self->params, &(DrvParamInfo){ "cycle_damping", _ ("Damping of the cycle"),
                                       DRV_RANGE_BETWEEN, 0.9, .upper = 1, .open = TRUE });
  }
  self->first_ar =
      drv_params_add_polynomial (self->params, "ar", _ ("Autoregression, lag"), self->ar_order, 1);
  add_variance (self, DRV_PART_AR, TRUE, "var_ar", _ ("Variance of the autoregression"), 0.2);
}

static int
count_needed (const DrvStructural *self, int n_more_terms)
{
  return self->n_diffuse + (int) self->terms->len + n_more_terms + MAX (self->params->n_free, 1);
}

gboolean
drv_structural_has_room (const DrvStructural *self, int n_more_terms)
{
  return self->n_states + (int) self->terms->len + n_more_terms <= DRV_MAX_STATES &&
         count_needed (self, n_more_terms) <= self->sample->n_observed;
}

gboolean
drv_structural_init (DrvStructural *self, const DrvJob *job, DrvResult *result, GError **error)
{
  const DrvSpec *spec = job->spec;

  self->job = job;
  self->terms = drv_terms_new ();
  self->params = drv_params_new ();
  self->sample = drv_sample_new (job, DRV_SAMPLE_GAPS, result, error);
  if (self->sample == NULL || !read_seasonal (self, error) ||
      !drv_terms_read (self->terms, job, self->sample, result, error))
    return FALSE;

  self->ar_order = drv_spec_get_int (spec, "ar", 0);
  self->has[DRV_PART_IRREGULAR] = !drv_spec_get_flag (spec, "no-irregular");
  self->has[DRV_PART_LEVEL] = self->has[DRV_PART_TREND] = !drv_spec_is (spec, "level", "none");
  self->has[DRV_PART_SLOPE] = !drv_spec_is (spec, "slope", "none");
  self->has[DRV_PART_CYCLE] = drv_spec_get_flag (spec, "cycle");
  self->has[DRV_PART_AR] = self->ar_order > 0;
  self->n_diffuse += self->has[DRV_PART_LEVEL] + self->has[DRV_PART_SLOPE];
  self->n_states = self->n_diffuse + 2 * self->has[DRV_PART_CYCLE] + self->ar_order;
  self->scale = drv_step_variance (self->sample->y.values[0], self->sample->n);
  declare_params (self);

  if (self->has[DRV_PART_SLOPE] && !self->has[DRV_PART_LEVEL])
    return drv_fail (
        error, "slope",
        _ ("A slope needs a level to move. For a smooth trend, make the level fixed."));
  if (self->params->count == 0)
    return drv_fail (
        error, "no-irregular",
        _ ("Nothing in this model is random. Let a component change, or keep the irregular."));
  if (self->n_states + (int) self->terms->len > DRV_MAX_STATES)
    return drv_fail (
        error, "harmonics",
        _ ("This model has %d states, and the limit is %d. Use fewer harmonics or regressors."),
        self->n_states + (int) self->terms->len, DRV_MAX_STATES);
  return drv_params_apply_fixes (self->params, job, error) &&
         drv_sample_require (self->sample, count_needed (self, 0), error);
}

void
drv_structural_clear (DrvStructural *self)
{
  drv_sample_free (self->sample);
  drv_params_free (self->params);
  g_clear_pointer (&self->terms, g_ptr_array_unref);
}

static double
get_variance (const DrvStructural *self, const double *values, DrvPart part)
{
  return self->variance[part] < 0 ? 0 : values[self->variance[part]];
}

void
drv_structural_add_parts (const DrvStructural *self,
                          const double *values,
                          DrvSsm *ssm,
                          DrvBlock *blocks)
{
  double level = get_variance (self, values, DRV_PART_LEVEL);
  double seasonal = get_variance (self, values, DRV_PART_SEASONAL);

  drv_ssm_set (ssm, DRV_SSM_H, 0, 0, get_variance (self, values, DRV_PART_IRREGULAR));
  if (self->has[DRV_PART_SLOPE])
    blocks[DRV_PART_LEVEL] =
        drv_block_add_trend (ssm, level, get_variance (self, values, DRV_PART_SLOPE));
  else if (self->has[DRV_PART_LEVEL])
    blocks[DRV_PART_LEVEL] = drv_block_add_walk (ssm, level, NULL);
  if (self->n_harmonics > 0)
    blocks[DRV_PART_SEASONAL] =
        drv_block_add_trig_seasonal (ssm, self->period, self->n_harmonics, seasonal);
  else if (self->has[DRV_PART_SEASONAL])
    blocks[DRV_PART_SEASONAL] = drv_block_add_dummy_seasonal (ssm, (int) self->period, seasonal);
  if (self->has[DRV_PART_CYCLE])
    blocks[DRV_PART_CYCLE] =
        drv_block_add_cycle (ssm, values[self->cycle_period], values[self->cycle_damping],
                             get_variance (self, values, DRV_PART_CYCLE));
  if (self->has[DRV_PART_AR])
    blocks[DRV_PART_AR] = drv_block_add_autoregression (
        ssm, values + self->first_ar, self->ar_order, get_variance (self, values, DRV_PART_AR));
}

/* Term i is state n_states + i. A held coefficient is a state that is known from the start. */
static void
add_terms (const DrvStructural *self, DrvSsm *ssm)
{
  for (guint i = 0; i < self->terms->len; i++) {
    const DrvTerm *term = self->terms->pdata[i];
    int state = drv_ssm_add_states (ssm, 1, isnan (term->held));

    drv_ssm_set_path (ssm, DRV_SSM_Z, 0, state, 1, term->values);
    drv_ssm_set (ssm, DRV_SSM_T, state, state, 1);
    if (!isnan (term->held))
      drv_ssm_set (ssm, DRV_SSM_A1, state, 0, term->held);
  }
}

static void
build (gconstpointer data, const double *values, DrvSsm *ssm)
{
  DrvBlock blocks[DRV_N_PARTS];

  drv_structural_add_parts (data, values, ssm, blocks);
  add_terms (data, ssm);
}

static void
add_outputs (const DrvStructural *self, DrvSsm *ssm, const DrvBlock *blocks)
{
  int level = blocks[DRV_PART_LEVEL].first;

  for (int part = DRV_PART_LEVEL; part <= DRV_PART_AR; part++)
    drv_block_show (ssm, blocks[part], part);
  drv_block_show (ssm, blocks[DRV_PART_LEVEL], DRV_PART_TREND);
  if (self->has[DRV_PART_LEVEL])
    drv_ssm_set (ssm, DRV_SSM_SHOCK, DRV_SHOCK_LEVEL, level, 1);
  if (self->has[DRV_PART_SLOPE]) {
    drv_ssm_set (ssm, DRV_SSM_OUTPUT, DRV_PART_SLOPE, level + 1, 1);
    drv_ssm_set (ssm, DRV_SSM_SHOCK, DRV_SHOCK_SLOPE, level + 1, 1);
  }
  for (guint i = 0; i < self->terms->len; i++) {
    const DrvTerm *term = self->terms->pdata[i];
    DrvBlock block = { self->n_states + (int) i, 1 };

    drv_block_show (ssm, block,
                    term->kind && !g_str_equal (term->kind, "pulse") ? DRV_PART_TREND
                                                                     : DRV_OUTPUT_TERMS);
    drv_ssm_set (ssm, DRV_SSM_OUTPUT, DRV_OUTPUT_FIRST_TERM + (int) i, block.first, 1);
  }
}

static gboolean
refuse_unseen (const DrvStructural *self, int state, GError **error)
{
  if (state < self->n_states)
    return drv_fail (error, "seasonal",
                     _ ("The sample cannot determine the seasonal: some season has no value, or "
                        "the period is too long. Try fewer harmonics."));
  return drv_term_refuse_collinear (self->terms->pdata[state - self->n_states], error);
}

gboolean
drv_structural_smooth (const DrvStructural *self,
                       const double *values,
                       DrvStructuralFit *fit,
                       GError **error)
{
  const DrvSample *sample = self->sample;
  DrvBlock blocks[DRV_N_PARTS] = { 0 };

  fit->ssm = drv_ssm_new ((const double *const *) sample->y.values, 1, sample->n + sample->n_ahead);
  drv_structural_add_parts (self, values, fit->ssm, blocks);
  add_terms (self, fit->ssm);
  add_outputs (self, fit->ssm, blocks);
  fit->smoothed = drv_smoothed_new (fit->ssm, self->job, error);
  if (fit->smoothed == NULL)
    return FALSE;
  if (fit->smoothed->failed >= 0)
    return drv_fail (
        error, "fix", _ ("With these variances the model leaves no room for error at %s."),
        drv_date_display (sample->frequency, sample->ticks[fit->smoothed->failed]).text);
  return fit->smoothed->unseen < 0 || refuse_unseen (self, fit->smoothed->unseen, error);
}

static DrvFiltered
filter_once (const DrvStructural *self, const DrvSsmModel *model, const double *values)
{
  g_autoptr (DrvLikelihood) likelihood = drv_likelihood_new (DRV_ISA_PORTABLE, self->job);
  g_autoptr (DrvSsm) ssm = drv_ssm_new (model->y, 1, model->n);
  DrvFiltered filtered;

  build (self, values, ssm);
  drv_likelihood_run (likelihood, (const DrvSsm *[]){ ssm }, 1, &filtered);
  return filtered;
}

/* The model without its cycle and autoregression, whose residuals still hold every wave. */
static gboolean
fit_plain (const DrvStructural *self, DrvProblem problem, DrvStructuralFit *plain)
{
  g_autoptr (DrvParams) params = drv_params_copy (self->params);

  for (int p = 0; p < params->count; p++) {
    gboolean stationary = p == self->variance[DRV_PART_CYCLE] || p == self->variance[DRV_PART_AR];

    if (stationary || params->slots[p].info.range != DRV_RANGE_ABOVE)
      drv_params_hold (params, p, stationary ? 0 : params->slots[p].info.start);
  }
  problem.n_starts = problem.max_climbs = 0;
  problem.no_errors = TRUE;
  plain->estimate = drv_estimate_new (params, &problem, self->job, NULL);
  return plain->estimate != NULL &&
         drv_structural_smooth (self, plain->estimate->values, plain, NULL);
}

/* Replaces the fit if an undamped wave leads to a higher peak. */
static gboolean
try_waves (const DrvStructural *self, DrvProblem problem, DrvStructuralFit *fit, GError **error)
{
  g_autofree double *starts = drv_doubles_new (DRV_STRUCTURAL_MAX_STARTS * self->params->count, 0);
  g_auto (DrvStructuralFit) plain = { 0 };

  if (!fit_plain (self, problem, &plain))
    return TRUE;
  problem.starts = starts;
  problem.n_starts = drv_structural_fill_wave_starts (self, &plain, starts);
  problem.max_climbs = 0;
  problem.no_probing = TRUE;

  g_autoptr (DrvEstimate) wave = drv_estimate_new (self->params, &problem, self->job, NULL);
  if (wave == NULL || wave->loglik < fit->estimate->loglik + 1e-3)
    return TRUE;
  wave->n_climbs += fit->estimate->n_climbs;
  drv_structural_fit_clear (fit);
  fit->estimate = g_steal_pointer (&wave);
  return drv_structural_smooth (self, fit->estimate->values, fit, error);
}

/* A model so large that each climb takes long gets fewer of them. */
static void
plan_search (const DrvStructural *self, gboolean rugged, DrvProblem *problem)
{
  int n_free = self->params->n_free;
  double states = self->n_states + self->terms->len + 2.0;
  double climb =
      self->sample->n * states * states * (20 + 8 * n_free) * ceil ((n_free + 1.0) / DRV_MAX_LANES);

  problem->max_climbs = (int) CLAMP (SEARCH_BUDGET / climb, 4, rugged ? 96 : 20);
  problem->min_climbs = MIN (rugged ? 24 : 4, problem->max_climbs);
  problem->no_probing = self->ar_order > 2 && n_free * climb > SEARCH_BUDGET;
}

gboolean
drv_structural_estimate (const DrvStructural *self,
                         const double *near,
                         DrvStructuralFit *fit,
                         GError **error)
{
  const DrvSample *sample = self->sample;
  DrvSsmModel model = {
    build,     self,     self->params->count, (const double *const *) sample->y.values, 1,
    sample->n, self->job
  };
  DrvProblem problem = drv_ssm_model_get_problem (&model);
  g_autofree double *starts = drv_doubles_new (DRV_STRUCTURAL_MAX_STARTS * self->params->count, 0);
  gboolean rugged = self->has[DRV_PART_CYCLE] || self->has[DRV_PART_AR];

  problem.starts = starts;
  problem.n_starts = drv_structural_fill_starts (self, near, starts);
  plan_search (self, rugged, &problem);
  if (near != NULL)
    problem.max_climbs = 0;
  problem.no_errors = near != NULL;

  /* The likelihood grows without limit on a series that the fixed parts reproduce. */
  DrvFiltered first = filter_once (self, &model, starts);
  int largest = 0;

  for (int p = 0; p < self->params->count; p++)
    if (self->params->slots[p].info.range == DRV_RANGE_ABOVE && starts[p] > starts[largest])
      largest = p;
  if (self->params->n_free > 0 &&
      first.squares * fmax (starts[largest] / self->scale, 1) < 1e-16 * first.df)
    return drv_fail (error, "y",
                     _ ("The fixed parts of this model reproduce “%s” exactly, so there are no "
                        "variances to estimate."),
                     sample->y.names[0]);

  fit->estimate = drv_structural_estimate_differenced (self, &problem, first.loglik);
  if (fit->estimate == NULL || !fit->estimate->converged ||
      !(fabs (filter_once (self, &model, fit->estimate->values).loglik - fit->estimate->loglik) <
        1e-8 + 1e-11 * sample->n)) {
    drv_estimate_free (fit->estimate);
    fit->estimate = drv_estimate_new (self->params, &problem, self->job, error);
  }
  if (fit->estimate == NULL || !drv_structural_smooth (self, fit->estimate->values, fit, error))
    return FALSE;
  return !rugged || near != NULL || self->params->n_free == 0 ||
         try_waves (self, problem, fit, error);
}

void
drv_structural_fit_clear (DrvStructuralFit *fit)
{
  g_clear_pointer (&fit->estimate, drv_estimate_free);
  g_clear_pointer (&fit->smoothed, drv_smoothed_free);
  g_clear_pointer (&fit->ssm, drv_ssm_free);
}
