/* The text of the user's own equations. It colours itself, and underlines its first fault against
 * a dataset as it is typed.
 *
 * Signal "checked": the problem may have changed. Signal "settled": the user has paused after an
 * edit, or drv_equation_buffer_flush() was called. */
#pragma once

#include <gtksourceview/gtksource.h>

#include "core/drv-dataset.h"

#define DRV_TYPE_EQUATION_BUFFER (drv_equation_buffer_get_type ())
G_DECLARE_FINAL_TYPE (DrvEquationBuffer, drv_equation_buffer, DRV, EQUATION_BUFFER, GtkSourceBuffer)

DrvEquationBuffer *drv_equation_buffer_new (void);
/* Shows a spec's text. While that stays the same, what the user is still typing is left alone. */
void
drv_equation_buffer_show (DrvEquationBuffer *self, const char *text, const DrvDataset *dataset);
/* Settles now, if an edit is waiting to. */
void drv_equation_buffer_flush (DrvEquationBuffer *self);

char *drv_equation_buffer_dup_text (DrvEquationBuffer *self);
/* NULL while the equations compile. */
const char *drv_equation_buffer_get_problem (DrvEquationBuffer *self);
/* The dataset's columns as they are written in equations, as GtkStringObject. */
GListModel *drv_equation_buffer_get_columns (DrvEquationBuffer *self);
