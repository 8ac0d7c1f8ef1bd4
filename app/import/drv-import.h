/* From a file, whatever its format and layout, to dated series. */
#pragma once

#include "core/drv-dataset.h"
#include "core/drv-spec.h"

/* The choices that overrule how a file is read, as the options of a model that fits nothing: a
 * `reading` is a DrvSpec of it, so flags, form and project file work as they do for any model. */
extern const DrvModel drv_import_model;

typedef struct {
  DrvDataset *dataset;
  char *description;  /* how the file was read, in a few sentences */
  GStrv warnings;     /* never NULL */
  GStrv sheets;       /* a workbook's sheets; otherwise NULL */
  char *sheet;        /* the one of them that was read */
  char *project;      /* the project's JSON, in a workbook that Deriva exported; otherwise NULL */
  gboolean ambiguous; /* a guess was made that the user should confirm */
} DrvImport;

/* `reading` may be NULL. `name` stands for the data in messages. */
DrvImport *drv_import_file (const char *path,
                            const DrvSpec *reading,
                            GCancellable *cancellable,
                            GError **error);
DrvImport *drv_import_bytes (GBytes *bytes,
                             const char *name,
                             const DrvSpec *reading,
                             GCancellable *cancellable,
                             GError **error);
/* The sheets to offer when the reading itself was refused; NULL unless the file is a workbook. */
GStrv drv_import_list_sheets (const char *path);
void drv_import_free (DrvImport *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvImport, drv_import_free)
