/* The editors of options that hold one plain value. */
#include "drv-widgets.h"
#include "form/drv-option-row.h"

#define LONG_CHOICE 20
#define MAX_ORDERS 4

typedef struct {
  GtkWidget *control;
} Single;

static const char *
get_value (DrvOptionRow *row)
{
  return drv_spec_get (drv_option_row_get_content (row)->spec,
                       drv_option_row_get_option (row)->name);
}

/* The default is left unset, so that going back to it leaves no trace in the spec. */
static void
set_value (DrvOptionRow *row, const char *value)
{
  drv_option_row_set (
      row, g_strcmp0 (value, drv_option_row_get_option (row)->fallback) == 0 ? NULL : value);
}

static int
count_choices (const DrvOption *option)
{
  int count = 0;

  while (option->choices != NULL && option->choices[count].value != NULL)
    count++;
  return count;
}

static gboolean
is_inverted (DrvOptionRow *row)
{
  return (drv_option_row_get_option (row)->flags & DRV_OPTION_INVERTED) != 0;
}

static void
flag_switched (GtkSwitch *control, GParamSpec *pspec, DrvOptionRow *row)
{
  drv_option_row_set (row, gtk_switch_get_active (control) != is_inverted (row) ? "true" : NULL);
}

static void
build_flag (DrvOptionRow *row, gpointer state)
{
  GtkWidget *control = ((Single *) state)->control = gtk_switch_new ();

  g_signal_connect (control, "notify::active", G_CALLBACK (flag_switched), row);
  drv_option_row_add_control (row, control);
}

static void
update_flag (DrvOptionRow *row, gpointer state)
{
  gtk_switch_set_active (GTK_SWITCH (((Single *) state)->control),
                         (get_value (row) != NULL) != is_inverted (row));
}

const DrvEditor drv_editor_flag = { sizeof (Single), build_flag, update_flag };

/* Without a default, "Automatic" comes first. */
static void
choice_selected (GtkDropDown *control, GParamSpec *pspec, DrvOptionRow *row)
{
  const DrvOption *option = drv_option_row_get_option (row);
  int index = (int) gtk_drop_down_get_selected (control) - (option->fallback == NULL);

  set_value (row, index < 0 ? NULL : option->choices[index].value);
}

static void
build_choice (DrvOptionRow *row, gpointer state)
{
  const DrvOption *option = drv_option_row_get_option (row);
  GtkWidget *control = ((Single *) state)->control = drv_drop_down_new (1);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  glong longest = 0;

  if (option->fallback == NULL)
    g_strv_builder_add (builder, _ ("Automatic"));
  for (const DrvChoice *choice = option->choices; choice->value != NULL; choice++) {
    g_strv_builder_add (builder, _ (choice->label));
    longest = MAX (longest, g_utf8_strlen (_ (choice->label), -1));
  }

  g_auto (GStrv) labels = g_strv_builder_end (builder);
  drv_drop_down_set_items (control, (const char *const *) labels);
  g_signal_connect (control, "notify::selected", G_CALLBACK (choice_selected), row);
  if (longest < LONG_CHOICE) {
    drv_option_row_add_control (row, control);
    return;
  }
  drv_widget_set_accessible_name (control, _ (option->label));
  gtk_widget_set_tooltip_text (control, _ (option->help));
  drv_option_row_add_body (row, control);
}

static int
find_choice (const DrvOption *option, const char *value)
{
  int index = count_choices (option) - 1;

  while (index >= 0 && g_strcmp0 (option->choices[index].value, value) != 0)
    index--;
  return index;
}

static void
update_choice (DrvOptionRow *row, gpointer state)
{
  const DrvOption *option = drv_option_row_get_option (row);

  gtk_drop_down_set_selected (GTK_DROP_DOWN (((Single *) state)->control),
                              find_choice (option, get_value (row)) + (option->fallback == NULL));
}

const DrvEditor drv_editor_choice = { sizeof (Single), build_choice, update_choice };

/* An integer's words, and then "Automatic" if it has no default, lie below its least value. */
static int
count_words (const DrvOption *option)
{
  return count_choices (option) + (option->fallback == NULL);
}

static const char *
get_word (const DrvOption *option, int index)
{
  return index < count_choices (option) ? _ (option->choices[index].label) : _ ("Automatic");
}

static gboolean
show_integer (GtkSpinButton *control, DrvOptionRow *row)
{
  const DrvOption *option = drv_option_row_get_option (row);
  int word = (int) (option->min - 1 - gtk_spin_button_get_value (control));

  if (word >= 0)
    gtk_editable_set_text (GTK_EDITABLE (control), get_word (option, word));
  return word >= 0;
}

static int
read_integer (GtkSpinButton *control, double *value, DrvOptionRow *row)
{
  const DrvOption *option = drv_option_row_get_option (row);
  const char *text = gtk_editable_get_text (GTK_EDITABLE (control));

  if (drv_number_parse (text, value)) {
    *value = CLAMP (round (*value), option->min, option->max);
    return TRUE;
  }
  *value = *text == '\0' && count_words (option) > 0 ? option->min - count_words (option)
                                                     : gtk_spin_button_get_value (control);
  return TRUE;
}

static void
integer_changed (GtkSpinButton *control, DrvOptionRow *row)
{
  const DrvOption *option = drv_option_row_get_option (row);
  double value = gtk_spin_button_get_value (control);
  int word = (int) (option->min - 1 - value);

  set_value (row, word < 0                        ? drv_number_to_text (value).text
                  : word < count_choices (option) ? option->choices[word].value
                                                  : NULL);
}

static GtkWidget *
spin_button_new (double min, double max)
{
  GtkWidget *control = gtk_spin_button_new_with_range (min, max, 1);

  g_object_set (control, "numeric", FALSE, "width-chars", 2, "max-width-chars", 2, "enable-undo",
                FALSE, NULL);
  drv_widget_ignore_scroll (control);
  return control;
}

static void
build_integer (DrvOptionRow *row, gpointer state)
{
  const DrvOption *option = drv_option_row_get_option (row);
  GtkWidget *control = ((Single *) state)->control =
      spin_button_new (option->min - count_words (option), option->max);

  g_signal_connect (control, "output", G_CALLBACK (show_integer), row);
  g_signal_connect (control, "input", G_CALLBACK (read_integer), row);
  g_signal_connect (control, "value-changed", G_CALLBACK (integer_changed), row);
  show_integer (GTK_SPIN_BUTTON (control), row);
  drv_option_row_add_control (row, control);
}

/* Setting even the same value would wipe out what is being typed. */
static void
set_spin (GtkWidget *control, double value)
{
  if (gtk_spin_button_get_value (GTK_SPIN_BUTTON (control)) != value)
    gtk_spin_button_set_value (GTK_SPIN_BUTTON (control), value);
}

static void
update_integer (DrvOptionRow *row, gpointer state)
{
  const DrvOption *option = drv_option_row_get_option (row);
  int word = get_value (row) ? find_choice (option, get_value (row)) : count_choices (option);

  set_spin (((Single *) state)->control,
            drv_spec_get_number (drv_option_row_get_content (row)->spec, option->name,
                                 option->min - 1 - word));
}

const DrvEditor drv_editor_integer = { sizeof (Single), build_integer, update_integer };

static void
commit_text (DrvOptionRow *row, GtkWidget *entry, const char *text)
{
  DrvOptionType type = drv_option_row_get_option (row)->type;
  g_autofree char *value =
      type == DRV_OPTION_NUMBER ? drv_number_from_typed (text)
      : type == DRV_OPTION_DATE
          ? drv_date_from_typed (drv_option_row_get_content (row)->dataset, text)
          : g_strdup (text);

  set_value (row, *value ? value : NULL);
}

static void
build_text (DrvOptionRow *row, gpointer state)
{
  drv_option_row_add_control (row, ((Single *) state)->control =
                                       drv_committing_entry_new (8, commit_text));
}

static void
update_text (DrvOptionRow *row, gpointer state)
{
  const DrvOption *option = drv_option_row_get_option (row);
  const DrvDataset *data = drv_option_row_get_content (row)->dataset;
  GtkWidget *entry = ((Single *) state)->control;
  g_autofree char *text =
      option->type == DRV_OPTION_NUMBER
          ? drv_number_to_typed (get_value (row))
          : drv_date_to_typed (option->type == DRV_OPTION_DATE ? data : NULL, get_value (row));
  DrvLabel end = { "" };

  if (option->type == DRV_OPTION_DATE && data != NULL)
    end = drv_date_display (data->frequency,
                            data->ticks[g_str_equal (option->name, "to") ? data->n_rows - 1 : 0]);
  gtk_entry_set_placeholder_text (GTK_ENTRY (entry), *end.text ? end.text : _ ("Automatic"));
  drv_committing_entry_set_text (entry, text);
}

const DrvEditor drv_editor_text = { sizeof (Single), build_text, update_text };

typedef struct {
  GtkWidget *spins[MAX_ORDERS];
  int count;
} Orders;

static void
order_changed (GtkSpinButton *control, DrvOptionRow *row)
{
  const Orders *orders = drv_option_row_get_state (row);
  g_autoptr (GString) text = g_string_new (NULL);

  for (int i = 0; i < orders->count; i++)
    g_string_append_printf (text, "%s%d", i ? "," : "",
                            gtk_spin_button_get_value_as_int (GTK_SPIN_BUTTON (orders->spins[i])));
  set_value (row, text->str);
}

static void
build_orders (DrvOptionRow *row, gpointer state)
{
  const DrvOption *option = drv_option_row_get_option (row);
  GtkWidget *grid = g_object_new (GTK_TYPE_GRID, "column-spacing", 6, "row-spacing", 2,
                                  "column-homogeneous", TRUE, NULL);
  Orders *orders = state;

  orders->count = MIN (count_choices (option), MAX_ORDERS);
  for (int i = 0; i < orders->count; i++) {
    const char *label = _ (option->choices[i].label);

    orders->spins[i] = spin_button_new (option->min, option->max);
    drv_widget_set_accessible_name (orders->spins[i], label);
    gtk_widget_set_tooltip_text (orders->spins[i], label);
    g_signal_connect (orders->spins[i], "value-changed", G_CALLBACK (order_changed), row);
    gtk_grid_attach (GTK_GRID (grid), orders->spins[i], i, 0, 1, 1);
    gtk_grid_attach (GTK_GRID (grid), drv_label_new_shortened (label, "caption dim-label"), i, 1, 1,
                     1);
  }
  drv_option_row_add_body (row, grid);
}

static void
update_orders (DrvOptionRow *row, gpointer state)
{
  const Orders *orders = state;

  for (int i = 0; i < orders->count; i++)
    set_spin (orders->spins[i], drv_spec_get_order (drv_option_row_get_content (row)->spec,
                                                    drv_option_row_get_option (row)->name, i));
}

const DrvEditor drv_editor_orders = { sizeof (Orders), build_orders, update_orders };
