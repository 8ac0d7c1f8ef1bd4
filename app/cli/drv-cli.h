#pragma once

#include "core/drv-result.h"
#include "core/drv-spec.h"

#define DRV_CLI_WIDTH 100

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

/* Ends the line that `out` has begun with `text`, broken between words to suit a terminal. Further
 * lines are indented. */
void drv_cli_append_wrapped (GString *out, const char *text, int indent);
char *drv_cli_summarise (const DrvResult *result);
