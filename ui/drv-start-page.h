/* What an empty window offers: Open, Paste, recent files and the examples. */
#pragma once

#include <adwaita.h>

#define DRV_TYPE_START_PAGE (drv_start_page_get_type ())
G_DECLARE_FINAL_TYPE (DrvStartPage, drv_start_page, DRV, START_PAGE, AdwBin)

/* An item for each example that has a card, or for each that has none. */
void drv_menu_append_examples (GMenu *menu, gboolean folded);
