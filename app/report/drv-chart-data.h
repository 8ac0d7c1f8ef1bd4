/* The cells that a result's native charts are bound to. */
#pragma once

#include "report/drv-book.h"

typedef struct {
  DrvBook *book;
  const DrvResult *result;
  gboolean on_dates;   /* the time axis counts days as a spreadsheet does; otherwise, years */
  GHashTable *times;   /* a date column → its years */
  GHashTable *labels;  /* a date column → its text */
  GPtrArray *unplaced; /* columns that are on no sheet yet */
  GPtrArray *headings; /* one for each of those */
} DrvChartData;

DrvChartData *drv_chart_data_new (DrvBook *book, const DrvResult *result);
void drv_chart_data_free (DrvChartData *self);
/* Every panel is added, and then the data is written, before any chart is made. */
void drv_chart_data_add (DrvChartData *self, const DrvPanel *panel);
/* Gives a sheet to the columns that have none. NULL if there are no such columns. */
lxw_worksheet *drv_chart_data_write (DrvChartData *self, const char *prefix);

/* A date's place on the time axis. */
double drv_chart_data_to_time (const DrvChartData *self, double tick);
/* The column that stands for a layer's x. */
const DrvColumn *
drv_chart_data_get_x (DrvChartData *self, const DrvPanel *panel, const DrvLayer *layer);

/* libxlsxwriter cannot combine chart types. A panel with stacks, or with nothing but bars, becomes
 * a column chart of those alone; any other becomes a scatter chart. */
gboolean drv_panel_is_columnar (const DrvPanel *panel);
gboolean drv_panel_exports (const DrvPanel *panel, const DrvLayer *layer);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvChartData, drv_chart_data_free)
