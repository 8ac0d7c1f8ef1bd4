/* The edits that ask something first. Each shows its outcome before the project is changed. */
#pragma once

#include <gtk/gtk.h>

#include "edit/drv-edit.h"

/* Asks for the name and formula of a column, or if `is_new` of one to insert there. */
void drv_sheet_ask_column (GtkWidget *parent, DrvProject *project, int column, gboolean is_new);
void drv_sheet_ask_formula (GtkWidget *parent, DrvProject *project, int column, gboolean is_new);
void drv_sheet_ask_rows (GtkWidget *parent, DrvProject *project);
void drv_sheet_ask_calendar (GtkWidget *parent, DrvProject *project);
void drv_sheet_ask_conversion (GtkWidget *parent, DrvProject *project);

/* drv_edit_merge() or drv_edit_reload(). */
typedef gboolean (*DrvSheetCombine) (DrvProject *project,
                                     const DrvDataset *other,
                                     DrvAggregate how,
                                     GError **error);
/* Does it at once, unless the frequencies differ and the user must choose how to aggregate. */
gboolean drv_sheet_combine (GtkWidget *parent,
                            DrvProject *project,
                            const DrvDataset *other,
                            DrvSheetCombine combine,
                            GError **error);
