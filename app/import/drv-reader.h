/* One reading of a file: the user's choices, and what there is to tell them afterwards. */
#pragma once

#include <gio/gio.h>

#include "core/drv-spec.h"

typedef struct {
  const DrvSpec *choices; /* of drv_import_model */
  GCancellable *cancellable;
  GPtrArray *remarks;  /* sentences on how the file was read */
  GPtrArray *warnings; /* sentences on what was lost or guessed */
  gboolean ambiguous;
  gboolean no_data; /* the refusal was only that there are no numbers here */
  gboolean wordy;   /* columns of text were left out */
} DrvReader;

DrvReader *drv_reader_new (const DrvSpec *choices, GCancellable *cancellable);
void drv_reader_free (DrvReader *self);

/* These two say nothing twice. */
void drv_reader_remark (DrvReader *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
void drv_reader_warn (DrvReader *self, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Text from the file, cut to fit in a message. */
typedef struct {
  char text[256];
} DrvExcerpt;

DrvExcerpt drv_excerpt (const char *text);
/* The first `most`, quoted, with commas between them. */
char *drv_excerpt_list (const GPtrArray *texts, guint most);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvReader, drv_reader_free)
