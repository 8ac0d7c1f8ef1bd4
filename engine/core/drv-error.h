/* Refusals that know which option caused them and, sometimes, how to put it right. */
#pragma once

#include <glib/gi18n-lib.h>

#include "deriva.h"

/* An action's option that asks for this many empty rows at the foot of the sheet. */
#define DRV_ACTION_ADD_ROWS "@add-rows"

/* A button and what it does to the spec. `edits` alternates options and values, each applied as by
 * drv_spec_add(); an empty value clears the option. */
typedef struct {
  char *label;
  GStrv edits;
} DrvAction;

/* The arguments are option, value, option, value…, NULL. */
DrvAction *drv_action_new (const char *label, ...) G_GNUC_NULL_TERMINATED;
DrvAction *drv_action_copy (const DrvAction *self);
void drv_action_free (DrvAction *self);

/* Sets a DRV_ERROR_REFUSED. `option` is the one to show it beside, or NULL. */
void drv_set_error (GError **error, const char *option, const char *format, ...)
    G_GNUC_PRINTF (3, 4);
/* For `return drv_fail (…);` */
#define drv_fail(...) (drv_set_error (__VA_ARGS__), FALSE)

/* These two amend an error that was just set; the second takes the action over. */
void drv_error_blame (GError **error, const char *option);
void drv_error_offer (GError **error, DrvAction *action);

const char *drv_error_get_option (const GError *error);
const DrvAction *drv_error_get_action (const GError *error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvAction, drv_action_free)
