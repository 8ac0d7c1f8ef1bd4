#include "sheet/drv-sheet-private.h"

#include <adwaita.h>

#define SPARE_ROWS 36

G_DEFINE_FINAL_TYPE_WITH_CODE (DrvSheet,
                               drv_sheet,
                               GTK_TYPE_WIDGET,
                               G_IMPLEMENT_INTERFACE (GTK_TYPE_SCROLLABLE, NULL))

enum {
  PROP_HADJUSTMENT = 1,
  PROP_VADJUSTMENT,
  PROP_HSCROLL_POLICY,
  PROP_VSCROLL_POLICY,
};

static guint selection_changed_signal;

const DrvVariable *
drv_sheet_get_variable (DrvSheet *self, int column)
{
  return self->data && column >= 0 && column < drv_dataset_get_n_variables (self->data)
             ? drv_dataset_get_variable (self->data, column)
             : NULL;
}

char *
drv_sheet_describe_cursor (DrvSheet *self)
{
  DrvAddress cursor = self->selection.cursor;
  const DrvVariable *variable = drv_sheet_get_variable (self, cursor.column);
  int tick = drv_dataset_get_tick (self->data, cursor.row);

  return g_strdup_printf ("%s, %s", variable ? variable->name : _ ("New series"),
                          drv_date_display (self->data->frequency, tick).text);
}

char *
drv_sheet_describe_dataset (const DrvDataset *dataset)
{
  int n_series = drv_dataset_get_n_variables (dataset), n_rows = dataset->n_rows;
  g_autofree char *series =
      g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%d series", "%d series", n_series), n_series);
  g_autofree char *rows =
      g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%d row", "%d rows", n_rows), n_rows);
  g_autofree char *dates =
      drv_date_describe_range (dataset->frequency, dataset->ticks[0], dataset->ticks[n_rows - 1]);

  return g_strjoin (" · ", series, rows, dataset->frequency == DRV_FREQUENCY_UNDATED ? NULL : dates,
                    NULL);
}

static void
update_accessible (DrvSheet *self)
{
  DrvAddress cursor = self->selection.cursor;
  const DrvVariable *variable = drv_sheet_get_variable (self, cursor.column);
  double value = variable && cursor.row < self->data->n_rows ? variable->values[cursor.row] : NAN;
  DrvLabel number = drv_column_format_apply (&self->columns[cursor.column].format, value);
  g_autofree char *place = drv_sheet_describe_cursor (self);
  g_autofree char *label = g_strdup_printf ("%s: %s", place,
                                            isinf (value)   ? _ ("Cannot be computed")
                                            : isnan (value) ? _ ("Empty")
                                                            : number.text);

  gtk_accessible_update_property (GTK_ACCESSIBLE (self->cursor_cell), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  label, -1);
  gtk_accessible_update_relation (GTK_ACCESSIBLE (self->cursor_cell),
                                  GTK_ACCESSIBLE_RELATION_ROW_INDEX, cursor.row + 1,
                                  GTK_ACCESSIBLE_RELATION_COL_INDEX, cursor.column + 1, -1);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->editor), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  place, -1);
  /* The focus stays on the grid, so its own name is what a screen reader hears change. */
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
  gtk_accessible_update_relation (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_RELATION_ROW_COUNT,
                                  self->last.row + 1, GTK_ACCESSIBLE_RELATION_COL_COUNT,
                                  self->last.column + 1, -1);
}

void
drv_sheet_selection_changed (DrvSheet *self)
{
  drv_selection_clamp (&self->selection, self->last);
  gtk_widget_queue_allocate (GTK_WIDGET (self));
  gtk_widget_queue_draw (GTK_WIDGET (self));
  if (self->data == NULL)
    return;
  update_accessible (self);
  g_signal_emit (self, selection_changed_signal, 0);
}

const DrvSelection *
drv_sheet_get_selection (DrvSheet *self)
{
  return &self->selection;
}

void
drv_sheet_select (DrvSheet *self, DrvSelectionKind kind, DrvAddress cursor, DrvAddress corner)
{
  drv_sheet_cancel_editing (self);
  drv_selection_set (&self->selection, kind, cursor, corner);
  drv_sheet_selection_changed (self);
  corner = self->selection.corner;
  drv_sheet_scroll_to (self, (DrvAddress){ kind == DRV_SELECTION_COLUMNS ? -1 : corner.row,
                                           kind == DRV_SELECTION_ROWS ? -1 : corner.column });
}

void
drv_sheet_scroll_to (DrvSheet *self, DrvAddress cell)
{
  self->wanted = cell;
  gtk_widget_queue_allocate (GTK_WIDGET (self));
}

void
drv_sheet_select_column (DrvSheet *self, int column)
{
  DrvAddress cell = { self->selection.cursor.row, column };

  drv_sheet_select (self, DRV_SELECTION_COLUMNS, cell, cell);
}

/* Choosing a format reads a whole column, so those that an edit left alone keep theirs. */
static DrvSheetColumn *
format_columns (DrvSheet *self, const DrvDataset *dataset)
{
  int n = dataset ? drv_dataset_get_n_variables (dataset) : 0;
  DrvSheetColumn *columns = g_new0 (DrvSheetColumn, n + 2);

  for (int i = 0; i < n; i++) {
    const DrvVariable *variable = drv_dataset_get_variable (dataset, i);

    columns[i].format = variable == drv_sheet_get_variable (self, i)
                            ? self->columns[i].format
                            : drv_column_format_choose (variable->values, dataset->n_rows);
  }
  return columns;
}

static void
refresh (DrvSheet *self)
{
  self->last = (DrvAddress){ -1, -1 };
  if (self->data != NULL) {
    self->last.row = MIN (self->data->n_rows + (self->editable ? SPARE_ROWS : 0), DRV_MAX_ROWS) - 1;
    self->last.column = drv_dataset_get_n_variables (self->data) - !self->editable;
  }
  drv_sheet_cancel_editing (self);
  drv_sheet_lay_out (self);
  drv_sheet_selection_changed (self);
}

/* The first one that is new, if there are more than there were; or −1. */
static int
find_added_column (DrvSheet *self, const DrvDataset *dataset)
{
  if (self->data == NULL || dataset == NULL ||
      dataset->variables->len <= self->data->variables->len)
    return -1;

  int column = 0;
  while (drv_dataset_lookup (self->data, drv_dataset_get_variable (dataset, column)->name) != NULL)
    column++;
  return column;
}

void
drv_sheet_set_dataset (DrvSheet *self, const DrvDataset *dataset)
{
  if (dataset == self->data)
    return;

  DrvSheetColumn *columns = format_columns (self, dataset);
  int added = find_added_column (self, dataset);

  if (added >= 0)
    drv_sheet_scroll_to (self, (DrvAddress){ -1, added });
  g_free (self->columns);
  self->columns = columns;
  drv_dataset_unref (self->data);
  self->data = dataset ? drv_dataset_ref (dataset) : NULL;
  self->drag.kind = DRV_SHEET_DRAG_NONE;
  refresh (self);
}

void
drv_sheet_set_editable (DrvSheet *self, gboolean editable)
{
  self->editable = editable;
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_READ_ONLY,
                                  !editable, -1);
  refresh (self);
}

static void
place_child (GtkWidget *child, const graphene_rect_t *rect)
{
  int width, height;

  gtk_widget_measure (child, GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
  gtk_widget_measure (child, GTK_ORIENTATION_VERTICAL, -1, &height, NULL, NULL, NULL);
  gtk_widget_size_allocate (child,
                            &(GtkAllocation){ (int) rect->origin.x, (int) rect->origin.y,
                                              MAX (width, (int) rect->size.width),
                                              MAX (height, (int) rect->size.height) },
                            -1);
}

static void
drv_sheet_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  DrvSheet *self = DRV_SHEET (widget);
  const DrvSelection *selection = &self->selection;

  drv_sheet_update_adjustments (self);
  drv_sheet_reveal (self, (DrvAddress){ MIN (self->wanted.row, self->last.row),
                                        MIN (self->wanted.column, self->last.column) });
  self->wanted = (DrvAddress){ -1, -1 };

  graphene_rect_t cell = drv_sheet_get_cell_rect (self, selection->cursor);
  place_child (self->cursor_cell, &cell);
  if (gtk_widget_get_visible (self->editor)) {
    int wanted;

    /* The editor grows over the next cells as its text does. */
    gtk_widget_measure (self->editor, GTK_ORIENTATION_HORIZONTAL, -1, NULL, &wanted, NULL, NULL);
    graphene_rect_inset (&cell, DRV_SHEET_PADDING, 0);
    cell.size.width =
        MAX (cell.size.width, MIN (wanted + 2, width - cell.origin.x - DRV_SHEET_PADDING));
    place_child (self->editor, &cell);
  }
}

/* Fonts and colours come with the style, which is whole only once the widget has a window. */
static void
drv_sheet_map (GtkWidget *widget)
{
  GTK_WIDGET_CLASS (drv_sheet_parent_class)->map (widget);
  drv_sheet_lay_out (DRV_SHEET (widget));
}

static void
drv_sheet_system_setting_changed (GtkWidget *widget, GtkSystemSetting setting)
{
  GTK_WIDGET_CLASS (drv_sheet_parent_class)->system_setting_changed (widget, setting);
  drv_sheet_lay_out (DRV_SHEET (widget));
}

static void
scrolled_cb (GtkWidget *widget)
{
  gtk_widget_queue_allocate (widget);
  gtk_widget_queue_draw (widget);
}

static void
set_adjustment (DrvSheet *self, GtkOrientation orientation, GtkAdjustment *adjustment)
{
  GtkAdjustment *old = self->adjustments[orientation];

  self->adjustments[orientation] =
      g_object_ref_sink (adjustment ? adjustment : gtk_adjustment_new (0, 0, 0, 0, 0, 0));
  if (old != NULL) {
    g_signal_handlers_disconnect_by_data (old, self);
    g_object_unref (old);
  }
  g_signal_connect_object (self->adjustments[orientation], "value-changed",
                           G_CALLBACK (scrolled_cb), self, G_CONNECT_SWAPPED);
  gtk_widget_queue_allocate (GTK_WIDGET (self));
}

static void
drv_sheet_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_HADJUSTMENT || id == PROP_VADJUSTMENT)
    set_adjustment (DRV_SHEET (object), id - PROP_HADJUSTMENT, g_value_get_object (value));
}

static void
drv_sheet_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_HADJUSTMENT || id == PROP_VADJUSTMENT)
    g_value_set_object (value, DRV_SHEET (object)->adjustments[id - PROP_HADJUSTMENT]);
  else
    g_value_set_enum (value, GTK_SCROLL_MINIMUM);
}

static void
drv_sheet_dispose (GObject *object)
{
  DrvSheet *self = DRV_SHEET (object);

  g_clear_pointer (&self->editor, gtk_widget_unparent);
  g_clear_pointer (&self->cursor_cell, gtk_widget_unparent);
  G_OBJECT_CLASS (drv_sheet_parent_class)->dispose (object);
}

static void
drv_sheet_finalize (GObject *object)
{
  DrvSheet *self = DRV_SHEET (object);

  g_object_unref (self->adjustments[GTK_ORIENTATION_HORIZONTAL]);
  g_object_unref (self->adjustments[GTK_ORIENTATION_VERTICAL]);
  g_hash_table_unref (self->widths);
  g_free (self->columns);
  drv_selection_clear (&self->selection);
  drv_dataset_unref (self->data);
  G_OBJECT_CLASS (drv_sheet_parent_class)->finalize (object);
}

static void
drv_sheet_class_init (DrvSheetClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->set_property = drv_sheet_set_property;
  object_class->get_property = drv_sheet_get_property;
  object_class->dispose = drv_sheet_dispose;
  object_class->finalize = drv_sheet_finalize;
  widget_class->size_allocate = drv_sheet_size_allocate;
  widget_class->snapshot = drv_sheet_snapshot;
  widget_class->map = drv_sheet_map;
  widget_class->system_setting_changed = drv_sheet_system_setting_changed;
  gtk_widget_class_set_css_name (widget_class, "sheet");
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_GRID);

  g_object_class_override_property (object_class, PROP_HADJUSTMENT, "hadjustment");
  g_object_class_override_property (object_class, PROP_VADJUSTMENT, "vadjustment");
  g_object_class_override_property (object_class, PROP_HSCROLL_POLICY, "hscroll-policy");
  g_object_class_override_property (object_class, PROP_VSCROLL_POLICY, "vscroll-policy");

  selection_changed_signal = g_signal_new ("selection-changed", DRV_TYPE_SHEET, G_SIGNAL_RUN_LAST,
                                           0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new ("entered", DRV_TYPE_SHEET, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_BOOLEAN,
                1, G_TYPE_STRING);
  g_signal_new ("column-activated", DRV_TYPE_SHEET, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 1, G_TYPE_INT);
  g_signal_new ("menu", DRV_TYPE_SHEET, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                G_TYPE_DOUBLE, G_TYPE_DOUBLE);
}

static void
drv_sheet_init (DrvSheet *self)
{
  GtkWidget *widget = GTK_WIDGET (self);

  self->widths = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->columns = format_columns (self, NULL);
  drv_selection_init (&self->selection);
  set_adjustment (self, GTK_ORIENTATION_HORIZONTAL, NULL);
  set_adjustment (self, GTK_ORIENTATION_VERTICAL, NULL);

  self->cursor_cell = g_object_new (ADW_TYPE_BIN, "accessible-role", GTK_ACCESSIBLE_ROLE_GRID_CELL,
                                    "can-target", FALSE, NULL);
  self->editor =
      g_object_new (GTK_TYPE_TEXT, "visible", FALSE, "propagate-text-width", TRUE, "width-chars", 1,
                    "max-width-chars", 200, "truncate-multiline", TRUE, NULL);
  gtk_widget_set_parent (self->cursor_cell, widget);
  gtk_widget_set_parent (self->editor, widget);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_MULTI_SELECTABLE,
                                  TRUE, -1);

  gtk_widget_set_focusable (widget, TRUE);
  gtk_widget_set_overflow (widget, GTK_OVERFLOW_HIDDEN);
  gtk_widget_add_css_class (widget, "view");
  drv_sheet_init_pointer (self);
  drv_sheet_init_keys (self);
  drv_sheet_set_editable (self, FALSE);
}
