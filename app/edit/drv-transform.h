/* The common transforms, which add formula columns. */
#pragma once

#include "project/drv-project.h"

typedef struct {
  const char *name;    /* and the prefix of the new column's */
  const char *label;   /* marked with N_() */
  const char *formula; /* "$" stands for the series, and "#" for the periods in a year */
  gboolean yearly;     /* only where a year has several periods */
  int group;           /* for a menu's sections */
} DrvTransform;

/* Ends with { NULL }. */
extern const DrvTransform drv_transforms[];

const DrvTransform *drv_transform_lookup (const char *name);
gboolean drv_transform_applies (const DrvTransform *self, DrvFrequency frequency);
/* Adds a column to the right of each of these, whose names end with NULL, as one step. */
gboolean drv_transform_apply (const DrvTransform *self,
                              DrvProject *project,
                              const char *const *names,
                              GError **error);
