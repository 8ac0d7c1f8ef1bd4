/* Reading --discount, --half-life, --fix and --intervention. */
#include "models/discount/drv-discount.h"

/* Where a search starts, and what `--estimate none` takes. */
static const double customary[DRV_DLM_N_BLOCKS] = { 0.9, 0.95, 0.98 };
#define CUSTOMARY_AT_BREAK 0.1
/* The variance of a shift that is given no size, in units of S. */
#define OPEN_SHIFT 100

static gboolean
has_block (const DrvDiscount *self, int block)
{
  return self->dlm.first[block] < self->dlm.first[block + 1];
}

static void
warn_unused (int block, DrvResult *result)
{
  drv_result_add_note (result, DRV_NOTE_WARNING, DRV_PAGE_ESTIMATES,
                       _ ("This model has no “%s” block, so its discount factor is not used."),
                       drv_discount_blocks[block].value);
}

static gboolean
check_factor (const char *option, const char *name, double value, GError **error)
{
  return isnan (value) || (value > 0 && value <= 1) ||
         drv_fail (error, option,
                   _ ("The discount factor %s must be above 0 and at most 1, not %s."), name,
                   drv_number_to_text (value).text);
}

/* `given` came from `option`, or is NAN. Returns the factor's place, or −1. */
static int
add_factor (DrvDiscount *self,
            const DrvParamInfo *info,
            const char *option,
            double given,
            GError **error)
{
  int place = drv_params_add (self->params, info);

  if (drv_job_get_fixed (self->job, info->name, &given))
    option = "fix";
  if (!check_factor (option, info->name, given, error))
    return -1;
  if (!isnan (given) || drv_spec_is (self->job->spec, "estimate", "none"))
    drv_params_hold (self->params, place, isnan (given) ? info->start : given);
  return place;
}

static DrvParamInfo
describe_factor (const char *name, const char *label, double start)
{
  return (DrvParamInfo){ name,      label, DRV_RANGE_BETWEEN, start, .lower = DRV_DISCOUNT_LOWEST,
                         .upper = 1 };
}

static gboolean
read_given (const DrvSpec *spec, const char *block, double *factor, GError **error)
{
  double half_life;

  *factor = NAN;
  drv_spec_get_assigned (spec, "discount", block, factor);
  if (!drv_spec_get_assigned (spec, "half-life", block, &half_life))
    return TRUE;
  if (!isnan (*factor))
    return drv_fail (error, "half-life",
                     _ ("“%s” has both a discount factor and a half-life. Give only one."), block);
  *factor = drv_discount_from_half_life (half_life);
  return half_life > 1.0 / 3 ||
         drv_fail (error, "half-life",
                   _ ("The half-life of “%s” must be above a third of a period, not %s."), block,
                   drv_number_to_text (half_life).text);
}

static gboolean
read_usual (DrvDiscount *self, int block, DrvResult *result, GError **error)
{
  static const char *const labels[DRV_DLM_N_BLOCKS] = { N_ ("Trend discount"),
                                                        N_ ("Seasonal discount"),
                                                        N_ ("Regression discount") };
  g_autofree char *name = g_strconcat ("discount_", drv_discount_blocks[block].value, NULL);
  DrvParamInfo info = describe_factor (name, _ (labels[block]), customary[block]);
  double given;

  self->dlm.usual[block] = -1;
  if (!read_given (self->job->spec, drv_discount_blocks[block].value, &given, error))
    return FALSE;
  if (!has_block (self, block)) {
    if (!isnan (given))
      warn_unused (block, result);
    return check_factor ("discount", name, given, error);
  }
  self->dlm.usual[block] = add_factor (self, &info, "discount", given, error);
  return self->dlm.usual[block] >= 0;
}

static gboolean
check_settings (const DrvEvent *event, const char *const *known, GError **error)
{
  const GPtrArray *settings = event->intervention->settings;

  for (guint i = 0; i < settings->len; i++) {
    double value;
    g_autofree char *key = drv_assignment_parse (settings->pdata[i], &value);

    if (g_strv_contains (known, key))
      continue;
    if (known[0] == NULL)
      return drv_fail (error, "intervention", _ ("%s takes no settings."), event->name);

    g_autofree char *list = g_strjoinv (", ", (char **) known);
    return drv_fail (error, "intervention",
                     _ ("“%s” is not a setting of %s. Its settings are: %s."), key, event->name,
                     list);
  }
  return TRUE;
}

static gboolean
read_discount (DrvDiscount *self, const DrvEvent *event, DrvResult *result, GError **error)
{
  const DrvIntervention *intervention = event->intervention;
  int tick = self->sample->ticks[event->row];
  DrvLabel date = drv_date_display (self->sample->frequency, tick);

  if (!check_settings (event, (const char *const[]){ "trend", "seasonal", "regression", NULL },
                       error))
    return FALSE;
  for (int block = 0; block < DRV_DLM_N_BLOCKS; block++) {
    double given = drv_intervention_get (intervention, drv_discount_blocks[block].value);

    if (!has_block (self, block) && !isnan (given))
      warn_unused (block, result);
    if (!has_block (self, block) || (isnan (given) && intervention->settings->len > 0))
      continue;

    const DrvParamSlot *usual = &self->params->slots[self->dlm.usual[block]];
    g_autofree char *name = g_strconcat (usual->info.name, strchr (event->name, '@'), NULL);
    g_autofree char *label = g_strdup_printf (
        "%s, %s", usual->info.label, intervention->title ? intervention->title : date.text);
    DrvParamInfo info = describe_factor (name, label,
                                         block == DRV_DLM_TREND  ? CUSTOMARY_AT_BREAK
                                         : usual->coordinate < 0 ? usual->value
                                                                 : usual->info.start);
    int place = add_factor (self, &info, "intervention", given, error);

    if (place < 0)
      return FALSE;
    drv_dlm_ensure_event (&self->dlm, event->row)->factor[block] = place;
  }
  return TRUE;
}

static gboolean
read_shift (DrvDiscount *self, const DrvEvent *event, GError **error)
{
  double mean = drv_intervention_get (event->intervention, "mean");
  double variance = drv_intervention_get (event->intervention, "variance");
  DrvDlmEvent *step = drv_dlm_ensure_event (&self->dlm, event->row);

  if (!check_settings (event, (const char *const[]){ "mean", "variance", NULL }, error))
    return FALSE;
  if (variance < 0)
    return drv_fail (error, "intervention", _ ("The variance of %s cannot be negative."),
                     event->name);
  step->mean = isnan (mean) ? 0 : mean;
  step->variance = isnan (variance) ? 0 : variance;
  step->relative_variance = isnan (mean) && isnan (variance) ? OPEN_SHIFT : 0;
  return TRUE;
}

static gboolean
read_event (DrvDiscount *self, const DrvEvent *event, DrvResult *result, GError **error)
{
  if (g_str_equal (event->intervention->kind, "discount"))
    return read_discount (self, event, result, error);
  if (g_str_equal (event->intervention->kind, "shift"))
    return read_shift (self, event, error);
  self->dlm.y[event->row] = NAN;
  return check_settings (event, (const char *const[]){ NULL }, error);
}

gboolean
drv_discount_read_factors (DrvDiscount *self, DrvResult *result, GError **error)
{
  self->params = drv_params_new ();
  for (int block = 0; block < DRV_DLM_N_BLOCKS; block++)
    if (!read_usual (self, block, result, error))
      return FALSE;
  self->n_usual = self->params->count;
  for (guint i = 0; i < self->events->len; i++)
    if (!read_event (self, self->events->pdata[i], result, error))
      return FALSE;
  self->dlm.n_factors = self->params->count;
  return TRUE;
}
