#include "form/drv-intervention-sliders.h"

#include "drv-widgets.h"
#include "form/drv-estimate-switch.h"
#include "form/drv-slider.h"
#include "numeric/drv-stats.h"

/* How far a shift's sliders go, in standard deviations of the series. */
#define SHIFT_REACH 3

static const struct {
  const char *kind, *key, *label;
  DrvSliderScale scale;
} settings[] = {
  { "discount", "trend", N_ ("Trend"), DRV_SLIDER_FACTOR },
  { "discount", "seasonal", N_ ("Seasonal"), DRV_SLIDER_FACTOR },
  { "discount", "regression", N_ ("Coefficients"), DRV_SLIDER_FACTOR },
  { "shift", "mean", N_ ("Mean"), DRV_SLIDER_SIGNED },
  { "shift", "variance", N_ ("Variance"), DRV_SLIDER_VARIANCE },
};

enum {
  N_SETTINGS = G_N_ELEMENTS (settings)
};

/* A grid, with a row for each setting and then the switch. */
static DrvSlider *
get_slider (GtkWidget *self, int setting)
{
  return DRV_SLIDER (gtk_grid_get_child_at (GTK_GRID (self), 1, setting));
}

/* An intervention's settings are all chosen or all estimated, so choosing one fixes the others
 * where they stand. `slider` is optional. */
static void
rewrite (DrvOptionRow *row, GtkWidget *self, gboolean chosen, DrvSlider *slider, double value)
{
  int index = drv_widget_get_index (gtk_widget_get_parent (self));
  g_autoptr (DrvIntervention) intervention =
      drv_intervention_parse (drv_option_row_get_values (row)[index], NULL);
  gboolean was_chosen = intervention->settings->len > 0;

  for (int i = 0; i < N_SETTINGS; i++) {
    DrvSlider *other = get_slider (self, i);

    if (!chosen || other == slider)
      drv_intervention_set (intervention, settings[i].key, chosen ? value : NAN);
    else if (!was_chosen && gtk_widget_get_visible (GTK_WIDGET (other)))
      drv_intervention_set (intervention, settings[i].key, drv_slider_get_value (other));
  }

  g_autofree char *text = drv_intervention_to_text (intervention);
  drv_option_row_set_nth (row, index, text);
}

static void
moved (DrvOptionRow *row, DrvSlider *slider, double value)
{
  rewrite (row, gtk_widget_get_parent (GTK_WIDGET (slider)), TRUE, slider, value);
}

static void
switched (DrvOptionRow *row, GtkWidget *estimate_switch, gboolean chosen)
{
  rewrite (row, gtk_widget_get_parent (estimate_switch), chosen, NULL, NAN);
}

GtkWidget *
drv_intervention_sliders_new (void)
{
  return g_object_new (GTK_TYPE_GRID, "column-spacing", 2, "visible", FALSE, NULL);
}

/* Most models' interventions never need them. */
static void
ensure_controls (GtkGrid *grid)
{
  if (gtk_widget_get_first_child (GTK_WIDGET (grid)) != NULL)
    return;

  GtkWidget *estimate_switch = drv_estimate_switch_new (switched);

  for (int i = 0; i < N_SETTINGS; i++) {
    GtkWidget *label = drv_label_new (_ (settings[i].label), "caption");

    g_object_set (label, "valign", GTK_ALIGN_END, "margin-bottom", 7, NULL);
    gtk_grid_attach (grid, label, 0, i, 1, 1);
    gtk_grid_attach (grid,
                     GTK_WIDGET (drv_slider_new (settings[i].scale, settings[i].key,
                                                 _ (settings[i].label), moved)),
                     1, i, 1, 1);
  }
  g_object_set (estimate_switch, "halign", GTK_ALIGN_END, "margin-top", 4, NULL);
  gtk_grid_attach (grid, estimate_switch, 0, N_SETTINGS, 2, 1);
}

/* Returns whether the model has this block. One without a factor of its own keeps the usual one,
 * and one whose estimate is still to come keeps the last. */
static gboolean
show_factor (DrvSlider *slider,
             const DrvResult *result,
             const DrvIntervention *intervention,
             const char *block)
{
  g_autofree char *usual_name = g_strconcat ("discount_", block, NULL);
  g_autofree char *own_name = g_strconcat (usual_name, "@", intervention->date, NULL);
  double given = drv_intervention_get (intervention, block);
  double usual = result ? drv_result_get_param (result, usual_name, NULL) : NAN;
  double own = result ? drv_result_get_param (result, own_name, NULL) : NAN;

  if (!isnan (given))
    drv_slider_show (slider, given, TRUE);
  else if (intervention->settings->len > 0)
    drv_slider_show (slider, usual, FALSE);
  else if (!isnan (own))
    drv_slider_show (slider, own, FALSE);
  drv_slider_show_profile (slider, result, own_name);
  return !isnan (given) || !isnan (usual);
}

static void
show_size (DrvSlider *slider, const DrvResult *result, double given)
{
  if (result != NULL)
    drv_slider_set_reach (slider,
                          SHIFT_REACH * sqrt (drv_variance (result->observed->values, result->n)));
  drv_slider_show (slider, isnan (given) ? 0 : given, !isnan (given));
}

void
drv_intervention_sliders_show (GtkWidget *self,
                               DrvOptionRow *row,
                               const DrvIntervention *intervention)
{
  const DrvResult *result = drv_option_row_get_content (row)->result;
  gboolean has_settings = FALSE;

  for (int i = 0; i < N_SETTINGS; i++)
    has_settings |= g_str_equal (settings[i].kind, intervention->kind);
  gtk_widget_set_visible (self, has_settings);
  if (!has_settings)
    return;

  ensure_controls (GTK_GRID (self));
  for (int i = 0; i < N_SETTINGS; i++) {
    DrvSlider *slider = get_slider (self, i);
    gboolean shown = g_str_equal (settings[i].kind, intervention->kind);

    if (shown && settings[i].scale == DRV_SLIDER_FACTOR)
      shown = show_factor (slider, result, intervention, settings[i].key);
    else if (shown)
      show_size (slider, result, drv_intervention_get (intervention, settings[i].key));
    gtk_widget_set_visible (GTK_WIDGET (slider), shown);
    gtk_widget_set_visible (gtk_grid_get_child_at (GTK_GRID (self), 0, i), shown);
  }
  drv_estimate_switch_show (gtk_grid_get_child_at (GTK_GRID (self), 0, N_SETTINGS),
                            intervention->settings->len > 0);
}
