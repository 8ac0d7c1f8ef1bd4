#include "core/drv-chart.h"

static void
free_layer (gpointer data)
{
  g_free (((DrvLayer *) data)->label);
  g_free (data);
}

static void
free_panel (gpointer data)
{
  DrvPanel *self = data;

  g_free (self->title);
  g_free (self->x_label);
  g_ptr_array_unref (self->layers);
  g_free (self);
}

DrvChart *
drv_result_add_chart (DrvResult *self,
                      const char *name,
                      const char *title,
                      DrvPage page,
                      int n_columns)
{
  DrvChart *chart = g_new (DrvChart, 1);

  *chart = (DrvChart){ g_strdup (name),
                       g_strdup (title),
                       page,
                       MAX (n_columns, 1),
                       g_ptr_array_new_with_free_func (free_panel),
                       self };
  g_ptr_array_add (self->charts, chart);
  return chart;
}

void
drv_chart_free (DrvChart *self)
{
  if (self == NULL)
    return;
  g_free (self->name);
  g_free (self->title);
  g_ptr_array_unref (self->panels);
  g_free (self);
}

DrvPanel *
drv_chart_add_panel (DrvChart *self, const char *title)
{
  DrvPanel *panel = g_new (DrvPanel, 1);

  *panel = (DrvPanel){ .title = g_strdup (title),
                       .weight = 1,
                       .y_min = NAN,
                       .y_max = NAN,
                       .x_min = NAN,
                       .layers = g_ptr_array_new_with_free_func (free_layer),
                       .result = self->result };
  g_ptr_array_add (self->panels, panel);
  return panel;
}

void
drv_panel_set_x_label (DrvPanel *self, const char *label)
{
  g_free (self->x_label);
  self->x_label = g_strdup (label);
}

gboolean
drv_panel_has_whole_x (const DrvPanel *self)
{
  for (guint i = 0; i < self->layers->len; i++) {
    const DrvColumn *x = ((DrvLayer *) self->layers->pdata[i])->x;

    for (int t = 0; x != NULL && t < x->length; t++)
      if (x->values[t] > floor (x->values[t]))
        return FALSE;
  }
  return TRUE;
}

gboolean
drv_panel_is_timed (const DrvPanel *self)
{
  for (guint i = 0; i < self->layers->len; i++) {
    const DrvLayer *layer = self->layers->pdata[i];

    if (layer->x != NULL)
      return layer->x->type == DRV_COLUMN_DATE;
  }
  return FALSE;
}

DrvLayer *
drv_panel_add (DrvPanel *self,
               DrvLayerKind kind,
               const DrvColumn *x,
               const DrvColumn *y,
               int colour,
               const char *label)
{
  DrvLayer *layer = g_new (DrvLayer, 1);

  *layer = (DrvLayer){ .kind = kind,
                       .x = x || !y ? x : self->result->dates,
                       .y = y,
                       .colour = colour,
                       .label = g_strdup (label) };
  g_warn_if_fail (y == NULL || layer->x->length == y->length);
  g_ptr_array_add (self->layers, layer);
  return layer;
}

DrvLayer *
drv_panel_add_band (DrvPanel *self,
                    const DrvColumn *x,
                    const DrvColumn *lower,
                    const DrvColumn *upper,
                    int colour)
{
  DrvLayer *layer = drv_panel_add (self, DRV_LAYER_BAND, x, lower, colour, NULL);

  layer->y2 = upper;
  return layer;
}

DrvLayer *
drv_panel_add_rule (DrvPanel *self, DrvLayerKind kind, double at, int colour, const char *label)
{
  DrvLayer *layer = drv_panel_add (self, kind, NULL, NULL, colour, label);

  layer->at = at;
  return layer;
}

/* A filter's first estimates rest on a handful of values. It has settled once its standard error
 * is within three times that of the middle of the sample. */
int
drv_component_count_unsettled (const DrvComponent *component)
{
  const DrvColumn *se = component->filtered_se;
  int n = component->filtered->length;
  int t = 0;

  if (se == NULL)
    return n / 10;
  while (t < n / 2 && !(se->values[t] <= 3 * se->values[n / 2]))
    t++;
  return t;
}

static void
add_view (DrvPanel *self,
          const DrvColumn *const line_lower_upper[3],
          int colour,
          const char *label,
          DrvView view,
          int settle)
{
  guint first = self->layers->len;

  if (line_lower_upper[1] != NULL)
    drv_panel_add_band (self, NULL, line_lower_upper[1], line_lower_upper[2], colour);
  drv_panel_add (self, DRV_LAYER_LINE, NULL, line_lower_upper[0], colour, label);
  for (guint i = first; i < self->layers->len; i++) {
    DrvLayer *layer = self->layers->pdata[i];

    layer->view = view;
    layer->settle = settle;
  }
}

void
drv_panel_add_component (DrvPanel *self,
                         const DrvComponent *component,
                         int colour,
                         const char *label)
{
  const DrvColumn *const smoothed[] = { component->smoothed, component->lower, component->upper };
  const DrvColumn *const filtered[] = { component->filtered, component->filtered_lower,
                                        component->filtered_upper };

  if (smoothed[0] != NULL)
    add_view (self, smoothed, colour, label, filtered[0] ? DRV_VIEW_SMOOTHED : DRV_VIEW_ANY, 0);
  if (filtered[0] != NULL)
    add_view (self, filtered, colour, label, smoothed[0] ? DRV_VIEW_FILTERED : DRV_VIEW_ANY,
              drv_component_count_unsettled (component));
}
