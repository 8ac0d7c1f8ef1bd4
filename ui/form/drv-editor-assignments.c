/* NAME=NUMBER for parameters of the latest result. */
#include "drv-widgets.h"
#include "form/drv-option-row.h"

typedef struct {
  GtkWidget *list;
  GtkWidget *add;
} State;

static void
assign (DrvOptionRow *row, int index, const char *name, const char *number)
{
  g_autofree char *text = g_strconcat (name, "=", number, NULL);

  drv_option_row_set_nth (row, index, text);
}

static void
commit_value (DrvOptionRow *row, GtkWidget *entry, const char *text)
{
  int index = drv_widget_get_index (gtk_widget_get_parent (entry));
  double old;
  g_autofree char *name = drv_assignment_parse (drv_option_row_get_values (row)[index], &old);
  g_autofree char *number = drv_number_from_typed (text);

  assign (row, index, name, number);
}

static void
release (GtkWidget *button, DrvOptionRow *row)
{
  drv_option_row_set_nth (row, drv_widget_get_index (gtk_widget_get_parent (button)), NULL);
}

static GtkWidget *
create_item (DrvOptionRow *row)
{
  GtkWidget *item = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 2);
  GtkWidget *remove = drv_icon_button_new ("list-remove-symbolic", _ ("Remove"));

  g_signal_connect (remove, "clicked", G_CALLBACK (release), row);
  gtk_box_append (GTK_BOX (item), drv_label_new_shortened (NULL, NULL));
  gtk_box_append (GTK_BOX (item), drv_committing_entry_new (11, commit_value));
  gtk_box_append (GTK_BOX (item), remove);
  return item;
}

/* A parameter starts out held where it was estimated. */
static void
hold (GSimpleAction *action, GVariant *name, DrvOptionRow *row)
{
  const DrvResult *result = drv_option_row_get_content (row)->result;
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  if (result == NULL)
    return;
  g_ascii_formatd (number, sizeof number, "%.6g",
                   drv_result_get_param (result, g_variant_get_string (name, NULL), NULL));
  assign (row, G_MAXINT, g_variant_get_string (name, NULL), number);
}

static void
list_params (GtkMenuButton *button, gpointer row)
{
  const DrvResult *result = drv_option_row_get_content (row)->result;
  g_autoptr (GMenu) menu = g_menu_new ();

  for (guint i = 0; result != NULL && i < MIN (result->params->len, 200); i++) {
    const DrvParam *param = result->params->pdata[i];

    if (param->status != DRV_PARAM_HELD && isfinite (param->value))
      drv_menu_append_plain (menu, param->label, "assignments.hold",
                             g_variant_new_string (param->name));
  }
  gtk_menu_button_set_menu_model (button, G_MENU_MODEL (menu));
}

static void
build (DrvOptionRow *row, gpointer data)
{
  g_autoptr (GSimpleActionGroup) group = g_simple_action_group_new ();
  g_autoptr (GSimpleAction) action = g_simple_action_new ("hold", G_VARIANT_TYPE_STRING);
  State *state = data;

  g_signal_connect (action, "activate", G_CALLBACK (hold), row);
  g_action_map_add_action (G_ACTION_MAP (group), G_ACTION (action));
  gtk_widget_insert_action_group (GTK_WIDGET (row), "assignments", G_ACTION_GROUP (group));

  state->add = g_object_new (GTK_TYPE_MENU_BUTTON, "icon-name", "list-add-symbolic", NULL);
  gtk_widget_add_css_class (state->add, "flat");
  gtk_menu_button_set_create_popup_func (GTK_MENU_BUTTON (state->add), list_params, row, NULL);
  drv_option_row_add_control (row, state->add);
  drv_option_row_add_body (row, state->list = gtk_box_new (GTK_ORIENTATION_VERTICAL, 3));
}

static void
update (DrvOptionRow *row, gpointer data)
{
  const DrvResult *result = drv_option_row_get_content (row)->result;
  const char *const *values = drv_option_row_get_values (row);
  const State *state = data;

  gtk_widget_set_sensitive (state->add, result != NULL && result->params->len > 0);
  drv_option_row_resize_list (row, state->list, (int) g_strv_length ((GStrv) values), create_item);
  for (GtkWidget *item = gtk_widget_get_first_child (state->list); item != NULL;
       item = gtk_widget_get_next_sibling (item)) {
    GtkWidget *label = gtk_widget_get_first_child (item),
              *entry = gtk_widget_get_next_sibling (label);
    double value = NAN;
    g_autofree char *name = drv_assignment_parse (*values++, &value);
    g_autofree char *number = drv_number_to_typed (drv_number_to_text (value).text);

    gtk_label_set_text (GTK_LABEL (label), name);
    drv_widget_set_accessible_name (entry, name);
    drv_committing_entry_set_text (entry, number);
  }
}

const DrvEditor drv_editor_assignments = { sizeof (State), build, update };
