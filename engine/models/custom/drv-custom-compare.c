/* The filters side by side. They share the parameters, so what differs is their approximations. */
#include "models/custom/drv-custom.h"
#include "numeric/drv-parallel.h"
#include "numeric/drv-stats.h"

#define MAX_PATHS 2

typedef struct {
  const DrvCustom *model;
  const double *values;
  int count;
  DrvMethod methods[DRV_N_METHODS];
  DrvTrack *tracks[DRV_N_METHODS];
  GError *failures[DRV_N_METHODS];
  int reference; /* the one nearest the truth: the exact filter, or else the last */
  int first_path, end_path;
} Comparison;

static void
clear_comparison (Comparison *c)
{
  for (int i = 0; i < DRV_N_METHODS; i++) {
    drv_track_free (c->tracks[i]);
    g_clear_error (&c->failures[i]);
  }
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Comparison, clear_comparison)

static void
run_filter (gpointer data, int task, int worker)
{
  Comparison *c = data;
  DrvMethod method = DRV_N_METHODS - 1 - task; /* the slowest first */

  if (c->failures[method] == NULL)
    c->tracks[method] = drv_track_new (c->model, method, c->values, &c->failures[method]);
}

static const char *
get_label (DrvMethod method)
{
  return _ (drv_custom_methods[method].label);
}

/* In the reference's typical standard error, since at some dates its own is next to nothing. */
static void
measure_gaps (const Comparison *c, DrvMethod method, int path, double *gaps)
{
  const DrvMoments *own = &c->tracks[method]->paths[path].filtered;
  const DrvMoments *reference = &c->tracks[c->reference]->paths[path].filtered;

  double typical = drv_mean (reference->se, c->model->sample->n);

  for (int t = 0; t < c->model->sample->n; t++)
    gaps[t] = (own->mean[t] - reference->mean[t]) / typical;
}

static void
draw_path (const Comparison *c, DrvChart *chart, int path)
{
  DrvResult *result = chart->result;
  const char *name = drv_custom_get_path_name (c->model, path);
  const char *label = drv_custom_get_label (c->model, name);
  g_autofree char *title = g_strdup_printf (_ ("%s, filtered"), label);
  g_autofree char *gap_title =
      g_strdup_printf (_ ("Gap from “%s”, in standard errors"), get_label (c->reference));
  g_autofree double *gaps = drv_doubles_new (result->n, 0);
  DrvPanel *paths = drv_chart_add_panel (chart, title);
  DrvPanel *differences = drv_chart_add_panel (chart, gap_title);

  paths->weight = 1.5;
  drv_panel_add_rule (differences, DRV_LAYER_RULE, 0, DRV_COLOUR_GUIDE, NULL);
  for (int i = 0; i < c->count; i++) {
    DrvMethod method = c->methods[i];
    gboolean is_reference = (int) method == c->reference;
    int colour = is_reference ? DRV_COLOUR_DATA : DRV_COLOUR_SERIES + (int) method - DRV_METHOD_EKF;
    g_autofree char *series = g_strdup_printf ("%s_%s", name, drv_custom_methods[method].value);
    g_autofree char *series_label = g_strdup_printf ("%s: %s", label, get_label (method));

    drv_panel_add (paths, DRV_LAYER_LINE, NULL,
                   drv_result_add_series (result, series, series_label,
                                          c->tracks[method]->paths[path].filtered.mean),
                   colour, path == c->first_path ? get_label (method) : NULL);
    measure_gaps (c, method, path, gaps);
    if (!is_reference)
      drv_panel_add (differences, DRV_LAYER_LINE, NULL,
                     drv_result_add_plotted (result, get_label (method), gaps, result->n), colour,
                     NULL);
  }
}

static void
add_table (const Comparison *c, DrvResult *result)
{
  DrvTable *table = drv_result_add_table (result, "filters", _ ("The filters compared"),
                                          DRV_PAGE_ESTIMATES, c->count);
  const char *keys[DRV_N_METHODS], *texts[DRV_N_METHODS];
  double logliks[DRV_N_METHODS], biases[DRV_N_METHODS], spreads[DRV_N_METHODS];
  g_autofree double *gaps = drv_doubles_new (result->n, 0);

  for (int i = 0; i < c->count; i++) {
    DrvMethod method = c->methods[i];

    keys[i] = drv_custom_methods[method].value;
    texts[i] = get_label (method);
    logliks[i] = c->tracks[method]->loglik;
    measure_gaps (c, method, c->first_path, gaps);
    biases[i] = drv_mean (gaps, result->n);
    for (int t = 0; t < result->n; t++)
      gaps[t] *= gaps[t];
    spreads[i] = sqrt (drv_mean (gaps, result->n));
    if (method == c->model->method)
      table->chosen_row = i;
    else
      drv_table_set_action (table, i, drv_action_new (_ ("Use"), "filter", keys[i], NULL));
  }
  drv_table_add_text (table, "filter", _ ("Filter"), keys, texts);
  drv_table_add_numbers (table, "loglik", _ ("Log-likelihood"), logliks);
  drv_table_add_numbers (table, "bias", _ ("Mean gap"), biases);
  drv_table_add_numbers (table, "rms_gap", _ ("Root mean squared gap"), spreads);
  drv_table_set_caption (
      table,
      _ ("Every filter runs at the same parameters. Gaps are those of the filtered “%s” from the "
         "row “%s”, in its standard errors."),
      drv_custom_get_label (c->model, drv_custom_get_path_name (c->model, c->first_path)),
      get_label (c->reference));
}

/* Those that could not run are named, but for the Kalman filter on nonlinear equations, and for any
 * that fails as the one before it did. */
static void
collect (Comparison *c, DrvResult *result)
{
  for (int method = DRV_METHOD_KALMAN; method < DRV_N_METHODS; method++) {
    const GError *failure = c->failures[method], *before = c->failures[method - 1];

    if (failure == NULL) {
      c->methods[c->count++] = method;
      c->reference = c->reference == DRV_METHOD_KALMAN ? c->reference : method;
    } else if (method != DRV_METHOD_KALMAN &&
               !(before != NULL && g_str_equal (before->message, failure->message))) {
      drv_result_add_note (result, DRV_NOTE_FINDING, DRV_PAGE_CHARTS,
                           _ ("The comparison leaves out “%s”. %s"), get_label (method),
                           failure->message);
    }
  }
}

gboolean
drv_custom_compare (const DrvCustom *self, const double *values, DrvResult *result, GError **error)
{
  g_auto (Comparison) c = { self, values };
  int m = self->equations->n_states, n_shows = self->equations->n_shows;

  for (int method = DRV_METHOD_KALMAN; method < DRV_N_METHODS; method++)
    drv_custom_prepare (self, method, &c.failures[method]);
  drv_parallel_for (DRV_N_METHODS - DRV_METHOD_KALMAN, run_filter, &c);
  if (!drv_job_check (self->job, error))
    return FALSE;
  collect (&c, result);
  if (c.count < 2)
    return TRUE;

  DrvChart *chart =
      drv_result_add_chart (result, "filters", _ ("The filters compared"), DRV_PAGE_CHARTS, 1);

  c.first_path = n_shows > 0 ? m : 0;
  c.end_path = MIN (c.first_path + MAX_PATHS, m + n_shows);
  for (int path = c.first_path; path < c.end_path; path++)
    draw_path (&c, chart, path);
  add_table (&c, result);
  if (c.reference == DRV_METHOD_PARTICLE && self->method != DRV_METHOD_PARTICLE)
    drv_custom_check_particles (self, c.tracks[c.reference], result);
  return TRUE;
}
