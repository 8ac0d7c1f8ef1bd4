/* A result's table, with its title, conclusion and buttons. */
#pragma once

#include <adwaita.h>

#include "core/drv-result.h"

/* Keeps a reference to the table's result. */
GtkWidget *drv_table_card_new (const DrvTable *table);
/* A finding or a warning, with its button. With `lines` positive, longer text is cut short. */
GtkWidget *drv_note_row_new (const DrvNote *note, int lines);
