#include "results/drv-stepper.h"

#include "drv-widgets.h"
#include "explain/drv-step.h"

#define PLAY_MS 350

struct _DrvStepper {
  GtkBox parent_instance;

  GtkToggleButton *play;
  GtkAdjustment *row;
  GtkLabel *date;
  AdwBin *chooser_slot;
  GtkWidget *chooser;
  GtkLabel *arithmetic;

  DrvResult *result;
  GPtrArray *components;
  DrvResult *step;
  guint timer;
};

G_DEFINE_FINAL_TYPE (DrvStepper, drv_stepper, GTK_TYPE_BOX)

static guint stepped_signal;

gboolean
drv_stepper_suits (const DrvResult *result)
{
  for (guint i = 0; result != NULL && i < result->components->len; i++)
    if (drv_step_is_available (result, result->components->pdata[i]))
      return TRUE;
  return FALSE;
}

static void
explain (DrvStepper *self)
{
  guint index = gtk_drop_down_get_selected (GTK_DROP_DOWN (self->chooser));

  g_clear_pointer (&self->step, drv_result_unref);
  if (self->result != NULL && index < self->components->len) {
    int row = CLAMP ((int) lround (gtk_adjustment_get_value (self->row)), 0, self->result->n - 1);

    self->step = drv_step_explain (self->result, self->components->pdata[index], row);
    gtk_label_set_text (
        self->date,
        drv_date_display (self->result->frequency, (int) self->result->dates->values[row]).text);
    gtk_label_set_text (self->arithmetic, self->step->equation);
  }
  g_signal_emit (self, stepped_signal, 0);
}

static gboolean
advance (gpointer data)
{
  DrvStepper *self = data;
  double next = gtk_adjustment_get_value (self->row) + 1;

  if (next > gtk_adjustment_get_upper (self->row))
    gtk_toggle_button_set_active (self->play, FALSE);
  else
    gtk_adjustment_set_value (self->row, next);
  return G_SOURCE_CONTINUE;
}

static void
play_toggled (DrvStepper *self)
{
  gboolean playing = gtk_toggle_button_get_active (self->play);

  gtk_button_set_icon_name (GTK_BUTTON (self->play), playing ? "media-playback-pause-symbolic"
                                                             : "media-playback-start-symbolic");
  g_clear_handle_id (&self->timer, g_source_remove);
  if (!playing)
    return;
  if (gtk_adjustment_get_value (self->row) >= gtk_adjustment_get_upper (self->row))
    gtk_adjustment_set_value (self->row, 0);
  self->timer = g_timeout_add (PLAY_MS, advance, self);
}

static void
move (GtkWidget *widget, const char *name, GVariant *steps)
{
  GtkAdjustment *row = DRV_STEPPER (widget)->row;

  gtk_adjustment_set_value (row, gtk_adjustment_get_value (row) + g_variant_get_int32 (steps));
}

void
drv_stepper_set_result (DrvStepper *self, const DrvResult *result)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  int first = 0;

  g_clear_pointer (&self->result, drv_result_unref);
  g_ptr_array_set_size (self->components, 0);
  if (!drv_stepper_suits (result)) {
    gtk_toggle_button_set_active (self->play, FALSE);
    explain (self);
    return;
  }
  for (guint i = 0; i < result->components->len; i++) {
    if (!drv_step_is_available (result, result->components->pdata[i]))
      continue;
    g_ptr_array_add (self->components, result->components->pdata[i]);
    g_strv_builder_add (builder, ((DrvComponent *) result->components->pdata[i])->label);
  }

  g_auto (GStrv) labels = g_strv_builder_end (builder);
  drv_drop_down_set_items (self->chooser, (const char *const *) labels);
  gtk_adjustment_set_upper (self->row, result->n - 1);
  /* It opens on the first step that has something to show. */
  while (first < result->n - 1 && isnan (result->fitted_scale->values[first]))
    first++;
  if (gtk_adjustment_get_value (self->row) == 0)
    gtk_adjustment_set_value (self->row, first);
  self->result = drv_result_ref (result);
  explain (self);
}

const DrvChart *
drv_stepper_get_chart (DrvStepper *self)
{
  return self->step ? self->step->charts->pdata[0] : NULL;
}

static void
drv_stepper_dispose (GObject *object)
{
  g_clear_handle_id (&DRV_STEPPER (object)->timer, g_source_remove);
  gtk_widget_dispose_template (GTK_WIDGET (object), DRV_TYPE_STEPPER);
  G_OBJECT_CLASS (drv_stepper_parent_class)->dispose (object);
}

static void
drv_stepper_finalize (GObject *object)
{
  DrvStepper *self = DRV_STEPPER (object);

  drv_result_unref (self->result);
  drv_result_unref (self->step);
  g_ptr_array_unref (self->components);
  G_OBJECT_CLASS (drv_stepper_parent_class)->finalize (object);
}

static void
drv_stepper_class_init (DrvStepperClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = drv_stepper_dispose;
  G_OBJECT_CLASS (klass)->finalize = drv_stepper_finalize;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               DRV_RESOURCE_PATH "/ui/drv-stepper.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvStepper, play);
  gtk_widget_class_bind_template_child (widget_class, DrvStepper, row);
  gtk_widget_class_bind_template_child (widget_class, DrvStepper, date);
  gtk_widget_class_bind_template_child (widget_class, DrvStepper, chooser_slot);
  gtk_widget_class_bind_template_child (widget_class, DrvStepper, arithmetic);
  gtk_widget_class_bind_template_callback (widget_class, explain);
  gtk_widget_class_bind_template_callback (widget_class, play_toggled);
  gtk_widget_class_install_action (widget_class, "stepper.move", "i", move);
  stepped_signal = g_signal_new ("stepped", DRV_TYPE_STEPPER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
drv_stepper_init (DrvStepper *self)
{
  self->components = g_ptr_array_new ();
  self->chooser = drv_drop_down_new (16);
  gtk_widget_init_template (GTK_WIDGET (self));
  drv_widget_set_accessible_name (self->chooser, _ ("Component"));
  g_signal_connect_swapped (self->chooser, "notify::selected", G_CALLBACK (explain), self);
  adw_bin_set_child (self->chooser_slot, self->chooser);
}
