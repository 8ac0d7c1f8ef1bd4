/* The list of interventions: by keyboard, everything that clicking and dragging on a chart does. */
#include "drv-widgets.h"
#include "form/drv-intervention-sliders.h"

typedef struct {
  GtkWidget *list;
} State;

typedef struct {
  GtkWidget *box, *kind, *date, *title, *sliders;
} Item;

static Item *
get_item (GtkWidget *widget)
{
  while (g_object_get_data (G_OBJECT (widget), "item") == NULL)
    widget = gtk_widget_get_parent (widget);
  return g_object_get_data (G_OBJECT (widget), "item");
}

static DrvIntervention *
read_item (DrvOptionRow *row, GtkWidget *control)
{
  return drv_intervention_parse (
      drv_option_row_get_values (row)[drv_widget_get_index (get_item (control)->box)], NULL);
}

static void
write_item (DrvOptionRow *row, GtkWidget *control, const DrvIntervention *intervention)
{
  g_autofree char *text = intervention ? drv_intervention_to_text (intervention) : NULL;

  drv_option_row_set_nth (row, drv_widget_get_index (get_item (control)->box), text);
}

static void
commit_text (DrvOptionRow *row, GtkWidget *entry, const char *text)
{
  g_autoptr (DrvIntervention) intervention = read_item (row, entry);
  gboolean is_date = entry == get_item (entry)->date;
  char **field = is_date ? &intervention->date : &intervention->title;

  g_free (*field);
  *field = drv_date_from_typed (is_date ? drv_option_row_get_content (row)->dataset : NULL, text);
  write_item (row, entry, intervention);
}

/* One kind's settings mean nothing to another. */
static void
kind_selected (GtkWidget *control)
{
  DrvOptionRow *row = drv_option_row_for (control);

  if (row == NULL)
    return;

  g_autoptr (DrvIntervention) intervention = read_item (row, control);
  g_free (intervention->kind);
  intervention->kind = g_strdup (drv_option_row_get_option (row)
                                     ->choices[gtk_drop_down_get_selected (GTK_DROP_DOWN (control))]
                                     .value);
  g_ptr_array_set_size (intervention->settings, 0);
  write_item (row, control, intervention);
}

static void
remove_item (GtkWidget *button, DrvOptionRow *row)
{
  write_item (row, button, NULL);
}

static GtkWidget *
create_item (DrvOptionRow *row)
{
  GtkWidget *grid = g_object_new (GTK_TYPE_GRID, "row-spacing", 4, "column-spacing", 4, NULL);
  GtkWidget *remove = drv_icon_button_new ("user-trash-symbolic", _ ("Remove"));
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  Item *item = g_new (Item, 1);

  *item = (Item){ grid, drv_drop_down_new (1), drv_committing_entry_new (9, commit_text),
                  drv_committing_entry_new (8, commit_text), drv_intervention_sliders_new () };
  for (const DrvChoice *kind = drv_option_row_get_option (row)->choices; kind->value != NULL;
       kind++)
    g_strv_builder_add (builder, _ (kind->label));

  g_auto (GStrv) kinds = g_strv_builder_end (builder);
  drv_drop_down_set_items (item->kind, (const char *const *) kinds);
  gtk_widget_set_hexpand (item->kind, TRUE);
  gtk_entry_set_placeholder_text (GTK_ENTRY (item->title), _ ("Give it a name"));
  drv_widget_set_accessible_name (item->kind, _ ("Kind of intervention"));
  drv_widget_set_accessible_name (item->date, _ ("Date"));
  drv_widget_set_accessible_name (item->title, _ ("Name"));
  g_signal_connect (item->kind, "notify::selected", G_CALLBACK (kind_selected), NULL);
  g_signal_connect (remove, "clicked", G_CALLBACK (remove_item), row);
  gtk_widget_set_halign (remove, GTK_ALIGN_END);

  GtkWidget *second = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 4);
  gtk_widget_set_hexpand (item->title, TRUE);
  gtk_box_append (GTK_BOX (second), item->title);
  gtk_box_append (GTK_BOX (second), remove);
  gtk_grid_attach (GTK_GRID (grid), item->kind, 0, 0, 1, 1);
  gtk_grid_attach (GTK_GRID (grid), item->date, 1, 0, 1, 1);
  gtk_grid_attach (GTK_GRID (grid), second, 0, 1, 2, 1);
  gtk_grid_attach (GTK_GRID (grid), item->sliders, 0, 2, 2, 1);
  gtk_widget_add_css_class (grid, "option-item");
  g_object_set_data_full (G_OBJECT (grid), "item", item, g_free);
  return grid;
}

/* Mid-sample, moved on by one period for each that there is already. */
static void
add_item (GtkWidget *button, DrvOptionRow *row)
{
  const DrvFormContent *content = drv_option_row_get_content (row);
  const DrvDataset *data = content->dataset;
  int count = (int) g_strv_length ((GStrv) drv_option_row_get_values (row));
  int middle = content->result ? (int) content->result->dates->values[content->result->n / 2]
                               : data->ticks[data->n_rows / 2];
  int tick =
      drv_dataset_get_tick (data, drv_ticks_search (data->ticks, data->n_rows, middle) + count);
  g_autofree char *text = g_strconcat (drv_option_row_get_option (row)->choices[0].value, "@",
                                       drv_date_format (data->frequency, tick).text, NULL);

  drv_option_row_set_nth (row, count, text);

  GtkWidget *last = gtk_widget_get_last_child (((State *) drv_option_row_get_state (row))->list);
  if (last != NULL)
    gtk_widget_grab_focus (get_item (last)->date);
}

static void
build (DrvOptionRow *row, gpointer state)
{
  GtkWidget *add = drv_icon_button_new ("list-add-symbolic", _ ("Add an intervention"));

  g_signal_connect (add, "clicked", G_CALLBACK (add_item), row);
  drv_option_row_add_control (row, add);
  drv_option_row_add_body (row,
                           ((State *) state)->list = gtk_box_new (GTK_ORIENTATION_VERTICAL, 4));
}

static void
update (DrvOptionRow *row, gpointer state)
{
  const char *const *values = drv_option_row_get_values (row);
  const DrvChoice *kinds = drv_option_row_get_option (row)->choices;
  GtkWidget *list = ((State *) state)->list;

  drv_option_row_resize_list (row, list, (int) g_strv_length ((GStrv) values), create_item);
  for (GtkWidget *box = gtk_widget_get_first_child (list); box != NULL;
       box = gtk_widget_get_next_sibling (box)) {
    g_autoptr (DrvIntervention) intervention = drv_intervention_parse (*values++, NULL);
    g_autofree char *date =
        drv_date_to_typed (drv_option_row_get_content (row)->dataset, intervention->date);
    const Item *item = get_item (box);
    guint kind = 0;

    while (!g_str_equal (kinds[kind].value, intervention->kind))
      kind++;
    gtk_drop_down_set_selected (GTK_DROP_DOWN (item->kind), kind);
    drv_committing_entry_set_text (item->date, date);
    drv_committing_entry_set_text (item->title, intervention->title);
    drv_intervention_sliders_show (item->sliders, row, intervention);
  }
}

const DrvEditor drv_editor_interventions = { sizeof (State), build, update };
