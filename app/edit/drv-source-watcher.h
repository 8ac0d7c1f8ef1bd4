/* Notices when the file that a project's data came from is written again.
 *
 * Signal "changed": the file is there, is not what it was, and has been left alone for a moment. */
#pragma once

#include "project/drv-project.h"

#define DRV_TYPE_SOURCE_WATCHER (drv_source_watcher_get_type ())
G_DECLARE_FINAL_TYPE (DrvSourceWatcher, drv_source_watcher, DRV, SOURCE_WATCHER, GObject)

/* A file that is newer than the saved project counts as changed from the start. */
DrvSourceWatcher *drv_source_watcher_new (DrvProject *project);
