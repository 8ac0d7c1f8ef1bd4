/* A target hands any bytes to one parser, and asserts what must hold of whatever comes back. */
#pragma once

#include <glib.h>

typedef struct {
  const char *name;
  gboolean (*run) (GBytes *input); /* returns whether the input was accepted */
} DrvFuzzTarget;

/* Ends with { NULL }. */
extern const DrvFuzzTarget drv_fuzz_targets[];

/* Mutating a zip archive only breaks its compression, so the xlsx target also takes the members'
 * names and contents in turn, with this between them, and zips them itself. */
#define DRV_FUZZ_SEPARATOR "\f"

/* Sound inputs (GBytes) to start from. `root` is the top of the source tree. */
GPtrArray *drv_fuzz_list_seeds (const char *target, const char *root);
