#include "report/drv-chart-data.h"

/* A scatter chart's marks are evenly spaced numbers, and years are not evenly spaced in days. So
 * only a span too short to be marked in years is plotted on its date cells. */
#define MAX_DAYS_ON_DATES 1500
#define DAYS_IN_YEAR 365.2425

gboolean
drv_panel_is_columnar (const DrvPanel *panel)
{
  gboolean only_bars = TRUE;

  for (guint i = 0; i < panel->layers->len; i++) {
    const DrvLayer *layer = panel->layers->pdata[i];

    if (layer->kind == DRV_LAYER_STACK)
      return TRUE;
    only_bars &= layer->kind == DRV_LAYER_BARS || (layer->kind == DRV_LAYER_RULE && layer->at == 0);
  }
  return only_bars;
}

gboolean
drv_panel_exports (const DrvPanel *panel, const DrvLayer *layer)
{
  if (layer->view == DRV_VIEW_FILTERED ||
      (layer->y ? layer->y->length == 0 : !isfinite (layer->at)))
    return FALSE;
  return layer->kind == DRV_LAYER_STACK || layer->kind == DRV_LAYER_BARS ||
         !drv_panel_is_columnar (panel);
}

static void
free_derived (gpointer data)
{
  DrvColumn *column = data;

  g_free (column->values);
  g_strfreev (column->texts);
  g_free (column);
}

DrvChartData *
drv_chart_data_new (DrvBook *book, const DrvResult *result)
{
  DrvChartData *self = g_new (DrvChartData, 1);
  const DrvColumn *dates = result->dates;

  *self = (DrvChartData){
    .book = book,
    .result = result,
    .on_dates = dates != NULL && drv_frequency_counts_days (result->frequency) &&
                dates->values[dates->length - 1] - dates->values[0] < MAX_DAYS_ON_DATES &&
                drv_book_suit_column (book, dates) != NULL,
    .times = g_hash_table_new_full (NULL, NULL, NULL, free_derived),
    .labels = g_hash_table_new_full (NULL, NULL, NULL, free_derived),
    .unplaced = g_ptr_array_new (),
    .headings = g_ptr_array_new_with_free_func (g_free),
  };
  return self;
}

void
drv_chart_data_free (DrvChartData *self)
{
  if (self == NULL)
    return;
  for (guint i = 0; i < self->unplaced->len; i++)
    g_hash_table_remove (self->book->places, self->unplaced->pdata[i]);
  g_hash_table_unref (self->times);
  g_hash_table_unref (self->labels);
  g_ptr_array_unref (self->unplaced);
  g_ptr_array_unref (self->headings);
  g_free (self);
}

double
drv_chart_data_to_time (const DrvChartData *self, double tick)
{
  DrvFrequency frequency = self->result->frequency;

  if (self->on_dates)
    return drv_book_get_serial (frequency, (int) tick);
  return drv_frequency_counts_days (frequency) ? 1 + (tick - 1) / DAYS_IN_YEAR
                                               : tick / drv_frequency_get_period (frequency);
}

static DrvColumn *
derive_times (const DrvChartData *self, const DrvColumn *dates)
{
  DrvColumn times = { NULL, _ ("Time"), DRV_COLUMN_NUMBER, dates->length,
                      drv_doubles_new (dates->length, NAN) };

  for (int t = 0; t < dates->length; t++)
    times.values[t] = drv_chart_data_to_time (self, dates->values[t]);
  return g_memdup2 (&times, sizeof times);
}

/* Excel would space columns by their date cells, and LibreOffice label them with serial numbers.
 * The padding parts the labels in LibreOffice, which shows as many as can touch. */
static DrvColumn *
derive_labels (const DrvChartData *self, const DrvColumn *dates)
{
  DrvColumn labels = { NULL, _ ("Date"), DRV_COLUMN_TEXT, dates->length,
                       .texts = g_new0 (char *, dates->length + 1) };

  for (int t = 0; t < dates->length; t++)
    labels.texts[t] =
        g_strdup_printf ("\u00a0\u00a0\u00a0%s\u00a0\u00a0\u00a0",
                         drv_date_display (self->result->frequency, (int) dates->values[t]).text);
  return g_memdup2 (&labels, sizeof labels);
}

const DrvColumn *
drv_chart_data_get_x (DrvChartData *self, const DrvPanel *panel, const DrvLayer *layer)
{
  const DrvColumn *x = layer->x;
  gboolean columnar = drv_panel_is_columnar (panel);
  gboolean as_written = self->on_dates || self->result->frequency == DRV_FREQUENCY_UNDATED;
  GHashTable *derived = columnar ? self->labels : self->times;

  if (x->type != DRV_COLUMN_DATE || (as_written && !columnar))
    return x;
  if (!g_hash_table_contains (derived, x))
    g_hash_table_insert (derived, (gpointer) x,
                         columnar ? derive_labels (self, x) : derive_times (self, x));
  return g_hash_table_lookup (derived, x);
}

/* `topic` heads it too, since "Lag" or "Lower" says little among the columns of many panels. */
static void
add_column (DrvChartData *self, const DrvColumn *column, const char *topic)
{
  if (column == NULL || g_hash_table_contains (self->book->places, column) ||
      g_ptr_array_find (self->unplaced, column, NULL))
    return;
  g_ptr_array_add (self->unplaced, (gpointer) column);
  g_ptr_array_add (self->headings, topic == NULL || strstr (column->label, topic) != NULL
                                       ? g_strdup (column->label)
                                       : g_strconcat (topic, ": ", column->label, NULL));
}

void
drv_chart_data_add (DrvChartData *self, const DrvPanel *panel)
{
  for (guint i = 0; i < panel->layers->len; i++) {
    const DrvLayer *layer = panel->layers->pdata[i];

    if (layer->y == NULL || !drv_panel_exports (panel, layer))
      continue;
    add_column (self, drv_chart_data_get_x (self, panel, layer),
                layer->x == self->result->dates ? NULL : panel->title);
    add_column (self, layer->y, panel->title);
    add_column (self, layer->y2, panel->title);
  }
}

lxw_worksheet *
drv_chart_data_write (DrvChartData *self, const char *prefix)
{
  if (self->unplaced->len == 0)
    return NULL;

  lxw_worksheet *sheet = drv_book_add_sheet (self->book, prefix, _ ("Chart data"), TRUE);
  drv_book_write_columns (self->book, sheet, self->unplaced,
                          (const char *const *) self->headings->pdata);
  return sheet;
}
