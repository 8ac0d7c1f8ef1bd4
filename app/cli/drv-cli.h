#pragma once

#include "core/drv-result.h"
#include "core/drv-spec.h"

enum {
  DRV_EXIT_DONE,
  DRV_EXIT_REFUSED,
  DRV_EXIT_USAGE,
};

/* Each flag goes to the first of the specs whose model has an option of that name; the other words
 * go to `positional`. An unknown flag is DRV_ERROR_UNKNOWN. `specs` ends with NULL. */
gboolean drv_cli_parse (char **words, DrvSpec *const *specs, GPtrArray *positional, GError **error);

void drv_cli_print_overview (void);
void drv_cli_print_options (const char *heading, const DrvModel *model);

char *drv_cli_summarise (const DrvResult *result);
