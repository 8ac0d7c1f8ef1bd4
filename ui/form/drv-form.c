#include "form/drv-form.h"

#include "drv-widgets.h"
#include "form/drv-option-row.h"

struct _DrvForm {
  AdwBin parent_instance;

  DrvFormContent content;
  GPtrArray *rows;
  GtkWidget *main_rows;
  GtkWidget *more;
  GtkWidget *more_rows; /* filled when it is first opened */
  GError *error;
  gboolean filling;
};

G_DEFINE_FINAL_TYPE (DrvForm, drv_form, ADW_TYPE_BIN)

static guint edited_signal, gesture_signal;

static void
add_rows (DrvForm *self, GtkWidget *box, DrvOptionFlags wanted)
{
  for (const DrvOption *option = drv_spec_get_model (self->content.spec)->options;
       option->name != NULL; option++) {
    GtkWidget *row = (option->flags & (DRV_OPTION_ADVANCED | DRV_OPTION_HIDDEN)) == wanted
                         ? drv_option_row_new (self, option)
                         : NULL;

    if (row == NULL)
      continue;
    g_ptr_array_add (self->rows, row);
    gtk_box_append (GTK_BOX (box), row);
  }
}

static void
fill (DrvForm *self)
{
  gboolean was_filling = self->filling;

  self->filling = TRUE;
  if (gtk_expander_get_expanded (GTK_EXPANDER (self->more)) &&
      gtk_widget_get_first_child (self->more_rows) == NULL)
    add_rows (self, self->more_rows, DRV_OPTION_ADVANCED);
  for (guint i = 0; i < self->rows->len; i++)
    drv_option_row_update (self->rows->pdata[i], self->error);
  self->filling = was_filling;
}

/* Says how many folded options are set, so that none acts unseen. */
static void
label_more (DrvForm *self)
{
  int n_folded = 0, n_set = 0;

  for (const DrvOption *option = drv_spec_get_model (self->content.spec)->options;
       option->name != NULL; option++) {
    if ((option->flags & (DRV_OPTION_ADVANCED | DRV_OPTION_HIDDEN)) != DRV_OPTION_ADVANCED)
      continue;
    n_folded++;
    n_set += drv_spec_is_set (self->content.spec, option->name);
    if (g_strcmp0 (drv_error_get_option (self->error), option->name) == 0)
      gtk_expander_set_expanded (GTK_EXPANDER (self->more), TRUE);
  }

  g_autofree char *label = n_set > 0 ? g_strdup_printf (_ ("More options (%d set)"), n_set)
                                     : g_strdup (_ ("More options"));
  if (g_strcmp0 (label, gtk_expander_get_label (GTK_EXPANDER (self->more))) != 0)
    gtk_expander_set_label (GTK_EXPANDER (self->more), label);
  drv_widget_set_accessible_name (self->more, label);
  gtk_widget_set_visible (self->more, n_folded > 0);
}

static void
clear_content (DrvFormContent *content)
{
  drv_spec_free (content->spec);
  drv_dataset_unref (content->dataset);
  drv_result_unref (content->result);
}

void
drv_form_show (DrvForm *self,
               const DrvSpec *spec,
               const DrvDataset *dataset,
               const DrvResult *result,
               const GError *error)
{
  const DrvModel *model = drv_spec_get_model (spec);
  DrvFormContent old = self->content;
  GError *copy = error ? g_error_copy (error) : NULL;

  self->content =
      (DrvFormContent){ drv_spec_copy (spec), dataset ? drv_dataset_ref (dataset) : NULL,
                        result && result->model == model ? drv_result_ref (result) : NULL };
  g_clear_error (&self->error);
  self->error = copy;
  self->filling = TRUE;
  if (old.spec == NULL || drv_spec_get_model (old.spec) != model) {
    g_ptr_array_set_size (self->rows, 0);
    drv_box_clear (self->main_rows);
    drv_box_clear (self->more_rows);
    add_rows (self, self->main_rows, 0);
  }
  label_more (self);
  fill (self);
  self->filling = FALSE;
  clear_content (&old);
}

const DrvFormContent *
drv_form_get_content (DrvForm *self)
{
  return &self->content;
}

gboolean
drv_form_is_filling (DrvForm *self)
{
  return self->filling;
}

void
drv_form_submit (DrvForm *self, const DrvSpec *spec)
{
  if (!self->filling && !drv_spec_equal (spec, self->content.spec))
    g_signal_emit (self, edited_signal, 0, spec);
}

void
drv_form_mark_gesture (DrvForm *self, gboolean begins)
{
  g_signal_emit (self, gesture_signal, 0, begins);
}

/* A one-line field would keep these keys to itself, though its edits are the project's. Leaving it
 * first enters whatever is being typed, so that this is what is undone. */
static gboolean
pass_on_history (GtkWidget *form, GVariant *parameter, gpointer action)
{
  GtkRoot *root = gtk_widget_get_root (form);
  GtkWidget *focus = gtk_root_get_focus (root);

  if (!GTK_IS_TEXT (focus) || gtk_widget_get_native (focus) != GTK_NATIVE (root))
    return FALSE;

  g_autoptr (GtkWidget) field = g_object_ref (focus);
  gtk_root_set_focus (root, NULL);
  gtk_widget_activate_action (form, action, NULL);
  if (gtk_widget_get_mapped (field))
    gtk_widget_grab_focus (field);
  return TRUE;
}

static void
add_history_keys (GtkWidget *form, const char *keys, const char *action)
{
  GtkEventController *controller = gtk_shortcut_controller_new ();

  gtk_event_controller_set_propagation_phase (controller, GTK_PHASE_CAPTURE);
  gtk_shortcut_controller_add_shortcut (
      GTK_SHORTCUT_CONTROLLER (controller),
      gtk_shortcut_new (gtk_shortcut_trigger_parse_string (keys),
                        gtk_callback_action_new (pass_on_history, (gpointer) action, NULL)));
  gtk_widget_add_controller (form, controller);
}

/* Entries lose the focus as they go, which must not count as an edit. */
static void
drv_form_dispose (GObject *object)
{
  DRV_FORM (object)->filling = TRUE;
  G_OBJECT_CLASS (drv_form_parent_class)->dispose (object);
}

static void
drv_form_finalize (GObject *object)
{
  DrvForm *self = DRV_FORM (object);

  clear_content (&self->content);
  g_ptr_array_unref (self->rows);
  g_clear_error (&self->error);
  G_OBJECT_CLASS (drv_form_parent_class)->finalize (object);
}

static void
drv_form_class_init (DrvFormClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = drv_form_dispose;
  G_OBJECT_CLASS (klass)->finalize = drv_form_finalize;
  edited_signal = g_signal_new ("edited", DRV_TYPE_FORM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 1, G_TYPE_POINTER);
  gesture_signal = g_signal_new ("gesture", DRV_TYPE_FORM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 1, G_TYPE_BOOLEAN);
}

static void
drv_form_init (DrvForm *self)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 8);

  self->rows = g_ptr_array_new ();
  self->main_rows = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  self->more_rows = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  self->more = gtk_expander_new (NULL);
  gtk_widget_set_margin_top (self->more_rows, 4);
  gtk_expander_set_child (GTK_EXPANDER (self->more), self->more_rows);
  g_signal_connect_swapped (self->more, "notify::expanded", G_CALLBACK (fill), self);
  gtk_box_append (GTK_BOX (box), self->main_rows);
  gtk_box_append (GTK_BOX (box), self->more);
  adw_bin_set_child (ADW_BIN (self), box);
  add_history_keys (GTK_WIDGET (self), "<Control>z", "win.undo");
  add_history_keys (GTK_WIDGET (self), "<Control><Shift>z|<Control>y", "win.redo");
}
