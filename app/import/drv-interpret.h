/* From a grid of cells, in any layout, to dated series. */
#pragma once

#include "import/drv-grid.h"
#include "import/drv-reader.h"

DrvDataset *drv_interpret (const DrvGrid *grid, DrvReader *reader, GError **error);
