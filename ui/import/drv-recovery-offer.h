/* Offers back the work that a crash left behind. */
#pragma once

#include <gtk/gtk.h>

#include "project/drv-project.h"

/* Borrows the project, which it is to show. */
typedef void (*DrvRecovered) (GtkWindow *parent, DrvProject *project);

/* Asks about each copy in turn, if there are any. One that is put off is offered at the next start.
 */
void drv_recovery_offer (GtkWindow *parent, DrvRecovered recovered);
