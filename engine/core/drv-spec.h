/* What to fit: a model, and the values given to its options, kept as the command line's text.
 * Values are checked as they come in, so the getters cannot fail. An option that the model does not
 * have reads as unset. */
#pragma once

#include "core/drv-model.h"

DrvSpec *drv_spec_new_for_model (const DrvModel *model);
DrvSpec *drv_spec_copy (const DrvSpec *self);
/* The spec for another model, keeping the series, sample and other settings that they share. */
DrvSpec *drv_spec_convert (const DrvSpec *self, const DrvModel *model);
gboolean drv_spec_equal (const DrvSpec *a, const DrvSpec *b);
const DrvModel *drv_spec_get_model (const DrvSpec *self);

/* These replace all of an option's values; NULL clears it. A failure changes nothing. */
gboolean drv_spec_set (DrvSpec *self, const char *option, const char *value, GError **error);
gboolean
drv_spec_set_list (DrvSpec *self, const char *option, const char *const *values, GError **error);
/* Replaces one of its values, or with NULL removes it; an index past the last adds one. */
gboolean
drv_spec_set_nth (DrvSpec *self, const char *option, int index, const char *value, GError **error);
gboolean drv_spec_apply (DrvSpec *self, const DrvAction *action, GError **error);

gboolean drv_spec_is_set (const DrvSpec *self, const char *option);
/* Whether the option's `when` holds. */
gboolean drv_spec_applies (const DrvSpec *self, const DrvOption *option);

/* The values given, ending with NULL; never NULL itself. */
const char *const *drv_spec_get_list (const DrvSpec *self, const char *option);
int drv_spec_count (const DrvSpec *self, const char *option);
/* The value, or else the option's default, or else NULL. */
const char *drv_spec_get (const DrvSpec *self, const char *option);
gboolean drv_spec_is (const DrvSpec *self, const char *option, const char *value);
gboolean drv_spec_get_flag (const DrvSpec *self, const char *option);
/* `otherwise` stands for no value, and for a word such as "auto". */
int drv_spec_get_int (const DrvSpec *self, const char *option, int otherwise);
double drv_spec_get_number (const DrvSpec *self, const char *option, double otherwise);
/* The index-th of "p,d,q"; 0 without a value. */
int drv_spec_get_order (const DrvSpec *self, const char *option, int index);
/* The number last given to `name` in an option of NAME=NUMBER values. */
gboolean
drv_spec_get_assigned (const DrvSpec *self, const char *option, const char *name, double *value);

/* The value in words, for people; several go on a line each. */
char *drv_spec_describe (const DrvSpec *self, const DrvOption *option);

/* The NAME of NAME=NUMBER, or NULL if the text is not of that form. */
char *drv_assignment_parse (const char *text, double *value);
