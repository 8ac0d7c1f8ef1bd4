/* A series drawn from the fitted model. Discounting names no variance for the states' disturbances,
 * so, as in forecasts, they get what it adds to the filter's last variance: W = R − P. */
#include <string.h>

#include "models/discount/drv-discount.h"
#include "models/discount/drv-dlm-step.h"
#include "numeric/drv-dense.h"
#include "numeric/drv-random.h"

typedef struct {
  DrvDlmFilter filter; /* at the end of the sample, with P as its variance */
  DrvRandom random;
  double sd;       /* of the irregular, which is the unit of the roots */
  double *settled; /* P */
  double *usual_root, *event_root;
  double *state, *shock;
} Walk;

static void
run_filter (DrvDlmFilter *f, const double *factors)
{
  const DrvDlm *dlm = f->dlm;

  drv_dlm_filter_start (f, 1, factors);
  for (int t = 0; t < dlm->n && !drv_job_is_cancelled (dlm->job); t++) {
    drv_dlm_filter_evolve (f, t);
    if (isnan (dlm->y[t]))
      continue;
    drv_dlm_filter_forecast (f, t);
    drv_dlm_filter_update (f, dlm->y[t]);
  }
  drv_dlm_filter_advance (f);
}

/* The Cholesky factor of a usual period's W, or an event's. Where the full form makes W indefinite,
 * the negative directions get no disturbance. */
static double *
find_root (Walk *self, const DrvDlmEvent *event)
{
  DrvDlmFilter *f = &self->filter;
  int m = f->dlm->n_states;
  double *root = event ? self->event_root : self->usual_root;

  memcpy (f->variance, self->settled, sizeof (double) * m * m);
  if (event != NULL)
    drv_dlm_filter_apply (f, event);
  else
    drv_dlm_filter_discount (f, f->dlm->n - 1, &f->usual);
  drv_dense_add (f->variance, -1, self->settled, (gsize) m * m);
  drv_dense_factorise (f->variance, m, root);
  return root;
}

static void
evolve (Walk *self, const DrvDlmEvent *event)
{
  const DrvDlm *dlm = self->filter.dlm;

  if (drv_dlm_has_slope (dlm))
    self->state[0] += self->state[1];
  if (event != NULL)
    self->state[0] += event->mean;
  for (int i = 0; i < dlm->n_states; i++)
    self->shock[i] = drv_random_normal (&self->random);
  drv_dense_colour (event ? find_root (self, event) : self->usual_root, dlm->n_states, self->shock,
                    1);
  drv_dense_add (self->state, self->sd, self->shock, dlm->n_states);
}

/* The first date's smoothed states; the seasonal's are not kept, so it starts from its last shape.
 */
static void
start_states (Walk *self, const DrvDlmTrack *track)
{
  const DrvDlm *dlm = self->filter.dlm;

  memcpy (self->state, self->filter.mean, sizeof (double) * dlm->n_states);
  for (guint k = 0; k < dlm->outputs->len; k++) {
    const DrvDlmOutput *output = &g_array_index (dlm->outputs, DrvDlmOutput, k);

    if (!output->loaded)
      self->state[output->first] = track->outputs[k].smoothed.mean[0];
  }
}

/* n values of y, then of each output. */
static double *
walk (Walk *self)
{
  const DrvDlm *dlm = self->filter.dlm;
  gsize n = dlm->n;
  double *drawn = drv_doubles_new (n * (1 + dlm->outputs->len), 0);
  guint next = 0;

  for (int t = 0; t < dlm->n && !drv_job_is_cancelled (dlm->job); t++) {
    const double *design = drv_dlm_get_design (dlm, t);
    const DrvDlmEvent *event = NULL;

    if (next < dlm->events->len && g_array_index (dlm->events, DrvDlmEvent, next).row == t)
      event = &g_array_index (dlm->events, DrvDlmEvent, next++);
    if (t > 0)
      evolve (self, event);
    drawn[t] = drv_dense_dot (design, self->state, dlm->n_states) +
               self->sd * drv_random_normal (&self->random);
    for (guint k = 0; k < dlm->outputs->len; k++) {
      const DrvDlmOutput *output = &g_array_index (dlm->outputs, DrvDlmOutput, k);
      const double *states = self->state + output->first;

      drawn[(1 + k) * n + t] = output->loaded ? drv_dense_dot (design + output->first, states,
                                                               output->end - output->first)
                                              : *states;
    }
  }
  return drawn;
}

static void
tabulate (const DrvDiscount *self, const double *drawn, DrvResult *result)
{
  DrvTable *table = drv_report_simulation (result, self->sample, drawn);
  gsize n = self->dlm.n;
  const double *outputs = drawn + n;

  drv_table_add_numbers (table, "level", _ ("Level"), outputs);
  if (self->slope >= 0)
    drv_table_add_numbers (table, "slope", _ ("Slope"), outputs + self->slope * n);
  if (self->seasonal >= 0)
    drv_table_add_numbers (table, "seasonal", _ ("Seasonal"), outputs + self->seasonal * n);
  for (int i = 0; i < self->sample->x.count; i++) {
    g_autofree char *name = g_strconcat ("coef_", self->sample->x.names[i], NULL);
    g_autofree char *label = g_strdup_printf (_ ("Coefficient of %s"), self->sample->x.names[i]);

    drv_table_add_numbers (table, name, label, outputs + (self->first_coefficient + i) * n);
  }
}

void
drv_discount_report_simulation (const DrvDiscount *self,
                                const double *factors,
                                const DrvDlmTrack *track,
                                DrvResult *result)
{
  gsize m = self->dlm.n_states;
  g_autofree double *memory = drv_doubles_new (m * (3 * m + 2), 0);
  Walk path = { .random = drv_random_make (drv_job_get_seed (self->job), 1),
                .sd = sqrt (track->obs_variance[self->dlm.n - 1]),
                .settled = memory,
                .usual_root = memory + m * m,
                .event_root = memory + 2 * m * m,
                .state = memory + 3 * m * m,
                .shock = memory + 3 * m * m + m };

  drv_dlm_filter_init (&path.filter, &self->dlm);
  run_filter (&path.filter, factors);
  memcpy (path.settled, path.filter.variance, sizeof (double) * m * m);
  start_states (&path, track);
  find_root (&path, NULL);

  g_autofree double *drawn = walk (&path);
  tabulate (self, drawn, result);
  drv_dlm_filter_clear (&path.filter);
}
