/* The editors of options that name series. */
#include "drv-widgets.h"
#include "form/drv-series-picker.h"

typedef struct {
  GtkWidget *widget;
} State;

static void
series_picked (DrvOptionRow *row, GtkWidget *button, const char *text)
{
  drv_option_row_set (row, text);
}

static void
build_series (DrvOptionRow *row, gpointer state)
{
  drv_option_row_add_control (row, ((State *) state)->widget =
                                       drv_series_picker_new (NULL, series_picked));
}

static void
update_series (DrvOptionRow *row, gpointer state)
{
  drv_series_picker_set_text (((State *) state)->widget, drv_option_row_get_values (row)[0]);
}

const DrvEditor drv_editor_series = { sizeof (State), build_series, update_series };

static int
get_position (GtkWidget *control)
{
  return drv_widget_get_index (gtk_widget_get_parent (control));
}

static void
series_added (DrvOptionRow *row, GtkWidget *button, const char *text)
{
  drv_option_row_set_nth (row, G_MAXINT, text);
}

static void
item_picked (DrvOptionRow *row, GtkWidget *button, const char *text)
{
  drv_option_row_set_nth (row, get_position (button), text);
}

static void
item_removed (GtkWidget *button, DrvOptionRow *row)
{
  drv_option_row_set_nth (row, get_position (button), NULL);
}

static void
item_raised (GtkWidget *button, DrvOptionRow *row)
{
  g_auto (GStrv) values = g_strdupv ((GStrv) drv_option_row_get_values (row));
  int position = get_position (button);
  char *raised = values[position];

  values[position] = values[position - 1];
  values[position - 1] = raised;
  drv_option_row_set_list (row, (const char *const *) values);
}

/* Only the order of the modelled series matters. */
static GtkWidget *
create_item (DrvOptionRow *row)
{
  GtkWidget *item = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 2);
  GtkWidget *picker = drv_series_picker_new (NULL, item_picked);
  GtkWidget *raise = drv_icon_button_new ("go-up-symbolic", _ ("Move up"));
  GtkWidget *remove = drv_icon_button_new ("list-remove-symbolic", _ ("Remove"));

  gtk_widget_set_hexpand (picker, TRUE);
  drv_widget_set_accessible_name (picker, _ (drv_option_row_get_option (row)->label));
  gtk_widget_set_visible (raise, g_str_equal (drv_option_row_get_option (row)->name, "y"));
  g_signal_connect (raise, "clicked", G_CALLBACK (item_raised), row);
  g_signal_connect (remove, "clicked", G_CALLBACK (item_removed), row);
  gtk_box_append (GTK_BOX (item), picker);
  gtk_box_append (GTK_BOX (item), raise);
  gtk_box_append (GTK_BOX (item), remove);
  return item;
}

static void
build_list (DrvOptionRow *row, gpointer state)
{
  GtkWidget *add = drv_series_picker_new ("list-add-symbolic", series_added);

  gtk_widget_set_tooltip_text (add, _ ("Add a series"));
  drv_widget_set_accessible_name (add, _ ("Add a series"));
  drv_option_row_add_control (row, add);
  drv_option_row_add_body (row,
                           ((State *) state)->widget = gtk_box_new (GTK_ORIENTATION_VERTICAL, 3));
}

static void
update_list (DrvOptionRow *row, gpointer state)
{
  const char *const *values = drv_option_row_get_values (row);
  GtkWidget *box = ((State *) state)->widget;

  drv_option_row_resize_list (row, box, (int) g_strv_length ((GStrv) values), create_item);
  for (GtkWidget *item = gtk_widget_get_first_child (box); item != NULL;
       item = gtk_widget_get_next_sibling (item)) {
    GtkWidget *picker = gtk_widget_get_first_child (item);

    drv_series_picker_set_text (picker, *values++);
    gtk_widget_set_sensitive (gtk_widget_get_next_sibling (picker),
                              gtk_widget_get_prev_sibling (item) != NULL);
  }
}

const DrvEditor drv_editor_series_list = { sizeof (State), build_list, update_list };

static void
regressor_toggled (GtkWidget *toggled, DrvOptionRow *row)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  for (GtkWidget *check = gtk_widget_get_first_child (gtk_widget_get_parent (toggled));
       check != NULL; check = gtk_widget_get_next_sibling (check))
    if (gtk_check_button_get_active (GTK_CHECK_BUTTON (check)))
      g_strv_builder_add (builder, g_object_get_data (G_OBJECT (check), "regressor"));

  g_auto (GStrv) values = g_strv_builder_end (builder);
  drv_option_row_set_list (row, (const char *const *) values);
}

static GtkWidget *
create_check (DrvOptionRow *row)
{
  GtkWidget *check =
      g_object_new (GTK_TYPE_CHECK_BUTTON, "child", drv_label_new_shortened (NULL, NULL), NULL);

  gtk_widget_set_margin_start (gtk_check_button_get_child (GTK_CHECK_BUTTON (check)), 4);
  g_signal_connect (check, "toggled", G_CALLBACK (regressor_toggled), row);
  return check;
}

static void
build_regressors (DrvOptionRow *row, gpointer state)
{
  drv_option_row_add_body (row,
                           ((State *) state)->widget = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0));
}

/* A value that is no longer a regressor stays in the list until it is unticked. */
static void
update_regressors (DrvOptionRow *row, gpointer state)
{
  const DrvSpec *spec = drv_option_row_get_content (row)->spec;
  const char *const *chosen = drv_option_row_get_values (row);
  const char *const *const lists[] = {
    (const char *const[]){ drv_spec_get_flag (spec, "no-const") ? NULL : "const", NULL },
    drv_spec_get_list (spec, "x"), chosen
  };
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  GtkWidget *box = ((State *) state)->widget;
  guint i = 0;

  for (gsize l = 0; l < G_N_ELEMENTS (lists); l++)
    for (const char *const *name = lists[l]; *name != NULL; name++)
      if (!g_ptr_array_find_with_equal_func (names, *name, g_str_equal, NULL))
        g_ptr_array_add (names, (gpointer) *name);
  drv_option_row_resize_list (row, box, (int) names->len, create_check);
  for (GtkWidget *check = gtk_widget_get_first_child (box); check != NULL;
       check = gtk_widget_get_next_sibling (check), i++) {
    const char *label = g_str_equal (names->pdata[i], "const") ? _ ("Constant") : names->pdata[i];

    g_object_set_data_full (G_OBJECT (check), "regressor", g_strdup (names->pdata[i]), g_free);
    gtk_label_set_text (GTK_LABEL (gtk_check_button_get_child (GTK_CHECK_BUTTON (check))), label);
    gtk_check_button_set_active (GTK_CHECK_BUTTON (check),
                                 g_strv_contains (chosen, names->pdata[i]));
    drv_widget_set_accessible_name (check, label);
  }
}

const DrvEditor drv_editor_regressors = { sizeof (State), build_regressors, update_regressors };
