/* Copies of unsaved work, in the user's state folder, that outlive a crash. Main thread only.
 *
 * Each copy has a lock file, which its program holds and the system lets go when that program ends.
 * So a copy whose lock can be taken was left behind, and one in use is never offered. */
#pragma once

#include "project/drv-project.h"

/* From now on, a moment after each change, brings the copy up to date on a worker thread; there is
 * none while the project is saved. Asking twice does no harm. */
void drv_recovery_watch (DrvProject *project);
/* Brings the copy up to date now, and waits for it. */
gboolean drv_recovery_flush (DrvProject *project, GError **error);
/* For a clean close: removes the copy. A project that is freed without this leaves it behind. */
void drv_recovery_stop (DrvProject *project);

/* A copy that was left behind. While this is held, no other program is offered it. */
typedef struct _DrvOrphan DrvOrphan;

/* Newest first. */
GPtrArray *drv_recovery_find_orphans (void);
/* The name of the project or its data file. */
const char *drv_orphan_get_name (const DrvOrphan *self);
GDateTime *drv_orphan_get_time (const DrvOrphan *self);
/* The project, as modified and already watched. After this or discarding, an orphan is spent. */
DrvProject *drv_orphan_restore (DrvOrphan *self, GError **error);
void drv_orphan_discard (DrvOrphan *self);
