#include "drv-sidebar.h"

#include "core/drv-formula.h"
#include "drv-model-chooser.h"
#include "drv-widgets.h"
#include "numeric/drv-stats.h"

#define SPARK_POINTS 96

struct _DrvSidebar {
  GtkBox parent_instance;

  GtkListBox *sheet_list, *compare_list;
  GtkListView *series;
  GtkListBox *analyses;
  GtkMenuButton *new_button;
  GMenuModel *analysis_menu;

  DrvDataset *dataset;
  GStrv in_use;
  GtkStringList *names;
  GPtrArray *bound; /* the GtkListItem on show */
};

G_DEFINE_FINAL_TYPE (DrvSidebar, drv_sidebar, GTK_TYPE_BOX)

static const char *
get_name (GtkListItem *item)
{
  return gtk_list_item_get_item (item)
             ? gtk_string_object_get_string (gtk_list_item_get_item (item))
             : "";
}

static void
draw_sparkline (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer item)
{
  DrvSidebar *self = DRV_SIDEBAR (gtk_widget_get_ancestor (GTK_WIDGET (area), DRV_TYPE_SIDEBAR));
  const DrvVariable *variable = drv_dataset_lookup (self->dataset, get_name (item));
  int n = self->dataset->n_rows, count = MIN (n, SPARK_POINTS);
  double points[SPARK_POINTS], low = INFINITY, high = -INFINITY;
  GdkRGBA colour;

  if (variable == NULL)
    return;
  for (int i = 0; i < count; i++) {
    int first = (int) ((gint64) i * n / count);
    double mean = drv_mean (variable->values + first, (int) ((gint64) (i + 1) * n / count) - first);

    points[i] = isfinite (mean) ? mean : NAN;
    low = fmin (low, points[i]);
    high = fmax (high, points[i]);
  }
  for (int i = 0; i < count; i++)
    if (!isnan (points[i]))
      cairo_line_to (cr, (i + 0.5) * width / count,
                     1 + (height - 2) * (high > low ? (high - points[i]) / (high - low) : 0.5));
  gtk_style_context_get_color (gtk_widget_get_style_context (GTK_WIDGET (area)), &colour);
  cairo_set_source_rgba (cr, colour.red, colour.green, colour.blue, 0.75 * colour.alpha);
  cairo_set_line_width (cr, 1);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_BEVEL);
  cairo_stroke (cr);
}

static void
set_up_series (DrvSidebar *self, GtkListItem *item)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 6);
  GtkWidget *spark =
      g_object_new (GTK_TYPE_DRAWING_AREA, "content-width", 46, "content-height", 18, "valign",
                    GTK_ALIGN_CENTER, "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);

  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (spark), draw_sparkline, item, NULL);
  gtk_box_append (GTK_BOX (box), drv_label_new_shortened (NULL, NULL));
  gtk_box_append (GTK_BOX (box), spark);
  gtk_list_item_set_child (item, box);
}

/* A formula speaks of a column if renaming the column changes it. */
static gboolean
is_in_use (DrvSidebar *self, const char *name)
{
  for (int i = 0; self->in_use != NULL && self->in_use[i] != NULL; i++) {
    g_autofree char *other = g_strconcat (name, "_", NULL);
    g_autofree char *renamed = drv_formula_rename (self->in_use[i], name, other);

    if (!g_str_equal (renamed, self->in_use[i]))
      return TRUE;
  }
  return FALSE;
}

static void
mark_use (DrvSidebar *self, GtkListItem *item)
{
  drv_widget_set_class (gtk_list_item_get_child (item), "series-in-use",
                        is_in_use (self, get_name (item)));
}

static void
bind_series (DrvSidebar *self, GtkListItem *item)
{
  GtkWidget *box = gtk_list_item_get_child (item);

  gtk_label_set_text (GTK_LABEL (gtk_widget_get_first_child (box)), get_name (item));
  gtk_widget_set_tooltip_text (box, get_name (item));
  drv_widget_set_accessible_name (gtk_widget_get_parent (box), get_name (item));
  gtk_widget_queue_draw (gtk_widget_get_last_child (box));
  g_ptr_array_add (self->bound, item);
  mark_use (self, item);
}

static void
unbind_series (DrvSidebar *self, GtkListItem *item)
{
  g_ptr_array_remove_fast (self->bound, item);
}

static void
series_activated (DrvSidebar *self, guint position)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "workspace.pick-series", "s",
                              gtk_string_list_get_string (self->names, position));
}

static void
show_series (DrvSidebar *self, const DrvDataset *dataset)
{
  guint count = g_list_model_get_n_items (G_LIST_MODEL (self->names)), same = 0;
  guint n = drv_dataset_get_n_variables (dataset);
  g_autofree const char **names = g_new0 (const char *, n + 1);

  drv_dataset_unref (self->dataset);
  self->dataset = drv_dataset_ref (dataset);
  for (guint i = 0; i < n; i++)
    names[i] = drv_dataset_get_variable (dataset, (int) i)->name;
  while (same < count &&
         g_strcmp0 (names[same], gtk_string_list_get_string (self->names, same)) == 0)
    same++;
  gtk_string_list_splice (self->names, same, count - same, names + same);
  for (guint i = 0; i < self->bound->len; i++)
    gtk_widget_queue_draw (
        gtk_widget_get_last_child (gtk_list_item_get_child (self->bound->pdata[i])));
}

static GtkListBoxRow *
add_analysis_row (DrvSidebar *self)
{
  GtkWidget *grid = g_object_new (GTK_TYPE_GRID, "margin-top", 4, "margin-bottom", 4, NULL);
  GtkWidget *menu = g_object_new (GTK_TYPE_MENU_BUTTON, "icon-name", "view-more-symbolic",
                                  "menu-model", self->analysis_menu, "valign", GTK_ALIGN_CENTER,
                                  "tooltip-text", _ ("Analysis menu"), NULL);

  gtk_widget_add_css_class (menu, "flat");
  drv_widget_set_accessible_name (menu, _ ("Analysis menu"));
  gtk_grid_attach (GTK_GRID (grid), drv_label_new_shortened (NULL, NULL), 0, 0, 1, 1);
  gtk_grid_attach (GTK_GRID (grid), drv_label_new_shortened (NULL, "caption dim-label"), 0, 1, 1,
                   1);
  gtk_grid_attach (GTK_GRID (grid), menu, 1, 0, 1, 2);
  gtk_list_box_append (self->analyses, grid);
  return GTK_LIST_BOX_ROW (gtk_widget_get_parent (grid));
}

static void
show_analyses (DrvSidebar *self, const GPtrArray *analyses, const DrvAnalysis *current)
{
  GtkListBoxRow *row;

  while ((row = gtk_list_box_get_row_at_index (self->analyses, (int) analyses->len)) != NULL)
    gtk_list_box_remove (self->analyses, GTK_WIDGET (row));
  if (current == NULL)
    gtk_list_box_select_row (self->analyses, NULL);
  for (guint i = 0; i < analyses->len; i++) {
    const DrvAnalysis *analysis = analyses->pdata[i];
    const char *model = _ (drv_spec_get_model (analysis->spec)->label);
    g_autofree char *series = g_strjoinv (", ", (GStrv) drv_spec_get_list (analysis->spec, "y"));
    g_autofree char *title = drv_analysis_dup_title (analysis);

    row = gtk_list_box_get_row_at_index (self->analyses, (int) i);
    row = row ? row : add_analysis_row (self);

    GtkGrid *grid = GTK_GRID (gtk_list_box_row_get_child (row));
    drv_widget_set_accessible_name (GTK_WIDGET (row), title);
    gtk_label_set_text (GTK_LABEL (gtk_grid_get_child_at (grid, 0, 0)), analysis->name
                                                                            ? analysis->name
                                                                        : *series ? series
                                                                                  : model);
    gtk_label_set_text (GTK_LABEL (gtk_grid_get_child_at (grid, 0, 1)), model);
    gtk_widget_set_visible (gtk_grid_get_child_at (grid, 1, 0), analysis == current);
    gtk_widget_set_tooltip_text (GTK_WIDGET (row), title);
    g_object_set_data (G_OBJECT (row), "id", GUINT_TO_POINTER (analysis->id));
    if (analysis == current)
      gtk_list_box_select_row (self->analyses, row);
  }
}

static void
analysis_activated (DrvSidebar *self, GObject *row)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "workspace.show-analysis", "u",
                              GPOINTER_TO_UINT (g_object_get_data (row, "id")));
}

static void
mark_place (GtkListBox *list, gboolean here)
{
  gtk_list_box_select_row (list, here ? gtk_list_box_get_row_at_index (list, 0) : NULL);
}

void
drv_sidebar_show (DrvSidebar *self, DrvProject *project, DrvSidebarPlace place)
{
  const DrvAnalysis *current =
      place == DRV_PLACE_ANALYSIS ? drv_project_get_current (project) : NULL;

  g_strfreev (self->in_use);
  self->in_use = current ? g_strdupv ((GStrv) drv_spec_get_list (current->spec, "y")) : NULL;
  if (self->dataset != drv_project_get_dataset (project))
    show_series (self, drv_project_get_dataset (project));
  for (guint i = 0; i < self->bound->len; i++)
    mark_use (self, self->bound->pdata[i]);
  show_analyses (self, drv_project_get_document (project)->analyses, current);
  mark_place (self->sheet_list, place == DRV_PLACE_SHEET);
  mark_place (self->compare_list, place == DRV_PLACE_COMPARISON);
  gtk_widget_set_visible (GTK_WIDGET (self->compare_list),
                          drv_project_get_document (project)->analyses->len > 1 ||
                              place == DRV_PLACE_COMPARISON);
}

void
drv_sidebar_choose_model (DrvSidebar *self)
{
  gtk_menu_button_popup (self->new_button);
}

static void
drv_sidebar_dispose (GObject *object)
{
  gtk_widget_dispose_template (GTK_WIDGET (object), DRV_TYPE_SIDEBAR);
  G_OBJECT_CLASS (drv_sidebar_parent_class)->dispose (object);
}

static void
drv_sidebar_finalize (GObject *object)
{
  DrvSidebar *self = DRV_SIDEBAR (object);

  drv_dataset_unref (self->dataset);
  g_strfreev (self->in_use);
  g_ptr_array_unref (self->bound);
  G_OBJECT_CLASS (drv_sidebar_parent_class)->finalize (object);
}

static void
drv_sidebar_class_init (DrvSidebarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = drv_sidebar_dispose;
  G_OBJECT_CLASS (klass)->finalize = drv_sidebar_finalize;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               DRV_RESOURCE_PATH "/ui/drv-sidebar.ui");
  gtk_widget_class_bind_template_child (widget_class, DrvSidebar, sheet_list);
  gtk_widget_class_bind_template_child (widget_class, DrvSidebar, compare_list);
  gtk_widget_class_bind_template_child (widget_class, DrvSidebar, series);
  gtk_widget_class_bind_template_child (widget_class, DrvSidebar, analyses);
  gtk_widget_class_bind_template_child (widget_class, DrvSidebar, new_button);
  gtk_widget_class_bind_template_child (widget_class, DrvSidebar, analysis_menu);
  gtk_widget_class_bind_template_callback (widget_class, series_activated);
  gtk_widget_class_bind_template_callback (widget_class, analysis_activated);
}

static void
drv_sidebar_init (DrvSidebar *self)
{
  g_autoptr (GtkListItemFactory) factory = gtk_signal_list_item_factory_new ();
  g_autoptr (GtkNoSelection) model =
      gtk_no_selection_new (G_LIST_MODEL (self->names = gtk_string_list_new (NULL)));

  self->bound = g_ptr_array_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
  g_signal_connect_object (factory, "setup", G_CALLBACK (set_up_series), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (factory, "bind", G_CALLBACK (bind_series), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (factory, "unbind", G_CALLBACK (unbind_series), self, G_CONNECT_SWAPPED);
  gtk_list_view_set_factory (self->series, factory);
  gtk_list_view_set_model (self->series, GTK_SELECTION_MODEL (model));
  drv_menu_button_stretch (self->new_button);
  drv_model_chooser_attach (self->new_button, "analysis.new");
}
