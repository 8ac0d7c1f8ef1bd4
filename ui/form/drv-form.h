/* The form of any spec, made from its model's options. It never changes the spec itself.
 *
 * Signal "edited" (const DrvSpec *): the user wants this spec. Answer with drv_form_show().
 * Signal "gesture" (gboolean begins): the edits in between are one drag. */
#pragma once

#include <adwaita.h>

#include "core/drv-dataset.h"
#include "core/drv-result.h"
#include "core/drv-spec.h"

#define DRV_TYPE_FORM (drv_form_get_type ())
G_DECLARE_FINAL_TYPE (DrvForm, drv_form, DRV, FORM, AdwBin)

typedef struct {
  DrvSpec *spec;
  DrvDataset *dataset; /* may be NULL where no option needs it */
  DrvResult *result;   /* the latest of this model, perhaps of an earlier spec; or NULL */
} DrvFormContent;

/* Keeps its own copies. `error` (optional) appears beside the option that it blames. */
void drv_form_show (DrvForm *self,
                    const DrvSpec *spec,
                    const DrvDataset *dataset,
                    const DrvResult *result,
                    const GError *error);

/* For the rows. */
const DrvFormContent *drv_form_get_content (DrvForm *self);
/* Does nothing while the form is being filled in, so that controls need not guard their signals. */
void drv_form_submit (DrvForm *self, const DrvSpec *spec);
gboolean drv_form_is_filling (DrvForm *self);
void drv_form_mark_gesture (DrvForm *self, gboolean begins);
