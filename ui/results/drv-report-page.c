#include "results/drv-report-page.h"

#include "drv-widgets.h"
#include "report/drv-tabulate.h"
#include "results/drv-chart-view.h"
#include "results/drv-table-card.h"

#define MAX_NOTES 30
/* With more parameters than this, the model's own tables tell the story and come first. */
#define FEW_PARAMS 16
/* So many tables and charts fill the screen, and appear at once. */
#define AT_ONCE 3

struct _DrvReportPage {
  AdwBin parent_instance;

  DrvResult *result;
  GtkWidget *above;
  GtkWidget *charts; /* kept across results, so that a zoom or a drag survives a refit */
  GtkWidget *below;
  int n_shown;
  guint revealing;
};

G_DEFINE_FINAL_TYPE (DrvReportPage, drv_report_page, ADW_TYPE_BIN)

/* The estimates page has the findings of the charts page too, where they show one at a time. */
static void
add_notes (DrvReportPage *self, DrvPage page)
{
  const DrvTable *tests =
      page == DRV_PAGE_DIAGNOSTICS ? drv_result_find_table (self->result, "diagnostics") : NULL;
  int count = 0;

  if (tests != NULL && tests->caption != NULL)
    gtk_box_append (GTK_BOX (self->above),
                    drv_note_row_new (&(DrvNote){ .text = tests->caption }, 0));
  for (guint i = 0; i < self->result->notes->len; i++) {
    const DrvNote *note = self->result->notes->pdata[i];
    DrvPage home = note->page != DRV_PAGE_CHARTS ? note->page
                   : note->tick != DRV_NO_TICK   ? DRV_PAGE_DIAGNOSTICS
                                                 : DRV_PAGE_ESTIMATES;

    if (home == page && count++ < MAX_NOTES)
      gtk_box_append (GTK_BOX (self->above), drv_note_row_new (note, 0));
  }
}

/* The Charts tab has no room for tables, so its own join the estimates. */
static void
add_tables (GtkWidget *box, const DrvResult *result, DrvPage page, gboolean folded)
{
  for (guint i = 0; i < result->tables->len; i++) {
    const DrvTable *table = result->tables->pdata[i];

    if ((table->page == page || (table->page == DRV_PAGE_CHARTS && page == DRV_PAGE_ESTIMATES)) &&
        !table->folded == !folded)
      gtk_box_append (GTK_BOX (box), drv_table_card_new (table));
  }
}

static void
add_estimates (DrvReportPage *self)
{
  g_autoptr (DrvResult) tabulated = drv_result_tabulate (self->result);
  gboolean few = self->result->params->len <= FEW_PARAMS && !self->result->tables_lead;

  add_tables (self->above, few ? tabulated : self->result, DRV_PAGE_ESTIMATES, FALSE);
  add_tables (self->above, few ? self->result : tabulated, DRV_PAGE_ESTIMATES, FALSE);
}

/* In a comparison, the tables that name a winner come before the charts. */
static void
add_verdicts (DrvReportPage *self)
{
  for (guint i = 0; i < self->result->tables->len; i++) {
    const DrvTable *table = self->result->tables->pdata[i];

    if (!table->folded)
      gtk_box_append (GTK_BOX (table->chosen_row >= 0 ? self->above : self->below),
                      drv_table_card_new (table));
  }
}

static void
show_charts (DrvReportPage *self, DrvPage page)
{
  GtkWidget *view = gtk_widget_get_first_child (self->charts);

  for (guint i = 0; self->result != NULL && i < self->result->charts->len; i++) {
    const DrvChart *chart = self->result->charts->pdata[i];

    if (chart->page != page)
      continue;
    if (view == NULL) {
      gtk_box_append (GTK_BOX (self->charts), view = g_object_new (DRV_TYPE_CHART_VIEW, NULL));
      drv_chart_view_set_roomy (DRV_CHART_VIEW (view), TRUE);
    }
    drv_chart_view_set_chart (DRV_CHART_VIEW (view), chart);
    view = gtk_widget_get_next_sibling (view);
  }
  while (view != NULL) {
    GtkWidget *next = gtk_widget_get_next_sibling (view);

    gtk_box_remove (GTK_BOX (self->charts), view);
    view = next;
  }
}

static void
fill (DrvReportPage *self, DrvPage page)
{
  const DrvResult *result = self->result;

  if (page == DRV_PAGE_ESTIMATES && result->equation != NULL) {
    GtkWidget *equation = drv_label_new_wrapped (result->equation, "result-card");

    gtk_label_set_selectable (GTK_LABEL (equation), TRUE);
    gtk_box_append (GTK_BOX (self->above), equation);
  }
  add_notes (self, page);
  if (page == DRV_PAGE_ESTIMATES)
    add_estimates (self);
  else if (page == DRV_PAGE_CHARTS)
    add_verdicts (self);
  else
    add_tables (self->below, result, page, FALSE);
  add_tables (self->below, result, page, TRUE);
}

/* Hides the tables and charts beyond the first `shown`. Returns how many there are. */
static int
show_first (DrvReportPage *self, int shown)
{
  GtkWidget *const boxes[] = { self->above, self->charts, self->below };
  int count = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (boxes); i++)
    for (GtkWidget *child = gtk_widget_get_first_child (boxes[i]); child != NULL;
         child = gtk_widget_get_next_sibling (child))
      if (DRV_IS_CHART_VIEW (child) || GTK_IS_OVERLAY (child))
        gtk_widget_set_visible (child, count++ < shown);
  return count;
}

static gboolean
reveal_next (GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
  DrvReportPage *self = DRV_REPORT_PAGE (widget);
  int shown = self->n_shown++;

  if (show_first (self, shown) > shown)
    return G_SOURCE_CONTINUE;
  self->revealing = 0;
  return G_SOURCE_REMOVE;
}

/* Laying out a long page in one frame would block the window, so what is below the fold comes one
 * piece to a frame; but not when the user has scrolled there. */
static void
reveal_gradually (DrvReportPage *self)
{
  GtkAdjustment *position = gtk_scrolled_window_get_vadjustment (
      GTK_SCROLLED_WINDOW (adw_bin_get_child (ADW_BIN (self))));

  self->n_shown = gtk_adjustment_get_value (position) > 0 ? G_MAXINT / 2 : AT_ONCE;
  if (show_first (self, self->n_shown) > self->n_shown && self->revealing == 0)
    self->revealing = gtk_widget_add_tick_callback (GTK_WIDGET (self), reveal_next, NULL, NULL);
}

void
drv_report_page_show (DrvReportPage *self, const DrvResult *result, DrvPage page)
{
  GtkWidget *const boxes[] = { self->above, self->charts, self->below };
  gboolean empty = TRUE;

  if (result == self->result)
    return;
  drv_result_unref (self->result);
  self->result = result ? drv_result_ref (result) : NULL;
  /* GTK 4.8 keeps a box's size request mode until it has been measured, so one that was filled
   * while hidden would leave no room for wrapped text. Empty boxes stay visible for that reason. */
  gtk_widget_measure (GTK_WIDGET (self), GTK_ORIENTATION_HORIZONTAL, -1, NULL, NULL, NULL, NULL);
  drv_box_clear (self->above);
  drv_box_clear (self->below);
  show_charts (self, page);
  if (result != NULL)
    fill (self, page);
  reveal_gradually (self);
  for (gsize i = 0; i < G_N_ELEMENTS (boxes); i++)
    empty &= gtk_widget_get_first_child (boxes[i]) == NULL;
  if (empty && result != NULL)
    gtk_box_append (
        GTK_BOX (self->above),
        drv_label_new_wrapped (_ ("With these options, the model has nothing to show here."),
                               "dim-label"));
}

static void
drv_report_page_finalize (GObject *object)
{
  drv_result_unref (DRV_REPORT_PAGE (object)->result);
  G_OBJECT_CLASS (drv_report_page_parent_class)->finalize (object);
}

static void
drv_report_page_class_init (DrvReportPageClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = drv_report_page_finalize;
}

static void
drv_report_page_init (DrvReportPage *self)
{
  GtkWidget *column = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                    "spacing", 8, "margin-top", 12, "margin-bottom", 16, NULL);
  GtkWidget **const boxes[] = { &self->above, &self->charts, &self->below };

  for (gsize i = 0; i < G_N_ELEMENTS (boxes); i++) {
    int margin = boxes[i] == &self->charts ? 4 : 16;

    *boxes[i] = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 10,
                              "margin-start", margin, "margin-end", margin, NULL);
    gtk_box_append (GTK_BOX (column), *boxes[i]);
  }
  adw_bin_set_child (ADW_BIN (self), g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child",
                                                   drv_snug_box_new (column), NULL));
}
