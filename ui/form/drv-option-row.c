#include "form/drv-option-row.h"

#include <locale.h>

#include "drv-widgets.h"

#define CONTROL_WIDTH 164

struct _DrvOptionRow {
  GtkBox parent_instance;

  DrvForm *form;
  const DrvOption *option;
  const DrvEditor *editor;
  gpointer state;
  GtkWidget *line;
  GtkWidget *label;
  GtkWidget *error;
};

G_DEFINE_FINAL_TYPE (DrvOptionRow, drv_option_row, GTK_TYPE_BOX)

typedef struct {
  void (*commit) (DrvOptionRow *row, GtkWidget *entry, const char *text);
  char *shown;
} Committer;

static const DrvEditor *
choose_editor (const DrvOption *option)
{
  switch (option->type) {
  case DRV_OPTION_FLAG:
    return &drv_editor_flag;
  case DRV_OPTION_CHOICE:
    return &drv_editor_choice;
  case DRV_OPTION_INTEGER:
    return &drv_editor_integer;
  case DRV_OPTION_NUMBER:
  case DRV_OPTION_DATE:
  case DRV_OPTION_TEXT:
    return &drv_editor_text;
  case DRV_OPTION_ORDERS:
    return &drv_editor_orders;
  case DRV_OPTION_SERIES:
    return option->flags & DRV_OPTION_REPEATS ? &drv_editor_series_list : &drv_editor_series;
  case DRV_OPTION_REGRESSORS:
    return &drv_editor_regressors;
  case DRV_OPTION_INTERVENTIONS:
    return &drv_editor_interventions;
  case DRV_OPTION_DISCOUNTS:
    return &drv_editor_discounts;
  case DRV_OPTION_ASSIGNMENTS:
    return &drv_editor_assignments;
  case DRV_OPTION_EQUATIONS:
    return &drv_editor_equations;
  default:
    return NULL;
  }
}

/* English has one word for one series and for several. */
static const char *
get_label (const DrvOption *option)
{
  return option->flags & DRV_OPTION_REPEATS && g_str_equal (option->label, "Series")
             ? C_ ("plural", "Series")
             : _ (option->label);
}

static void
drv_option_row_finalize (GObject *object)
{
  g_free (DRV_OPTION_ROW (object)->state);
  G_OBJECT_CLASS (drv_option_row_parent_class)->finalize (object);
}

static void
drv_option_row_class_init (DrvOptionRowClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = drv_option_row_finalize;
}

static void
drv_option_row_init (DrvOptionRow *self)
{
  self->line = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 6);
  self->label = drv_label_new_wrapped (NULL, NULL);
  self->error = drv_label_new_wrapped (NULL, "error caption");
  gtk_widget_add_css_class (GTK_WIDGET (self), "option-row");
  gtk_widget_add_css_class (self->line, "option-line");
  gtk_box_append (GTK_BOX (self->line), self->label);
  gtk_box_append (GTK_BOX (self), self->line);
  gtk_box_append (GTK_BOX (self), self->error);
}

GtkWidget *
drv_option_row_new (DrvForm *form, const DrvOption *option)
{
  const DrvEditor *editor = choose_editor (option);

  if (editor == NULL)
    return NULL;

  DrvOptionRow *self = g_object_new (DRV_TYPE_OPTION_ROW, "orientation", GTK_ORIENTATION_VERTICAL,
                                     "spacing", 3, "name", option->name, NULL);
  self->form = form;
  self->option = option;
  self->editor = editor;
  self->state = g_malloc0 (editor->state_size);
  gtk_label_set_text (GTK_LABEL (self->label), get_label (option));
  gtk_widget_set_tooltip_text (self->label, _ (option->help));
  editor->build (self, self->state);
  return GTK_WIDGET (self);
}

void
drv_option_row_refuse (DrvOptionRow *self, const char *message)
{
  gtk_label_set_text (GTK_LABEL (self->error), message);
  gtk_widget_set_visible (self->error, message != NULL);
  drv_widget_set_class (self->label, "error", message != NULL);
}

void
drv_option_row_update (DrvOptionRow *self, const GError *error)
{
  gboolean blamed =
      error != NULL && g_strcmp0 (drv_error_get_option (error), self->option->name) == 0;
  gboolean shown =
      blamed || drv_spec_applies (drv_option_row_get_content (self)->spec, self->option);

  gtk_widget_set_visible (GTK_WIDGET (self), shown);
  drv_option_row_refuse (self, blamed ? error->message : NULL);
  if (shown)
    self->editor->update (self, self->state);
}

DrvOptionRow *
drv_option_row_for (gpointer control)
{
  DrvOptionRow *self = DRV_OPTION_ROW (gtk_widget_get_ancestor (control, DRV_TYPE_OPTION_ROW));

  return self != NULL && !drv_form_is_filling (self->form) ? self : NULL;
}

DrvForm *
drv_option_row_get_form (DrvOptionRow *self)
{
  return self->form;
}

const DrvOption *
drv_option_row_get_option (DrvOptionRow *self)
{
  return self->option;
}

const DrvFormContent *
drv_option_row_get_content (DrvOptionRow *self)
{
  return drv_form_get_content (self->form);
}

gpointer
drv_option_row_get_state (DrvOptionRow *self)
{
  return self->state;
}

const char *const *
drv_option_row_get_values (DrvOptionRow *self)
{
  return drv_spec_get_list (drv_option_row_get_content (self)->spec, self->option->name);
}

void
drv_option_row_add_control (DrvOptionRow *self, GtkWidget *control)
{
  if (!GTK_IS_SWITCH (control) && !GTK_IS_BUTTON (control) &&
      !gtk_widget_has_css_class (control, "flat")) {
    gtk_widget_set_size_request (control, CONTROL_WIDTH, -1);
    gtk_widget_set_hexpand (control, FALSE);
  }
  gtk_widget_set_valign (control, GTK_ALIGN_CENTER);
  if (gtk_widget_get_tooltip_text (control) == NULL)
    drv_widget_set_accessible_name (control, _ (self->option->label));
  gtk_accessible_update_property (GTK_ACCESSIBLE (control), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                  _ (self->option->help), -1);
  gtk_box_append (GTK_BOX (self->line), control);
}

void
drv_option_row_add_body (DrvOptionRow *self, GtkWidget *body)
{
  gtk_box_insert_child_after (GTK_BOX (self), body, gtk_widget_get_prev_sibling (self->error));
}

void
drv_option_row_resize_list (DrvOptionRow *self,
                            GtkWidget *box,
                            int count,
                            GtkWidget *(*create) (DrvOptionRow *row))
{
  GtkWidget *last = gtk_widget_get_last_child (box);
  int present = last ? drv_widget_get_index (last) + 1 : 0;

  for (; present > count; present--)
    gtk_box_remove (GTK_BOX (box), gtk_widget_get_last_child (box));
  for (; present < count; present++)
    gtk_box_append (GTK_BOX (box), create (self));
  gtk_widget_set_visible (box, count > 0);
}

static void
submit (DrvOptionRow *self, const DrvSpec *spec, const GError *error)
{
  if (drv_form_is_filling (self->form))
    return;
  drv_option_row_refuse (self, error ? error->message : NULL);
  if (error == NULL)
    drv_form_submit (self->form, spec);
}

void
drv_option_row_set_list (DrvOptionRow *self, const char *const *values)
{
  g_autoptr (DrvSpec) spec = drv_spec_copy (drv_option_row_get_content (self)->spec);
  g_autoptr (GError) error = NULL;

  drv_spec_set_list (spec, self->option->name, values, &error);
  submit (self, spec, error);
}

void
drv_option_row_set (DrvOptionRow *self, const char *value)
{
  drv_option_row_set_list (self, (const char *const[]){ value, NULL });
}

void
drv_option_row_set_nth (DrvOptionRow *self, int index, const char *value)
{
  g_autoptr (DrvSpec) spec = drv_spec_copy (drv_option_row_get_content (self)->spec);
  g_autoptr (GError) error = NULL;

  drv_spec_set_nth (spec, self->option->name, index, value, &error);
  submit (self, spec, error);
}

static void
free_committer (gpointer data)
{
  g_free (((Committer *) data)->shown);
  g_free (data);
}

static void
commit_entry (GtkWidget *entry)
{
  Committer *committer = g_object_get_data (G_OBJECT (entry), "committer");
  DrvOptionRow *row = drv_option_row_for (entry);

  if (row == NULL || g_str_equal (gtk_editable_get_text (GTK_EDITABLE (entry)), committer->shown))
    return;

  g_autofree char *text = g_strstrip (g_strdup (gtk_editable_get_text (GTK_EDITABLE (entry))));
  g_free (committer->shown);
  committer->shown = g_strdup (gtk_editable_get_text (GTK_EDITABLE (entry)));
  committer->commit (row, entry, text);
}

GtkWidget *
drv_committing_entry_new (int width_chars,
                          void (*commit) (DrvOptionRow *row, GtkWidget *entry, const char *text))
{
  GtkWidget *entry = g_object_new (GTK_TYPE_ENTRY, "width-chars", width_chars, "max-width-chars",
                                   width_chars, "enable-undo", FALSE, NULL);
  GtkEventController *focus = gtk_event_controller_focus_new ();
  Committer *committer = g_new (Committer, 1);

  *committer = (Committer){ commit, g_strdup ("") };
  g_object_set_data_full (G_OBJECT (entry), "committer", committer, free_committer);
  g_signal_connect (entry, "activate", G_CALLBACK (commit_entry), NULL);
  g_signal_connect_swapped (focus, "leave", G_CALLBACK (commit_entry), entry);
  gtk_widget_add_controller (entry, focus);
  return entry;
}

void
drv_committing_entry_set_text (GtkWidget *entry, const char *text)
{
  Committer *committer = g_object_get_data (G_OBJECT (entry), "committer");

  if (g_str_equal (committer->shown, text ? text : ""))
    return;
  g_free (committer->shown);
  committer->shown = g_strdup (text ? text : "");
  gtk_editable_set_text (GTK_EDITABLE (entry), committer->shown);
}

char *
drv_number_from_typed (const char *text)
{
  return g_strdelimit (g_strdup (text), ",", '.');
}

char *
drv_number_to_typed (const char *text)
{
  return g_strdelimit (g_strdup (text ? text : ""), ".",
                       *localeconv ()->decimal_point == ',' ? ',' : '.');
}

char *
drv_date_from_typed (const DrvDataset *dataset, const char *text)
{
  int tick;

  return g_strdup (dataset && drv_date_parse_displayed (dataset->frequency, text, &tick)
                       ? drv_date_format (dataset->frequency, tick).text
                       : text);
}

char *
drv_date_to_typed (const DrvDataset *dataset, const char *text)
{
  int tick;

  return g_strdup (text && dataset && drv_date_parse (dataset->frequency, text, &tick)
                       ? drv_date_display (dataset->frequency, tick).text
                       : text);
}
