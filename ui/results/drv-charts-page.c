#include "results/drv-charts-page.h"

#include "drv-widgets.h"
#include "results/drv-stepper.h"
#include "results/drv-table-card.h"

struct _DrvChartsPage {
  GtkBox parent_instance;

  GtkWidget *chooser_slot, *chooser, *chart_title;
  GtkWidget *views;
  GtkToggleButton *filtered, *pin, *step;
  DrvStepper *stepper;
  GtkMenuButton *menu;
  DrvChartView *view;
  AdwBin *finding;
  GtkWidget *pager;
  GtkLabel *position;

  DrvResult *result;
  GPtrArray *charts; /* of this page */
  GPtrArray *notes;  /* warnings first */
  char *chosen;      /* the name of the chart that the user last picked */
  guint note;
  gboolean filling;
};

G_DEFINE_FINAL_TYPE (DrvChartsPage, drv_charts_page, GTK_TYPE_BOX)

static gboolean
has_dates (const DrvChart *chart)
{
  for (guint i = 0; chart != NULL && i < chart->panels->len; i++)
    if (drv_panel_is_timed (chart->panels->pdata[i]))
      return TRUE;
  return FALSE;
}

static const char *
get_hint (DrvChartsPage *self)
{
  if (self->result == NULL || !has_dates (drv_chart_view_get_chart (self->view)))
    return "";
  return drv_model_find_option (self->result->model, "intervention") != NULL
             ? _ ("Click a date to add an intervention. Scroll to zoom, and drag to pan.")
             : _ ("Scroll to zoom, and drag to pan.");
}

/* One at a time, so that the chart keeps its size while findings come and go. */
static void
show_note (DrvChartsPage *self)
{
  g_autofree char *position = g_strdup_printf ("%u/%u", self->note + 1, self->notes->len);

  drv_widget_release_focus (GTK_WIDGET (self->finding));
  adw_bin_set_child (self->finding, self->notes->len > 0
                                        ? drv_note_row_new (self->notes->pdata[self->note], 2)
                                        : drv_label_new_shortened (get_hint (self), "dim-label"));
  gtk_label_set_text (self->position, position);
  gtk_widget_set_visible (self->pager, self->notes->len > 1);
}

static void
show_chart (DrvChartsPage *self, guint index)
{
  const DrvChart *step = drv_stepper_get_chart (self->stepper);
  const DrvChart *chart = step                        ? step
                          : index < self->charts->len ? self->charts->pdata[index]
                                                      : NULL;

  gtk_widget_set_visible (self->chooser_slot, !step && self->charts->len > 1);
  gtk_widget_set_visible (self->chart_title, step || self->charts->len <= 1);
  drv_chart_view_set_chart (self->view, chart);
  gtk_label_set_text (GTK_LABEL (self->chart_title), chart ? chart->title : "");
  gtk_widget_set_visible (self->views,
                          chart != NULL && drv_chart_has_view (chart, DRV_VIEW_FILTERED));
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "chart.zoom-reset", has_dates (chart));
  show_note (self);
}

static void
chart_chosen (DrvChartsPage *self)
{
  guint index = gtk_drop_down_get_selected (GTK_DROP_DOWN (self->chooser));

  if (self->filling || index >= self->charts->len)
    return;
  g_free (self->chosen);
  self->chosen = g_strdup (((DrvChart *) self->charts->pdata[index])->name);
  show_chart (self, index);
}

static void
list_charts (DrvChartsPage *self)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  guint selected = 0;

  g_ptr_array_set_size (self->charts, 0);
  for (guint i = 0; self->result != NULL && i < self->result->charts->len; i++) {
    DrvChart *chart = self->result->charts->pdata[i];

    if (chart->page != DRV_PAGE_CHARTS)
      continue;
    if (g_strcmp0 (chart->name, self->chosen) == 0)
      selected = self->charts->len;
    g_ptr_array_add (self->charts, chart);
    g_strv_builder_add (builder, chart->title);
  }

  g_auto (GStrv) titles = g_strv_builder_end (builder);
  self->filling = TRUE;
  drv_drop_down_set_items (self->chooser, (const char *const *) titles);
  gtk_drop_down_set_selected (GTK_DROP_DOWN (self->chooser), selected);
  self->filling = FALSE;
}

static void
stepped (DrvChartsPage *self)
{
  show_chart (self, gtk_drop_down_get_selected (GTK_DROP_DOWN (self->chooser)));
}

/* The stepper takes the place of the findings. */
static void
step_toggled (DrvChartsPage *self)
{
  gboolean suits = drv_stepper_suits (self->result),
           stepping = suits && gtk_toggle_button_get_active (self->step);

  gtk_widget_set_visible (GTK_WIDGET (self->step), suits);
  gtk_widget_set_visible (GTK_WIDGET (self->stepper), stepping);
  gtk_widget_set_visible (gtk_widget_get_parent (GTK_WIDGET (self->finding)), !stepping);
  drv_stepper_set_result (self->stepper, stepping ? self->result : NULL);
}

static void
list_notes (DrvChartsPage *self)
{
  guint n_warnings = 0;

  g_ptr_array_set_size (self->notes, 0);
  for (guint i = 0; self->result != NULL && i < self->result->notes->len; i++) {
    DrvNote *note = self->result->notes->pdata[i];

    if (note->level == DRV_NOTE_WARNING)
      g_ptr_array_insert (self->notes, (int) n_warnings++, note);
    else if (note->page == DRV_PAGE_CHARTS)
      g_ptr_array_add (self->notes, note);
  }
  self->note = 0;
}

static void
turn_note (GtkWidget *widget, const char *name, GVariant *step)
{
  DrvChartsPage *self = DRV_CHARTS_PAGE (widget);

  self->note =
      (self->note + self->notes->len + g_variant_get_int32 (step)) % MAX (self->notes->len, 1);
  show_note (self);
}

static void
view_toggled (DrvChartsPage *self)
{
  drv_chart_view_set_filtered (self->view, gtk_toggle_button_get_active (self->filtered));
}

static void
pin_toggled (DrvChartsPage *self)
{
  drv_chart_view_set_ghost (self->view,
                            gtk_toggle_button_get_active (self->pin) ? self->result : NULL);
}

/* The menu's button is not inside the chart, whose actions these are. */
static void
forward_to_chart (GtkWidget *widget, const char *name, GVariant *parameter)
{
  gtk_widget_activate_action_variant (GTK_WIDGET (DRV_CHARTS_PAGE (widget)->view), name, parameter);
}

void
drv_charts_page_show (DrvChartsPage *self, const DrvResult *result)
{
  DrvResult *old = self->result;

  if (result == old)
    return;
  self->result = result ? drv_result_ref (result) : NULL;
  list_notes (self);
  list_charts (self);
  step_toggled (self);
  drv_result_unref (old);
}

void
drv_charts_page_pin (DrvChartsPage *self, const DrvResult *ghost)
{
  gtk_toggle_button_set_active (self->pin, ghost != NULL);
  drv_chart_view_set_ghost (self->view, ghost);
}

DrvChartView *
drv_charts_page_get_view (DrvChartsPage *self)
{
  return self->view;
}

static void
drv_charts_page_finalize (GObject *object)
{
  DrvChartsPage *self = DRV_CHARTS_PAGE (object);

  drv_result_unref (self->result);
  g_ptr_array_unref (self->charts);
  g_ptr_array_unref (self->notes);
  g_free (self->chosen);
  G_OBJECT_CLASS (drv_charts_page_parent_class)->finalize (object);
}

static void
drv_charts_page_class_init (DrvChartsPageClass *klass)
{
  static const char *const forwarded[] = { "chart.zoom-in", "chart.zoom-out", "chart.zoom-reset",
                                           "chart.copy" };
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = drv_charts_page_finalize;
  g_type_ensure (DRV_TYPE_CHART_VIEW);
  g_type_ensure (DRV_TYPE_STEPPER);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               DRV_RESOURCE_PATH "/ui/drv-charts-page.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, chooser_slot);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, chart_title);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, views);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, filtered);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, pin);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, menu);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, view);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, finding);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, pager);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, position);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, step);
  gtk_widget_class_bind_template_child (widget_class, DrvChartsPage, stepper);
  gtk_widget_class_bind_template_callback (widget_class, stepped);
  gtk_widget_class_bind_template_callback (widget_class, step_toggled);
  gtk_widget_class_bind_template_callback (widget_class, view_toggled);
  gtk_widget_class_bind_template_callback (widget_class, pin_toggled);
  gtk_widget_class_install_action (widget_class, "findings.turn", "i", turn_note);
  gtk_widget_class_install_action (widget_class, "chart.save", "s", forward_to_chart);
  for (gsize i = 0; i < G_N_ELEMENTS (forwarded); i++)
    gtk_widget_class_install_action (widget_class, forwarded[i], NULL, forward_to_chart);
}

static void
drv_charts_page_init (DrvChartsPage *self)
{
  g_autoptr (GMenuModel) menu = drv_chart_view_create_menu ();

  self->charts = g_ptr_array_new ();
  self->notes = g_ptr_array_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
  self->chooser = drv_drop_down_new (40);
  drv_widget_set_accessible_name (self->chooser, _ ("Chart"));
  g_signal_connect_swapped (self->chooser, "notify::selected", G_CALLBACK (chart_chosen), self);
  adw_bin_set_child (ADW_BIN (self->chooser_slot), self->chooser);
  gtk_menu_button_set_menu_model (self->menu, menu);
}
